// The order of evaluation, and the places where a value could slip past its checks.
import { describe, expect, test } from "vitest";
import { action, fails, holds, refused, unproved } from "../support/models.js";

holds(
  "a definition means the same in a formula as in code",
  `function f(b: boolean): Int { let xs: Int[] = [7]; const n = xs.length + xs.pop()!; xs = [1]; const c = !b || xs.pop() === 1; return n + xs.length; }
  invariant(() => f(true) === 8 && f(false) === 9);
  ${action("", "assert(f(true) === 8 && f(false) === 9);")}`,
);

fails(
  "a second call of a procedure leaves the first one's result alone",
  `
  function wait(): Int { W1: return 0; }
  function after(n: Int): Int { return wait() + n; }
  export function run(): void {
    let sum: Int;
    L1: sum = after(1) + after(2);
    assert(sum === 4);
  }`,
  "assert-L1.2.after.W1",
);

fails(
  "a value seen as another thread is not taken to be in range",
  action("", "g = of(self, less(0));", "let g: Nat = ghost(0);\nfunction less(n: Int): Nat { return n - 1; }"),
  "side-check",
);

holds(
  "a key is checked when cas adds it",
  action(
    "k: Int",
    "requires(k >= 0); cas(m.get(k), undefined, 1); assert(m.has(k));",
    "let m: Map<Nat, Int> = new Map();",
  ),
  ["k >= 0", "true", ["side-check"]],
);

refused(
  "a function written in place that changes a variable around it",
  "effect-in-formula",
  action("", "let n = 0;\nconst r = [1].map((x) => { n++; return n; }); // here\nassert(n === 0);"),
);

refused("an operation without labels that another module passes on", "operation-without-labels", {
  "part.ts": "export let x: Int = 0;\nexport function spoil(): void { x = 1; } // here",
  "model.ts": 'import { x } from "./part.js";\nexport * from "./part.js";\ninvariant(() => x === 0);',
});

fails(
  "a specification with the model's own name makes its own choices",
  {
    "spec.ts": "export let x: Int = arbitrary();\ninitially(() => x === 1);",
    "model.ts":
      'import * as model from "./spec.js";\nrefines(model);\nlet x: Int = arbitrary();\nabstraction(() => x === 1);',
  },
  "simulation-init",
);

holds(
  "side conditions in a crash hold for every thread",
  `
  let lives: Nat = local(persistent(9));
  crash(() => everyThread(() => { if (lives > 0) lives--; }));`,
  ["if (lives > 0) ", "", ["side-crash"]],
);

describe("a Nat that is written anywhere is kept", () => {
  for (const [declaration, step] of [
    ["let s = new Set<Nat>();", "s.add(-1);"],
    ["", "const m = new Map<Int, Nat>(); m.set(0, -1);"],
    ["function make(): Nat[] { return []; }", "const ys = make(); ys.push(-1);"],
    ["let n = arbitrary<Nat>();", "n = -1;"],
    ["", "const r = tabulate<Tid, Nat>(() => -1);"],
    ["", "let g = ghost<Nat>(0); g = -1;"],
  ]) {
    fails(step, action("", step, declaration), "side-check");
  }
});

