import { action, fails, holds, refused } from "../support/models.js";

const node = `
  class Node {
    next: Node | null = null;
    constructor(readonly value: Int) {}
    last(): boolean { return this.next === null; }
  }
  let top: Node | null = null;`;

holds(
  "a new object differs from every stored one",
  action(
    "",
    "const a = new Node(1), b = new Node(2); assert(a !== b && a !== top && a.value === 1 && b.last()); b.next = top; top = b; assert(a.last());",
    node,
  ),
  ["b.next = top;", "a.next = b;", ["assert-check"]],
);

holds(
  "a field of null is a side condition",
  `${node}
  export function push(): void { P1: top = new Node(1); }
  export function peek(): Int {
    let seen: Node | null;
    invariant("L2", () => seen !== null);
    L1: seen = top;
    if (seen === null) return 0;
    L2: return seen.value;
  }`,
  ["return seen.value", "atomic: return top!.value", ["side-L2"]],
);

holds(
  "cas on a field is one access, and objects are shared",
  `${node}
  export function link(a: Node): void {
    let b: Node;
    invariant("L3", () => a.next !== null);
    L1: b = new Node(0);
    L2: cas(a.next, null, b);
    L3: return;
  }
  rely(() => forall((n: Node) => implies(old(allocated(n)) && old(n.next) !== null, n.next === old(n.next))));`,
  ["cas(a.next, null, b)", "a.next = b", ["rely-L2"]],
  ["L3: return;", "L3: a.next = a.next!.next;", "two-accesses"],
);

holds(
  "quantifiers range over allocated objects",
  `${node}
  export const make = internal(() => { top = new Node(1); });
  invariant(() => forall((n: Node) => n.value === 1));`,
  ["new Node(1)", "new Node(2)", ["step-make"]],
);

fails(
  "an unset reference is not taken for an allocated one",
  `${node}
  export function run(): void {
    let n: Node;
    invariant("L1", () => allocated(n));
    L1: n = new Node(0);
  }`,
  "step-idle-L1",
);

holds(
  "objects at module level differ, and stay allocated",
  `
  class Cell { value: Int = 0; write(v: Int): void { this.value = v; } }
  const x = new Cell(), y = new Cell();
  export const set = internal(() => { x.write(1); new Cell().write(2); });
  invariant(() => y.value === 0);`,
  ["y = new Cell()", "y = x", ["step-set"]],
);

holds(
  "a method may have labels",
  `
  class Lock {
    holder: Tid | null = null;
    acquire(): void {
      invariant(() => this === lock);
      A1: while (!cas(this.holder, null, self)) {}
    }
  }
  const lock = new Lock();
  export function work(): void {
    invariant("W2", () => lock.holder === self);
    W1: lock.acquire();
    W2: lock.holder = null;
  }`,
  ["cas(this.holder, null, self)", "cas(this.holder, null, null)", ["step-W1.A1-W2"]],
);

refused(
  "a constructor that publishes its object",
  "unsupported",
  `
  class Node { next: Node | null = null; constructor() {
    top = this; // here
  } }
  let top: Node | null = null;
  export function run(): void { L1: new Node(); assert(true); }`,
);

refused(
  "allocation at a ghost's say",
  "ghost-flow",
  `${node}
  let g: boolean = ghost(false);
  export const run = internal(() => { if (g) new Node(1); assert(true); }); // here`,
);

const swap = "box.n = box === a ? b.n : a.n;";
holds(
  "every object updates its fields at once",
  `
  class Box { constructor(public n: Nat) {} }
  const a = new Box(0), b = new Box(1);
  let count: Nat = 0;
  export const swap = system(() => everyObject((box: Box) => { ${swap} }));
  invariant(() => a.n + b.n === 1);`,
  [swap, "box.n = b.n;", ["step-swap"]],
  [swap, "if (box === a) box.n = a.n - 1; else box.n = b.n + 1;", ["side-swap"]],
  [swap, "a.n = box.n;", "every-object"],
  [swap, "count++;", "every-object"],
  [swap, "waitFor(box.n > 0);", "every-object"],
);

holds(
  "a table is indexed by objects, and a constructor can tell the start from a step",
  `
  let born: Table<Cell, boolean> = table((c: Cell) => false);
  class Cell { constructor() { if (starting()) born.set(this, true); } }
  const first = new Cell();
  export const make = internal(() => { assert(!born.get(new Cell())); });
  invariant(() => born.every((early, c) => early === (c === first)));`,
  ["if (starting()) ", "", ["assert-make"]],
  ["c === first", "allocated(c)", ["step-make"]],
);

holds(
  "an object in a variable differs from a later constant",
  "class C { v: Int = 0; }\nlet a: C = new C();\nconst b = new C();\ninvariant(() => a !== b);",
  ["a !== b", "a === b", ["init"]],
);

holds(
  "an axiom must leave room for `new`",
  `class C { v: Int = 0; }
  const a = new C();
  const t: Table<C, Int> = arbitrary();
  axiom(() => t.every((v, k) => v === 0));
  initially(() => forall((c: C) => c.v === 0));
  invariant(() => true);`,
  ["=> v === 0", "=> k === a", ["vacuity"]],
  ["=> v === 0", "=> (k === a) === (v === 0) && v === 0", ["vacuity"]],
);

refused(
  "a volatile field whose initial value writes state",
  "durability",
  `let n: Int = persistent(0);
  function next(): Int { n++; return n; }
  class C { id: Int = volatile(next()); } // here
  crash();
  invariant(() => true);`,
);

fails(
  "a constructor's callback may not read a field that is not set yet",
  `class C { a: Int[]; b: Int;
  constructor() { this.a = [0].map(() => this.b); this.b = 1; } }
  const c = new C();
  invariant(() => c.b === 1);`,
  "side-init",
);

holds(
  "fields get their values before a constructor's parameters are taken apart",
  `class D { a: Int = 0; }
  const d = new D();
  class B { constructor() { d.a = 1; } }
  class C { f: B = new B(); v: Int; constructor({ a }: D) { this.v = a; } }
  export const check = internal(() => { d.a = 0; assert(new C(d).v === 1); });`,
  [".v === 1", ".v === 0", ["assert-check"]],
);

holds(
  "an update of all objects makes no later read many",
  `class N { count: Nat = 0; next: N | null = null; }
  const head = new N();
  let mine: N[] = local([head]);
  export const reset = internal(() => { everyObject((n: N) => { n.count = 0; }); mine = mine.slice(head.count); });
  export function look(): boolean { L1: return mine.length > 0 && mine[0].next === null; }`,
);

refused(
  "a constructor may not replace the field that it is adding to",
  "evaluation-order",
  `class C { items: boolean[] = [];
  constructor() { this.items.push(cas(this.items, [], [true])); } } // here
  const c = new C();`,
);
