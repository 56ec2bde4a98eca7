import { describe } from "vitest";
import { action, fails, holds, refused } from "../support/models.js";

const A = ["assert-check"];
const S = ["side-check"];

describe("numbers", () => {
  holds("literals are exact", action("", "assert(0x10 + 0b11 + 1_000 + 1e3 + 2.0 === 2021 && 1e21 + 1 !== 1e21);"), [
    "2021",
    "2022",
    A,
  ]);
  holds(
    "% and div by a variable agree with JavaScript",
    action(
      "a: Int, b: Int",
      "requires((a === -7 || a === 7 || a === 1) && (b === 2 || b === -2)); assert(a % b === (a < 0 ? -1 : 1) && implies(a === -7 && b === 2, div(a, b) === -4));",
    ),
    ["a < 0 ? -1 : 1", "1", A],
  );
  holds(
    "min, max and abs",
    action("a: Int, b: Int", "assert(Math.min(a, b) <= Math.max(a, b, 0) && Math.abs(a) >= a);"),
    [">= a)", "> a)", A],
  );
  holds(
    "a Nat is checked when passed",
    action("n: Int", "requires(n >= 0); same(n);", "function same(n: Nat): Int { return n; }"),
    ["n >= 0", "n >= -1", S],
  );
  holds(
    "a Nat is checked when returned",
    action("n: Int", "requires(n > 0); less(n);", "function less(n: Int): Nat { return n - 1; }"),
    ["n > 0", "n >= 0", S],
  );
  holds("a Nat is checked in a constant", `const c: Nat = 1 - 1;\n${action("", "")}`, [
    "1 - 1",
    "1 - 2",
    ["side-init"],
  ]);
  holds(
    "a Nat is checked as a key",
    action("n: Int", "requires(n >= 0); s.add(n); assert(!s.has(-1));", "let s: Set<Nat> = new Set();"),
    ["n >= 0", "true", [...S, ...A]],
  );
  holds(
    "a Nat is checked in a whole collection",
    action("xs: Int[]", "requires(xs.every((x) => x >= 0)); ys = xs;", "let ys: Nat[] = [];"),
    ["x >= 0", "x >= -1", S],
  );
  holds(
    "a Nat is checked in every entry of a table",
    action("", "r = tabulate((k: Nat) => k);", "let r: Record<Nat, Nat> = tabulate((k: Nat) => 0);"),
    ["=> k)", "=> k - 1)", S],
  );
  holds(
    "an uninterpreted Nat is not negative",
    action("n: Int", "assert(f(n) >= 0);", "declare function f(n: Int): Nat;"),
    ["): Nat", "): Int", A],
  );
  holds("a variable without a type is any number", action("n: Nat", "let m = n; m = m - 1; assert(m < n);"));
  refused("a fraction", "not-an-integer", action("", "assert(1.5 > 1); // here"));
  refused("a bit operator", "unsupported", action("n: Int", "assert((n & 1) >= 0); // here"));
});

describe("absent values", () => {
  holds(
    "undefined differs from null",
    action(
      "k: Int",
      "requires(!m.has(k)); assert(m.get(k) === undefined && m.get(k) !== null); m.set(k, null); assert(m.get(k) === null && (m.get(k) ?? 3) === 3);",
      "let m: Map<Int, Int | null> = new Map();",
    ),
    ["m.set(k, null)", "m.set(k, 1)", A],
  );
  holds(
    "a stored undefined is not a missing key",
    action(
      "k: Int",
      "m.set(k, undefined); assert(m.has(k) && m.get(k) === undefined);",
      "let m: Map<Int, Int | undefined> = new Map();",
    ),
  );
  holds(
    "narrowing is not trusted across steps",
    `
    let x: Int | null = 1;
    export function run(): Int {
      let seen: Int | null;
      invariant("L2", () => seen !== null);
      L1: seen = x;
      if (seen !== null) {
        L2: return seen + 1;
      }
      return 0;
    }
    export function clear(): void { C1: x = null; }`,
    ["seen + 1", "x! + 1", ["side-L2"]],
  );
  holds(
    "what narrowing makes look impossible is accepted",
    `
    let s: "a" | "b" = "a";
    let xs: Int[] | null = null;
    export function run(): void {
      L1: s = "a";
      L2: if (s === "b") return;
      L3: atomic: xs = null;
      L4: atomic: if (xs !== null) assert(xs.length >= 0);
    }`,
    ['s === "b"', 's === "c"', "type-error"],
  );
});

