// A client of the durable pair, with a cell, a flush and a fence of its own: once its flag is up, the pair is there.
// The proof sees the pair's specification alone. It lifts to the implementation by Theorem 1 of Khyzha and Lahav,
// "Abstraction for crash-resilient objects", ESOP 2022.
import { assert, at, exists, forall, ghost, implies, invariant, localOf, recovery, requires, self, uses } from "steplocal";
import type { Int, Tid } from "steplocal";
import { Cell, sfence } from "steplocal/memory/psc";
import * as Pair from "steplocal/specs/durable-pair";
import * as Logged from "../durable-pair/durable-pair.js";

uses(Pair, Logged);
recovery(recover);

const flag = new Cell(0);
/** Whether some `publish` has got past its fence. */
let announced: boolean = ghost(false);

export function recover(): void {
  C1: Pair.recover();
  C2: return;
}

export function publish(v: Int): void {
  invariant("P1..P2", () => v > 0);
  invariant("P2..P4", () => Pair.x1.stored > 0);
  invariant("P3, P4", () => flag.read() === 1);
  invariant("P4", () => flag.stored === 1 || flag.awaited[self] > 0);

  requires(v > 0);
  P1: Pair.write(v, v);
  P2: flag.write(1);
  P3: flag.flushOpt();
  P4: sfence();
  announced = true;
}

export function check(): void {
  let up: boolean, a: Int, b: Int;
  invariant("K2..R5", () => Pair.x1.stored > 0);
  invariant("K3", () => a > 0 && a === b);

  K1: {
    up = flag.read() === 1;
    assert(implies(announced, up));
    if (!up) return;
  }
  K2: [a, b] = Pair.read();
  K3: assert(a > 0 && a === b);
}

// The flag

invariant(() => flag.queue.every((write) => write.value === 1) && forall((t: Tid) => flag.awaited[t] <= flag.queue.length));
invariant(() => implies(flag.mayPersist(1), Pair.x1.stored > 0));
invariant(() => implies(announced, flag.stored === 1));

// The specification of the pair, at its own labels

function settled(): boolean {
  return Pair.x1.persisted() && Pair.x2.persisted();
}

/** One write is queued, in a block. */
function holdsWrite(x: Cell): boolean {
  return x.queue.length === 1 && x.queue[0].block !== null;
}

invariant(() => Pair.x1.queue.every((write) => write.value > 0));
invariant(() => Pair.x1.stored === Pair.x2.stored);
invariant(() => settled() || (Pair.locked && exists((t: Tid) => at(t, "W4..W6"))));
invariant(() => forall((t: Tid, u: Tid) => implies(at(t, "W2..W7, R2..R4") && at(u, "W2..W7, R2..R4"), t === u)));
invariant("W2..W7, R2..R4", () => Pair.locked);
invariant("W2, W3, W7, R2..R4", () => settled());
invariant("W3..W5", () => Pair.x1.open[self] !== null && Pair.x1.open[self] === Pair.x2.open[self]);
invariant("W4, W5", () => holdsWrite(Pair.x1) && Pair.x1.queue[0].block === Pair.x1.open[self]);
invariant("W4", () => Pair.x2.persisted() && Pair.x1.queue[0].value === localOf<Int>(Pair.write, "a2"));
invariant("W5, W6", () => Pair.x1.queue === Pair.x2.queue);
invariant("W6", () => holdsWrite(Pair.x1) || (settled() && Pair.x1.stored > 0));
invariant("W7, W8", () => Pair.x1.stored > 0);
invariant("R3, R4", () => localOf<Int>(Pair.read, "a1") === Pair.x1.stored);
invariant("R4, R5", () => localOf<Int>(Pair.read, "a1") > 0 && localOf<Int>(Pair.read, "a1") === localOf<Int>(Pair.read, "a2"));
