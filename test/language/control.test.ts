import { describe } from "vitest";
import { action, fails, holds, refused } from "../support/models.js";

describe("loops", () => {
  holds(
    "a label on for marks its test",
    `
    export function sum(n: Nat): void {
      let i: Nat, total: Nat = 0;
      invariant("L1", () => i <= n && total === 2 * i);
      L1: for (i = 0; i < n; i++) {
        total += 1;
        if (total > 0) { total += 1; continue; }
        total = 100;
      }
      assert(total === 2 * n);
    }`,
    ["i < n", "i <= n", ["step-L1-L1"]],
  );
  holds(
    "a label on do marks its body",
    `
    export function run(): void {
      let n: Nat = 0;
      invariant("L1", () => n < 3);
      L1: do { n++; } while (n < 3);
      assert(n === 3);
    }`,
    ["while (n < 3)", "while (n < 4)", ["step-L1-L1"]],
  );
  holds(
    "break and continue take labels",
    `
    export function run(): void {
      let n: Nat = 0;
      invariant("Outer", () => n === 0 || n === 1);
      invariant("Inner", () => n === 0 || n === 1);
      Outer: while (true) {
        Inner: while (true) {
          n++;
          if (n === 1) continue Outer;
          break Outer;
        }
        n = 9;
      }
      assert(n === 2);
    }`,
    ["break Outer", "break", ["step-Inner-Outer"]],
  );
  holds(
    "for…of takes every entry of a map, in any order",
    `
    export function copy(from: Map<Int, Int>): void {
      const to = new Map<Int, Int>();
      let k: Int, v: Int;
      invariant("L1", () => forall((j: Int) => from.get(j) === (remaining(from).get(j) ?? to.get(j))));
      invariant("L2", () => forall((j: Int) => j === k || from.get(j) === (remaining(from).get(j) ?? to.get(j))));
      L1: for ([k, v] of from) {
        L2: to.set(k, v);
      }
      assert(to === from);
    }`,
    ["L2: to.set(k, v);", "L2: { to.set(k, v); break; }", ["assert-L2"]],
  );
  fails(
    "for…of over a set has no order",
    `
    export function first(): void {
      invariant("L1", () => equal(remaining(new Set([1, 2])), new Set([1, 2])));
      L1: for (const n of new Set([1, 2])) { assert(n === 1); return; }
    }`,
    "assert-L1",
  );
  holds(
    "for…of over an array is in order",
    `
    export function first(xs: Int[]): void {
      invariant("L1", () => remaining(xs) === xs);
      L1: for (const n of xs) { assert(n === xs[0]); return; }
    }`,
    ["xs[0]", "xs[xs.length - 1]", ["assert-L1"]],
  );
  refused(
    "changing the collection of a loop",
    "changed-while-iterated",
    `
    let s: Set<Int> = local(new Set());
    export function run(): void {
      L1: for (const n of s) s.delete(n); // here
    }`,
  );
  refused(
    "a way round the label",
    "loop-without-label",
    `
    export function run(b: boolean): void {
      while (true) { // here
        if (b) continue;
        L1: assert(true);
      }
    }`,
  );
  refused(
    "a loop in an action",
    "loop-without-label",
    action("n: Int", "for (let i = 0; i < n; i++) assert(true); // here"),
  );
});

describe("procedures", () => {
  holds(
    "each call has its own labels, and throw passes through",
    `
    let x: Nat = 0;
    function next(limit: Nat): Nat {
      let seen: Nat;
      invariant("N2", () => seen <= limit);
      N1: seen = x;
      if (seen > limit) throw "full";
      N2: return seen + 1;
    }
    export function run(): void {
      let a: Nat, b: Nat;
      invariant("A2.N1..A2.N2", () => localOf<Nat>(next, "limit") === 5);
      invariant("A2..A3", () => a <= 4);
      invariant("A3", () => b <= 6);
      A1: a = next(3);
      A2: b = next(5);
      A3: assert(a + b <= 10);
    }`,
    ["b = next(5)", "b = next(6)", ["step-A2-A2.N1"]],
    ['if (seen > limit) throw "full";', "", ["step-A1.N1-A1.N2", "step-A2.N1-A2.N2"]],
  );
  holds(
    "a parameter that changes is not taken for its argument",
    `
    function down(n: Int): void { D1: n = n - 1; D2: return; }
    export function run(m: Int): void {
      invariant("L1.D2", () => localOf<Int>(down, "n") === m - 1);
      invariant("L1.D1", () => localOf<Int>(down, "n") === m);
      L1: down(m);
    }`,
  );
  fails(
    "a value computed before a call is kept across it",
    `
    let x: Int = 0;
    function bump(): Int { B1: x = 5; return 0; }
    export function run(): void {
      let n: Int;
      L1: n = x + bump();
      assert(n === 5);
    }`,
    "assert-L1.B1",
  );
  refused(
    "recursion",
    "recursion",
    `
    export function run(): void { L1: spin(); }
    function spin(): void {
      S1: spin(); // here
    }`,
  );
  refused(
    "a procedure that nobody calls",
    "not-exported",
    `
    invariant(() => true);
    function forgotten(): void { L1: return; } // here`,
  );
  refused(
    "a procedure in an action",
    "misplaced-label",
    `export function p(): void { L1: assert(true); }\n${action("", "p(); // here")}`,
  );
  refused(
    "requires after a label",
    "late-requires",
    `
    export function run(n: Int): void {
      L1: requires(n > 0); // here
      assert(true);
    }`,
  );
});