describe("arrays", () => {
  holds(
    "the methods that change an array",
    action(
      "",
      "let xs: Int[] = [1, 2]; xs.push(3); xs.unshift(0); const last = xs.pop(); const first = xs.shift(); assert(equal(xs, [1, 2]) && last === 3 && first === 0);",
    ),
    ["last === 3", "last === 2", A],
  );
  holds(
    "pop and shift of an empty array",
    action(
      "xs: Int[]",
      "requires(xs.length === 0); let ys = xs.slice(); assert(ys.pop() === undefined && ys.shift() === undefined && ys.length === 0);",
    ),
  );
  holds(
    "the methods that read an array",
    action(
      "xs: Int[]",
      `requires(equal(xs, [4, 5, 6]));
      assert(equal(xs.slice(1), [5, 6]) && equal(xs.slice(-2, -1), [5]) && equal(xs.slice(2, 1), []) && xs.at(-1) === 6 && xs.at(3) === undefined);
      assert(equal([...xs, 7].concat(xs).slice(2, 5), [6, 7, 4]) && equal(xs.toReversed(), [6, 5, 4]) && equal(xs.with(0, 1), [1, 5, 6]));
      assert(xs.includes(5) && !xs.includes(7) && xs.indexOf(6) === 2 && xs.indexOf(0) === -1 && xs.some((x, i) => x === i + 4));
      assert(equal(xs.map((x) => x + 1), Array.from({ length: 3 }, (_, i) => i + 5)));`,
    ),
    ["indexOf(6) === 2", "indexOf(6) === 1", A],
  );
  holds("an earlier operand keeps its value", action("", "let xs: Int[] = [7]; assert(xs.length + xs.pop()! === 8);"), [
    "=== 8",
    "=== 7",
    A,
  ]);
  fails(
    "a popped item is gone",
    `let xs: Int[] = [1, 2];\nexport const drop = internal(() => { xs.pop(); });\ninvariant(() => xs[1] === 2);`,
    "step-drop",
  );
  fails(
    "what lies beyond the length cannot be picked",
    action(
      "",
      "assert(exists((xs: Int[]) => xs.length === 0 && xs[0] === 5) && exists((xs: Int[]) => xs.length === 0 && xs[0] === 6));",
    ),
    "assert-check",
  );
  holds(
    "equal arrays are one key",
    action(
      "xs: Int[], ys: Int[]",
      "requires(xs === ys); s.add(xs); assert(s.has(ys) && f(xs) === f(ys));",
      "let s: Set<Int[]> = new Set();\ndeclare function f(xs: Int[]): Int;",
    ),
  );
  holds(
    "arrays inside records compare by content",
    action("xs: Int[]", "requires(xs.length === 0); const a: { xs: Int[] } = { xs }; assert(equal(a, { xs: [] }));"),
  );
  holds(
    "a write needs its index in bounds",
    action("i: Nat", "requires(i < xs.length); xs[i] = 0;", "let xs: Int[] = arbitrary();"),
    ["i < xs", "i <= xs", S],
  );
});

describe("sets, maps and tables", () => {
  holds(
    "literals and emptiness",
    action(
      "",
      "const s = new Set([1, 2]); const m = new Map<Int, Int>([[1, 2]]); assert(s.delete(1) && !s.delete(1) && s.size > 0 && m.get(1) === 2); m.clear(); assert(m.size === 0);",
    ),
    ["m.clear();", "", A],
  );
  holds(
    "a nested collection changes in place",
    action(
      "k: Int",
      "m.set(k, new Set()); m.get(k)!.add(1); assert(m.get(k)!.has(1));",
      "let m: Map<Int, Set<Int>> = new Map();",
    ),
  );
  holds(
    "tables over Nat have no negative entries",
    action("r: Record<Nat, Int>, s: Record<Nat, Int>", "requires(forall((k: Nat) => r[k] === s[k])); assert(r === s);"),
  );
  holds(
    "a table over literals",
    action("", 'const r: Record<"a" | "b", Int> = { a: 1, b: 2 }; assert(r.a + r["b"] === 3);'),
    ["=== 3", "=== 2", A],
  );
  holds(
    "side conditions hold for every entry",
    action(
      "",
      "r = tabulate((k: Int) => m.has(k) ? m.get(k)! : 0);",
      "let m: Map<Int, Int> = arbitrary();\nlet r: Record<Int, Int> = arbitrary();",
    ),
    ["m.has(k) ? m.get(k)! : 0", "m.get(k)!", S],
  );
  refused("counting", "unsupported", action("s: Set<Int>", "assert(s.size < 2); // here"));
});

