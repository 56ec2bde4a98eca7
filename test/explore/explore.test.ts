import { describe, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import * as B from "../../dist/core/logic/build.js";
import * as steplocal from "../../dist/index.js";
import { reachable } from "../../dist/search/explore/reachable.js";
import { showValue } from "../../dist/search/values/value.js";
import { action, writeModel } from "../support/models.js";

const explore = (what, options) => steplocal.explore(what, { effort: 0.03, ...options });
const run = (model, options) => explore(writeModel(model), options);
const steps = ({ trace }) => trace.map((step) => step.step).join(" ");
const codes = ({ diagnostics }) => diagnostics.map((d) => d.code);

const COUNTER = "let count: Nat = 0; export function increment(): Nat { count++; return count - 1; }";
const counter = (body, rest = "") => ({
  "model.ts": `import * as Spec from "./counter.js"; linearizable(Spec); let n: Nat = 0; ${rest}
    export function increment(): Nat { let seen: Nat; ${body} }`,
  "counter.ts": COUNTER,
});
const LOST_UPDATE = counter("L1: seen = n; L2: n = seen + 1; L3: return seen;");
const CAS_LOOP = "do { L1: seen = n; L2: if (cas(n, seen, seen + 1)) break; } while (true); L3: return seen;";

describe("counts", () => {
  const flags = `let up: boolean = local(false); export const flip = internal(() => { up = !up; });`;
  const subsets = `type K = Sort<"K">; let s: Set<K> = new Set(); export const add = internal((k: K) => { s.add(k); });`;

  test.each([
    ["three flags", flags, { threads: 3 }, 8, 4],
    ["subsets", subsets, { size: 4 }, 16, 5],
    ["subsets, by the sort's name", subsets, { size: 4, sizes: { K: 3 } }, 8, 4],
    [
      "a constant",
      `type K = Sort<"K">; declare const c: K; let x: K = arbitrary(); initially(() => x !== c);`,
      { size: 3 },
      6,
      1,
    ],
    ["threads at labels", `export function f(): void { A: {} B: return; }`, { calls: 2 }, 15, 3],
    [
      "a local that is dead after its last use",
      `let x: Nat = 0; export function f(a: Nat): void { A: x = a; B: x = 0; C: return; }`,
      { threads: 1, calls: 1 },
      9,
      5,
    ],
    [
      "objects in the order of their making",
      `class N { next: N | null = null } let top: N | null = null; export const push = internal(() => { const n = new N(); n.next = top; top = n; });`,
      { sizes: { N: 4 } },
      5,
      5,
    ],
  ])("%s", async (_, model, bounds, plain, reduced) => {
    const file = writeModel(model);
    expect(await explore(file, { ...bounds, symmetry: false })).toMatchObject({
      verdict: "no-violation",
      states: plain,
    });
    expect(await explore(file, bounds)).toMatchObject({ verdict: "no-violation", states: reduced });
  });

  test.each([
    ["forall((k: K) => t[k] < 4) && forall((j: K, k: K) => j === k || t[j] !== t[k])", 24],
    ["forall((k: K) => t[k] <= 2) && exists((k: K) => t[k] === 2)", 3 ** 4 - 2 ** 4],
    ["!exists((k: K) => t[k] > 1) && t !== tabulate((_: K) => 1)", 15],
  ])("tables with %s are picked completely", async (condition, count) => {
    const model = `type K = Sort<"K">; let x: Record<K, Nat> = choose((t: Record<K, Nat>) => ${condition});`;
    expect((await run(model, { size: 4, symmetry: false })).searches).toMatchObject([{ states: count, reached: [] }]);
  });

  test("records and unions are picked field by field", async () => {
    const model = `type U = { kind: "a"; n: Nat } | { kind: "b"; m: Int | null } | { kind: "c" };
      let u: U = choose((u: U) => (u.kind === "a" ? u.n < 7 : u.kind === "c" || u.m === null || (u.m >= -5 && u.m < 0)));`;
    expect((await run(model)).searches).toMatchObject([{ states: 7 + 6 + 1, reached: [] }]);
  });

  test("ghosts that no claim reads are not part of the algorithm's state", async () => {
    const model = `let g: Nat = ghost(0); export const tick = internal(() => { g++; });`;
    expect((await run(model)).states).toBe(1);
  });

  test("a search can go on past a violation, without taking the violating step", async () => {
    const model = action(
      "",
      "assert(x < 3); x++;",
      "let x: Nat = 0; let y = false; export const set = internal(() => { y = true; });",
    );
    expect(await run(model, { keepGoing: true })).toMatchObject({ verdict: "failed", states: 8 });
  });
});

describe("violations", () => {
  test.each([
    ["invariant", "algorithm", "check check", action("", "x++;", "let x: Nat = 0; invariant(() => x < 2);")],
    ["invariant", "algorithm", "", "let x: Nat = arbitrary(); invariant(() => x < 2);"],
    ["invariant", "algorithm", "check", action("", "g++;", "let g: Nat = ghost(0); invariant(() => g === 0);")],
    ["assert", "algorithm", "check check", action("", "assert(x === 0); x++;", "let x: Nat = 0;")],
    ["assert", "algorithm", "check", action("", "assert(false); waitFor(false);")],
    ["side", "algorithm", "check", action("i: Nat", "x = xs[i];", "let xs: Nat[] = [1, 2]; let x: Nat = 0;")],
    ["side", "algorithm", "check", action("", "x = choose((n: Nat) => n > 2 && n < 3);", "let x: Nat = 0;")],
    ["side", "algorithm", "", "declare const c: Int; let x: Nat = c;"],
    ["rely", "annotation", "check", action("", "x = 1;", "let x: Nat = 0; rely(() => x === old(x));")],
    [
      "invariant",
      "annotation",
      "invIncrement invIncrement L1 L1 L2",
      counter(CAS_LOOP, `invariant("L2", () => localOf<Nat>(increment, "seen") === n);`),
    ],
    ["trace", "algorithm", "invIncrement invIncrement L1 L1 L2 L2 L3 L3", LOST_UPDATE],
  ])("%s, of the %s: %s", async (kind, finding, shortest, model) => {
    const file = writeModel(model);
    for (const symmetry of [true, false]) {
      const result = await explore(file, { symmetry });
      expect(result).toMatchObject({ verdict: "failed", finding, violation: { kind } });
      expect(steps(result).split(" ").sort()).toEqual(shortest.split(" ").sort());
    }
  });

  test("a wrong annotation is ignored on request", async () => {
    const model = counter(CAS_LOOP, `invariant("L2", () => false);`);
    expect((await run(model, { annotations: false })).verdict).toBe("no-violation");
  });

  test("abstract steps are checked on request only", async () => {
    const early = writeModel(counter(CAS_LOOP.replace("L1: seen = n;", "L1: { seen = n; linearize(); }")));
    expect((await explore(early)).verdict).toBe("no-violation");
    expect(await explore(early, { simulation: true })).toMatchObject({ verdict: "failed", finding: "annotation" });
    const right = CAS_LOOP.replace("break;", "{ linearize(); break; }");
    expect((await run(counter(right), { simulation: true })).verdict).toBe("no-violation");
  });

  test("an action's abstract step is checked only where the action is enabled", async () => {
    const model = {
      "model.ts": `import * as Spec from "./spec.js"; refines(Spec); let on = false; abstraction(() => on === Spec.on);
        export const stop = external(() => { requires(on); });`,
      "spec.ts": "export let on = false; export const stop = external(() => { requires(on); });",
    };
    expect((await run(model, { simulation: true })).verdict).toBe("no-violation");
  });

  test("a run keeps each thread's steps in its own name, with symmetry too", async () => {
    const { trace } = await run(LOST_UPDATE, { threads: 3 });
    const own = (thread) => trace.filter((step) => step.thread === thread).map((step) => step.step);
    for (const thread of new Set(trace.map((step) => step.thread)))
      expect(own(thread)).toEqual(["invIncrement", "L1", "L2", "L3"]);
    expect(trace.at(-1).actions).toEqual(["retIncrement(0)"]);
  });

  test("the run with the fewest steps wins, though it makes more calls", async () => {
    const model = `let x: Nat = 0; invariant(() => x < 2); export function quick(): void { atomic: x++; Q: return; }
      export function slow(): void { A: {} B: {} C: {} D: x = 2; }`;
    expect(steps(await run(model))).toBe("invQuick invQuick");
  });

  test("a prophecy that turns out wrong ends its run", async () => {
    const model = `let x = false; let guess: boolean = prophecy<boolean>(); let was: boolean = ghost(false);
      export function f(b: boolean): void { was = guess; A: { x = b; resolve(guess, b); } B: assert(was === x); }`;
    expect((await run(model, { threads: 1 })).verdict).toBe("no-violation");
    expect((await run(model.replace("resolve(guess, b);", "resolve(guess, !b);"), { threads: 1 })).verdict).toBe(
      "failed",
    );
  });
});

describe("trace inclusion", () => {
  const against = (spec, model) => ({
    "model.ts": `import * as Spec from "./spec.js"; refines(Spec); ${model}`,
    "spec.ts": spec,
  });
  const says = (value) => `export const say = external((n: Nat) => { requires(${value}); });`;

  test("needs no linearization points", async () => {
    expect(await run(counter(CAS_LOOP), { threads: 3, calls: 3 })).toMatchObject({
      verdict: "no-violation",
      diagnostics: [],
    });
  });

  test("follows every choice of the specification, though none is right for all runs", async () => {
    const early = `let x: Nat = choose((n: Nat) => n < 2); ${says("n === x")}`;
    const late = (again) =>
      `let x: Nat | null = null; export const say = external((n: Nat) => { requires(n < 2 && (x === null || ${again})); x = n; });`;
    expect((await run(against(early, late("x === n")))).verdict).toBe("no-violation");
    expect(steps(await run(against(early, late("true"))))).toBe("say say");
  });

  test("takes a specification that is a labelled program with a heap", async () => {
    const spec = `class Box { constructor(public n: Nat) {} } let box: Box = new Box(0);
      export function swap(n: Nat): Nat { let was: Box; A: atomic: { was = box; box = new Box(n); } B: return was.n; }`;
    const model = (body) =>
      `let x: Nat = 0; export function swap(n: Nat): Nat { let was: Nat; ${body} R: return was; }`;
    expect(await run(against(spec, model("S: atomic: { was = x; x = n; }")), { calls: 3 })).toMatchObject({
      verdict: "no-violation",
      diagnostics: [],
    });
    expect((await run(against(spec, model("S: was = x; T: x = n;")), { calls: 3 })).verdict).toBe("failed");
  });

  test("is exact where the specification picks a table entry by entry", async () => {
    const spec = `type K = Sort<"K">; let x: Nat = 0; declare const k: K; ${says("n === x")}
      export const jump = internal((t: Record<K, Nat | null>) => { requires(forall((j: K) => (t[j] ?? 0) <= 4)); x = t[k] ?? 0; });`;
    expect(await run(against(spec, says("n === 4")))).toMatchObject({ verdict: "no-violation", diagnostics: [] });
    expect((await run(against(spec, says("n === 5")))).verdict).toBe("failed");
  });

  test.each([
    [
      "picks a number beyond the bound",
      `let x: Nat = 0; export const jump = internal((n: Nat) => { x = n; }); ${says("n === x")}`,
    ],
    ["starts with one", `let x: Nat = arbitrary(); ${says("n === x")}`],
    ["needs a longer array", `let xs: boolean[] = arbitrary(); ${says("n === xs.length")}`],
    [
      "needs more objects",
      `class C {} let x: Nat = 0; export const make = internal(() => { const c = new C(); x++; }); ${says("n === x")}`,
    ],
    ["has a guard with a distant witness", says("exists((k: Nat) => k * k === n * n * n * n)")],
  ])("blames no run where the specification %s", async (_, spec) => {
    const result = await run(against(spec, says("n === 9")));
    expect([result.verdict, ...codes(result)]).toEqual(["no-violation", "beyond-bounds"]);
  });
});

describe("bounds", () => {
  test.each([
    ["a distant witness", action("", "x = choose((n: Nat) => n * n === 10000);", "let x: Nat = 0;")],
    ["an invariant with one", "invariant(() => exists((n: Nat) => n * n === 10000));"],
    [
      "numbers that a double cannot hold",
      action("", "assert(x + 9007199254740993 !== x + 9007199254740992);", "let x: Nat = 0;"),
    ],
    ["a table that keeps varying", "let t: Record<Nat, Nat> = tabulate((n: Nat) => n); invariant(() => t[7] === 7);"],
    [
      "an axiom that rules a function out",
      "declare function f(n: Nat): Nat; axiom(() => forall((n: Nat) => f(n + 1) > f(n))); invariant(() => f(2) >= 2);",
    ],
  ])("%s is no violation", async (_, model) => {
    expect(["no-violation", "unknown"]).toContain((await run(model)).verdict);
  });

  test("constants and functions take every value that the axioms allow", async () => {
    const model = (
      claim,
    ) => `declare const c: Nat; axiom(() => c >= 5); type K = Sort<"K">; declare function f(k: K, n: Nat): Nat;
      axiom(() => forall((k: K, n: Nat) => f(k, n) <= 1)); ${action("a: K, b: K", `assert(${claim});`)}`;
    expect((await run(model("f(a, c) + f(b, c) <= 2"))).verdict).toBe("no-violation");
    const { violation } = await run(model("f(a, c) === f(b, c)"));
    expect(violation.initial.map(({ name }) => name)).toEqual(["c", "f(K#0, 5)", "f(K#1, 5)"]);
  });

  test("a quantifier over the keys of a table of numbers is exact", async () => {
    const model = action(
      "",
      "t[40] = 1;",
      "let t: Record<Nat, Nat> = tabulate((_: Nat) => 0); invariant(() => forall((n: Nat) => t[n] === 0));",
    );
    expect(steps(await run(model))).toBe("check");
  });

  test("says which bounds it ran into", async () => {
    const reached = async (model, options) => (await run(model, { threads: 2, ...options })).searches[0].reached;
    expect(await reached(action("n: Nat", "x = n;", "let x: Nat = 0;"))).toEqual(["numbers"]);
    expect(await reached(action("n: Nat", "requires(n < 9); x = n;", "let x: Nat = 0;"))).toEqual([]);
    expect(await reached(action("", "x++;", "let x: Nat = 0;"))).toEqual(["growth"]);
    expect(await reached(action("", "c = new C();", "class C {} let c: C | null = null;"))).toEqual(["heap"]);
    expect(await reached(counter(CAS_LOOP), { calls: 2 })).toEqual(["calls"]);
  });

  test("a limit, or the lack of an initial state, leaves the verdict unknown", async () => {
    const limited = await run(counter(CAS_LOOP), { states: 20 });
    expect([limited.verdict, limited.searches[0].limit]).toEqual(["unknown", "states"]);
    const late = await explore("tml", { calls: 9, timeout: 0.001 });
    expect([late.verdict, late.searches[0].limit]).toEqual(["unknown", "time"]);
    expect(await run("let xs: Nat[] = arbitrary(); initially(() => xs.length === 3);", { size: 2 })).toMatchObject({
      verdict: "unknown",
      states: 0,
    });
  });

  test("a limit also ends a single state with too many ways on", async () => {
    const names = Array.from({ length: 30 }, (_, i) => `x${i}`);
    const wide = `${names.map((x) => `let ${x}: Int = arbitrary();`).join("")} invariant(() => ${names.join("+")} < 100);`;
    expect((await run(wide, { states: 1000 })).searches[0].limit).toBe("states");
    const fruitless = action(names.map((x) => `${x}: Int`).join(), `assert(${names.join("*")} !== 7);`);
    expect((await run(fruitless, { timeout: 0.2 })).searches[0].limit).toBe("time");
  });

  test.each([[{ threads: 0 }], [{ size: 1.5 }], [{ timeout: -1 }], [{ sizes: { Nope: 2 } }], [{ composed: true }]])(
    "refuses %j",
    async (options) => expect(codes(await explore("tml", options))).toEqual(["usage"]),
  );
});

describe("crashes", () => {
  const memory = (
    between,
  ) => `let x: Nat = volatile(0); let y: Nat = volatile(0); let px: Nat = persistent(0); let py: Nat = persistent(0);
    export const keepX = system(() => { px = x; }); export const keepY = system(() => { py = y; });
    crash(() => { x = px; y = py; });
    export function main(): void { A: x = 1; ${between} B: y = 1; }`;
  const images = (model) => {
    const { automaton, theory } = loadModel(writeModel(model), { allowEmpty: true });
    const states = reachable(automaton, theory, { threads: 1, calls: 1, crashes: 1 });
    const found = new Set();
    for (let state = 0; state < states.count; state++)
      states.forEachSuccessor(
        state,
        (step) => step === "crash" && found.add(["x", "y"].map((v) => showValue(states.read(v))).join("")),
      );
    return [...found].sort();
  };

  test("the images that a crash can leave are read off the states", () => {
    expect(images(memory(""))).toEqual(["00", "01", "10", "11"]);
    expect(images(memory("F: waitFor(px === 1);"))).toEqual(["00", "10", "11"]);
  });

  test("a run shows system steps and the crash, and their number is a bound", async () => {
    const file = writeModel(`${memory("")} invariant(() => y <= x);`);
    const { trace } = await explore(file);
    expect(trace.map(({ step, thread }) => `${step} ${thread}`)).toEqual([
      "invMain 0",
      "A 0",
      "B 0",
      "keepY undefined",
      "crash undefined",
    ]);
    expect(await explore(file, { crashes: 0 })).toMatchObject({
      verdict: "no-violation",
      searches: [{ reached: ["calls", "crashes"] }],
    });
  });

  test("calls are counted between crashes, without recovery, and a persistent local outlives a crash", async () => {
    const file = writeModel(`let mine: Nat = local(persistent(0)); crash(); recovery(recover);
      export function recover(): void { R: assert(mine < 2); } export function f(): void { A: mine++; B: waitFor(false); }`);
    expect((await explore(file, { threads: 1, calls: 1, crashes: 1 })).verdict).toBe("no-violation");
    expect((await explore(file, { threads: 1, calls: 1, crashes: 2 })).trace).toHaveLength(12);
  });
});

test("a library's implementation is run in place of its specification", async () => {
  const model = {
    "model.ts": `import * as Lib from "./counter.js"; import * as Impl from "./impl.js"; uses(Lib, Impl); let last: Int = -1;
      export function f(): void { let n: Nat; A: n = Lib.increment(); B: atomic: { assert(n !== last); last = n; } }`,
    "impl.ts": LOST_UPDATE["model.ts"],
    "counter.ts": COUNTER,
  };
  const file = writeModel(model);
  expect(await explore(file)).toMatchObject({ violation: { kind: "assert" }, searches: [{ composed: true }] });
  expect(await explore(file, { composed: false })).toMatchObject({ violation: { kind: "trace" } });
});

test("terms can be evaluated in the reachable states, with the specification's", () => {
  const { automaton, theory } = loadModel(writeModel(counter(CAS_LOOP.replace("break;", "{ linearize(); break; }"))));
  const states = reachable(automaton, theory, { calls: 2, specification: true });
  const [n, count] = [automaton, automaton.refinement.specification].map((a) => a.shared[0].variable);
  const seen = automaton.locals.find((state) => state.variable.short === "seen").variable;
  const [related, current] = states.compile([B.eq(n, count), B.eq(seen, n)]);
  const outcomes = new Set();
  states.forEach(() => {
    expect(related(0)).toBe(1);
    for (const thread of [0, 1])
      if (states.isLive(seen, thread)) outcomes.add(`${states.label(thread)} ${current(thread)}`);
  });
  expect([states.complete, ...[...outcomes].sort()]).toEqual([true, "L2 0", "L2 1", "L3 0"]);
});
