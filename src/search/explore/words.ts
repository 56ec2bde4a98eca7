/** Arrays of 32-bit words. A search keeps all its large tables in them, and so can tell when memory runs short. */
import { hasRoomFor } from "../../host/memory.js";

export class OutOfMemory extends Error {}

/** Shorter arrays are made without asking, and longer ones cannot be indexed by a word with a flag in it. */
const [FEW_WORDS, MOST_WORDS] = [2 ** 18, 2 ** 30 - 2];

/** @throws {OutOfMemory} */
export function allocate(words: number): Int32Array {
  if (words > MOST_WORDS || (words > FEW_WORDS && !hasRoomFor(4 * words))) throw new OutOfMemory();
  try {
    return new Int32Array(words);
  } catch {
    throw new OutOfMemory();
  }
}

export function grown(array: Int32Array, least: number): Int32Array {
  const larger = allocate(Math.max(least, array.length * 2));
  larger.set(array);
  return larger;
}

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export function hashOf(source: Int32Array, from: number, length: number): number {
  let hash = length;
  for (let i = from; i < from + length; i++) hash = mix(hash, source[i]!);
  return hash;
}

/** A table twice the size, for one whose slots are pairs of a word that is not 0 and its hash. */
export function rehashed(old: Int32Array): Int32Array {
  const slots = allocate(old.length * 2);
  const mask = slots.length - 2;
  for (let i = 0; i < old.length; i += 2) {
    if (old[i] === 0) continue;
    let slot = old[i + 1]! & mask;
    while (slots[slot] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[i]!;
    slots[slot + 1] = old[i + 1]!;
  }
  return slots;
}

export const ABSENT = 0x7fffffff;

/** A map from three words, of which the first is not negative, to one. */
export class Memo {
  private slots: Int32Array = new Int32Array(1 << 8);
  private count = 0;

  /** With more than `most` entries, it forgets them all. */
  constructor(private readonly most: number = Infinity) {}

  private slotOf(a: number, b: number, c: number): number {
    const { slots } = this;
    const mask = slots.length - 4;
    let slot = mix(mix(mix(1, a), b), c) & mask;
    while (slots[slot] !== 0 && (slots[slot] !== a + 1 || slots[slot + 1] !== b || slots[slot + 2] !== c))
      slot = (slot + 4) & mask;
    return slot;
  }

  get(a: number, b: number, c: number): number {
    const slot = this.slotOf(a, b, c);
    return this.slots[slot] === 0 ? ABSENT : this.slots[slot + 3]!;
  }

  set(a: number, b: number, c: number, value: number): number {
    if (this.count * 8 > this.slots.length) this.makeRoom();
    this.put(a, b, c, value);
    return value;
  }

  private put(a: number, b: number, c: number, value: number): void {
    const slot = this.slotOf(a, b, c);
    const { slots } = this;
    if (slots[slot] === 0) this.count++;
    slots[slot] = a + 1;
    slots[slot + 1] = b;
    slots[slot + 2] = c;
    slots[slot + 3] = value;
  }

  private makeRoom(): void {
    const old = this.slots;
    const forgets = this.count > this.most;
    this.slots = forgets ? old.fill(0) : allocate(old.length * 2);
    this.count = 0;
    for (let i = 0; i < old.length; i += 4)
      if (old[i] !== 0) this.put(old[i]! - 1, old[i + 1]!, old[i + 2]!, old[i + 3]!);
  }
}
