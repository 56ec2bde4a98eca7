// What any lock on the view model owes its clients. A lock calls `acquired` in the step in which its `acquire` returns,
// and `releasing` in the step that frees it. A client's assertions need no more than the three ghosts.
import { assert, ghost, self, volatile } from "steplocal";
import type { Tid } from "steplocal";
import { empty, F, includes, S, type View } from "steplocal/memory/views";

/** After a crash nobody holds the lock, and it hands nothing over. */
export let holder: Tid | null = ghost(volatile(null));
/** The S and F of the thread that released the lock last. */
export let seen: View = ghost(volatile(empty()));
export let flushed: View = ghost(volatile(empty()));

/** The lock's duty: mutual exclusion, and handing over both the order of writes and the order in which they persist. */
export function acquired(): void {
  assert(holder === null && includes(S, seen) && includes(F, flushed));
  holder = self;
}

/** The client's duty: only the holder releases. */
export function releasing(): void {
  assert(holder === self);
  holder = null;
  seen = S;
  flushed = F;
}

/** For a lock that a step makes: its first holder takes over from the thread that made it. */
export function made(): void {
  assert(holder === null);
  seen = S;
  flushed = F;
}
