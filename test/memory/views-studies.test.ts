// What the studies on the view model do not promise, shown by runs.
import { describe, expect, test } from "vitest";
import { explore } from "../../dist/index.js";
import { overlayOf, studies } from "../support/studies.js";
import { statesOf } from "./views-programs.js";

function edited(name, edits) {
  const target = studies.find((study) => study.name === name);
  const [first, ...also] = edits.map(([find, replace, file]) => ({ find, replace, file }));
  return { file: target.file, overlay: overlayOf(target, { ...first, also }) };
}

const actionsOf = ({ trace }) => trace.flatMap((step) => step.actions).map((action) => action.replace(/\(.*/, ""));

test("atomic-persists can keep x without y, and y without x", () => {
  const digit = (cell, weight) => `(${cell}.holds(word(1)) ? ${weight} : 0)`;
  const { file, overlay } = edited("atomic-persists", [
    ["import { assert,", "import { assert, crash, ghost,"],
    [
      "function bothIn(",
      `let image: number = ghost(0);
      crash(() => { image = ${digit("x", 100)} + ${digit("y", 10)} + ${digit("z", 1)}; });
      function bothIn(`,
    ],
  ]);
  const states = statesOf(file, { threads: 2, calls: 2, numbers: 1 }, overlay);
  const images = new Set();
  states.forEach(() => void images.add(String(states.read("image")).padStart(3, "0")));
  expect([...images].sort()).toEqual(["000", "010", "100", "110", "111"]);
});

test("a crash inside a write of the read-optimised reference can leave either value", async () => {
  for (const only of ["v === value", "v === pending"]) {
    const { overlay } = edited("read-optimised-reference", [
      ["v === value || v === pending", only, "../specs/owned-reference.ts"],
    ]);
    const result = await explore("read-optimised-reference", { overlay, annotations: false });
    expect(result.finding).toBe("algorithm");
    expect(actionsOf(result).join(" ")).toBe("invInit retInit invWrite crash invRecover retRecover invRead retRead");
  }
});

test("a crash can lose a stack that was not synced, and a queue that was not found", async () => {
  for (const [name, spec, promise] of [
    ["durable-stack", "per-item-stack", "answer || !(recent.has(argument) || synced.has(argument))"],
    ["durable-queue", "per-item-queue", "answer || !recent.has(argument)"],
  ]) {
    const { overlay } = edited(name, [[promise, "answer || argument >= made", `../specs/${spec}.ts`]]);
    const result = await explore(name, { overlay, annotations: false, calls: 1 });
    expect(actionsOf(result).join(" ")).toBe("invMake retMake crash invSurvived retSurvived");
  }
});

test("a crash can leave the lock's cell taken, or free, or make it vanish", async () => {
  for (const outcome of ["former.holds(word(1))", "former.holds(word(0))", "!former.exists()"]) {
    const { overlay } = edited("crash-aware-lock", [
      ["import { abstraction,", "import { abstraction, assert, crash, persistent,"],
      [
        "const data = new Cell(0);",
        `const data = new Cell(0);
        let former: Cell | null = persistent(null);
        crash(() => { assert(former === null || !(${outcome})); });`,
      ],
      ["lock = SpinLock.make();", "{ lock = SpinLock.make(); former = lock; }"],
    ]);
    const result = await explore("crash-aware-lock", { overlay, annotations: false, threads: 1, calls: 2 });
    expect(result.violation.text).toContain(outcome);
  }
});

describe("one thread enqueues to the durable queue and then dequeues", () => {
  // There is one queue. `waiting` says that an enqueue has returned since the last crash and the last dequeue.
  const { overlay } = edited("durable-queue", [
    ["requires, table }", "requires, table, volatile, assert }"],
    [
      "declare function good(item: Int): boolean;",
      "function good(item: Int): boolean { return item === 1; }",
      "../specs/per-item-queue.ts",
    ],
    ["export function make", "let waiting: boolean = volatile(false);\nexport function make"],
    ['node = newNode(0, "sentinel");', 'atomic: requires(queues.length === 0); node = newNode(0, "sentinel");'],
    [
      'E7: queue.tail.store(to(node), "atomic");',
      'E7: atomic: { queue.tail.store(to(node), "atomic"); waiting = true; }',
    ],
    [
      "if (content.pointer === null)",
      "assert(content.pointer !== null || !waiting); waiting = false; if (content.pointer === null)",
    ],
    ["D4: {", "D4: atomic: {"],
  ]);
  const bounds = { overlay, annotations: false, threads: 1, numbers: 1 };

  test("without a crash it finds an item", async () => {
    const result = await explore("durable-queue", { ...bounds, calls: 3, crashes: 0 });
    expect(result.verdict).toBe("no-violation");
    expect(result.states).toBeGreaterThan(30);
  });

  test("after a crash it can find none, so this is no durable FIFO queue", async () => {
    const result = await explore("durable-queue", { ...bounds, calls: 2, crashes: 1 });
    expect(result.violation.text).toBe("content.pointer !== null || !waiting");
    expect(actionsOf(result).join(" ")).toBe(
      "invMake retMake invEnqueue retEnqueue crash invEnqueue retEnqueue invDequeue",
    );
  });
});