describe("steps", () => {
  holds("a guard helps only what comes after it", action("n: Int", "waitFor(n > 0); assert(n > 0);"), [
    "waitFor(n > 0); assert(n > 0);",
    "assert(n > 0); waitFor(n > 0);",
    ["assert-check"],
  ]);
  fails(
    "a choice does not help what comes before it",
    action("n: Int", "assert(n > 0); choose((k: Nat) => k < n);"),
    "side-check",
    "assert-check",
  );
  fails(
    "a late variable does not keep the last call's value",
    `
    let again: boolean = local(false);
    export function run(): void {
      invariant("idle, L1", () => implies(again, n === 1));
      L1: again = true;
      let n: Int = 1;
    }`,
    "step-idle-L1",
  );
  holds(
    "a call may return at once",
    `
    export function run(n: Int): Int {
      invariant("L1", () => n > 0);
      if (n <= 0) return 0;
      L1: return n;
    }`,
    ["n <= 0", "n < 0", ["step-idle-L1"]],
  );
  holds(
    "thirty ifs cost no more than thirty",
    action(
      Array.from({ length: 30 }, (_, i) => `b${i}: boolean`).join(),
      `let n: Int = 0;${Array.from({ length: 30 }, (_, i) => `if (b${i}) n = n + 1; else if (n > 40) return;`).join("\n")}\nassert(n >= 0);`,
    ),
  );
});

describe("one access a step", () => {
  const model = (step) => `
    let x: Int = 0, y: Int = 0, xs: Int[] = [0], s: Set<Int> = new Set(), g: Int = ghost(0), p: [Int, Int] = [0, 0];
    function getY(): Int { return y; } // ${step.startsWith("x = 1 + getY") ? "here" : ""}
    invariant(() => xs.length > 0);
    export function run(b: boolean): void {
      let n: Int = 0;
      L1: ${step}
    }`;
  for (const step of [
    "x++;",
    "{ getY(); x = 1; }",
    "{ if (x === 0) {} y = 1; }",
    "return; L2: x++;",
    "x = y;",

    "if (x > 0) y = 1;",
    "n = xs[x];",
    "n = xs[xs.length - 1];",
    "xs = [];",
    "b = s === new Set([1]);",
    "b = x > 0 && y > 0;",
    "cas(x, y, 1);",
    "p = [1, 2];",
    "b = exists((k: Int) => s.has(k));",
    "{ atomic: x++; y = 1; }",
    "n = choose((k: Int) => k > x + y);",
    "for (const k of s) { L2: n = k; }",
  ]) {
    refused(step, "two-accesses", model(`${step} // here`));
  }
  for (const step of [
    "n = b ? x : y;",
    "n = choose((k: Int) => k > xs.length);",
    "if (b) x = 1; else y = 1;",
    "{ x = 1; g = x + y; }",
    "{ x = 1; if (y > 0) g = getY(); }",
    "{ x = 1; assert(x + y === y + 1); }",
    "atomic: x += y;",
    "cas(xs[0], n, 1);",
    "xs.push(n);",
    "p[0] = 1;",
    "{ x = 1; const w = ghost(y); g = w; }",
  ]) {
    holds(step, model(step));
  }
  refused(
    "an access in a definition is named there and at the call",
    "two-accesses",
    model("x = 1 + getY(); // here").replace("x = 1 + getY();", "{ x = 1; n = getY(); }"),
  );
  refused(
    "the call counts",
    "two-accesses",
    `
    let x: Int = 0;
    export function run(): void {
      requires(x > 0);
      x = 1; // here
      L1: assert(true);
    }`,
  );
  refused(
    "a step goes round a loop",
    "two-accesses",
    `
    let x: Int = 0;
    export function run(): void {
      while (x > 0) { // here
        L1: x = 0;
      }
      assert(true);
    }`,
  );
});

