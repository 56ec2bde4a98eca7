/** Goes through the tables that a condition allows, one entry after the other, so that the first comes at once. */
import type { Instance } from "./instance.js";
import { COST } from "./work.js";

const MAX_TABLES = 100_000;

/**
 * `options` has the entries that each key may have. `allows` is asked about a table that is filled at a set of keys.
 * If there are too many, the rest are left out, for the reason `doubt`.
 */
export function* tablesOf(
  instance: Instance,
  options: readonly (readonly number[])[],
  allows: (table: number, filled: number) => number,
  doubt: number,
): Generator<number> {
  const { tuples, dice } = instance;
  const filled = [0];
  for (const key of options.keys()) filled.push(tuples.set(filled[key]!, key, 1));
  let left = options.some(({ length }) => length === 0) ? -1 : MAX_TABLES;
  function* extend(table: number, key: number): Generator<number> {
    const entries = options[key];
    if (!entries) {
      if (--left >= 0) yield table;
      else instance.doubt |= doubt;
      return;
    }
    const shift = dice?.(entries.length) ?? 0;
    for (let i = 0; i < entries.length && left >= 0; i++) {
      instance.round(COST.slow);
      const next = tuples.set(table, key, entries[(i + shift) % entries.length]!);
      if (entries.length === 1 || allows(next, filled[key + 1]!)) yield* extend(next, key + 1);
    }
  }
  yield* extend(0, 0);
}
