/** Hash-consed tuples of 32-bit numbers: equal tuples have the same id, and the empty one has id 0. */

export function hashOf(source: Int32Array, from: number, length: number): number {
  let hash = length;
  for (let i = from; i < from + length; i++) {
    hash = Math.imul(hash ^ source[i]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

export function grown(array: Int32Array, least: number): Int32Array {
  const larger = new Int32Array(Math.max(least, array.length * 2));
  larger.set(array);
  return larger;
}

export class Tuples {
  /** A tuple's id is its position here, which holds its length. Its items follow. */
  data: Int32Array = new Int32Array(1 << 12);
  /** How much of `data` is in use. */
  end = 1;
  /** Pairs of an id and its hash. */
  private slots: Int32Array = new Int32Array(1 << 10);
  private count = 0;
  private scratch: Int32Array = new Int32Array(64);

  intern(source: Int32Array, from: number, length: number): number {
    if (length === 0) return 0;
    const { data, slots } = this;
    const hash = hashOf(source, from, length);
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
    this.end += length + 1;
    if (this.end > data.length) this.data = grown(data, this.end);
    this.data[id] = length;
    for (let i = 0; i < length; i++) this.data[id + 1 + i] = source[from + i]!;
    slots[slot] = id;
    slots[slot + 1] = hash;
    if (++this.count * 4 > slots.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i] === 0) continue;
      let slot = old[i + 1]! & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[i]!;
      slots[slot + 1] = old[i + 1]!;
    }
    this.slots = slots;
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
    return this.get(id, index) === item ? id : this.changed(id, index, item, true);
  }

  /** `list` of a tuple's items, with one of them replaced or added. */
  put(id: number, index: number, item: number): number {
    return this.changed(id, index, item, false);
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
