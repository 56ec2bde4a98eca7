/** The states that were found, in the order of finding. */
import { grown, hashOf, rehashed } from "./words.js";

const RECENT = 1 << 16;

export class Rows {
  data: Int32Array = new Int32Array(1 << 12);
  /** The state that each was found from, or -1. */
  parents: Int32Array = new Int32Array(1 << 8);
  count = 0;
  /** Pairs of a state's number, plus one, and its hash. */
  private slots: Int32Array = new Int32Array(1 << 10);
  /** The same for the latest state with each short hash. Steps that commute meet again soon, and this stays in a cache. */
  private readonly recent = new Int32Array(RECENT);
  /** Only keeps the reads of `prefetch` from being optimised away. */
  touched = 0;

  constructor(readonly width: number) {}

  /** The slot that holds this row, or is free for it. */
  private slotOf(source: Int32Array, from: number, hash: number): number {
    const { data, slots, width } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      if (slots[slot] === 0) return slot;
      if (slots[slot + 1] !== hash) continue;
      const start = (slots[slot]! - 1) * width;
      let i = 0;
      while (i < width && data[start + i] === source[from + i]) i++;
      if (i === width) return slot;
    }
  }

  /** The number of the state with this row, or -1. */
  indexOf(source: Int32Array, from = 0, hash: number = hashOf(source, from, this.width)): number {
    return this.slots[this.slotOf(source, from, hash)]! - 1;
  }

  /** Whether it is one of the rows that were added lately. */
  isRecent(row: Int32Array, hash: number): boolean {
    const { recent, data, width } = this;
    const slot = hash & (RECENT - 2);
    if (recent[slot + 1] !== hash || recent[slot] === 0) return false;
    const start = (recent[slot]! - 1) * width;
    let differences = 0;
    for (let i = 0; i < width; i++) differences |= data[start + i]! ^ row[i]!;
    return differences === 0;
  }

  /** Reads where these hashes lead. Reads that do not wait for each other share the time that memory takes. */
  prefetch(hashes: Int32Array, count: number): void {
    const { slots, data, width } = this;
    const mask = slots.length - 2;
    let sum = 0;
    for (let i = 0; i < count; i++) sum |= slots[hashes[i]! & mask]!;
    for (let i = 0; i < count; i++) {
      const slot = hashes[i]! & mask;
      if (slots[slot + 1] === hashes[i] && slots[slot] !== 0) sum |= data[(slots[slot]! - 1) * width]!;
    }
    this.touched = sum;
  }

  /** The row must be new. */
  add(source: Int32Array, parent: number, from = 0, hash: number = hashOf(source, from, this.width)): void {
    const { width, count } = this;
    if ((count + 1) * width > this.data.length) this.data = grown(this.data, (count + 1) * width);
    if (count === this.parents.length) this.parents = grown(this.parents, 0);
    if (count * 3 > this.slots.length) this.slots = rehashed(this.slots);
    const slot = this.slotOf(source, from, hash);
    const { data } = this;
    for (let i = 0; i < width; i++) data[count * width + i] = source[from + i]!;
    this.parents[count] = parent;
    this.slots[slot] = ++this.count;
    this.slots[slot + 1] = hash;
    this.recent[hash & (RECENT - 2)] = this.count;
    this.recent[(hash & (RECENT - 2)) + 1] = hash;
  }
}
