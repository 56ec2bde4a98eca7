// The rules for progress, and what is derived for them.
import { describe, expect, test } from "vitest";
import { translate } from "../../dist/core/automaton/translate.js";
import * as B from "../../dist/core/logic/build.js";
import { INT, setOf } from "../../dist/core/logic/sort.js";
import { boundVariable } from "../../dist/core/logic/term.js";
import { otherOf } from "../../dist/core/obligations/views.js";
import { oldOf } from "../../dist/core/program/program.js";
import { readModel } from "../../dist/core/source/read.js";
import { sourcesOf } from "../../dist/host/files/sources.js";
import { prove } from "../../dist/index.js";
import { fails, holds, refused, writeModel } from "../support/models.js";
import { scratch } from "../support/project.js";

const RETRY = `progress("lock-free");
let x: Int = 0;
export function add(): void {
  let seen: Int;
  while (true) {
    L1: seen = x;
    L2: if (cas(x, seen, seen + 1)) break;
  }
  L3: return;
}`;
const LOCK = `progress("deadlock-free");
let holder: Tid | null = null;
invariant(() => holder === null || at(holder, "L2"));
export function work(): void {
  invariant("L2", () => holder === self);
  L1: while (!cas(holder, null, self)) {}
  L2: holder = null;
}`;

describe("each family", () => {
  holds(
    "decreases: a retry needs interference",
    RETRY,
    ["L1: seen = x;", "L1: seen = x + 1;", ["decreases-L1-L2"]],
    ['"lock-free"', '"wait-free"', ["decreases-L1-L2"]],
  );
  holds(
    "spares: a loop may not undo another's work",
    `${RETRY} let y: Int = 0;
    export function watch(): void { let seen: Int; do { W1: seen = y; W2: if (y === seen) break; W3: {} } while (true); }`,
    ["W3: {}", "W3: y = seen;", ["spares-W3-W1"]],
  );
  holds("enabled: nothing may block", RETRY, ["L3: return;", "L3: waitFor(x > 5);", ["enabled-L3"]]);
  holds(
    "helpful: someone must be on the way out",
    LOCK,
    ['invariant(() => holder === null || at(holder, "L2"));', "", ["helpful-L1"]],
    ['"deadlock-free"', '"lock-free"', ["decreases-L1-L1"]],
  );
  holds(
    "a guard that holds only now and then is not enough",
    `progress("deadlock-free"); let open: boolean = true; invariant(() => open);
    export const flicker = system(() => { open = true; });
    export function pass(): void { P1: waitFor(open); }`,
    ["open = true; });", "open = !open; });", ["step-flicker", "spares-flicker"]],
  );
});

describe("what counts", () => {
  holds("an action is a return", `${RETRY} export const reset = external(() => { x = 0; });`, [
    "external(",
    "system(",
    ["spares-reset"],
  ]);
  holds("a crash ends the operation", `${RETRY} persistent(x); crash(() => { x = 7; });`);
  holds(
    "a claim in an operation is about that one",
    `${RETRY.replace('progress("lock-free");', "").replace("let seen", 'progress("lock-free"); let seen')}
    export function peek(): Int { progress("wait-free"); P1: return x; }
    export function spin(): void { S1: while (x < 9) {} }`,
    ["S1:", 'progress("lock-free"); S1:', ["decreases-S1-S1-lock-free"]],
  );
  holds(
    "an excuse lasts as long as its formula holds",
    `progress("wait-free"); let ready: boolean = false;
    export function set(): void { S1: ready = true; }
    export function wait(): void {
      let seen: boolean = false;
      mayWait(() => !ready);
      W0: waitFor(ready);
      W1: while (!ready) {}
    }`,
    ["mayWait(() =>", 'mayWait("W1", () =>', ["enabled-W0"]],
    ["mayWait(() =>", 'mayWait("W0", () =>', ["decreases-W1-W1"]],
  );
  holds(
    "a sequential function's waitFor excuses",
    {
      "spec.ts": `export let n: Nat = 0;
        export function up(): void { n++; }
        export function down(): void { waitFor(n > 0); n--; }`,
      "model.ts": `import * as Spec from "./spec.js"; linearizable(Spec); progress("lock-free");
        let k: Nat = 0; abstraction(() => Spec.n === k);
        export function up(): void { U1: atomic: { k++; linearize(); } }
        export function down(): void { D1: atomic: { waitFor(k >= 1); k--; linearize(); } }`,
    },
    ["k >= 1", "k >= 2", ["enabled-D1"]],
  );
  holds(
    "a guard must hold whatever the step chooses, and a prophecy blocks nothing",
    `progress("wait-free"); let guess: Int = prophecy();
    export function f(): void { F1: { resolve(guess, 3); const k = choose((k: Nat) => k < 2); waitFor(k <= 1); } }`,
    ["k <= 1", "k === 1", ["enabled-F1"]],
  );
  fails(
    "a loop over a set may not count on a lucky order",
    `progress("wait-free");
    export function f(): void {
      let done: boolean = false;
      const s: Set<Int> = new Set([1, 0]);
      invariant("L1", () => done || remaining(s).has(0));
      L1: for (const k of s) { waitFor(k === 0 || done); done = true; }
    }`,
    "enabled-L1",
  );
  fails(
    "a loop that tests a choice counts nothing",
    'progress("lock-free"); export function f(): void { let i: Int = 0; L1: while (arbitrary<Int>() >= i) i++; }',
    "decreases-L1-L1",
  );
  holds("a thread cannot wait before it has called", RETRY, [
    "let seen: Int;",
    "let seen: Int; waitFor(x > 0);",
    "progress",
  ]);
  fails(
    "a specification's progress is not inherited",
    {
      "spec.ts": 'progress("wait-free"); export function f(): void { S1: return; }',
      "model.ts": `import * as Spec from "./spec.js"; refines(Spec); progress("wait-free");
        abstraction("idle", () => at(Spec, "idle")); abstraction("L1", () => at(Spec, "S1"));
        export function f(): void { L1: while (true) {} }`,
    },
    "decreases-L1-L1",
  );
});

