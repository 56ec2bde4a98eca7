// The elimination-backoff stack of Hendler, Shavit and Yerushalmi (2004) is linearizable as a LIFO stack, and
// lock-free, for any number of threads. A push and a pop that fail on the central stack may meet and cancel out
// instead. One CAS then linearizes both: the push, and at once the pop.
import { abstraction, at, cas, choose, forall, ghost, implies, invariant, linearizable, linearize } from "steplocal";
import { linearized, localOf, onBehalfOf, progress, self, tabulate } from "steplocal";
import type { Sort, Tid } from "steplocal";
import * as Stack from "steplocal/specs/stack";
import type { Item } from "steplocal/specs/stack";

linearizable(Stack);
progress("lock-free");

type Op = "push" | "pop";
type Position = Sort<"Position">;

class Cell {
  next: Cell | null = null;
  /** The thread that made the cell, until it puts it on the central stack. */
  owner: Tid | null = ghost(self);
  /** The items under the cell at that moment. */
  below: Item[] = ghost([]);

  constructor(readonly item: Item) {}
}

class ThreadInfo {
  constructor(
    readonly id: Tid,
    readonly op: Op,
    /** What a push brings, or what a pop has got. */
    public cell: Cell | null,
  ) {}
}

let top: Cell | null = null;
/** A thread offers its operation here. A partner takes the offer by replacing it. */
let location: Record<Tid, ThreadInfo | null> = tabulate(() => null);
/** Where threads learn of each other. Nothing in the proof depends on what it holds. */
let collision: Record<Position, Tid | null> = tabulate(() => null);

export function push(item: Item): void {
  let p: ThreadInfo;
  // The procedures serve both operations. A push never enters their branches for a pop, nor the reverse.
  invariant("PUSH.S1.T6..PUSH.S1.T11, PUSH.L10.C3..PUSH.L10.C6", () => false);
  invariant("PUSH.L9.F2..PUSH.L9.F5, PUSH.L11.F2..PUSH.L11.F5", () => false);

  PUSH: {
    p = new ThreadInfo(self, "push", new Cell(item));
    stackOp(p);
  }
}

export function pop(): Item | null {
  let p: ThreadInfo, cell: Cell | null;
  invariant("POP.S1.T2..POP.S1.T5, POP.L10.C2", () => false);
  invariant("POP.*, R1", () => p.id === self && p.op === "pop");
  abstraction("R1", () => linearized(itemOf(p.cell)));

  POP: {
    p = new ThreadInfo(self, "pop", null);
    stackOp(p);
  }
  R1: cell = p.cell;
  R2: return itemOf(cell);
}

/** The paper's StackOp, with LesOP as the rest of the loop. */
function stackOp(p: ThreadInfo): void {
  let pos: Position, him: Tid | null, q: ThreadInfo | null, op: Op;
  invariant(() => current(p));
  invariant("L7..L10", () => him !== null && q !== null && q.id === him);
  invariant("L8", () => op === q!.op);
  invariant("L9, L10", () => q!.op !== p.op);
  // While the offer stands, the operation is pending. Whoever takes the offer linearizes it.
  invariant("L2..L9, L11", () => location[self] === p || taken(p));
  abstraction("L2..L9, L11", () => (location[self] === p ? !linearized() : served(p)));
  abstraction("S1, S1.T1, L1, L10", () => !linearized());

  while (true) {
    S1: if (tryPerformStackOp(p)) return;
    L1: location[self] = p;
    L2: pos = choose((_: Position) => true);
    do {
      L3: him = collision[pos];
      L4: if (cas(collision[pos], him, self)) break;
    } while (true);
    L5: if (him !== null) {
      q = location[him];
      // A record with another id is no offer: a push has left it for `him` to collect.
      L6: if (q !== null && q.id === him) {
        L7: op = q.op;
        L8: if (op !== p.op) {
          // Withdraw one's own offer before taking another, or both might be taken.
          L9: if (!cas(location[self], p, null)) {
            finishCollision(p);
            return;
          }
          L10: if (tryCollision(p, q, him)) return;
          continue;
        }
      }
    }
    L11: if (!cas(location[self], p, null)) {
      finishCollision(p);
      return;
    }
  }
}

