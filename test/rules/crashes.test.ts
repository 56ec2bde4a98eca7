// System steps, crashes, recovery and libraries, each with twins that must fail.
import { describe } from "vitest";
import { fails, holds, refused } from "../support/models.js";

describe("system steps", () => {
  const model = `
    let x: Nat = 0;
    export const drift = system(() => { x = x + 1; });
    export function run(): void {
      let seen: Nat;
      invariant("L2", () => seen <= x);
      L1: seen = x;
      L2: return;
    }`;
  holds(
    "keep every thread's assertions",
    model,
    ["x = x + 1", "x = 0", ["interference-drift"]],
    ["x = x + 1", "x = x - 1", ["side-drift", "interference-drift"]],
  );
  holds("keep every thread's rely", `${model}\nrely(() => old(x) <= x);`, ["x = x + 1", "x = 0", ["rely-drift"]]);
  fails(
    "disturb the only thread there is",
    `
    let owner: Tid | null = null;
    export const steal = system(() => { owner = null; });
    export function run(): void {
      invariant("L2", () => owner === self);
      L1: waitFor(cas(owner, null, self));
      L2: return;
    }`,
    "interference-steal",
  );
  refused(
    "have no locals",
    "thread-in-system-step",
    `let mine: Int = local(0);\nexport const s = system(() => { mine = 1; assert(true); }); // here`,
  );
  holds(
    "carry abstract steps",
    {
      "spec.ts": `export let n: Nat = 0;\nexport const tick = system(() => { n++; });`,
      "model.ts": `import * as Spec from "./spec.js";\nrefines(Spec);\nlet x: Nat = 0;\nexport const tick = system(() => { x++; Spec.tick(); });\nabstraction(() => Spec.n === x);`,
    },
    ["Spec.tick();", "", ["same-tick"]],
  );
});

describe("crashes", () => {
  holds(
    "lose volatile state and end every thread",
    `
    let p: Int = persistent(0);
    let v: Int = volatile(p);
    let lock: Tid | null = volatile(null);
    let mine: boolean = local(false);
    crash();
    export function write(n: Int): void {
      invariant("L2..L4", () => lock === self && mine);
      invariant("L4", () => p === v);
      invariant("L3", () => v === n);
      L1: { waitFor(cas(lock, null, self)); mine = true; }
      L2: v = n;
      L3: p = n;
      L4: { lock = null; mine = false; }
    }
    invariant(() => implies(lock === null, p === v));
    invariant("idle, L1", () => lock !== self && !mine);`,
    ["volatile(p)", "volatile(0)", ["step-crash"]],
    ["volatile(null)", "persistent(null)", ["interference-crash"]],
    ["local(false)", "local(persistent(false))", ["interference-crash"]],
    ["volatile(p)", "p", "durability"],
    ["crash();", "", "durability"],
    ["crash();", "crash(() => { waitFor(lock === null); });", "guarded-crash"],
  );
  fails(
    "are not excused by a rely",
    `
    let x: Int = volatile(0);
    let done: boolean = local(persistent(false));
    crash();
    export function run(): void { L1: { x = 1; done = true; } }
    invariant(() => implies(done, x === 1));
    rely(() => x === old(x) || x === 1);`,
    "interference-crash",
  );
  fails(
    "cannot save volatile state on their way",
    `
    let p: Int = persistent(0), v: Int = volatile(0), g: Int = ghost(0);
    crash(() => { p = v; assert(p === g); });
    export const set = internal(() => { v = 1; g = 1; });
    invariant(() => v === g || v === 0);`,
    "assert-crash",
  );
  fails(
    "give each thread its own arbitrary value",
    `
    let n: Int = local(arbitrary());
    let crashed: boolean = persistent(false);
    crash(() => { crashed = true; });
    invariant(() => implies(crashed, forall((t: Tid, u: Tid) => of(t, n) === of(u, n))));`,
    "step-crash",
  );
  holds(
    "let every thread update its locals",
    `
    let status: "new" | "live" | "dead" = local(persistent("new"));
    let live: Set<Tid> = volatile(new Set());
    crash(() => everyThread(() => { if (status === "live") status = "dead"; }));
    export const start = internal(() => { requires(status === "new"); status = "live"; live.add(self); });
    invariant(() => live.has(self) === (status === "live"));`,
    ['status = "dead"', 'status = "live"', ["interference-crash"]],
  );
  holds(
    "reset volatile fields",
    `
    class Cell { stored: Int = persistent(0); cached: Int | null = volatile(null); }
    const c = new Cell();
    crash(() => { assert(c.cached === null); });
    export const set = internal(() => { c.cached = 1; });`,
    ["volatile(null)", "persistent(null)", ["assert-crash"]],
  );
  holds(
    "recovery runs first, alone, and may crash",
    `
    let p: Nat = persistent(0), a: Nat = volatile(0);
    crash();
    recovery(recover);
    export function recover(): void {
      let n: Nat;
      invariant("C2", () => n === p);
      C1: n = p;
      C2: a = n;
    }
    export function bump(): void { B1: atomic: { a++; p = a; } }
    invariant(() => implies(recovered(), a === p));`,
    ["C2: a = n;", "C2: a = 0;", ["step-C2-idle"]],
    ["recovery(recover);", "", "no-recovery"],
  );
});

