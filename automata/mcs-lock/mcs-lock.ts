// The list-based queuing lock of Mellor-Crummey and Scott (1991, Algorithm 5) keeps mutual exclusion and is
// starvation-free, for any number of threads. A thread stands for its queue node.
import { arbitrary, at, cas, forall, ghost, helpful, implies, invariant } from "steplocal";
import { local, of, progress, rank, self } from "steplocal";
import type { Nat, Tid } from "steplocal";

progress("starvation-free");
invariant(() => forall((t: Tid, u: Tid) => implies(at(t, "CS") && at(u, "CS"), t === u)));

let tail: Tid | null = null;
let next: Record<Tid, Tid | null> = arbitrary();
let locked: Record<Tid, boolean> = arbitrary();

/** The threads in the order of their swaps. Those from `first` up to `end` have not yet released the lock. */
let queue: Record<Nat, Tid> = ghost(arbitrary());
let first: Nat = ghost(0);
let end: Nat = ghost(0);
let place: Nat = ghost(local(0));

export function work(): void {
  let predecessor: Tid | null, successor: Tid | null;
  invariant("A2", () => next[self] === null);
  invariant("A3..R5", () => first <= place && place < end && queue[place] === self);
  invariant("A3..R5", () => next[self] === (isLinked(place + 1) ? queue[place + 1] : null));
  invariant("A3, A4", () => first < place && predecessor === queue[place - 1]);
  invariant("A4, A5", () => locked[self] === first < place);
  invariant("CS..R5", () => place === first);
  invariant("R3", () => place + 1 < end);
  invariant("R4, R5", () => next[self] !== null);
  invariant("R5", () => successor === next[self]);

  A1: next[self] = null;
  // A fetch-and-store.
  A2: atomic: {
    predecessor = tail;
    tail = self;
    place = end;
    end++;
    queue[place] = self;
  }
  if (predecessor !== null) {
    A3: locked[self] = true;
    A4: next[predecessor] = self;
    A5: while (locked[self]) {}
  }
  CS: {
    // The critical section.
  }
  R1: if (next[self] === null) {
    R2: if (cas(tail, self, null)) {
      first++;
      return;
    }
    R3: while (next[self] === null) {}
  }
  R4: successor = next[self];
  R5: {
    locked[successor!] = false;
    first++;
  }
}

/** A thread has this place, and has told its predecessor. */
function isLinked(n: Nat): boolean {
  return n < end && !at(queue[n], "A3, A4");
}

invariant(() => first <= end && tail === (first === end ? null : queue[end - 1]));
invariant(() => forall((n: Nat) => implies(first <= n && n < end, of(queue[n], at("A3..R5") && place === n))));

// Progress: the first thread moves the queue on, unless it waits for the second to link itself.
rank("A5", () => place - first);
helpful(() => queue[first]);
helpful(() => queue[first + 1]);