/** One attempt on the central stack, which is Treiber's. */
function tryPerformStackOp(p: ThreadInfo): boolean {
  let cell: Cell, head: Cell | null, next: Cell | null;
  invariant(() => current(p));
  invariant("T3..T5", () => cell === p.cell);
  invariant("T5", () => cell.next === head);
  invariant("T7..T10", () => published(head));
  invariant("T8..T10", () => head !== null);
  invariant("T9", () => next === head!.next);
  abstraction("T2..T6, T8, T9, T11", () => !linearized());
  abstraction("T7", () => (head === null ? linearized(pop, null) : !linearized()));
  abstraction("T10", () => linearized(pop, head!.item));

  T1: if (p.op === "push") {
    T2: cell = p.cell!;
    T3: head = top;
    T4: cell.next = head;
    T5: {
      if (!cas(top, head, cell)) return false;
      cell.owner = null;
      cell.below = contents(head);
      linearize();
      return true;
    }
  }
  T6: {
    head = top;
    if (head === null) linearize();
  }
  T7: if (head === null) {
    p.cell = null;
    return true;
  }
  T8: next = head.next;
  T9: if (cas(top, head, next)) {
    linearize();
    T10: p.cell = head;
    return true;
  }
  T11: p.cell = null;
  return false;
}

/** The active side of a collision: take the offer `q` of thread `him`. */
function tryCollision(p: ThreadInfo, q: ThreadInfo, him: Tid): boolean {
  let cell: Cell | null;
  invariant(() => current(p) && q.id === him && q.op !== p.op);
  // If the CAS succeeds, `q` is still on offer, and the assertions of thread `him` say that it is pending.
  abstraction("C1..C3", () => !linearized());
  abstraction("C4", () => linearized(pop, itemOf(q.cell)));
  abstraction("C5", () => linearized(pop, itemOf(cell)));
  abstraction("C6", () => linearized(pop, itemOf(p.cell)));

  C1: if (p.op === "push") {
    C2: {
      if (!cas(location[him], q, p)) return false;
      linearize();
      onBehalfOf(him, () => linearize(pop));
      return true;
    }
  }
  C3: {
    if (!cas(location[him], q, null)) return false;
    onBehalfOf(him, () => linearize(push));
    linearize();
  }
  C4: cell = q.cell;
  C5: p.cell = cell;
  C6: location[self] = null;
  return true;
}

/** The passive side: somebody has taken this thread's offer. */
function finishCollision(p: ThreadInfo): void {
  let q: ThreadInfo | null, cell: Cell | null;
  invariant(() => current(p) && taken(p));
  invariant("F3", () => q === location[self]);
  abstraction("F1..F3", () => served(p));
  abstraction("F4", () => linearized(pop, itemOf(cell)));
  abstraction("F5", () => linearized(pop, itemOf(p.cell)));

  F1: if (p.op === "pop") {
    F2: q = location[self];
    F3: cell = q!.cell;
    F4: p.cell = cell;
    F5: location[self] = null;
  }
}

/** `p` is the record of this thread's operation. A push's cell is still its own. */
function current(p: ThreadInfo): boolean {
  if (p.id !== self) return false;
  if (at("pop.*")) return p.op === "pop";
  return p.op === "push" && p.cell !== null && p.cell.owner === self && p.cell.item === localOf<Item>(push, "item");
}

/** The offer `p` was taken: a pop has cleared it, or a push has left its own record in its place. */
function taken(p: ThreadInfo): boolean {
  const q = location[self];
  return p.op === "push" ? q === null : q !== null && q.op === "push" && q.id !== self;
}

/** The partner has linearized `p`. A pop has the item of the record that was left for it. */
function served(p: ThreadInfo): boolean {
  return p.op === "push" ? linearized(push) : linearized(pop, itemOf(location[self]!.cell));
}

function itemOf(cell: Cell | null): Item | null {
  return cell === null ? null : cell.item;
}

function published(cell: Cell | null): boolean {
  return cell === null || cell.owner === null;
}

/** The stack whose top is `cell`. */
function contents(cell: Cell | null): Item[] {
  return cell === null ? [] : [...cell.below, cell.item];
}

// Nobody else can change an empty location, since a CAS there expects an offer.
invariant("idle, PUSH, POP, S1, S1.*, L1, L10, L10.*, R1, R2", () => location[self] === null);
invariant(() => published(top));
invariant(() => forall((c: Cell) => implies(published(c), published(c.next) && c.below === contents(c.next))));

// Eliminated pairs leave no mark on either side.
abstraction(() => Stack.items === contents(top));
