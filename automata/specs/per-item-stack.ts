// Stacks from which only good items come out, if only good items go in. It says nothing of order, nor that an item is kept.
// After Vindum and Birkedal, "Spirea", OOPSLA 2023, Figure 11. Stacks are numbered as they are made.
import { crash, external, local, requires, volatile } from "steplocal";
import type { Int, Nat } from "steplocal";

/** Any predicate of items. */
export declare function good(item: Int): boolean;

export let made: Nat = 0;
/** The stacks that `make` has returned since the last crash. */
export let recent: Set<Nat> = volatile(new Set());
export let synced: Set<Nat> = new Set();
/** The argument of this thread's `sync` or `survived`. */
export let argument: Nat = local(0);

crash();

export const invMake = external(() => {});
export const retMake = external((stack: Nat) => {
  requires(stack === made);
  made++;
  recent.add(stack);
});

export const invPush = external((stack: Nat, item: Int) => {
  requires(good(item));
});
export const retPush = external(() => {});

export const invPop = external((stack: Nat) => {});
export const retPop = external((item: Int | null) => {
  requires(item === null || good(item));
});

export const invSync = external((stack: Nat) => {
  argument = stack;
});
export const retSync = external(() => {
  synced.add(argument);
});

export const invSurvived = external((stack: Nat) => {
  argument = stack;
});
/** Only a crash loses a stack, and none does once `sync` has returned. */
export const retSurvived = external((answer: boolean) => {
  requires(answer || !(recent.has(argument) || synced.has(argument)));
});
