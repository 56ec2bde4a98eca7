// What JavaScript has where an entry, a field or a result is missing.
import { describe } from "vitest";
import { action, fails, holds, refused } from "../support/models.js";

const state = `let xs: Int[] = [], flags: boolean[] = [], none: Int | null = null;
let m: Map<Int, Int> = new Map(), r: Record<Nat, Int> = tabulate((n: Nat) => 0);
let shape: { kind: "dot" } | { kind: "line"; length: Int } = { kind: "dot" };
function head(): Int { return xs[0]; }
function isSet(v: Int): boolean { return v !== undefined; }
function isNull(v: Int): boolean { return v === null; }
function maps(k: Int, v: Int): boolean { return m.get(k) === v; }
function later(): Int { let v: Int = 0; v = xs[0]; return v; }`;

describe("a formula compares as JavaScript does", () => {
  for (const formula of [
    "xs[0] === undefined",
    "(xs[0] ?? 7) === 7",
    "head() === undefined",
    "later() === undefined",
    "!isSet(xs[0])",
    "isNull(none!)",
    "maps(1, xs[0])",
    "xs[0] === xs[1]",
    "r[-1] === undefined",
    "!exists((n: Int) => xs[0] === n)",
    "!(flags[0] === true || flags[0] === false)",
    "!new Set([0, 1]).has(xs[0]) && ![0].includes(xs[0])",
    "[0].every((i) => xs[i] === undefined)",
  ]) {
    holds(formula, `${state}\ninvariant(() => /**/${formula});`, [`/**/${formula}`, `!(${formula})`, ["init"]]);
  }
});

describe("nothing is known of what is put into a collection from outside its bounds", () => {
  for (const formula of ["({ a: xs[0] }).a !== undefined", "[0].map((i) => xs[i]).every((v) => v !== undefined)"])
    fails(formula, `${state}\ninvariant(() => ${formula});`, "init");
  fails(
    "or of an array that a formula writes beyond its end",
    `function put(): Int[] { const ys: Int[] = []; ys[0] = 1; return ys; }\ninvariant(() => put().length === 0);`,
    "init",
  );
});

describe("in code", () => {
  holds(
    "`every` has side conditions, as far as it runs",
    action("ys: Int[]", "requires(ys.length === 1 && ys[0] < 0); const all = [0, 1].every((i) => ys[i] > 0);"),
    ["ys[0] < 0", "ys[0] > 0", ["side-check"]],
  );
  holds(
    "and so has `some`",
    action("ys: Int[]", "requires(ys.length === 1 && ys[0] > 0); const any = [0, 1].some((i) => ys[i] > 0);"),
    ["&& ys[0] > 0", "&& ys[0] < 0", ["side-check"]],
  );
  holds(
    "a variable without a value is undefined, if it can be",
    "export function run(): void { let v: Int | undefined; assert(v === undefined); L1: return; }",
    ["v === undefined", "v !== undefined", ["assert-invRun"]],
  );
  holds(
    "a switch that leaves no case out gives no undefined",
    `function grade(s: "a" | "b") { switch (s) { case "a": return 1; case "b": return 2; } }
    export function run(s: "a" | "b"): Int { const n = grade(s); L1: return n + 1; }`,
  );
  refused(
    "a constructor gives no other object",
    "unsupported",
    "class A { constructor(a: A) { return a; } } // here\ninvariant(() => true);\ndeclare const a: A;\nlet b = new A(a);",
  );
});

describe("a literal does not decide what values there are", () => {
  const only = "function only<T>(sample: T): boolean { return forall((v: T) => v === sample); }";
  refused("for a type argument", "missing-type", `${only}\ninvariant(() => only("a")); // here`);
  holds("which may be written", `${only}\ninvariant(() => only<"a">("a"));`, ['<"a">', '<"a" | "b">', ["init"]]);
  refused(
    "for a variable",
    "missing-type",
    action("b: boolean", 'let s = b ? "x" : "y";\ns = arbitrary(); // here\nassert(s === "x" || s === "y");'),
  );
  refused(
    "and two shapes with one tag are not mixed",
    "unsupported-type",
    'type T = { k: "a"; v: Nat; w: Int } | { k: "a"; v: Int; w: Nat }; // here\ninvariant(() => forall((t: T) => true));',
  );
});