describe("a copy is not taken for the state", () => {
  const model = "let x: Int = 0;\nexport function run(): void { L1: x = -5; }\n";
  refused(
    "old of a parameter",
    "misplaced-old",
    `${model}function grows(v: Int): boolean { return old(v) <= v; } // here\nrely(() => grows(x)); // here`,
  );
  refused(
    "old of a parameter beside state, through another definition",
    "misplaced-old",
    `${model}let y: Int = 0;
    function grows(v: Int): boolean { const w = v; return old(w + y) <= w + y; } // here
    function keeps(v: Int): boolean { return grows(v); }
    rely(() => keeps(3));
    rely(() => keeps(x)); // here`,
  );
  refused(
    "of, of a parameter that holds a local",
    "misplaced-old",
    `${model}let mine: Int = local(0);
    function theirs(t: Tid, v: Int): Int { return of(t, v + mine); } // here
    invariant(() => forall((t: Tid) => theirs(t, x) === x));
    invariant(() => forall((t: Tid) => theirs(t, mine) === mine)); // here`,
  );
  holds(
    "a parameter or `self` may pick an entry under old",
    `let r: Record<Tid, Int> = tabulate((t: Tid) => 0);
    let xs: Record<Int, Int> = tabulate((i: Int) => 0);
    let i: Int = 0;
    function kept(k: Int): boolean { return old(xs[k]) === xs[k]; }
    export function run(): void { L1: r[self] = 1; }
    rely(() => { const me = self; return old(r[me]) === r[me] && kept(i); });`,
    ["r[self] = 1", "xs[0] = 1", ["rely-L1"]],
  );
  refused(
    "old of a part of a parameter",
    "misplaced-old",
    `${model}let y: Int = 0;
    function grows([{ v }]: [{ v: Int }]): boolean { return old(v + y) <= v + y; } // here
    rely(() => grows([{ v: 3 }]));
    rely(() => grows([{ v: x }])); // here`,
  );
  refused(
    "old of a variable that is assigned",
    "misplaced-old",
    `${model}let y: Int = 0;
    rely(() => { let v: Int = 0; v = x; return old(v + y) <= v + y; }); // here
    rely(() => { let v: Int = 0; if (x > 0) v = 1; return old(v + y) <= v + y; }); // here
    rely(() => { const vs: Int[] = []; vs.push(x); return old(vs[0] + y) <= vs[0] + y; }); // here`,
  );
  refused(
    "old of a const",
    "misplaced-old",
    `${model}rely(() => { const v = x; return old(v + 0 * x) <= v; }); // here`,
  );
  refused(
    "cas on a parameter",
    "changes-an-alias",
    `${model}function take(flag: Int): boolean { return cas(flag, 0, 1); } // here\ninvariant(() => true);`,
  );
});

describe("unspecified values are not known to be equal", () => {
  fails("in two arrays", "let xs: Int[] = [], ys: Int[] = [7];\ninvariant(() => xs[3] <= ys[3]);", "init");
  fails("at two indices", "let xs: Int[] = [7];\ninvariant(() => xs.slice(1)[2] <= xs.slice(1)[3]);", "init");
  test("and mean the same beside a quantifier over arrays", async () => {
    const model =
      "let a: Int[] = arbitrary();\ninitially(() => a.length === 0 && a[0] < 1 && a[1] > 2);\ninvariant(() => forall((ys: Int[]) => ys.length === 42));";
    expect((await unproved(model)).map((name) => name.replace("?", ""))).toEqual(["init"]);
  });
});

describe("sets are finite", () => {
  holds(
    "so there is a fresh number",
    action("", "s.add(choose((n: Nat) => !s.has(n)));", "let s: Set<Nat> = new Set();"),
    ["!s.has(n)", "!s.has(n) && n < 2", ["side-check"]],
  );
  fails(
    "so none holds every number",
    "let s: Set<Int> = arbitrary();\ninitially(() => forall((i: Int) => s.has(i)));\ninvariant(() => s.has(3));",
    "vacuity",
  );
});

