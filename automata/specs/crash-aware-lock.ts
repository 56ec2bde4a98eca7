// A volatile lock that protects one persistent number. A crash ends the lock, and `make` starts a new one.
// After Vindum and Birkedal, "Spirea", OOPSLA 2023, Appendix D, where `resource` is P and `crashResource` is Pc.
import { axiom, crash, external, forall, implies, requires, self, volatile } from "steplocal";
import type { Int, Tid } from "steplocal";

/** What holds of the number while the lock is free. */
export declare function resource(value: Int): boolean;
/** What holds of it always, and so after a crash. It starts as 0. */
export declare function crashResource(value: Int): boolean;
axiom(() => crashResource(0) && forall((value: Int) => implies(resource(value), crashResource(value))));

export let holder: Tid | null = volatile(null);
export let value: Int = 0;

crash();

/** Protects `first` by a new lock, and returns the number that was there. */
export const invMake = external((first: Int) => {
  requires(resource(first));
  value = first;
});
export const retMake = external((found: Int) => {
  requires(crashResource(found));
});

export const invAcquire = external(() => {});
export const retAcquire = external((found: Int) => {
  requires(holder === null && found === value && resource(found));
  holder = self;
});

export const invWrite = external((next: Int) => {
  requires(holder === self && crashResource(next));
  value = next;
});
export const retWrite = external(() => {});

export const invPersist = external(() => {});
export const retPersist = external(() => {});

export const invRelease = external(() => {
  requires(holder === self && resource(value));
  holder = null;
});
export const retRelease = external(() => {});
