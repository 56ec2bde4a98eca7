// A pair whose halves change together. A crash may undo the latest writes, but none that came before a `sync`.
// Khyzha and Lahav, "Abstraction for crash-resilient objects", ESOP 2022, section 7.
// It repeats ./locked-pair.ts, so that a client can use this pair and the durable one side by side.
import { cas, recovery, volatile } from "steplocal";
import type { Int } from "steplocal";
import { Cell } from "../memory/psc.js";
import { beginBlock, endBlock } from "../memory/psc-blocks.js";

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

export function write(a1: Int, a2: Int): void {
  W1: while (!cas(locked, false, true)) {}
  W2: beginBlock([x1, x2]);
  W3: x1.write(a1);
  W4: x2.write(a2);
  W5: endBlock([x1, x2]);
  W6: locked = false;
  W7: return;
}

export function sync(): void {
  S1: x1.flush();
  S2: return;
}
