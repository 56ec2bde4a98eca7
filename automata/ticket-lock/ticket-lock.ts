// The ticket lock keeps mutual exclusion and is starvation-free, for any number of threads.
// The algorithm is that of Mellor-Crummey and Scott (1991), Algorithm 2.
import { arbitrary, at, forall, ghost, helpful, implies, invariant, local, of, progress, rank, self } from "steplocal";
import type { Nat, Tid } from "steplocal";

progress("starvation-free");
invariant(() => forall((t: Tid, u: Tid) => implies(at(t, "CS") && at(u, "CS"), t === u)));

let nextTicket: Nat = 0;
let nowServing: Nat = 0;
let myTicket: Nat = local(0);
/** Who drew each ticket. */
let drawer: Record<Nat, Tid> = ghost(arbitrary());

export function work(): void {
  let served: Nat;
  invariant("A2..R2", () => nowServing <= myTicket && myTicket < nextTicket && drawer[myTicket] === self);
  invariant("CS..R2", () => myTicket === nowServing);
  invariant("R2", () => served === nowServing);

  // A fetch-and-increment.
  A1: atomic: {
    myTicket = nextTicket;
    nextTicket++;
    drawer[myTicket] = self;
  }
  A2: while (nowServing !== myTicket) {}
  CS: {
    // The critical section.
  }
  R1: served = nowServing;
  R2: nowServing = served + 1;
}

invariant(() => nowServing <= nextTicket);

// Progress: each ticket that is not yet served is still held, and the first of them moves the queue on.
invariant(() => forall((n: Nat) => implies(nowServing <= n && n < nextTicket, of(drawer[n], at("A2..R2") && myTicket === n))));
rank("A2", () => myTicket - nowServing);
helpful(() => drawer[nowServing]);
