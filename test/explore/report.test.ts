// What explore prints and writes, and what it adds to a failed proof.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { showDiagnosis } from "../../dist/report/run.js";
import { Style } from "../../dist/report/style.js";
import { writeModel } from "../support/models.js";
import { cli, scratch } from "../support/project.js";

const LOCK = `
let locked: boolean = volatile(false);
let inside: Set<Tid> = persistent(new Set());
crash();
export function enter(): void {
  A: while (!cas(locked, false, true)) {}
  B: inside.add(self);
}
invariant(() => forall((t: Tid, u: Tid) => implies(inside.has(t) && inside.has(u), t === u)));`;

test("the command prints the run in columns, and writes it as ITF", async () => {
  const cwd = dirname(writeModel(LOCK));
  const { exit, stdout } = await cli(["explore", "model.ts", "--size", "3", "--calls", "1", "--itf", "run.json"], {
    cwd,
  });
  expect(exit).toBe(1);
  expect(stdout).toMatchInlineSnapshot(`
    "✗ a run of 7 steps breaks an invariant
        forall((t: Tid, u: Tid) => implies(inside.has(t) && inside.has(u), t === u))   model.ts:9
        fails at    t = Tid#0, u = Tid#1

        at first: locked = false, inside = Set {}
           Tid#0         Tid#1         system
        1  enter()       ·             ·       line 5
        2  A             ·             ·       line 6  locked = true
        3  B retEnter()  ·             ·       line 7  inside = Set {Tid#0}
        4  ──────────────────────────── crash  line 4  locked = false
        5  ·             enter()       ·       line 5
        6  ·             A             ·       line 6  locked = true
        7  ·             B retEnter()  ·       line 7  inside = Set {Tid#0, Tid#1}

    This run breaks it: the algorithm does not do what the model claims.
      model: 10 states with 2 threads, 1 call between crashes, 1 crash, up to symmetry
      the run is in run.json
    "
  `);
  const itf = JSON.parse(readFileSync(join(cwd, "run.json"), "utf8"));
  expect(itf).toMatchObject({ "#meta": { format: "ITF" }, params: [] });
  expect(itf.states.map((state) => state["#meta"].index)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  for (const state of itf.states) expect(Object.keys(state)).toEqual(["#meta", ...itf.vars]);
  expect(itf.states[7]).toMatchObject({
    "#meta": { step: "B", thread: "Tid#1" },
    locked: true,
    inside: { "#set": ["Tid#0", "Tid#1"] },
  });
});

test("the command says what it covered, and a limit is exit 3", async () => {
  const cwd = dirname(writeModel(LOCK));
  const done = await cli(["explore", "model.ts", "--crashes", "0", "--calls", "1"], { cwd });
  expect(done.exit).toBe(0);
  expect(done.stdout).toMatchInlineSnapshot(`
    "✓ model: no violation within these bounds, which is not a proof
      model: all 3 states with 2 threads, 1 call in all, 0 crashes, up to symmetry
        only 1 of the 2 threads can take part at once
        left out: more threads (--threads); more calls (--calls); more crashes (--crashes)
    "
  `);
  const cut = await cli(["explore", "tml", "--states", "50", "--size", "Loc=1,Val=3", "--no-symmetry", "--json"]);
  expect(cut.exit).toBe(3);
  expect(JSON.parse(cut.stdout)).toMatchObject({ verdict: "unknown", states: 50 });
  expect(JSON.parse(cut.stdout).searches[0]).toMatchObject({ symmetry: false, bounds: { sizes: { Loc: 1, Val: 3 } } });
});

test("ITF encodes every kind of value", async () => {
  const file =
    writeModel(`declare const c: boolean; axiom(() => c); let n: Int = -2; let xs: (Nat | null)[] = [1, null];
    let m: Map<"a" | "b", [Nat, boolean]> = new Map([["a", [1, true]]]); let r: { x: Nat } = { x: 0 };
    let u: { kind: "a"; x: Nat } | { kind: "b" } = { kind: "a", x: 1 }; invariant(() => !c);`);
  const { itf } = await explore(file, { cwd: dirname(file), itf: "out/run.json", threads: 1 });
  const { params, states } = JSON.parse(readFileSync(itf, "utf8"));
  const int = (n) => ({ "#bigint": String(n) });
  expect(params).toEqual(["c"]);
  expect(states).toMatchObject([
    {
      c: true,
      n: int(-2),
      xs: [
        { tag: "Some", value: int(1) },
        { tag: "None", value: { "#tup": [] } },
      ],
      m: { "#map": [["a", { "#tup": [int(1), true] }]] },
      r: { x: int(0) },
      u: { tag: "a", value: { x: int(1) } },
    },
  ]);
});

describe("after a failed proof", () => {
  const model = (body, assertion) => `let x: Nat = 0; invariant(() => x % 2 === 0);
    export function add(): void { let seen: Nat; invariant("B", () => ${assertion}); A: seen = x; B: x = ${body}; }`;
  const diagnosed = async (text, options) => {
    const result = await prove(writeModel(text), { cwd: scratch(), jobs: 1, ...options });
    expect(result.verdict).toBe("failed");
    return result.models[0].diagnosis;
  };

  test.each([
    [
      "algorithm",
      model("seen + 1", "seen % 2 === 0"),
      /a run of 3 steps breaks an invariant.*This run breaks it: the algorithm/s,
    ],
    ["annotation", model("seen + 2", "seen === x"), /seen === x, for Tid#\d.*This run breaks it: the annotation/s],
    ["not-reached", model("seen + 2", "true"), /Not reached within these bounds: strengthen the assertion at B/],
    ["not-explored", "declare const c: Nat; axiom(() => c < 0); invariant(() => c > 1);", /No run was tried/],
  ])("the finding is %s", async (finding, text, shown) => {
    const diagnosis = await diagnosed(text);
    expect(diagnosis.finding).toBe(finding);
    expect(showDiagnosis(diagnosis, new Style(false, "/")).join("\n")).toMatch(shown);
  });

  test("a specification's own broken invariant is looked for in the specification", async () => {
    const spec = "let x: Nat = 0; export const up = internal(() => { x++; }); invariant(() => x < 2);";
    const { violation } = await diagnosed({
      "model.ts": `import * as Spec from "./spec.js"; refines(Spec);`,
      "spec.ts": spec,
    });
    expect(violation.trace.map(({ step }) => step)).toEqual(["up", "up"]);
  });

  test("nothing is explored if that is turned off", async () => {
    expect(await diagnosed(model("seen + 1", "true"), { explore: false })).toBeUndefined();
  });
});

test("a run tells a Record by the entries that change", async () => {
  const file = writeModel(`
    let seen: Record<Tid, Record<Int, boolean>> = tabulate((t: Tid) => tabulate((i: Int) => false));
    export function visit(): void { A: seen[self][7] = true; B: seen[self][7] = false; C: assert(false); }`);
  const { initial, trace } = (await explore(file, { threads: 2 })).violation;
  expect([initial, ...trace.map(({ changes }) => changes)].flat()).toEqual([
    { name: "seen", value: "{… → {… → false}}" },
    { name: "seen[Tid#0][7]", value: "true" },
    { name: "seen[Tid#0][7]", value: "false" },
  ]);
});
