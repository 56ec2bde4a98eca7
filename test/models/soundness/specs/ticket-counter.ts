// A counter that hands out rising tickets.
import type { Nat } from "steplocal";

export let count: Nat = 0;

export function next(): Nat {
  count++;
  return count;
}
