// Persistence blocks for PSC: the writes of a block persist together or not at all. They give no isolation.
// They are apart from psc.ts so that a model without blocks need not prove, or explore, the step that persists them.
import { everyObject, forall, self, separable, system, table, volatile, waitFor } from "steplocal";
import type { Nat, Table, Tid } from "steplocal";
import type { Cell } from "./psc.js";
import "./psc.js";

// Blocks over different cells persist apart. Only their numbers depend on each other.
separable();

/** How many blocks have been opened since the last crash. */
let opened: Nat = volatile(0);

/** `beginPB`: opens a fresh block of this thread over these cells. It must have none open over any of them. */
export function beginBlock(cells: Cell[]): void {
  atomic: {
    waitFor(cells.every((x) => x.open[self] === null));
    everyObject((x: Cell) => {
      if (cells.includes(x)) x.open[self] = opened;
    });
    opened++;
  }
}

/** `endPB`: takes these cells out of this thread's blocks. A block is closed once it has none left. */
export function endBlock(cells: Cell[]): void {
  atomic: everyObject((x: Cell) => {
    if (cells.includes(x)) x.open[self] = null;
  });
}

/** How many writes to take from the front of each queue. */
export type Cut = Table<Cell, Nat>;

/** The block is closed, and the cut takes all its writes. */
function whole(cut: Cut, block: Nat | null): boolean {
  return forall(
    (x: Cell) =>
      forall((t: Tid) => x.open[t] !== block) && x.queue.every((write, i) => write.block !== block || i < cut.get(x)),
  );
}

/** At any time, a prefix of each queue persists, if that splits no block and touches no open one. */
export const persistBlocks = system((cut: Cut) => {
  waitFor(cut.every((count, x) => count <= x.queue.length));
  waitFor(
    forall((x: Cell) =>
      x.queue.every((write, i) => i >= cut.get(x) || write.block === null || whole(cut, write.block)),
    ),
  );
  everyObject((x: Cell) => x.retire(cut.get(x)));
});

// For proofs.

/** No thread has a block open. */
export function betweenBlocks(): boolean {
  return forall((x: Cell, t: Tid) => x.open[t] === null);
}

/** Every queued write. Between blocks, all of them can persist at once. */
export function everything(): Cut {
  return table((x: Cell): Nat => x.queue.length);
}
