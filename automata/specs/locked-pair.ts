// The part of the durable pair that does not write: the state, `read`, and a recovery with nothing to do.
// Khyzha and Lahav, "Abstraction for crash-resilient objects", ESOP 2022, section 7.
import { cas, recovery, volatile } from "steplocal";
import type { Int } from "steplocal";
import { Cell } from "../memory/psc.js";

export { betweenBlocks, everything, persistBlocks } from "../memory/psc-blocks.js";

export let locked: boolean = volatile(false);
export const x1 = new Cell(0);
export const x2 = new Cell(0);

export function read(): [Int, Int] {
  let a1: Int;
  let a2: Int;
  R1: while (!cas(locked, false, true)) {}
  R2: a1 = x1.read();
  R3: a2 = x2.read();
  R4: locked = false;
  R5: return [a1, a2];
}

recovery(recover);
export function recover(): void {
  C1: return;
}
