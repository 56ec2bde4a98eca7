// Symmetry and the merging of steps change no verdict. STEPLOCAL_RUNS=5000 gives a long run.
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { explore } from "../../dist/index.js";
import { DEFAULT_BOUNDS } from "../../dist/search/explore/bounds.js";
import { seeded } from "../../dist/search/explore/dice.js";
import { replay, runOf } from "../../dist/search/explore/replay.js";
import { search } from "../../dist/search/explore/search.js";
import { shorten } from "../../dist/search/explore/shorten.js";
import { Walker } from "../../dist/search/explore/walker.js";
import { writeModel } from "../support/models.js";
import { randomProgram } from "./programs.js";

/** How many values the shared variables take together. */
function sharedStates({ rows, space }) {
  const at = (state) => rows.data.subarray(state * rows.width, state * rows.width + space.machine.threadsAt);
  return new Set(Array.from({ length: rows.count }, (_, state) => String(at(state)))).size;
}

describe("on random programs", () => {
  const cases = [];

  beforeAll(() => {
    for (let seed = 0; seed < Number(process.env.STEPLOCAL_RUNS ?? 250); seed++) {
      const roll = seeded(seed);
      const files = randomProgram(roll);
      const bounds = { ...DEFAULT_BOUNDS, threads: 2 + roll(2), calls: 2 + roll(2), states: 30_000 };
      const setup = { ...loadModel(writeModel(files)), bounds, inclusion: true, accompanied: false };
      setup.watching = (watch) => !watch.claim.derived;
      const [plain, ...reduced] = [
        { symmetry: false },
        { symmetry: true },
        { symmetry: false, merging: true },
        { symmetry: true, merging: true },
      ].map((reductions) => {
        const found = search({ ...setup, ...reductions });
        const steps = found.found ? (replay(found)?.violation.trace.length ?? "no run") : undefined;
        return {
          steps,
          states: found.rows.count,
          limit: found.limit,
          shared: reductions.symmetry ? 0 : sharedStates(found),
        };
      });
      if (!plain.limit) cases.push({ text: files["model.ts"], setup, plain, reduced });
    }
  }, 3_600_000);

  test("each reduction finds a run that can be replayed, just if the plain search does", () => {
    for (const { text, plain, reduced } of cases)
      expect([text, ...reduced.map(({ steps }) => typeof steps)]).toEqual([
        text,
        ...reduced.map(() => typeof plain.steps),
      ]);
  });

  test("symmetry keeps the length of the shortest run", () => {
    for (const { text, plain, reduced } of cases) expect([text, reduced[0].steps]).toEqual([text, plain.steps]);
  });

  test("merging loses no value of the shared variables", () => {
    for (const { text, plain, reduced } of cases.filter(({ plain }) => plain.steps === undefined))
      expect([text, reduced[1].shared]).toEqual([text, plain.shared]);
  });

  test("both verdicts are common, and each reduction saves states", () => {
    const right = cases.filter(({ plain }) => plain.steps === undefined);
    expect(Math.min(right.length, cases.length - right.length)).toBeGreaterThan(cases.length / 5);
    for (const which of [0, 1])
      expect(right.filter(({ plain, reduced }) => reduced[which].states < plain.states).length).toBeGreaterThan(
        right.length / 2,
      );
  });

  test("a random run breaks only what can be broken, and is shortened to near the shortest", () => {
    let [found, excess] = [0, 0];
    for (const { text, setup, plain } of cases.slice(0, 120)) {
      const walker = new Walker({ ...setup, symmetry: false, merging: true, dice: seeded(1) });
      const pauses = walker.walking({ work: 1e7 });
      let next = pauses.next();
      while (!next.done) next = pauses.next();
      if (!next.value) continue;
      const { length } = runOf(walker.space, shorten(walker.space, next.value, 1e8)).violation.trace;
      expect([text, length >= plain.steps]).toEqual([text, true]);
      [found, excess] = [found + 1, excess + length - plain.steps];
    }
    expect(found).toBeGreaterThan(25);
    expect(excess / found).toBeLessThan(1);
  });
});