const register = `
  export let value: Int = 0;
  export function read(): Int { return value; }
  export function write(n: Int): void { requires(n >= 0); value = n; }`;

const durable = `
  import * as Register from "./register.js";
  durablyLinearizable(Register);
  let cell: Int = persistent(0);
  export function read(): Int {
    let r: Int;
    R1: { r = cell; linearize(); }
    R2: return r;
  }
  export function write(n: Int): void {
    requires(n >= 0);
    invariant("W1", () => n >= 0);
    W1: { cell = n; linearize(); }
    W2: return;
  }
  abstraction(() => Register.value === cell);`;

holds(
  "durable linearizability",
  { "register.ts": register, "model.ts": durable },
  ["persistent(0)", "volatile(0)", ["same-crash"]],
  ["durablyLinearizable(Register);", "linearizable(Register); crash();", "unknown-action"],
);

refused("a specification that crashes, for a model that does not", "durability", {
  "model.ts": `import * as Spec from "./spec.js";\nrefines(Spec); // here`,
  "spec.ts": "crash();",
});

holds(
  "a library in context",
  {
    "register.ts": register,
    "cell.ts": durable,
    "model.ts": `
    import * as Register from "./register.js";
    import * as Cell from "./cell.js";
    uses(Register, Cell);
    crash();
    export function increment(): void {
      let n: Int;
      invariant("L2", () => n >= 0);
      L1: n = Register.read();
      L2: Register.write(n + 1);
      L3: return;
    }
    invariant(() => Register.value >= 0);`,
  },
  ["write(n + 1)", "write(n - 1)", ["side-L2"]],
  ["persistent(0)", "volatile(0)", ["Cell.same-crash"]],
  ["requires(n >= 0);\n    invariant", "requires(n >= 1);\n    invariant", ["Cell.callable-write"]],
  ["n = Register.read()", "n = Register.value", "ghost-flow"],
  ["write(n: Int): void {\n    requires", "write(n: Nat): void {\n    requires", "lifting"],
  ["L3: return", "L3: assign(Register.value, 0)", "foreign-state"],
  ["L2: Register", "Register", "two-accesses"],
  ["L3: return;", "return;", "lifting"],
  ["crash();", "", "lifting"],
  ["crash();", "crash(); initially(() => Register.value > 0);", "thread-in-initial-state"],
  ["crash();", "crash(); volatile(Register.value);", "durability"],
  [
    "export function read(): Int { return value; }",
    "export function read(): Int { return value; }\nexport function clear(): void { value = 0; }",
    "lifting",
  ],
);

holds(
  "client and library keep their state apart",
  {
    "register.ts": register,
    "common.ts": "export let calls: Nat = persistent(0);",
    "cell.ts": `import "./common.js";${durable}`,
    "model.ts": `
    import * as Register from "./register.js";
    import * as Cell from "./cell.js";
    uses(Register, Cell);
    crash();`,
  },
  ["uses(", 'import "./common.js"; uses(', "lifting"],
);

holds(
  "an external system step, with a proof alongside",
  {
    "clock.ts": `
    export let now: Nat = 0;
    export const tick = system((to: Nat) => { waitFor(to === now + 1); now = to; }, "external");`,
    "spec.ts": `
    export let now: Nat = 0;
    export const pass = system(() => { now++; });
    export const tick = system((to: Nat) => { waitFor(to === now); }, "external");`,
    "model.ts": `
    import { now, tick } from "./clock.js";
    import * as Spec from "./spec.js";
    refines(Spec);
    alongside(tick, () => { Spec.pass(); });
    abstraction(() => Spec.now === now);`,
  },
  ["Spec.pass();", "", ["same-tick"]],
  ["Spec.pass();", "assign(now, 0);", "alongside"],
  ["Spec.pass();", "waitFor(false);", "alongside"],
  ["alongside(tick", "alongside(Spec.pass", "alongside"],
  ['now = to; }, "external");', "now = to; });", "unknown-action"],
);

