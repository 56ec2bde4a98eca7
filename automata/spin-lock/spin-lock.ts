// A test-and-set lock keeps mutual exclusion and is deadlock-free, for any number of threads. One thread can starve.
import { at, cas, forall, ghost, implies, invariant, progress, self } from "steplocal";
import type { Tid } from "steplocal";

progress("deadlock-free");
invariant(() => forall((t: Tid, u: Tid) => implies(at(t, "CS") && at(u, "CS"), t === u)));

let locked: boolean = false;
let holder: Tid | null = ghost(null);

export function work(): void {
  invariant("CS, R1", () => holder === self);

  A1: while (!cas(locked, false, true)) {}
  holder = self;
  CS: {
    // The critical section.
  }
  R1: {
    locked = false;
    holder = null;
  }
}

invariant(() => locked === (holder !== null));
// While the others spin, the holder is on its way out.
invariant(() => holder === null || at(holder, "CS, R1"));
