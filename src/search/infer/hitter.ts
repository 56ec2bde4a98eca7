/** Hitting sets: a few atoms on which no example agrees with a given row of truth values. */

/** A word for each atom, whose bits are the atom's values in 32 rows. For a single row, every word is 0 or -1. */
export type Block = Int32Array;

/** A set of atoms, one bit each. */
export type Mask = Int32Array;

function count(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function has(mask: Mask, atom: number): boolean {
  return (mask[atom >>> 5]! & (1 << atom)) !== 0;
}

export function maskOf(size: number, test: (atom: number) => boolean): Mask {
  const mask = new Int32Array((size + 31) >>> 5);
  for (let i = 0; i < size; i++) if (test(i)) mask[i >>> 5]! |= 1 << i;
  return mask;
}

export class Hitter {
  /** Where the row differs from each example that has refuted a guess so far. */
  private readonly differences: Mask[] = [];

  constructor(
    private readonly blocks: readonly Block[],
    private readonly words: Block,
  ) {}

  /** Whether some example agrees with the row on all these atoms. If so, it is remembered. */
  matched(atoms: readonly number[]): boolean {
    const { words } = this;
    for (let b = this.blocks.length - 1; b >= 0; b--) {
      const block = this.blocks[b]!;
      let alike = -1;
      for (let i = 0; i < atoms.length && alike !== 0; i++) alike &= ~(block[atoms[i]!]! ^ words[atoms[i]!]!);
      if (alike === 0) continue;
      // The fewer differences an example has, the more it narrows the search.
      for (let i = 0; i < words.length; i++) alike = alike & ~(block[i]! ^ words[i]!) || alike;
      this.differences.push(maskOf(words.length, (i) => ((block[i]! ^ words[i]!) & alike) !== 0));
      return true;
    }
    return false;
  }

  /** Extends `chosen` by at most `room` atoms of `allowed`. */
  extend(chosen: number[], allowed: Mask, room: number): boolean {
    const width = allowed.length;
    const options = allowed.slice();
    let fewest: Mask | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (let d = 0; d < this.differences.length || (!fewest && this.matched(chosen)); d++) {
      const difference = this.differences[d]!;
      let hit = false;
      for (let i = 0; i < chosen.length && !hit; i++) hit = has(difference, chosen[i]!);
      if (hit) continue;
      let size = 0;
      // The last atom has to hit every difference that is left.
      if (room === 1) for (let w = 0; w < width; w++) size |= options[w] = options[w]! & difference[w]!;
      else for (let w = 0; w < width; w++) size += count(allowed[w]! & difference[w]!);
      if (size === 0 || room === 0) return false;
      if (size < least) [fewest, least] = [difference, size];
    }
    if (!fewest) return true;
    const rest = allowed.slice();
    for (let w = 0; w < width; w++)
      for (let bits = options[w]! & fewest[w]!; bits !== 0; bits &= bits - 1) {
        rest[w]! &= ~(bits & -bits);
        chosen.push(32 * w + 31 - Math.clz32(bits & -bits));
        if (this.extend(chosen, rest, room - 1)) return true;
        chosen.pop();
      }
    return false;
  }
}