describe("records, tuples and unions", () => {
  const shapes = `
    type Shape = { kind: "dot" } | { kind: "line"; length: Nat } | { kind: "box"; length: Nat; width: Nat };
    function area(s: Shape): Nat {
      switch (s.kind) {
        case "dot":
        case "line":
          return 0;
        case "box":
          return s.length + s.width;
      }
    }`;
  holds(
    "switch falls through, and covers a union",
    action("n: Nat", 'assert(area({ kind: "box", length: n, width: 1 }) > area({ kind: "line", length: n }));', shapes),
    ["width: 1", "width: 0", A],
  );
  holds(
    "a field of another variant is a side condition",
    `${shapes}\nlet s: Shape = { kind: "dot" };
    export function run(): Nat { L1: atomic: if (s.kind === "box") return s.width; return 0; }
    export function set(next: Shape): void { S1: atomic: s = next; }`,
    ["return s.width", "L2: return s.width", "misplaced-label"],
    [
      'atomic: if (s.kind === "box") return s.width',
      'atomic: if (s.kind !== "box") return 0; L2: return s.width',
      ["side-L2"],
    ],
  );
  holds(
    "fields, spreading and patterns",
    action(
      "p: Point",
      "let q: Point = { ...p, y: 5 }; q.x++; let { x, y: z } = q; [x, z] = [z, x]; const [a, b]: [Int, Int] = [x, z]; assert(a === 5 && b === p.x + 1);",
      "interface Point { x: Int; y: Int }",
    ),
    ["[x, z] = [z, x];", "", A],
  );
  holds(
    "generic aliases and definitions",
    action(
      "n: Int",
      "const p: Pair<Int> = [n, 2]; assert(last([1, n]) === p[0] && last([true]));",
      "type Pair<T> = [T, T];\nfunction last<T>(xs: T[]): T { return xs[xs.length - 1]; }",
    ),
  );
  holds(
    "a literal widens, and narrows only if it fits",
    `
    let wide: "a" | "b" | "c" = "a";
    let narrow: "a" | "b" = "b";
    export const up = internal(() => { wide = narrow; });
    export function down(): void { L1: atomic: if (wide === "c") return; L2: atomic: narrow = wide; }
    invariant(() => wide !== "c");`,
    ['invariant(() => wide !== "c");', "", ["side-L2"]],
  );
  refused(
    "a recursive type",
    "recursion",
    `type List = { next: List | null }; // here\nlet l: List = arbitrary();\ninvariant(() => true);`,
  );
  refused("a string", "unsupported-type", `let s: string = "a"; // here\ninvariant(() => true);`);
  refused("a cast", "cast", action("n: Int", "const m = n as Nat; // here"));
});

describe("copies are not aliases", () => {
  refused("a parameter", "changes-an-alias", action("xs: Int[]", "xs.push(1); // here\nassert(true);"));
  refused(
    "a part of a new array",
    "changes-an-alias",
    action("xs: Int[]", "const m = [xs];\nm.push(xs);\nm[0].push(1); // here\nassert(true);"),
  );
  refused(
    "a definition's result",
    "changes-an-alias",
    action(
      "",
      "const ys = get();\nys.push(1); // here\nassert(true);",
      "let xs: Int[] = [];function get(): Int[] { return xs; }",
    ),
  );
  refused(
    "a variable that is assigned later",
    "changes-an-alias",
    action("xs: Int[]", "let ys: Int[] = [];\nys = xs;\nys[0] = 1; // here"),
  );
  refused(
    "a constant",
    "not-a-place",
    action("", "s.add(1); // here\nassert(true);", "const s: Set<Int> = new Set();"),
  );
  holds(
    "a fresh collection may change",
    action(
      "xs: Int[]",
      "const ys = [...xs]; ys.push(1); const zs = make(); zs.push(2); assert(ys.length === xs.length + 1);",
      "function make(): Int[] { const r: Int[] = []; r.push(1); return r; }",
    ),
  );
});

holds(
  "what `concat` is given must be present",
  action("more: Int[] | undefined", "if (more !== undefined) assert([1].concat(more).length > 0);"),
);

holds(
  "a key whose value is undefined stays in a map that is widened",
  action(
    "",
    "const m = new Map<Int, Int | undefined>([[1, undefined]]); const w: Map<Int, Int | null | undefined> = new Map(m); assert(w.has(1));",
  ),
  ["(w.has(1))", "(!w.has(1))", ["assert-check"]],
);
