// PSC: sequentially consistent memory whose writes persist late, in order within a cell and in any order across cells.
// Khyzha and Lahav, "Abstraction for crash-resilient objects", ESOP 2022. docs/persistent-memory.md is the manual.
import { crash, forall, ghost, implies, lemma, old, owed, persistent, self, separable, specified, system, tabulate, volatile, waitFor } from "steplocal";
import type { Int, Nat, Tid } from "steplocal";

/** A write that has not persisted, with the persistence block that it is part of. */
export type Write = { value: Int; block: Nat | null };

/** A non-volatile variable. A volatile one is an ordinary `let v = volatile(…)`. */
export class Cell {
  /** What a crash leaves. */
  stored: Int = persistent(0);
  /** The persistence buffer, oldest write first. */
  queue: Write[] = volatile([]);
  /**
   * For each thread, how many queued writes are ahead of its newest flush-optimal marker. The paper queues the markers
   * too; but only a thread's newest matters, and one with no write ahead of it can leave at any time.
   */
  awaited: Record<Tid, Nat> = volatile(tabulate((_: Tid) => 0));
  /** The block that each thread has open over this cell. Only psc-blocks.ts opens any. */
  open: Record<Tid, Nat | null> = volatile(tabulate((_: Tid) => null));

  constructor(initial: Int) {
    this.stored = initial;
  }

  // Instructions. Each is one access.

  read(): Int {
    atomic: return this.persisted() ? this.stored : this.queue[this.queue.length - 1].value;
  }

  write(value: Int): void {
    atomic: this.queue.push({ value, block: this.open[self] });
  }

  /** Compare and swap, without a fence. Says whether it swapped. */
  cas(expected: Int, next: Int): boolean {
    atomic: {
      if (this.read() !== expected) return false;
      this.write(next);
      return true;
    }
  }

  /** `fl`: waits until every write to this cell has persisted. */
  flush(): void {
    atomic: waitFor(this.persisted());
  }

  /** `fo`: has this thread's next fence wait for the writes that are queued now. */
  flushOpt(): void {
    // The caller may fence next, so wherever the model could pass a fence, the specification must be able to.
    // If both have the step `fence`, the traces say that.
    owed(() => forall((t: Tid) => implies(old(implies(fenced(t), specified(fenced(t)))) && fenced(t), specified(fenced(t)))), "./psc-fences.ts");
    atomic: this.awaited[self] = this.queue.length;
  }

  // Predicates, for assertions.

  /** No write is queued. */
  persisted(): boolean {
    return this.queue.length === 0;
  }

  /** This thread's next fence waits for every queued write. */
  flushing(): boolean {
    return this.awaited[self] >= this.queue.length;
  }

  /** The value has persisted, and no write is queued. */
  holds(value: Int): boolean {
    return this.persisted() && this.stored === value;
  }

  /** The value is stored or queued, so a crash may leave it even if nothing more is written. */
  mayPersist(value: Int): boolean {
    return this.stored === value || this.queue.some((write) => write.value === value);
  }

  /** No other value may persist. */
  only(value: Int): boolean {
    return this.stored === value && this.queue.every((write) => write.value === value);
  }

  /** For the persist steps alone: the oldest `count` writes leave the queue, and the last of them is stored. */
  retire(count: Nat): void {
    if (count > 0) this.stored = this.queue[count - 1].value;
    this.queue = this.queue.slice(count);
    this.awaited = tabulate((t: Tid) => Math.max(this.awaited[t] - count, 0));
  }
}

/** Whether a store fence of this thread would pass. */
export function fenced(thread: Tid): boolean {
  return forall((x: Cell) => x.awaited[thread] === 0);
}

/** How many store fences each thread has passed. */
let fences: Record<Tid, Nat> = ghost(tabulate((_: Tid) => 0));

/** Waits for this thread's flush-optimals, its caller's too. So a specification may fence only where its model does. */
export function sfence(): void {
  owed(() => forall((t: Tid) => specified(fences[t] - old(fences[t])) <= fences[t] - old(fences[t])));
  atomic: waitFor(fenced(self));
  fences[self]++;
}

/** The local store fence: waits for this thread's flush-optimals of these cells. */
export function lsfence(cells: Cell[]): void {
  atomic: waitFor(cells.every((x) => x.awaited[self] === 0));
}

/** At any time, a cell's oldest write persists, unless it is part of a block. */
export const persist = system((x: Cell) => {
  waitFor(!x.persisted() && x.queue[0].block === null);
  x.retire(1);
});

crash();

// Each instruction and system step acts on cells apart, but for `sfence`, which is in the histories (Lemma 1 of the paper).
separable();

/** `x = v` persists before `y = w`: if `w` may persist for `y`, nothing but `v` may for `x`. */
export function persistsBefore(x: Cell, v: Int, y: Cell, w: Int): boolean {
  return implies(y.mayPersist(w), x.only(v));
}

// Lemmas. Call one in a step to have it assumed there.

export const readMayPersist = lemma((x: Cell) => x.mayPersist(x.read()));

export const onlyIsRead = lemma((x: Cell, v: Int) => implies(x.only(v), x.read() === v));

export const fencePersists = lemma((x: Cell) => implies(x.flushing() && fenced(self), x.holds(x.read())));

export const storedInOrder = lemma((x: Cell, v: Int, y: Cell, w: Int) =>
  implies(persistsBefore(x, v, y, w) && (y.stored === w || y.read() === w), x.stored === v && x.read() === v),
);