describe("what a formula cannot tell, it proves neither way", () => {
  const written = "function grown(): Int { const ys: Int[] = []; ys[0] = 1; return ys.length; }";
  for (const formula of ["grown() === grown()", "grown() >= 0", "[xs[0]][0] === 0 || [xs[0]][0] !== 0"])
    fails(formula, `${state}\n${written}\ninvariant(() => ${formula});`, "init");
  fails(
    "nor does an axiom that cannot be told say anything",
    `${written}\nconst c: Int = arbitrary();\naxiom(() => c === 0 * grown());\ninvariant(() => c === 0);`,
    "init",
  );
});

fails(
  "a missing value does not enter code from another viewpoint",
  action("", "requires(xs.length === 0); const v = of(self, xs[0]); assert(v !== undefined);", state),
  "side-check",
);

fails(
  "`&&` gives its left side if that is missing",
  `${state}\ninvariant(() => (flags[0] && false) === false);`,
  "init",
);

fails(
  "the callback of `every` is code in code",
  action("", "requires([0].every(() => [0].every(() => head() === head())));", state),
  "side-check",
);

describe("a key or index that cannot be told picks no entry", () => {
  const more = `const none: Int[] = [], all: Record<"a" | "b", boolean> = { a: true, b: true };
  let owner: "a" | "b" | null = null;
  declare function f(n: Int | undefined): Int;
  function firsts<T>(items: T[]): T[] { return [items[0]]; }
  function size(items: Int[]): Int { return items.length; }`;
  for (const formula of [
    "[7][[0, none[0]][0]] === undefined",
    "f(new Map<Int, Int>([[0, 1]]).get([0, none[0]][0])) === f(undefined)",
    "all[owner!]",
    "new Map([[1, firsts([])[0]]]).size === 0",
    'exists((k: "a" | "b") => new Map<"a" | "b", Int>([["a", 0], ["b", 0], [owner!, 1]]).get(k)! > 0)',
    "size(firsts([])) === 0",
  ])
    fails(formula, `${more}\ninvariant(() => ${formula});`, "init");
});

holds(
  "`null` is a type with one value",
  action(
    'a: { kind: "end"; next: null } | { kind: "more"; next: Int }, b: { it: undefined }',
    'assert(forall((x: null) => x === null) && equal(b, { it: undefined }) && (a.kind === "more" || a.next === null));',
  ),
  ["forall((x: null) => x === null)", "exists((x: null) => x !== null)", ["assert-check"]],
);

fails(
  "a declared function does not see a missing field as present",
  `type R = { v: Int | undefined };
  declare function full(r: R): boolean;
  axiom(() => forall((r: R) => full(r) === (r.v !== undefined)));
  let none: Int[] = [];
  invariant(() => full({ v: none[0] }));`,
  "init",
);

describe("a field takes its type from the variant that the literal is of in the end", () => {
  const state = (wide, narrow, value, claim) => `type S = { kind: "a"; v: ${narrow} } | { kind: "b"; v: ${wide} };
const r: { kind: "a"; v: ${narrow} } = arbitrary();
let s: S = ${value};
invariant(() => ${claim});`;
  for (const [wide, narrow, claim] of [
    ["Int | null", "Int", "s.v !== null"],
    ["Int", "Nat", "s.v >= 0"],
    ["(Tid | null)[]", "Tid[]", "s.v.every((t) => t !== null)"],
  ])
    for (const value of ['{ v: arbitrary(), kind: "a" }', '{ ...r, v: choose(() => true), kind: "a" }'])
      holds(`${value}, of ${narrow}`, state(wide, narrow, value, claim), [', kind: "a" }', ', kind: "b" }', ["init"]]);
  fails(
    "or from all, if that is not known",
    state("Int", "Nat", '{ v: arbitrary(), ...{ kind: "b" } }', "s.v >= 0"),
    "init",
  );
});