holds(
  "a small collection is found as a witness",
  action("v: Int", "choose((xs: Nat[]) => xs.length > 1); choose((s: Set<Int>) => s.has(v));"),
);
holds(
  "a table of arbitrary values",
  "let r: Record<Tid, Nat> = tabulate((t: Tid) => arbitrary());\ninvariant(() => r[self] >= 0);",
  [">= 0", "=== 0", ["init"]],
);
holds(
  "sets over different literals compare",
  action("", 'assert(equal(new Set(["a"]), s));', 'const s: Set<"a" | "b"> = new Set(["a"]);'),
  ['= new Set(["a"]);', '= new Set(["a", "b"]);', ["assert-check"]],
);
holds("a definition as a constant", "const twice = (n: Int): Int => 2 * n;\ninvariant(() => twice(2) === 4);", [
  "2 * n",
  "3 * n",
  ["init"],
]);
holds(
  "a definition that only throws, and a loop without a cycle",
  `
  function abort(): never { throw "abort"; }
  export function run(b: boolean): Int {
    L1: ;
    do { if (b) return abort(); } while (false);
    assert(!b);
    return 0;
  }`,
);
fails(
  "an axiom about something else does not hide a counterexample",
  `
  declare function f(x: Int): Int;
  axiom(() => forall((a: Int) => f(a) > a));
  let x: Int = 0;
  export const up = internal(() => { x++; });
  invariant(() => x === 0);`,
  "step-up",
);

refused(
  "an action under another name",
  "not-exported",
  "const a = external(() => {}); // here\nexport { a as b };\ninvariant(() => true);",
);
refused(
  "an exported function that only asserts",
  "operation-without-labels",
  "export function check(): void { assert(false); } // here\ninvariant(() => true);",
);
refused(
  "an exported constant function that writes",
  "operation-without-labels",
  "let x: Int = 0;\nexport const spoil = (): void => { x = 1; }; // here\ninvariant(() => x === 0);",
);
refused(
  "throwing the operation's own name",
  "unsupported",
  'export function read(b: boolean): Int {\n  L1: if (b) throw "read"; // here\n  assert(true);\n  return 1;\n}',
);
refused(
  "a local in a rely, even if it cancels out",
  "local-in-rely",
  "let mine: Int = local(0);\nrely(() => mine === mine); // here",
);
fails(
  "a ghost that narrows the real initial state",
  "let g: Int = ghost(0), x: Int = arbitrary();\ninitially(() => x === g);\ninvariant(() => x === 0);",
  "ghost-init",
);

for (const use of ["natural();", "g = Spec.x; small();"]) {
  fails(
    `a lemma does not show that the abstract step before it was enabled: ${use}`,
    {
      "spec.ts": "export let x: Nat = 0;\nexport const take = external((n: Int) => { requires(n >= 0); x = n; });",
      "model.ts": `
      import * as Spec from "./spec.js";
      refines(Spec);
      let g: Nat = ghost(0);
      const natural = lemma(() => Spec.x >= 0), small = lemma(() => g >= 0);
      export const take = external((v: Int) => { ${use} });`,
    },
    "same-take",
  );
}

refused(
  "one choice for the volatile field of every object",
  "durability",
  "class C { v: Nat = volatile(choose((n: Nat) => n < 2)); } // here\ncrash();\ninvariant(() => true);",
);

test("a user's name is never one of ours", async () => {
  const finite = "declare function finite(s: Set<Int>): boolean;\ninvariant(() => forall((s: Set<Int>) => finite(s)));";
  expect((await unproved(finite)).map((name) => name.replace("?", ""))).toEqual(["init"]);
  expect(await unproved(action("[x]: [Int], argument0: [Int]", "assert(x === argument0[0]);"))).toEqual([
    "assert-check",
  ]);
  expect(await unproved("invariant(() => forall(([x]: [Int], entry0: [Int]) => x === entry0[0]));")).toEqual(["init"]);
});

for (const directive of ["@ts-ignore", "@ts-expect-error", "@ts-nocheck"]) {
  refused(
    `${directive} silences nothing`,
    "type-error",
    `// ${directive}\nexport function op(): void { L1: assert(true, false); } // here`,
  );
}

holds(
  "another thread may undo what TypeScript has narrowed",
  `let x: Int | null = null;
  let owner: Tid | null = null;
  export function op(): void {
    L1: x = null;
    L2: atomic: if (x !== null) x += 1;
    L3: owner = null;
    L4: { let t = owner; t = self; }
  }
  export const set = internal(() => { x = 0; });
  invariant(() => x === null || x >= 0);`,
  ["x += 1", "x -= 1", ["step-L2-L3"]],
  ["t = self", "t = 3", "type-error"],
  ["x += 1", "x = true", "type-error"],
);

