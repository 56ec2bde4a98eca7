// `explore` with no bounds, and what every search says of its own limits.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { showExploreResult } from "../../dist/report/explore.js";
import { Style } from "../../dist/report/style.js";
import { Integers } from "../../dist/search/explore/integers.js";
import { action, writeModel } from "../support/models.js";
import { cli, root, scratch } from "../support/project.js";

const cases = (...path) => join(root, "test/models/search", ...path);
const shown = (result, internals) => showExploreResult(result, new Style(false, "/"), internals);
const run = (model, options) => explore(writeModel(model), options);
const warnings = ({ diagnostics }) => diagnostics.map(({ code, line, message }) => `${code} ${line}: ${message}`);

test.each(readdirSync(cases("buggy")))("finds the bug of %s", async (name) => {
  expect(await explore(cases("buggy", name))).toMatchObject({ verdict: "failed", finding: "algorithm" });
});

test.each(readdirSync(cases("correct")))("finds none in %s, and reaches all of it", async (name) => {
  expect(await explore(cases("correct", name), { effort: 0.06 })).toMatchObject({
    verdict: "no-violation",
    diagnostics: [],
  });
});

test("gives the same result each time", async () => {
  const twice = [0, 1].map(() => explore(cases("buggy", "chase-lev.ts")));
  expect(await twice[0]).toEqual(await twice[1]);
});

test.each([
  [
    "five threads",
    "let n: Nat = 0; export function f(): void { A: atomic: n++; B: atomic: n--; } invariant(() => n < 5);",
  ],
  [
    "three hundred calls",
    "let n: Nat = 0; export function f(): void { A: atomic: n = (n + 1) % 300; } invariant(() => n < 299);",
  ],
  [
    "five values",
    'type K = Sort<"K">; let s: K[] = []; export const add = internal((k: K) => { requires(!s.includes(k)); s.push(k); }); invariant(() => s.length < 5);',
  ],
  ["four crashes", "let n: Nat = persistent(0); crash(() => { n++; }); invariant(() => n < 4);"],
  [
    "many objects",
    "class C {} let s: C[] = []; export const add = internal(() => { s.push(new C()); }); invariant(() => s.length < 7);",
  ],
  [
    "an axiom's third value",
    'type K = Sort<"K">; declare const a: K, b: K, c: K; axiom(() => a !== b && b !== c && a !== c); invariant(() => false);',
  ],
  ["a literal", action("n: Nat", "assert(n !== 4096);")],
  ["a remainder beyond a limit", action("n: Nat", "requires(n > 100 && n % 8 === 3); assert(false);")],
  ["the root of an equation", action("n: Int", "assert(3 * n + 7 !== -2999993);")],
  [
    "the end of a range",
    action("n: Nat", "requires(n <= total); total -= n; assert(total > 0);", "let total: Nat = 7 * 1000;"),
  ],
  ["a number that has grown", action("", "x = x * x; assert(x % 641 !== 640);", "let x: Nat = 2;")],
])("finds a bug that needs %s", async (_, model) => {
  expect((await run(model)).verdict).toBe("failed");
});

describe("integers are exact", () => {
  const BIG = 2n ** 64n;
  const numbers = [0n, 1n, -1n, 2n ** 30n - 1n, 2n ** 30n, -(2n ** 30n), 2n ** 32n, BIG, -BIG, 3n * BIG];
  const written = (n) => (n < 0n ? `(-${-n})` : `${n}`);

  test.each([
    ["add", (a, b) => a + b],
    ["sub", (a, b) => a - b],
    ["mul", (a, b) => a * b],
    ["rem", (a, b) => (b === 0n ? 0n : a % b)],
    ["div", (a, b) => (b === 0n ? 0n : (a - (((a % b) + b) % b)) / b)],
    ["less", (a, b) => BigInt(a < b)],
  ])("%s", (name, meaning) => {
    const Z = new Integers(() => expect.unreachable());
    for (const a of numbers)
      for (const b of numbers)
        expect([a, b, Number(Z[name](Z.code(a), Z.code(b)))]).toEqual([a, b, Z.code(meaning(a, b))]);
  });

  test("in a run, a key, an option and a range", async () => {
    const model = `let m: Map<Int, Int | null> = new Map();
      export const put = internal((k: Int) => { requires(k > ${2 ** 40} && k < ${2 ** 40 + 2}); m.set(k, ${written(-BIG)} - 1); });
      invariant(() => forall((k: Int) => !m.has(k) || m.get(k) === null));`;
    const { trace } = await run(model, { threads: 1 });
    expect(trace[0].changes).toEqual([{ name: "m", value: `Map {${2 ** 40 + 1} → ${-BIG - 1n}}` }]);
  });
});

