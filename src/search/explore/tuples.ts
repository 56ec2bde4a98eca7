/** Hash-consed tuples of 32-bit numbers: equal tuples have the same id, and the empty one has id 0. */
import { grown, mix, rehashed } from "./words.js";
import { COST } from "./work.js";

/** A tuple's hash is the sum of these, so that one changed item changes it by a difference. It is 0 for an item of 0. */
function share(index: number, item: number): number {
  return mix(0, Math.imul(mix(0, item), Math.imul(2 * index + 1, 0x2c1b3c6d)));
}

export class Tuples {
  /** A tuple's id is its position here, which holds its length. Its items follow, and then the sum of their shares. */
  data: Int32Array = new Int32Array(1 << 12);
  work = 0;
  /** How much of `data` is in use. */
  private end = 2;
  /** Pairs of an id and its hash. */
  private slots: Int32Array = new Int32Array(1 << 10);
  private count = 0;
  private scratch: Int32Array = new Int32Array(64);

  intern(source: Int32Array, from: number, length: number): number {
    if (length === 0) return 0;
    this.work += COST.tuple + COST.item * length;
    const { data, slots } = this;
    let sum = 0;
    for (let i = 0; i < length; i++) sum = (sum + share(i, source[from + i]!)) | 0;
    const hash = mix(sum, length);
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (let id = slots[slot]!; id !== 0; id = slots[slot]!) {
      if (slots[slot + 1] === hash && data[id] === length) {
        let i = 0;
        while (i < length && data[id + 1 + i] === source[from + i]) i++;
        if (i === length) return id;
      }
      slot = (slot + 2) & mask;
    }
    const id = this.end;
    if (id + length + 2 > data.length) this.data = grown(data, id + length + 2);
    this.end += length + 2;
    this.data[id] = length;
    for (let i = 0; i < length; i++) this.data[id + 1 + i] = source[from + i]!;
    this.data[id + 1 + length] = sum;
    slots[slot] = id;
    slots[slot + 1] = hash;
    this.work += COST.newTuple;
    if (++this.count * 4 > slots.length) this.slots = rehashed(slots);
    return id;
  }

  private room(length: number): Int32Array {
    if (length > this.scratch.length) this.scratch = new Int32Array(length * 2);
    return this.scratch;
  }

  /** The tuple of exactly these items. */
  list(items: readonly number[], length: number = items.length): number {
    const scratch = this.room(length);
    for (let i = 0; i < length; i++) scratch[i] = items[i]!;
    return this.intern(scratch, 0, length);
  }

  /** The tuple without its trailing zeros, which `get` supplies again. */
  record(items: readonly number[]): number {
    let { length } = items;
    while (length > 0 && items[length - 1] === 0) length--;
    return this.list(items, length);
  }

  /** `record` of a tuple's items, with one of them replaced. */
  set(id: number, index: number, item: number): number {
    const old = this.get(id, index);
    if (old === item) return id;
    const had = this.data[id]!;
    const keepsLength = index < had && (item !== 0 || index < had - 1);
    return (keepsLength && this.known(id, index, old, item)) || this.changed(id, index, item, true);
  }

  /** `list` of a tuple's items, with one of them replaced or added. */
  put(id: number, index: number, item: number): number {
    const known = index < this.data[id]! && this.known(id, index, this.get(id, index), item);
    return known || this.changed(id, index, item, false);
  }

  /** `record` of a tuple's first items. */
  truncated(id: number, most: number): number {
    const { data } = this;
    if (data[id]! <= most) return id;
    let length = most;
    while (length > 0 && data[id + length] === 0) length--;
    return this.intern(data, id + 1, length);
  }

  /** The tuple that differs from this one in one item, if it has been made before, or else 0. It copies nothing. */
  private known(id: number, index: number, old: number, item: number): number {
    const { data, slots } = this;
    const length = data[id]!;
    const hash = mix((data[id + 1 + length]! - share(index, old) + share(index, item)) | 0, length);
    const mask = slots.length - 2;
    this.work += COST.tuple;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 2) & mask) {
      const other = slots[slot]!;
      if (slots[slot + 1] !== hash || data[other] !== length) continue;
      let differences = 0;
      for (let i = 0; i < length; i++) differences |= data[other + 1 + i]! ^ (i === index ? item : data[id + 1 + i]!);
      if (differences === 0) return other;
    }
    return 0;
  }

  private changed(id: number, index: number, item: number, trim: boolean): number {
    const { data } = this;
    const had = data[id]!;
    let length = Math.max(had, index + 1);
    const scratch = this.room(length);
    for (let i = 0; i < length; i++) scratch[i] = i < had ? data[id + 1 + i]! : 0;
    scratch[index] = item;
    while (trim && length > 0 && scratch[length - 1] === 0) length--;
    return this.intern(scratch, 0, length);
  }

  length(id: number): number {
    return this.data[id]!;
  }

  get(id: number, index: number): number {
    return index >= 0 && index < this.data[id]! ? this.data[id + 1 + index]! : 0;
  }

  items(id: number, length: number = this.length(id)): number[] {
    const items: number[] = [];
    for (let i = 0; i < length; i++) items.push(this.get(id, i));
    return items;
  }

  /** Copies a tuple's items into `target`. */
  load(id: number, target: Int32Array, at: number): void {
    const { data } = this;
    for (let i = 0, length = data[id]!; i < length; i++) target[at + i] = data[id + 1 + i]!;
  }
}