test.each([
  ["reads shared state", "A: x = 1; B: a = x; C: x = a + 1;", "invariant(() => x < 3);"],
  ["writes shared state", "A: x = 1; B: x = 0;", "export function g(): void { G: assert(x === 0); }"],
  ["asserts of shared state", "A: x = 1; B: assert(x === 1);", "export function g(): void { G: x = 0; }"],
  [
    "is at a label with an assertion",
    "A: x = 1; B: {}",
    'invariant("B", () => x === 1); export function g(): void { G: x = 0; }',
  ],
  ["is at a label that others see", "A: {} B: {}", 'invariant(() => forall((t: Tid) => !at(t, "B")));'],
  [
    "writes a local that others see",
    "A: mine = 1; B: mine = 0;",
    "invariant(() => forall((t: Tid) => of(t, mine) === 0));",
  ],
  ["blocks for ever", "A: x = 1; B: waitFor(a > 0);", "invariant(() => x === 0);"],
  ["loops for ever", "A: x = 1; B: while (true) { a = 1 - a; }", "invariant(() => x === 0);"],
])("a step that %s hides no violation", async (_, body, rest) => {
  const model = `let x: Nat = 0, mine: Nat = local(0); export function f(): void { let a: Nat = 0; ${body} } ${rest}`;
  expect((await explore(writeModel(model), { calls: 3 })).verdict).toBe("failed");
});

test("nor does one that a crash can come before, or a return that a specification sees", async () => {
  const crashing = `crash(); let x: Nat = volatile(0), mine: Nat = local(persistent(0));
    export function f(): void { A: { assert(mine === 0); x = 1; mine = 1; } B: mine = 0; }`;
  expect((await explore(writeModel(crashing), { threads: 1, calls: 1 })).verdict).toBe("failed");
  const alone = {
    "model.ts": `import * as Spec from "./spec.js"; refines(Spec); export function f(): void { A: return; }`,
    "spec.ts": `let busy = false; export const invF = external(() => { requires(!busy); busy = true; });
      export const retF = external(() => { busy = false; });`,
  };
  expect((await explore(writeModel(alone), { calls: 2 })).verdict).toBe("failed");
});

// The numbers of such structures up to isomorphism are in the OEIS: A000273, A001372, A000088, A000217 and A028657.
test.each([
  ["directed graphs", 4, 218, "let e: Set<[N, N]> = new Set();", "a: N, b: N", "requires(a !== b); e.add([a, b]);"],
  ["functions", 6, 130, "let f: Record<N, N> = tabulate((n: N) => n);", "a: N, b: N", "f[a] = b;"],
  [
    "graphs",
    6,
    156,
    "let e: Record<N, Set<N>> = tabulate((_: N) => new Set<N>());",
    "a: N, b: N",
    "requires(a !== b); e[a].add(b); e[b].add(a);",
  ],
  [
    "bags of small counts",
    8,
    45,
    "let c: Record<N, Nat> = tabulate((_: N) => 0);",
    "a: N",
    "requires(c[a] < 2); c[a]++;",
  ],
  ["matrices of threads by values", 4, 317, "let has: Set<N> = local(new Set());", "a: N", "has.add(a);"],
])("symmetry finds every equal state among %s", async (_, size, states, state, parameters, body) => {
  const model = `type N = Sort<"N">; ${state} export const step = internal((${parameters}) => { ${body} });`;
  expect(await explore(writeModel(model), { size, threads: 4 })).toMatchObject({ verdict: "no-violation", states });
});

test("objects that were made in another order are the same", async () => {
  const model = `class Box {} let a: Box | null = null, b: Box | null = null;
    export const left = internal(() => { requires(a === null); a = new Box(); });
    export const right = internal(() => { requires(b === null); b = new Box(); });`;
  const counts = [false, true].map(
    async (symmetry) => (await explore(writeModel(model), { size: 2, symmetry })).states,
  );
  expect(await Promise.all(counts)).toEqual([5, 4]);
});
