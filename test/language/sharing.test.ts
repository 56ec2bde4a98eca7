// Where JavaScript's references and the language's copies come apart.
import { describe, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { action, holds, refused, writeModel } from "../support/models.js";

const warningsOf = (model) => loadModel(writeModel(model), { allowEmpty: true }).warnings.map(({ code }) => code);
const state = `let xs: Int[] = [], ys: Int[] = [], rows: Int[][] = [[]];
function grow(): Int { xs.push(1); return 0; }
function reset(): Int { rows[0] = []; return 0; }
function size(list: Int[], _: Int): Int { return list.length; }`;

describe("a later operand may not change what an earlier one refers to", () => {
  for (const code of [
    "size(xs, grow());",
    "rows[0].push(reset());",
    "rows[0][reset()] = 1;",
    "const both = [xs, [grow()]];",
    "[xs[1], xs[0]] = xs;",
  ])
    refused(code, "evaluation-order", action("", `${code} // here`, state));
  refused(
    "nor may `implies` skip an effect",
    "effect-in-formula",
    action("", "assert(implies(false, grow() === 0)); // here", state),
  );
  holds(
    "but it may change a receiver in place",
    action("", "xs = [1, 2]; xs.push(xs.shift()!); assert(equal(xs, [2, 1]) && [...xs, grow()].length === 3);", state),
    ["[2, 1]", "[1, 2]", ["assert-check"]],
  );
});

describe("a warning says where a copy and its original come apart", () => {
  test.each([
    "const row: Int[] = []; rows.push(row); row.push(1);",
    "const seen = xs; grow(); assert(seen.length >= 0);",
    "ys = xs; xs.push(1);",
    "const row: Int[] = []; rows = [row, row]; rows[0].push(1);",
    "const row: Int[] = []; xs = row; ys = row; ys.push(1);",
  ])("%s", (code) => expect(warningsOf(action("", code, state))).toEqual(["copied-not-shared"]));

  test.each([
    "const row: Int[] = []; row.push(1); rows.push(row);",
    "ys = [...xs]; xs.push(1);",
    "const seen = xs; assert(seen.length >= 0); grow();",
    "let row: Int[] = []; rows.push(row); row = []; row.push(1);",
    "rows = [...rows, []]; rows[0].push(1);",
  ])("but not for %s", (code) => expect(warningsOf(action("", code, state))).toEqual([]));

  test("or across steps", () => {
    const reader = "export function look(): Int { let seen: Int[]; L1: atomic: seen = xs; L2: return seen.length; }";
    expect(warningsOf(action("", "grow();", `${state}\n${reader}`))).toEqual(["copied-not-shared"]);
  });

  test("a constant may name one initial value, but two variables would share it", () => {
    const model = (more) => action("", "a.push(1);", `const EMPTY: Int[] = [];\nlet a = EMPTY;${more}`);
    expect([warningsOf(model("")), warningsOf(model("let b = EMPTY;"))]).toEqual([[], ["copied-not-shared"]]);
  });

  test("`===` in code compares contents, and `equal` says so", () => {
    const compared = (formula) => warningsOf(action("", `requires(${formula});`, state));
    expect([compared("xs === ys"), compared("equal(xs, ys)")]).toEqual([["compared-by-contents"], []]);
  });
});

test("a loop over what a function hands out runs over a copy, with a warning", () => {
  const model = `let xs: Int[] = local([]);\nfunction all(): Int[] { return xs; }
    export function run(): void { L1: for (const x of all()) xs.push(x); }`;
  expect(warningsOf(model)).toEqual(["copied-not-shared"]);
});

refused(
  "nor may another thread replace a container while a procedure computes what goes into it",
  "evaluation-order",
  `let xs: Int[] = [];
  function wait(): Int { W1: return 0; }
  export function add(): void { A1: xs.push(wait()); } // here
  export const clear = internal(() => { xs = []; });
  invariant(() => xs.length >= 0);`,
);

refused(
  "`+=` fetches its container before its index",
  "evaluation-order",
  action("", "rows[0][reset()] += 1; // here", state),
);

describe("sharing is followed along every path", () => {
  test.each([
    "let seen = xs; if (ys.length > 0) seen = []; grow(); assert(seen.length >= 0);",
    "let seen = xs; switch (xs.length) { case 0: if (ys.length > 0) break; seen = []; } grow(); assert(seen.length >= 0);",
    "rows.push(rows[0]); rows[0].push(1);",
    "rows = [1, 2].map(() => rows[0]); rows[0].push(1);",
    "const row: Int[] = []; const again = row; xs = row; ys = again; xs.push(1);",
  ])("%s", (code) => expect(warningsOf(action("", code, state))).toContain("copied-not-shared"));

  test("and into a procedure's parameters", () => {
    const model = `let mine: Int[] = local([]);
      function size(list: Int[]): Int { S1: mine.push(1); S2: return list.length; }
      export function run(): Int { R1: return size(mine); }`;
    expect(warningsOf(model)).toContain("copied-not-shared");
  });
});

describe("entries that are made by a callback share unless each is taken at its own index", () => {
  const tables = "let sets: Record<Tid, Int[]> = tabulate((_: Tid): Int[] => []), cubes: Int[][][] = [];";
  test.each([
    ["sets = tabulate((u: Tid) => (u === self ? [] : sets[u])); sets[self].push(1);", []],
    ["sets = tabulate((_: Tid) => sets[self]); sets[self].push(1);", ["copied-not-shared"]],
    ["rows = rows.map((_, i) => rows[i]); rows[0].push(1);", []],
    ["cubes = [0, 1].map(() => cubes[0].map((row) => row)); cubes[0][0].push(1);", ["copied-not-shared"]],
  ])("%s", (code, codes) => expect(warningsOf(action("", code, state + tables))).toEqual(codes));
});

describe("no holder of a collection is forgotten", () => {
  const more = `${state}
  const NONE: Int[] = [];
  let pair: { a: Int[]; b: Int[] } = { a: [], b: [] }, byKey: Map<Int, Int[]> = new Map<Int, Int[]>();
  class Box { items: Int[] = []; }
  const box = new Box();
  function nested(): { o: { list: Int[] } } { return { o: { list: [] } }; }`;
  test.each([
    "pair = { a: NONE, b: NONE }; pair.a.push(1);",
    "const a: Int[] = []; const b = a; xs = a; grow(); assert(b.length === 0);",
    "const a: Int[] = []; xs = a; assert(size(a, grow()) === 0);",
    "const seen = pair.a; pair = { a: pair.b, b: pair.a }; pair.b.push(1); assert(seen.length >= 0);",
    "const a: Int[] = []; rows = xs.length > 0 ? [a, []] : [a, a]; rows[0].push(1);",
    "const a: Int[] = []; everyObject((it: Box) => { it.items = a; }); box.items.push(1);",
    "const { o, o: { list } } = nested(); o.list.push(1); assert(list.length === 0);",
    "pair.a = []; pair.b = pair.a; pair = { ...pair }; pair.a.push(1);",
    "rows[0] = rows[1]; rows = [...rows]; rows[0].push(1);",
    "byKey = new Map<Int, Int[]>([[0, xs]]); byKey.get(0)!.push(1);",
    `const a: Int[] = []; rows = [${"[...a], ".repeat(40)}a, a]; rows[0].push(1);`,
  ])("%s", (code) => expect(warningsOf(action("", code, more))).toContain("copied-not-shared"));

  test.each([
    "let a: Int[] = []; L1: while (true) { a = []; L2: for (const _ of [0, 1]) L3: atomic: rows.push(a); L4: atomic: rows[0].push(1); }",
    "let a: Int[] = [], b = [...a], c = [...a]; L1: while (true) atomic: { xs = c; c = b; b = a; a = ys; ys.push(1); }",
  ])("%s", (code) =>
    expect(warningsOf(`${state}\nexport function run(): void { ${code} }`)).toContain("copied-not-shared"),
  );

  test("nor when another thread moves it first", () => {
    const reader = "export function look(): Int { let seen: Int[]; L1: atomic: seen = xs; L2: return seen.length; }";
    const model = action("", "ys = xs; xs = []; ys.push(1);", `${state}\n${reader}`);
    expect(warningsOf(model)).toEqual(["copied-not-shared"]);
  });

  test("but what is taken out of an array has left it", () =>
    expect(warningsOf(action("", "const row = rows.pop()!; row.push(1); xs = row; grow();", state))).toEqual([]));
});

test("`cas` reads what it replaces, and so does an assertion at `idle`", () => {
  const swapped = action("", "const a = [1]; xs = a; a.push(2); assert(cas(xs, [1], [7])); xs = [];", state);
  const left = `export function run(): void { let a: Int[] = [], b: Int[] = []; L1: atomic: { b = a; a = b; xs = a; xs.push(1); xs = []; } }
    invariant("idle", () => localOf<Int[]>(run, "b").length >= 0);`;
  for (const model of [swapped, `${state}\n${left}`]) expect(warningsOf(model)).toContain("copied-not-shared");
});

test("a record's fields are told apart", () =>
  expect(warningsOf(action("", "r = { a: xs, b: [2] }; r.b.push(1);", `${state} let r = { a: [0], b: [0] };`))).toEqual(
    [],
  ));

test("another thread's assertion reads a variable wherever its owner is", () => {
  const model = `export function run(): void { let a: Int[] = [], b: Int[] = []; L1: { b = a; a.push(1); } L2: while (true) {} }
    invariant("idle", () => forall((t: Tid) => implies(at(t, "L2"), of(t, localOf<Int[]>(run, "b")).length === 0)));`;
  expect(warningsOf(model)).toEqual(["copied-not-shared"]);
});

test("a write at an index that is not written out ends no sharing", () => {
  const code = `const a: Int[] = [];
    const made = [0].map((_, i) => { const r: Int[][] = [[]]; r[i] = a; r.unshift([]); r[i] = []; return r; });
    a.push(1); assert(made[0][1].length === 0);`;
  expect(warningsOf(action("", code))).toEqual(["copied-not-shared"]);
});