describe("libraries that the lifting does not cover", () => {
  const library = (name, imports = "") => `${imports}\nexport function ${name}(): void {}`;
  const implementation = (name, imports = "") => `${imports}
    import * as Library from "./${name}.js";
    linearizable(Library);
    export function ${name}(): void { P1: linearize(); }`;
  const use = (name) =>
    `import * as ${name} from "./${name}.js"; import * as ${name}s from "./${name}s.js"; uses(${name}, ${name}s);`;
  const common = 'import "./common.js";';
  const files = {
    "common.ts": "export let z: Int = 0;",
    "put.ts": library("put"),
    "get.ts": library("get"),
    "puts.ts": implementation("put"),
    "gets.ts": implementation("get"),
    "model.ts": `${use("put")}\n${use("get")} // here`,
  };
  holds("two that are apart", files);
  refused("two implementations with common state", "lifting", {
    ...files,
    "puts.ts": implementation("put", common),
    "gets.ts": implementation("get", common),
  });
  refused("two libraries with common state", "lifting", {
    ...files,
    "put.ts": library("put", common),
    "get.ts": library("get", common),
  });
  refused("an implementation's implementation with the client's state", "lifting", {
    ...files,
    "puts.ts": implementation("put", use("get")),
    "gets.ts": implementation("get", common),
    "model.ts": `${common} ${use("put")} // here`,
  });

  const client = (text) => ({
    "register.ts": register,
    "cell.ts": durable,
    "model.ts": `import * as Register from "./register.js"; import * as Cell from "./cell.js"; uses(Register, Cell); crash();\n${text}`,
  });
  refused(
    "a ghost that starts as the library's state",
    "foreign-state",
    client("let g: Int = ghost(persistent(Register.value)); // here"),
  );
  refused("a call in an initial value", "lifting", client("let n: Int = persistent(Register.read()); // here"));
  refused(
    "calls inside map",
    "two-accesses",
    client("export function both(): void {\nL1: [0, 1].map((i: Int) => Register.read()); // here\nL2: return; }"),
  );
  const writing = (before, more = "") => `export function put(): void { let done: boolean = false; ${more}
  L1: { ${before} Register.write(1); } // here
  L2: return; }`;
  refused(
    "real code that can see an allocation beside a call",
    "lifting",
    client(`class N {} // here\n${writing("new N();")}
    export function look(): boolean { K1: return exists((n: N) => true); }`),
  );
  refused(
    "a claim about a ghost local that a crash keeps",
    "lifting",
    client(`let g: boolean = ghost(local(false));\n${writing("g = true;")}
    crash(() => { everyThread(() => { assert(implies(g, Register.value === 1)); }); });`),
  );
  refused(
    "a claim about what a crash leaves of an operation's variable",
    "lifting",
    client(`${writing("done = true;")}
    crash(() => { everyThread(() => { assert(localOf<boolean>(put, "done") || Register.value >= 0); }); });`),
  );
  refused(
    "the same within the operation",
    "lifting",
    client(writing("late = true;", 'assert(!localOf<boolean>(put, "late")); let late: boolean = false;')),
  );
  refused(
    "a claim about a prophecy that is resolved beside a call",
    "lifting",
    client(`let p: Int = prophecy();\n${writing("resolve(p, 1);", "assert(p === p);")}`),
  );
  refused(
    "an update of all objects, whatever its callback gives",
    "lifting",
    client(`class N { seen: boolean = persistent(false); g: boolean = ghost(false); } // here\n${writing("new N();")}
    function mark(n: N): boolean { n.seen = true; return n.g; }
    export function sweep(): void { K1: atomic: everyObject((n: N) => mark(n)); }`),
  );
  refused(
    "a read that a prophecy carries to a claim",
    "lifting",
    client(`let x: Int = persistent(0), p: Int = local(prophecy());
    ${writing("resolve(p, x);", "assert(p === p);")}`),
  );
  holds("but the operation itself may rely on it", client(writing("done = true;", 'invariant("L2", () => done);')));
  holds(
    "a recovery program that requires something",
    {
      ...client(""),
      "cell.ts": `${durable}\nexport function recover(): void { /**/ C1: return; }\nrecovery(recover);`,
    },
    ["/**/", "requires(cell === 1);", ["Cell.callable-recover"]],
  );
});

holds(
  "a crash resets variables in the order of their declarations, not of their first use",
  `function early(): Int { return b; }
  let a: Int = volatile(1);
  let b: Int = volatile(a);
  crash();
  export const bump = internal(() => { a = 5; });
  invariant(() => early() === 1);`,
  ["volatile(1)", "volatile(2)", ["init", "step-crash"]],
);