describe("ghosts never steer", () => {
  const model = (step) => `
    let x: Int = 0, mine: Int = local(0), g: Int = ghost(0), xs: Int[] = [0];
    function unless(b: boolean): void { if (b) return; x = 1; } // ${step.includes("unless") ? "here" : ""}
    invariant(() => true);
    export function run(): void {
      let n: Int = 0;
      L1: ${step}
    }`;
  for (const step of [
    "x = g;",
    "mine = g;",
    "{ n = g; L2: x = n; }",
    "waitFor(g > 0);",
    "if (g > 0) return;",
    "if (g > 0) { L2: n = 1; }",
    "xs[g] = 1;",
    "x = choose((k: Int) => k > g);",
    "{ if (g > 0) n = 1; x = n; }",
    "cas(x, g, 1);",
    "x = of(self, mine);",
    "while (true) { L2: if (g > 0) break; }",
    "x = g > 0 ? 1 : 2;",
    "switch (g) { case 0: x = 1; }",
  ]) {
    refused(step, "ghost-flow", model(`${step} // here`));
  }
  refused("an early return of a definition", "ghost-flow", model("unless(g > 0); // here"));
  refused("an initial value", "ghost-flow", "let g: Int = ghost(0);\nlet x: Int = g; // here\ninvariant(() => true);");
  refused("a variable of an operation", "ghost-flow", model("n = g; // here"));
  refused("a const, at both ends", "ghost-flow", model("{ const c = g; // here\n x = c; } // here"));
  holds(
    "a ghost may go through a const, or a ghost variable",
    model("{ const c = g; let w: Int = ghost(0); w = c; if (w > 0) g = w + 1; x = 1; }"),
  );
});

describe("nothing is passed over", () => {
  refused(
    "an annotation in a definition that nobody calls",
    "misplaced-annotation",
    `invariant(() => true);\nfunction f(): void {\n  invariant(() => false); // here\n}`,
  );
  refused(
    "a fault in a definition that nobody calls",
    "real-division",
    `invariant(() => true);\nfunction f(n: Int): Int { return n / 2; } // here`,
  );
  refused(
    "an action that is not exported",
    "not-exported",
    `invariant(() => true);\nconst a = internal(() => {}); // here`,
  );
  refused("an unused expression", "no-effect", action("n: Int", "n > 0; // here\nassert(true);"));
  refused(
    "an effect in a formula",
    "effect-in-formula",
    `let x: Int = 0;\nfunction f(): boolean { x = 1; return true; }\ninvariant(() => f()); // here`,
  );
  refused(
    "an assert in a formula",
    "effect-in-formula",
    `function f(): boolean { assert(false); return true; }\ninvariant(() => f()); // here`,
  );
  refused("try", "unsupported", action("", "try { assert(true); } finally { } // here"));
  refused("old outside a rely", "misplaced-mention", `let x: Int = 0;\ninvariant(() => x === old(x)); // here`);
  refused(
    "state in an axiom",
    "state-in-axiom",
    `let x: Int = 0;\nfunction get(): Int { return x; }\naxiom(() => get() > 0); // here\ninvariant(() => true);`,
  );
  refused(
    "state in a constant",
    "state-in-constant",
    `let x: Int = 0;\nconst c: Int = x; // here\ninvariant(() => true);`,
  );
  refused(
    "self in a shared initial value",
    "thread-in-initial-state",
    `let t: Tid = self; // here\ninvariant(() => true);`,
  );
  refused(
    "a range against source order",
    "unknown-label",
    `export function f(): void { L1: ; L2: ; }\ninvariant("L2..L1", () => false); // here`,
  );
  refused("a label called idle", "duplicate-label", `export function f(): void {\n  idle: assert(true); // here\n}`);
  refused(
    "every fault of a file, in one run",
    "real-division",
    action("n: Int", "assert(n / 2 > 0); // here\nif (n > 0) assert(n / 3 > 0); // here"),
  );
  fails(
    "an imported module's actions are steps of the model",
    {
      "model.ts": `import { x } from "./part.js";\ninvariant(() => x === 0);`,
      "part.ts": `export let x: Int = 0;\nexport const spoil = internal(() => { x = 1; });`,
    },
    "step-spoil",
  );
});