describe("what needs no annotation", () => {
  const loops = {
    "a count in a step of its own": "while (i < n) { L1: s += a[i]; L2: i++; }",
    "a count down": "i = n; L1: while (i > 0) { L2: i--; }",
    "a test at the end": "do { L1: i++; L2: s = a[i]; } while (i <= n);",
    "a count that stops at its end exactly": "L1: for (i = 0; i !== n; i++) { L2: s = a[i]; }",
    "an exit in the middle": "L1: for (i = 0; i < n; i += 2) { L2: if (a[i] === 0) break; }",
    "a stride that depends on a read": "L1: while (i < n) { L2: if (a[i] > 0) i += 2; else i++; }",
    halving: "i = n; L1: while (i > 0) { i = div(i, 2); }",
    "nested counts": "L1: for (i = 0; i < n; i++) { L2: for (j = 0; j < i; j++) { L3: s = a[j]; } }",
    "nested counts with one label": "for (i = 0; i < n; i++) { j = 0; L2: while (j < n) j++; }",
    "a loop over an array": "L1: for (const k of list) { L2: s = a[k]; }",
    "a loop over a set": "L1: for (const k of set) { L2: s = a[k]; }",
    "a loop over a map": "L1: for (const [k, v] of map) { L2: a[k] = v; }",
    "an array that is emptied": "rest = [...list]; L1: while (rest.length > 0) { L2: rest.shift(); }",
    "a bounded retry": "L1: for (i = 0; i < 3; i++) { L2: s = x; L3: if (cas(x, s, 0)) break; }",
  };
  const retries = {
    "a re-read": "do { L1: s = x; L2: j = n; L3: if (s === x) break; } while (true);",
    "a read at the end of the round": "L0: s = x; L1: while (!cas(x, s, s + 1)) { L2: s = x; }",
    "an exchange that gives what it found": "L1: while (true) { atomic: { if (x === s) { x++; break; } s = x; } }",
    "a retry within a count":
      "L1: for (i = 0; i < n; i++) { do { L2: s = a[i]; L3: if (cas(a[i], s, s + 1)) break; } while (true); }",
    "a backoff within a retry":
      "while (true) { L1: s = x; L2: if (cas(x, s, s + 1)) break; j = 0; L3: while (j < i) j++; i++; }",
    "a count that a failure repeats": "L1: while (i < n) { L2: s = a[i]; L3: if (cas(a[i], s, 0)) i++; }",
    "a retry beside a count that writes":
      "L1: for (i = 0; i < n; i++) { L2: x = i; L3: {} } while (true) { L4: s = x; L5: if (cas(x, s, 0)) break; }",
  };
  const model = (kind, code) => `progress("${kind}");
    let x: Int = 0, a: Record<Nat, Int> = arbitrary();
    export function write(k: Nat, v: Int): void { W1: a[k] = v; W2: x = v; }
    export function f(n: Nat, list: Nat[], set: Set<Nat>, map: Map<Nat, Int>): void {
      let i: Int = 0, j: Int = 0, s: Int = 0, rest: Nat[] = [];
      ${code.replace(/a\[([ij])\]/g, "a[Math.abs($1)]")}
    }`;
  for (const [name, code] of Object.entries(loops)) holds(name, model("wait-free", code));
  for (const [name, code] of Object.entries(retries)) holds(name, model("lock-free", code));
  holds("what is lock-free is deadlock-free", model("deadlock-free", retries["a backoff within a retry"]));
  holds("what is wait-free is starvation-free", model("starvation-free", loops["nested counts"]));
  holds(
    "a lock that tests before it sets",
    LOCK.replace(
      "L1: while (!cas(holder, null, self)) {}",
      "do { L0: while (holder !== null) {} L1: if (cas(holder, null, self)) break; } while (true);",
    ),
  );
});

