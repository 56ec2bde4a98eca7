// A reference that keeps its value across crashes. Each thread has its own.
// After Vindum and Birkedal, "Spirea", OOPSLA 2023, Figure 9.
import { choose, crash, local, persistent } from "steplocal";
import type { Int } from "steplocal";

export let value: Int = local(persistent(0));
/** The argument of a `write` that has not returned, and otherwise `value`. */
export let pending: Int = local(persistent(0));

crash();

export function init(v: Int): void {
  I1: {
    value = v;
    pending = v;
  }
}

export function read(): Int {
  R1: return value;
}

export function write(w: Int): void {
  pending = w;
  W1: value = w;
}

/** A crash inside `write` leaves the old value or the new one. Any other crash leaves the value as it is. */
export function recover(): void {
  C1: {
    value = choose((v: Int) => v === value || v === pending);
    pending = value;
  }
  C2: return;
}
