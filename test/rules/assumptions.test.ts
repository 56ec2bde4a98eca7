// What a model may assume of its constants and its initial state.
import { describe } from "vitest";
import { fails, holds, refused } from "../support/models.js";

describe("side-init assumes what comes before each check", () => {
  holds("a condition on an earlier value", "let n: Nat = arbitrary();\ninitially(() => n > 0);\nlet m: Nat = n - 1;", [
    "n > 0",
    "n >= 0",
    ["side-init"],
  ]);
  holds(
    "wherever the condition is written",
    "let n: Int = arbitrary();\nlet m: Nat = n;\nlet k: Nat = arbitrary();\nlet copy: Int = m;\ninitially(() => n > k && m < 9);",
    ["n > k", "m > k", ["side-init"]],
    ["n > k", "copy > k", ["side-init"]],
  );
  holds(
    "a choice needs its witness first",
    "let n: Nat = arbitrary();\nlet x: Nat = choose((k: Nat) => k < n);\ninitially(() => n > 0);",
    ["n > 0", "x < n", ["side-init"]],
  );
  holds(
    "a field is checked before a condition on it",
    "class C { constructor(public v: Nat) {} }\nlet n: Int = arbitrary();\nlet c: C = new C(n);\ninitially(() => n >= 0);",
    ["n >= 0", "c.v >= 0", ["side-init"]],
  );
  holds(
    "a local comes after all shared state",
    "let n: Nat = arbitrary();\nlet m: Nat = n + 1;\nlet mine: Nat = local(m - 2);\ninitially(() => m > 1);",
    ["m > 1", "m > 0", ["side-init"]],
  );
  holds(
    "a condition on a ghost serves ghosts only",
    `let y: Nat = arbitrary(), g: Nat = ghost(arbitrary());
    let h: Nat = ghost(g - 1), x: Nat = choose((n: Nat) => n <= y);
    initially(() => g > 0 && g <= y + 1);`,
    [
      "n <= y);\n    initially(() => g > 0 && g <= y + 1",
      "n < y);\n    initially(() => g > 0 && g <= y",
      ["side-init"],
    ],
  );
});

describe("ghosts rule out no real initial state", () => {
  const real = "let x: Nat = arbitrary();\ninvariant(() => x >= 0);\n";
  holds("a copy", `${real}let g: Nat = ghost(x);\ninitially(() => x < 5 && g < 9);`, ["x < 5 && ", "", ["ghost-init"]]);
  holds(
    "a ghost that starts with any value",
    `${real}let g: Nat = ghost(arbitrary());\ninitially(() => g === x);`,
    ["g === x", "g === x && g === 0", ["ghost-init"]],
    ["g === x", "g < x", ["ghost-init"]],
    ["g === x", "g === x - 1", ["ghost-init"]],
  );
  holds(
    "through another ghost",
    `${real}let g: Nat = ghost(arbitrary()), h: Nat = ghost(arbitrary());\ninitially(() => g > x);\ninitially(() => h > g);\ninitially(() => h > 9);`,
    ["h > 9", "h < 9", ["ghost-init"]],
  );
  holds(
    "through what a ghost was chosen for",
    `${real}let g: Nat = ghost(choose((n: Nat) => n >= x));\ninitially(() => g > 3);`,
    ["g > 3", "g < 3", ["ghost-init"]],
  );
  holds(
    "a constant or a function",
    `declare const c: Nat;\ndeclare function f(n: Nat): Nat;\n${real}let g: Nat = ghost(arbitrary());\ninitially(() => g <= c);`,
    ["g <= c", "g < c", ["ghost-init"]],
    ["g <= c", "g < f(0)", ["ghost-init"]],
  );
  holds(
    "the number of threads",
    `${real}let a: Tid = ghost(arbitrary()), b: Tid = ghost(arbitrary()), r: Record<Tid, Nat> = ghost(arbitrary());
    initially(() => a === b && forall((t: Tid) => r[t] > 0));`,
    ["a === b", "a !== b", ["ghost-init"]],
  );
  holds(
    "a ghost field",
    `class C { g: Nat = ghost(arbitrary()); }\n${real}let c: C = new C();\ninitially(() => c.g >= x);`,
    ["c.g >= x", "c.g < x", ["ghost-init"]],
  );
  holds(
    "a collection that follows a real one",
    `${real}let r: Record<Tid, Nat> = arbitrary(), g: Record<Tid, Nat> = ghost(arbitrary()), xs: Nat[] = ghost(arbitrary());
    initially(() => xs.length === x && forall((t: Tid) => g[t] >= r[t]));`,
  );
  fails("ghosts alone", `${real}let g: Nat = ghost(arbitrary());\ninitially(() => g < 0);`, "vacuity");
});