describe("a rank", () => {
  const model = `progress("wait-free");
    export function f(n: Nat): void {
      let i: Nat = n, left: Set<Nat> = new Set();
      rank("L1", () => i);
      rank("L2", () => left);
      L1: while (i % 7 !== 0) i--;
      left = new Set([4, n]);
      L2: while (exists((k: Nat) => left.has(k) && k > 3)) left.delete(choose((k: Nat) => left.has(k)));
    }`;
  holds(
    "is a number that stays above 0, or a set",
    model,
    ["() => i)", "() => i - 9)", ["decreases-L1-L1"]],
    ["choose((k: Nat) => left.has(k))", "0", ["decreases-L2-L2"]],
    ["() => left)", "() => [i])", "progress"],
    ["() => left)", "() => tabulate((k: Nat) => k > i))", "progress"],
    ["() => i)", "() => old(i))", "misplaced-mention"],
  );
  holds(
    "may speak of other threads: Peterson's lock starves nobody",
    `progress("starvation-free");
    const a: Tid = arbitrary(), b: Tid = arbitrary();
    axiom(() => a !== b && forall((t: Tid) => t === a || t === b));
    let wants: Record<Tid, boolean> = tabulate((t: Tid) => false), victim: Tid = a;
    function peer(): Tid { return self === a ? b : a; }
    invariant(() => wants[self] === at("P2..P4"));
    rank("P3", () => (victim !== self ? 0 : at(peer(), "P3") ? 5 : at(peer(), "P4") ? 4 : at(peer(), "idle") ? 3 : at(peer(), "P1") ? 2 : 1));
    helpful(() => peer());
    export function work(): void {
      P1: wants[self] = true;
      P2: victim = self;
      P3: atomic: waitFor(!wants[peer()] || victim !== self);
      P4: wants[self] = false;
    }`,
    ["P2: victim = self;", "P2: victim = peer();", ["decreases-P2-P3", "spares-P2-P3"]],
  );
  test("that no claim uses is a warning", async () => {
    const file = writeModel(
      "let x: Int = 0; invariant(() => x === 0); export function f(): void { rank(() => x); L1: return; }",
    );
    const { verdict, diagnostics, models } = await prove(file, { cwd: scratch() });
    expect([verdict, models[0].covers, diagnostics.map((d) => d.code)]).toEqual([
      "proved",
      "safety",
      ["unused-for-progress"],
    ]);
  });
});

refused(
  "a claim needs an operation",
  "progress",
  'export const a = internal(() => {});\nprogress("lock-free"); // here',
);
refused(
  "a procedure is none",
  "progress",
  `function p(): void {
    progress("lock-free"); // here
    P1: return;
  }
  export function f(): void { F1: p(); }`,
);
refused(
  "nor can it stand in a branch",
  "misplaced-annotation",
  `export function f(): void {
  F1: mayWait(() => true); // here
}`,
);

test("a proposal may mention no more than a written claim", () => {
  const model = readModel(sourcesOf(writeModel(RETRY)));
  const { locals, shared, steps, pc } = translate(model);
  const [seen, x] = [locals[0].variable, shared[0].variable];
  const claim = (term, labels) => [{ term, labels, text: "", place: steps[0].place }];
  const propose = (part) => () => {
    const reasons = [{ levels: [], helpful: B.TRUE, witnesses: [], ...part }];
    return translate(model, () => ({ invariants: [], relies: [], abstractions: [], reasons, ...part }));
  };
  const at = new Set(["L2"]);
  expect(propose({ invariants: claim(B.eq(seen, x), at), levels: claim(seen) })).not.toThrow();
  expect(propose({ invariants: claim(B.eq(seen, x)) })).toThrow(/mentions/);
  expect(propose({ invariants: claim(B.eq(oldOf(x), x), at) })).toThrow(/mentions/);
  expect(propose({ relies: claim(B.eq(seen, x), at) })).toThrow(/mentions/);
  expect(propose({ helpful: B.eq(otherOf(pc), pc) })).toThrow(/mentions/);
  const k = boundVariable("k", INT);
  expect(propose({ levels: claim(B.tabulate(setOf(INT), k, B.lt(x, k))) })).toThrow(/fall for ever/);
});
