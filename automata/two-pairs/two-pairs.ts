// A durable pair and a buffered one, side by side in one memory. A sync orders the buffered write before the durable one.
// Each implementation is proved alone, and the two lift together, as in Corollary 1 of Khyzha and Lahav,
// "Abstraction for crash-resilient objects", ESOP 2022.
import { assert, implies, invariant, localOf, recovery, requires, uses } from "steplocal";
import type { Int } from "steplocal";
import type { Cell } from "steplocal/memory/psc";
import * as Buffered from "steplocal/specs/buffered-pair";
import * as Durable from "steplocal/specs/durable-pair";
import * as Checkpointed from "../buffered-pair/buffered-pair.js";
import * as Logged from "../durable-pair/durable-pair.js";

uses(Buffered, Checkpointed);
uses(Durable, Logged);
recovery(recover);

export function recover(): void {
  I1: Buffered.recover();
  I2: Durable.recover();
  I3: return;
}

export function save(v: Int): void {
  invariant(() => v > 0);
  invariant("P1.W4..P2.S1", () => written(Buffered.x1));
  invariant("P2.S2..P4", () => Buffered.x1.stored > 0);

  requires(v > 0);
  P1: Buffered.write(v, v);
  P2: Buffered.sync();
  P3: Durable.write(v, v);
  P4: return;
}

export function check(): void {
  let a: Int, b: Int;
  invariant("K1.R3..K1.R5", () => implies(localOf<Int>(Durable.read, "a1") > 0, Buffered.x1.stored > 0));
  invariant("K2", () => implies(a > 0, Buffered.x1.stored > 0));
  invariant("K3..K3.R5", () => Buffered.x1.stored > 0);
  invariant("K3.R3..K3.R5", () => localOf<Int>(Buffered.read, "a1") > 0);
  invariant("K4", () => b > 0);

  K1: [a] = Durable.read();
  K2: if (a <= 0) return;
  K3: [b] = Buffered.read();
  K4: assert(b > 0);
}

function written(x: Cell): boolean {
  return x.stored > 0 || !x.persisted();
}

invariant(() => Buffered.x1.queue.every((write) => write.value > 0));
invariant(() => implies(written(Durable.x1), Buffered.x1.stored > 0));