describe("references never run out", () => {
  const model = (value: string, before = ""): string =>
    `class C { v: Nat = 0; }\nconst a = new C(), b = new C();\n${before}\nlet ok: boolean = ${value};\ninitially(() => ok); // here\ninvariant(() => a !== b);`;
  const every = (body: string): string => `table((c: C) => ${body}).every((v) => v)`;
  holds("so some are not named", model(`!${every("c === a || c === b")}`), ["= !table", "= table", ["vacuity"]]);
  holds("so no set holds all", model(every("!s.has(c) || c === a"), "let s: Set<C> = arbitrary();"), [
    "!s.has(c) ||",
    "s.has(c) ||",
    ["vacuity"],
  ]);
  holds(
    "also inside keys",
    model("table((k: C | null) => s.has(k) === (k === null)).every((v) => v)", "let s: Set<C | null> = arbitrary();"),
    ["k === null", "k !== null", ["vacuity"]],
  );
  holds(
    "a total table has an entry for each",
    model("t.every((v, c) => v > 0)", "let t: Table<C, Nat> = arbitrary();"),
    ["v > 0", "v > 0 && (v === 0 || c === a)", ["vacuity"]],
  );
  holds("a condition on the objects there are", model("forall((c: C) => c.v === 0 && exists((d: C) => d !== c))"), [
    "c.v === 0",
    "c.v === 1",
    ["vacuity"],
  ]);
  holds("also behind a choice", model(`choose((p: boolean) => p !== ${every("c === a || c === b")})`), [
    "p !==",
    "p ===",
    ["vacuity"],
  ]);
  refused(
    "a comparison of all with all",
    "unsupported",
    model(
      every("table((d: C) => t.get(c) !== t.get(d) || c === d).every((w) => w)"),
      "let t: Table<C, boolean> = arbitrary();",
    ),
  );
  fails(
    "in an axiom of a specification",
    {
      "spec.ts": `class C { v: Nat = 0; }\nconst a = new C();\naxiom(() => ${every("c === a")});`,
      "model.ts": `\nimport * as Spec from "./spec.js";\nrefines(Spec);`,
    },
    "vacuity",
  );
  fails(
    "in a specification",
    {
      "spec.ts": model(every("c === a || c === b")),
      "model.ts": `\nimport * as Spec from "./spec.js";\nrefines(Spec);`,
    },
    "simulation-init",
  );
});

describe("sets and maps are finite at any depth", () => {
  for (const [type, has] of [
    ["Record<Tid, Set<Nat>>", "forall((t: Tid) => s[t].has(n))"],
    ["{ ids: Map<Nat, boolean> }", "s.ids.has(n)"],
    ["Set<Nat>[]", "s.length === 1 && s[0].has(n)"],
    ["Set<[Nat, boolean]>", "s.has([n, true])"],
  ])
    holds(
      type!,
      `let s: ${type} = arbitrary();\ninitially(() => forall((n: Nat) => implies(n < 1, ${has})));\ninvariant(() => true);`,
      ["n < 1", "n > 1", ["vacuity"]],
    );
  holds(
    "so none is closed under counting up",
    "declare function ids(): Set<Nat>;\naxiom(() => ids().has(0) && forall((n: Nat) => implies(ids().has(n) && n < 2, ids().has(n + 1))));\ninvariant(() => ids().has(1));",
    [" && n < 2", "", ["vacuity"]],
  );
  holds(
    "an axiom may define one for each number",
    "declare function below(n: Nat): Set<Nat>;\naxiom(() => forall((n: Nat, m: Nat) => below(n).has(m) === m < n));\ninvariant(() => below(1).has(0));",
  );
  holds(
    "an undecided axiom about something else is no objection",
    `declare function f(n: Nat): Nat;
    axiom(() => forall((n: Nat) => f(n + 1) === 2 * f(n) + 1));
    let s: Set<Nat> = arbitrary(), lists: Set<Nat[]> = arbitrary();
    initially(() => forall((n: Nat) => s.has(n) === (n === 1 || n === 2)));
    initially(() => forall((n: Nat) => implies(n < 2, lists.has([n]))));
    invariant(() => true);`,
    ["n < 2", "n > 2", ["vacuity?"]],
  );
  holds(
    "what holds of every set holds of an updated one",
    `declare function p(s: Set<Nat>): boolean;
    declare function f(n: Nat): Set<Nat>;
    axiom(() => forall((s: Set<Nat>) => p(s)));
    function plus(s: Set<Nat>, n: Nat): Set<Nat> { const t = new Set(s); t.add(n); return t; }
    invariant(() => p(plus(f(0), 1)) && forall((s: Set<Nat>, n: Nat) => p(plus(plus(s, n), 2))));`,
  );
  holds(
    "one that only exists is finite too",
    "axiom(() => exists((s: Set<Nat>) => forall((n: Nat) => s.has(n) === n < 1)));\ninvariant(() => true);",
    ["n < 1", "n > 1", ["vacuity"]],
  );
});

holds(
  "a client and its library start together",
  {
    "size.ts": "\nexport declare const size: Nat;",
    "cell.ts": "\nexport let value: Int = 0;\nexport function read(): Int { return value; }",
    "code.ts": `
      import * as Cell from "./cell.js";
      import { size } from "./size.js";
      linearizable(Cell);
      initially(() => size > 0);
      abstraction(() => Cell.value === 0);
      export function read(): Int { R1: { linearize(); return 0; } }`,
    "model.ts": `
      import * as Cell from "./cell.js";
      import * as Code from "./code.js";
      import { size } from "./size.js";
      uses(Cell, Code);
      initially(() => size < 5);
      export function run(): void { L1: Cell.read(); L2: ; }`,
  },
  ["size < 5", "size < 1", ["vacuity"]],
);

holds(
  "each thread of a specification makes its own initial choice, where others can see it",
  {
    "spec.ts": "\nexport let slot: Nat = local(choose((n: Nat) => n < 4));",
    "model.ts": `\nimport * as Spec from "./spec.js";\nrefines(Spec);\nabstraction(() => forall((t: Tid) => of(t, Spec.slot) === 3));`,
  },
  ["=== 3", "=== 4", ["simulation-init"]],
);

holds(
  "a condition on a ghost says nothing of a missing value",
  "let g: Int[] = ghost([1]); initially(() => g[0]! > 0); invariant(() => g.length < 2);",
  ["ghost([1])", "ghost([])", ["ghost-init"]],
);