holds(
  "the parts of a literal are any numbers",
  action("n: Nat", "const p = { i: n }; p.i--; const d = [n]; d[0] = d[0] - 1; assert(p.i === d[0]);"),
  ["const d =", "const d: Nat[] =", ["side-check"]],
);

refused(
  "both branches under a quantifier are read",
  "two-accesses",
  `let a: Int = 0, b: Int = 0;
  export function run(): boolean { L1: return forall((i: boolean) => (i ? a : b) === 0); } // here
  invariant(() => a === 0);`,
);

refused(
  "a copy does not enter `old` as an entry that a method adds",
  "misplaced-old",
  `let x: Int = 0, xs: Int[] = [0];
  rely(() => { const now = x; return old(xs.with(0, now)[0]) === x; }); // here`,
);

fails(
  "a type parameter includes what stands for it inside a record",
  `function same<T>(a: T, box: { it: T }): boolean { return forall((v: T) => v === a) || box.it !== box.it; }
  let one: "a" = "a", box: { it: "a" | "b" } = { it: "b" };
  invariant(() => same(one, box));`,
  "init",
);

describe("what TypeScript has narrowed away is checked by its declared type", () => {
  const model = (code) => `let xs: Int[] | null = local(null), set: Set<Int> | null = local(null);
  function refill(): void { xs = [7]; set = new Set<Int>([7]); }
  export function run(): void { xs = null; set = null; refill();
  if (xs !== null && set !== null) { ${code} } // here
  }`;
  for (const code of ["L1: assert(xs.includes(7, 1));", "L1: xs.pop(refill());", "L1: xs.at();", "L1: set.has();"])
    refused(code, "unsupported", model(code));
  for (const view of ["xs.keys()", "xs.entries()", "set.entries()"])
    refused(view, "type-error", model(`L1: for (const it of ${view}) {}`));

  const stale = `let mode: "a" | "b" = "a";\nfunction flip(): void { mode = "b"; }`;
  const choosing = (then) => `mode = "a"; flip(); switch (mode) { case "a": ${then} }`;
  const making = (code) =>
    action("", "assert(new C().v === 2);", `${stale}\nclass C { v: Int; constructor() { ${code} } }`);
  holds("a constructor sets each field before it ends", making(choosing('this.v = 1; break; case "b": this.v = 2;')), [
    'case "b": this.v = 2;',
    "",
    ["side-check", "assert-check"],
  ]);
  holds(
    "and before it reads it",
    making(`${choosing('this.v = 1; break; case "b": this.v = 1;')} this.v += 1; this.v = 2;`),
    ['case "b": this.v = 1;', "", ["side-check"]],
  );
  fails(
    "a function that never returns does not",
    `${stale}\nfunction stop(): never { ${choosing('throw "abort";')} }\nexport function run(): void { L1: atomic: stop(); }`,
    "side-L1",
  );
});

refused(
  "a variable of another case has no value",
  "unsupported",
  "function f(k: Int): Int { switch (k) { case 0: const y = 1; return y; default: return [0].map(() => y)[0]; } } // here",
);

fails(
  "a type argument about something else does not make a variable a Nat",
  action(
    "k: Nat",
    "let n = id<Int>(0) === 0 ? k : k; n = arbitrary(); assert(n >= 0);",
    "function id<T>(x: T): T { return x; }",
  ),
  "side-check",
  "assert-check",
);

holds(
  "a pattern finds each place before it takes the part for it",
  action(
    "",
    "const box = new Box(); ({ a: raised(box).b } = box); assert(box.b === 1);",
    "class Box { a: Int = 0; b: Int = 0; }\nfunction raised(box: Box): Box { box.a = 1; return box; }",
  ),
  ["box.b === 1", "box.b === 0", ["assert-check"]],
);