describe("a type that is not written has all that TypeScript sees there", () => {
  const any = "function any<U>(_: U): U { return arbitrary<U>(); }";
  for (const [type, value] of [
    ['"a" | "b"', '"a"'],
    ["Int | null", "1"],
    ["(Int | null)[]", "[1]"],
    ["Set<Int | null>", "new Set([1])"],
    ["[Int, Int | undefined]", "pair"],
    ["Record<Tid, Int | null>", "tabulate((_: Tid) => 1)"],
  ]) {
    const model = (body) =>
      `${any}\nconst pair: [Int, Int] = [1, 1];\nfunction f<T extends { k: ${type} }>(x: T): boolean {\n${body} // here\nreturn true; }
${action("", `assert(f({ k: ${value} }));`)}`;
    refused(`for arbitrary(), of ${type}`, "missing-type", model("const y = { k: x.k }; y.k = arbitrary();"));
    refused(`for a type argument, of ${type}`, "missing-type", model("any(x.k);"));
  }
  refused(
    "nor is a literal's type part of a union to range over",
    "missing-type",
    `function only<T>(x: T): boolean { return forall((v: T | "z") => v === x || v === "z"); }
invariant(() => only("a")); // here`,
  );
  refused("a choice is of its type argument", "missing-type", action("", "choose<Int>((x: Nat) => true); // here"));
  holds("whatever more its function takes", action("", "assert(choose<Nat>((x: Int) => x < 1) === 0);"), [
    "<Nat>",
    "<Int>",
    ["assert-check"],
  ]);
});

describe("a library's precondition is never assumed", () => {
  const client = `import * as Lib from "./lib.js";\nuses(Lib);\n${action("x: Int", "assert(Lib.half(x) >= 0); // here")}`;
  const body = "(x: Int): Int { requires(x >= 0); return div(x, 2); }";
  const lib = (text) => ({ "model.ts": client, "lib.ts": `export let n: Int = 0;\n${text}` });
  fails("of a function", lib(`export function half${body}`), "side-check", "assert-check");
  refused("of an arrow function", "lifting", lib(`export const half = ${body.replace(" {", " => {")};`));
  refused("of a function that it only passes on", "lifting", {
    ...lib('export { half } from "./half.js";'),
    "half.ts": `export function half${body}`,
  });
});

describe("a type that is written is not overruled", () => {
  const check = (body, declarations = "let n: Nat = 0;") => action("", body, declarations);
  fails(
    "by a tag that a quoted one replaces",
    check(
      'const u: U = { ...w, v: arbitrary(), "k": "b" }; assert(u.v >= 0);',
      'type U = { k: "a"; v: Nat } | { k: "b"; v: Int }; const w: { k: "a" } = { k: "a" };',
    ),
    "assert-check",
  );
  for (const [keys, wider] of [
    ['"a"', 'table((k: "a" | "b") => (k === "a" ? 0 : -1))'],
    ["Nat", "table<Int, Int>((k) => k)"],
  ])
    for (const both of [`(r[0] ?? ${wider}).every((v) => v >= 0)`, `r.concat([${wider}])[0].every((v) => v >= 0)`])
      refused(
        `by the keys of a table beside it: ${both}`,
        "type-error",
        `let r: Table<${keys}, Int>[] = [];\ninvariant(() => ${both}); // here`,
      );
  holds("by the other side of `equal`", check("assert(equal<Nat>(n, choose((k) => k <= 0)) || n > 0);"), [
    "<Nat>",
    "<Int>",
    ["assert-check"],
  ]);
  fails(
    "and what is compared with a Nat is none",
    check("assert(n > 0 || equal(n, choose((k) => k <= 0)));"),
    "assert-check",
  );
  for (const write of ["assign<Nat>(n, arbitrary());", "cas<Nat>(n, 0, arbitrary());"])
    holds(`by the place of ${write}`, `${check(write)}\ninvariant(() => true);`, ["<Nat>", "<Int>", ["side-check"]]);
  for (const text of [
    "let n: Nat = ghost<Int>(local(arbitrary()));",
    "export const go = internal(() => { const n: Nat = ghost<Int>(arbitrary()); });",
    "export const go = external<[Int]>((n: Nat) => {});",
    "export const go: (n: Int) => void = external((n: Nat) => {});",
    "lemma<[Int]>((n: Nat) => n >= 0);",
  ])
    refused(`by another one: ${text}`, "unsupported", `${text} // here\ninvariant(() => true);`);
});

refused(
  "an optional field is not read before its initial value",
  "unsupported",
  `class C { a: Int | undefined = this.b; // here\nb?: Int = 5; }\n${action("", "assert(new C().a === 5);")}`,
);

holds("a formula fails where `with` would throw", "let b: Int[] = [1];\ninvariant(() => b.with(0, 1).length >= 0);", [
  "with(0",
  "with(5",
  ["init"],
]);

holds(
  "a negative number is no key of a Record over Nat, whatever it is declared as",
  `const m = tabulate((k: Nat) => 0);
  function has(n: Nat): boolean { return m[n] !== undefined; }
  invariant(() => has(1));`,
  ["has(1)", "has(-1)", ["init"]],
);
