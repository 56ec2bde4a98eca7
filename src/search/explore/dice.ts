/** Seeded random numbers. */
import { mix } from "./words.js";

/** Gives a whole number from 0 to just below its argument. */
export type Dice = (below: number) => number;

export function seeded(seed: number): Dice {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    return Math.floor(((mix(mix(state, state >>> 16), 0x85ebca6b) >>> 0) / 2 ** 32) * below);
  };
}

export function pick<T>(dice: Dice, items: readonly T[]): T {
  return items[dice(items.length)]!;
}

export function shuffle(dice: Dice, items: unknown[]): void {
  for (let i = items.length - 1; i > 0; i--) {
    const k = dice(i + 1);
    [items[i], items[k]] = [items[k], items[i]];
  }
}
