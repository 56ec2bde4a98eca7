// Spirea's spin lock, which meets steplocal/specs/view-lock. Its proof says nothing of any client.
// The lock is volatile. Its cell is never flushed, so a crash may leave it taken, or free, or make it vanish. Nothing is
// claimed of that cell afterwards: a client makes a new lock.
import { assert, forall, ghost, implies, invariant, self, table, volatile } from "steplocal";
import type { Table, Tid } from "steplocal";
import { B, Cell, Fm, fence, includes, latest, type Message, S, Sm, time, word } from "steplocal/memory/views";
import { acquired, flushed, holder, made, releasing, seen } from "steplocal/specs/view-lock";

/** The lock that was made since the last crash. A client makes one at most, and uses no other. */
export let current: Cell | null = ghost(volatile(null));
/** The thread whose CAS succeeded last, until it releases. */
let winner: Tid | null = ghost(volatile(null));
/** The message of the CAS that read this one. */
let takenBy: Table<Message, Message | null> = ghost(table((_: Message): Message | null => null));

export function make(): Cell {
  assert(current === null);
  const lock = new Cell(0, undefined, "atomic");
  current = lock;
  made();
  return lock;
}

export function acquire(lock: Cell): void {
  invariant(() => lock === current);
  invariant("A2", () => winner === self && holder === null && includes(S, seen) && includes(B, flushed));
  A1: while (true) {
    const free = latest.get(lock)!;
    if (lock.cas(0, 1)) {
      winner = self;
      takenBy.set(free, latest.get(lock));
      break;
    }
  }
  A2: fence();
  acquired();
}

export function release(lock: Cell): void {
  invariant(() => lock === current && holder === self);
  U1: {
    releasing();
    winner = null;
    lock.release(0);
  }
}

function taken(m: Message): boolean {
  const next = takenBy.get(m);
  return next !== null && m.cell.has(next) && time.get(next) === time.get(m) + 1;
}

invariant(() => (current === null ? winner === null : current.exists()) && implies(holder !== null, winner === holder));
invariant(() => implies(winner === self, current!.seenIn(S)));
// A CAS can read an old message, but not one that another CAS has read: the next timestamp is in use.
invariant(() => forall((m: Message) => implies(current !== null && current.has(m) && m.value === word(0) && !taken(m), m === latest.get(current!) && winner === null)));
invariant(() => implies(current !== null && current.holds(word(0)), includes(Sm.get(latest.get(current!)!), seen) && includes(Fm.get(latest.get(current!)!), flushed)));