describe("what was not covered", () => {
  test("threads and sorts are always named", async () => {
    const file = cases("messages", "symmetric-flags.ts");
    const given = await explore(file, { size: 5 });
    expect(given.states).toBe(6);
    for (const result of [given, await explore(file)])
      expect(shown(result)).toContain("left out: more threads (--threads); more values of Node (--size)");
  });

  test("labels, asserts, operations and actions that no run reached are warned of", async () => {
    expect(warnings(await explore(cases("messages", "never-reached.ts")))).toEqual([
      "stuck 7: after 1 step, all started threads are blocked",
      "not-reached 8: no run reaches L2, L3 in work",
      "not-reached 8: no run reaches this assert, so it was never checked: false",
    ]);
    const model = `let x: Nat = 0;
      export function f(): void { A: if (x > 0) assert(x === 7); else assert(x !== 7); }
      export function g(): void { requires(x > 0); B: x = 0; }
      export const h = system(() => { requires(x > 0); });`;
    expect(warnings(await run(model, { calls: 2 })).sort()).toEqual([
      "not-reached 2: no run reaches this assert, so it was never checked: x === 7",
      "not-reached 3: no run calls g",
      "not-reached 4: no run takes h",
    ]);
  });

  test.each([
    [
      "its conditions",
      "declare const a: Tid, b: Tid;",
      "requires(self === a || self === b);",
      3,
      /only 2 of the 3 threads can take part/,
    ],
    ["the bound on calls", "", "", 1, /only 1 of the 3 threads can take part/],
    [
      "an axiom",
      "axiom(() => forall((a: Tid, b: Tid, c: Tid) => a === b || b === c || a === c));",
      "",
      3,
      /let in only 2 of the 3 threads/,
    ],
  ])("threads that are kept out by %s", async (_, declared, guard, calls, words) => {
    const result = await run(`${declared} export function f(): void { ${guard} A: {} }`, { threads: 3, calls });
    expect(shown(result)).toMatch(words);
  });

  test("a small heap ends the search with exit 3", async () => {
    const flags = ["explore", join(root, "bench/race/filter.ts"), "--threads", "6", "--no-symmetry"];
    const { exit, stdout } = await cli(flags, { env: { NODE_OPTIONS: "--max-old-space-size=64" } });
    expect([exit, stdout]).toEqual([
      3,
      expect.stringMatching(/the limit on memory ended it; every run of up to \d+ steps/),
    ]);
  });

  test("the advice after a failed proof says how little was tried", async () => {
    const model = "let x: Nat = 0, y: Nat = 0; export const f = internal(() => { x = y; }); invariant(() => x === 0);";
    const { advice } = (await prove(writeModel(model), { cwd: scratch(), jobs: 1 })).models[0].diagnosis;
    expect(advice).toMatch(/the search was short \(\d+ states? and [\d,]+ random runs\)/);
  });

  test("that search finds a bug which needs a third thread", async () => {
    const result = await prove(cases("buggy", "cancelled-waiter.ts"), { cwd: scratch(), jobs: 1 });
    expect(result.models[0].diagnosis.finding).toBe("algorithm");
  });
});

describe("a run", () => {
  test("names the false conjunct inside a definition", async () => {
    expect(shown(await explore(cases("messages", "which-conjunct.ts")))).toContain("false part  b < 4");
    const model = `let n: Record<Tid, Nat> = tabulate((_: Tid) => 0);
      function fine(t: Tid): boolean { return n[t] < 9 && n[t] !== 1; }
      export const f = internal(() => { n[self]++; assert(forall((t: Tid) => fine(t))); });`;
    expect((await run(model)).violation).toMatchObject({
      failsAt: [{ name: "t", value: "Tid#0" }],
      part: expect.stringMatching(/!== 1/),
    });
  });

  test("leaves out objects that do not exist", async () => {
    const model = `class C {} const first = new C(); let t: Table<C, Nat> = table((_: C): Nat => 0);
      export const f = internal(() => { t.set(new C(), 1); }); invariant(() => t.every((n) => n === 0));`;
    const { violation } = await run(model, { sizes: { C: 5 } });
    expect(JSON.stringify(violation)).not.toMatch(/C#[2-4]/);
    expect(violation.trace[0].changes).toEqual([{ name: "t[C#1]", value: "1" }]);
  });

  test("shows a memory model's own state on request only", async () => {
    const result = await explore(cases("buggy", "unpersisted-read.ts"));
    expect([shown(result), shown(result, true)].map((text) => text.includes("slot.queue"))).toEqual([false, true]);
  });

  test("keeps a variable called `label` in ITF", async () => {
    const cwd = dirname(writeModel(""));
    const { itf } = await explore(cases("messages", "itf-clash.ts"), { cwd, itf: "run.json" });
    const { vars, states } = JSON.parse(readFileSync(itf, "utf8"));
    expect([vars, states.at(-1).label]).toEqual([["label", "label_"], { "#bigint": "7" }]);
  });
});

test("a counterexample shows the acting thread at no other label, and no two variables under one name", async () => {
  const file = join(root, "automata/tml/tml.ts");
  const overlay = new Map([[file, readFileSync(file, "utf8").replace("R2: if (glb === loc)", "R2: if (glb >= loc)")]]);
  const { obligations } = await prove("tml", { cwd: scratch(), overlay, only: "same-R2-R3", explore: false });
  const { variables } = obligations.find(({ status }) => status === "failed").counterexample;
  const names = variables.map(({ name }) => name);
  expect(new Set(names).size).toBe(names.length);
  expect(names).not.toContain(`${variables.find(({ name }) => name === "self").before}.label`);
});