refused(
  "a constructor may not change what an earlier local has read",
  "evaluation-order",
  `let s: Int = 0, mine: Int = local(s);
  class C { constructor() { s = 1; } }
  const c = new C(); // here
  invariant(() => mine === 1);`,
);

describe("a read that serves the proof is an access if real code needs it too", () => {
  const state = "let x: Nat = 0, y: Nat = 0, g: Int = ghost(0);";
  refused(
    "for a side condition",
    "two-accesses",
    `${state} function use(_: Nat): void {}
    function f(): void { const a = x, b = y; use(a - b); g = a + b; } // here
    export function run(): void { L1: f(); } // here`,
  );
  for (const code of [
    "Array.from({ length: b - a }, () => div(1, 0))",
    "[1, 0].every((i) => div(1, i) > 0 && a !== b)",
  ])
    refused(
      `to decide how often a callback runs: ${code}`,
      "two-accesses",
      `${state} function f(): void { const a = x, b = x; g = a + b; ${code}; } // here
      export function run(): void { L1: f(); } // here`,
    );
  refused(
    "in a procedure whose result goes to a ghost",
    "two-accesses",
    `${state} function p(): Int { P1: [0].with(x - y, 1); return 0; } // here
    export function run(): void { L1: g = p(); }`,
  );
  refused("for a call of a library", "two-accesses", {
    "sink.ts": "export function put(n: Int): void { requires(n === 0); }",
    "model.ts": `import * as Sink from "./sink.js"; uses(Sink); ${state}
    export function run(): void { L1: Sink.put(x - y); L2: return; } // here`,
  });
  holds(
    "but not inside an assert, whatever becomes of it",
    `${state} function always(_: Nat): boolean { return true; }
    export function run(): void { L1: { y = 1; assert([0].every((_, i: Nat) => x >= 0) && always(x + y)); } }`,
  );
  holds(
    "but not for a side condition of ghost code",
    `${state} function f(): void { const a: Nat = x; g = a; }
    export function run(): void { L1: { y = 1; f(); } }`,
  );
});

describe("`arbitrary()` is a Nat only where its target says so", () => {
  const pushed = (declaration) =>
    action("k: Nat", `${declaration}; s.push(arbitrary()); assert(s[s.length - 1] >= 0);`);
  holds("by a type", pushed("const s: Nat[] = [k].slice()"), [": Nat[]", "", ["side-check", "assert-check"]]);
  fails("not through a ghost", pushed("const s = ghost([k])"), "side-check", "assert-check");
});

describe("a built-in's type argument is part of its result's type", () => {
  const covers = "function covers<T>(xs: T[]): boolean { return forall((y: T) => xs.includes(y)); }";
  for (const both of [
    "[true, false].map<boolean | null>((it) => it)",
    "Array.from<boolean | null>({ length: 2 }, (_, i) => i === 0)",
    "of<(boolean | null)[]>(self, [true, false])",
  ])
    holds(both, `${covers}\ninvariant(() => !covers(${both}));`, ["!covers", "covers", ["init"]]);
});

holds(
  "a parameter called `_` has its written type if it is used",
  action("", "assert(a.every((_: Int) => _ < 0));", "const a: Int[] = [-1];"),
  ["_: Int", "_: Nat", ["side-check"]],
);

holds(
  "a parameter of type `unknown` has the values that are passed",
  action(
    "",
    'assert(a.every((v: unknown) => v === "a"));',
    'const a: "a"[] = ["a"];\nfunction only<T>(x: T): boolean { return forall((y: T) => y === x); }',
  ),
  ['v === "a"', 'v !== "a"', ["assert-check"]],
  ['v === "a"', "only(v)", "missing-type"],
  ['v === "a"', "only(v!)", "missing-type"],
);
