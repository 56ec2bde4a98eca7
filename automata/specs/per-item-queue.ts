// Queues from which only good items come out, if only good items go in. It says nothing of order, nor that an item is kept.
// After the Coq development of Vindum and Birkedal, "Spirea", OOPSLA 2023. Queues are numbered as they are made.
import { crash, external, local, requires, volatile } from "steplocal";
import type { Int, Nat } from "steplocal";

/** Any predicate of items. */
export declare function good(item: Int): boolean;

export let made: Nat = 0;
export let published: Set<Nat> = new Set();
/** The queues that `make` or `lookUp` has returned since the last crash. */
export let recent: Set<Nat> = volatile(new Set());
/** The argument of this thread's `survived`. */
export let argument: Nat = local(0);

crash();

export const invMake = external(() => {});
export const retMake = external((queue: Nat) => {
  requires(queue === made);
  made++;
  recent.add(queue);
});

export const invEnqueue = external((queue: Nat, item: Int) => {
  requires(good(item));
});
export const retEnqueue = external(() => {});

export const invDequeue = external((queue: Nat) => {});
export const retDequeue = external((item: Int | null) => {
  requires(item === null || good(item));
});

export const invPublish = external((queue: Nat) => {
  published.add(queue);
});
export const retPublish = external(() => {});

export const invLookUp = external(() => {});
export const retLookUp = external((queue: Nat | null) => {
  requires(queue === null || published.has(queue));
  if (queue !== null) recent.add(queue);
});

export const invSurvived = external((queue: Nat) => {
  argument = queue;
});
/** Only a crash loses a queue, and a queue that `lookUp` finds is not lost. */
export const retSurvived = external((answer: boolean) => {
  requires(answer || !recent.has(argument));
});
