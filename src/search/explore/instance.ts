/**
 * A finite instance, and its values as numbers. Equal values have equal numbers, and a sort's default value is 0.
 *
 * Booleans, enumerations and opaque values are their own number, and an integer is its code. An option is its payload's, shifted to
 * make room for 0. The rest are tuples: a data value is `[variant, ...fields]`, a table over a small index is its
 * entries, and any other table is `[otherwise, key, entry, key, entry, …]` in the order of the keys.
 */
import { type DataSort, hasForm, payload, type Sort, type TableSort } from "../../core/logic/sort.js";
import type { Value } from "../values/value.js";
import type { Dice } from "./dice.js";
import { BIG, Integers, isSmall } from "./integers.js";
import { Tuples } from "./tuples.js";
import { COST } from "./work.js";

/** Why a result may differ from the one without bounds. These are bits of `Instance.doubt`. */
export const Doubt = {
  numbers: 1,
  collections: 2,
  heap: 4,
  growth: 8,
  quantifier: 16,
  entry: 32,
  closure: 64,
  table: 128,
} as const;

export interface Extent {
  sizeOf(sort: Sort): number;
  /** The longest list that a step picks. */
  readonly size: number;
  /** The largest number that a step picks when nothing else bounds it. */
  readonly numbers: number;
  readonly unsigned?: boolean;
  /** Further numbers to pick. If it is given, so are the ends of any range that is too wide to go through. */
  readonly notable?: readonly bigint[];
  /** The largest number, and the longest list, that a step may store. */
  readonly largest: number;
  readonly longest: number;
}

/** More values of one sort than this are not gone through. */
const MAX_VALUES = 20_000;
const MAX_DENSE = 256;
const WORK_AT_ONCE = 1 << 19;
/** How far beyond `numbers` a quantifier is tried. */
const QUANTIFIER_MARGIN = 3;

export function wrap(value: number): number {
  return value >= 0 ? value + 1 : value;
}

export function unwrap(value: number): number {
  return value > 0 ? value - 1 : value;
}

export function upTo(count: number, from = 0): number[] {
  return Array.from({ length: Math.max(0, count) }, (_, i) => from + i);
}

/** The first `MAX_VALUES` ways to take one of each. */
export function product(choices: readonly (readonly number[])[]): number[][] {
  const count = choices.reduce((all, options) => Math.min(MAX_VALUES, all * options.length), 1);
  return upTo(count).map((n) => {
    const tuple = new Array<number>(choices.length);
    for (let [i, rest] = [choices.length - 1, n]; i >= 0; rest = Math.floor(rest / choices[i--]!.length))
      tuple[i] = choices[i]![rest % choices[i]!.length]!;
    return tuple;
  });
}

export class Instance {
  readonly tuples = new Tuples();
  /** Gathers the reasons for doubt while terms are evaluated. Whoever wants to know clears it first. */
  doubt = 0;
  /** The constants, and a table for each uninterpreted function. */
  world: Int32Array = new Int32Array(0);
  /** Told of each entry of a function that is asked for and that the world lacks. */
  onMissing: (table: number, key: number) => void = () => undefined;
  /** Is told now and then in a long loop, and may throw. */
  onBusy: () => void = () => undefined;
  private spent = WORK_AT_ONCE;
  private credit = WORK_AT_ONCE;
  readonly integers = new Integers(() => (this.doubt |= Doubt.growth));
  /** The greatest small number that may be stored. */
  private readonly ceiling: number;
  /** Quantifiers over numbers are tried at least this far. */
  reach: number;
  private readonly enumerated = new Map<Sort, readonly number[]>();

  /** With `dice`, a step goes through the values that it can pick in a random order. */
  constructor(
    readonly extent: Extent,
    readonly dice?: Dice,
  ) {
    this.reach = Math.max(extent.numbers, extent.size) + QUANTIFIER_MARGIN;
    this.ceiling = Math.min(extent.largest, BIG - 1);
  }

  get work(): number {
    return this.spent - this.credit + this.tuples.work + this.integers.work;
  }

  spend(work: number): void {
    this.credit -= work;
  }

  /** Moves what was spent out of `credit`, which has to stay a small integer to be quick. */
  settle(): void {
    this.spent += WORK_AT_ONCE - this.credit;
    this.credit = WORK_AT_ONCE;
  }

  round(work: number): void {
    this.credit -= work;
    if (this.credit > 0) return;
    this.settle();
    this.onBusy();
  }

  /** How many values the sort has, which can be `Infinity`. */
  count(sort: Sort): number {
    if (sort.kind === "bool") return 2;
    if (sort.kind === "opaque") return this.extent.sizeOf(sort);
    if (sort.kind === "table") {
      const keys = this.count(sort.index);
      return keys === Infinity ? keys : this.count(sort.entry) ** keys;
    }
    if (sort.kind !== "data") return Infinity;
    return sort.variants.reduce((sum, v) => sum + v.fields.reduce((all, f) => all * this.count(f.sort), 1), 0);
  }

  /** Whether `values` gives them all. */
  isFinite(sort: Sort): boolean {
    return this.count(sort) <= MAX_VALUES;
  }

  /** Whether the sort's values are the numbers from 0 up to its count. */
  isOrdinal(sort: Sort): boolean {
    if (hasForm(sort, "option")) return this.isOrdinal(payload(sort));
    return sort.kind === "bool" || sort.kind === "opaque" || hasForm(sort, "enum");
  }

  isDense(sort: TableSort): boolean {
    return this.isOrdinal(sort.index) && this.count(sort.index) <= MAX_DENSE;
  }

  /** The values of a sort that lie within the bounds. */
  values(sort: Sort): readonly number[] {
    const known = this.enumerated.get(sort);
    if (known) return known;
    const values = [...new Set(this.enumerate(sort))];
    this.spend(COST.slow * values.length);
    this.enumerated.set(sort, values);
    return values;
  }

  private enumerate(sort: Sort): number[] {
    const { numbers, size } = this.extent;
    if (sort.kind === "int") {
      const near = upTo(numbers + 1).flatMap((n) => (sort.natural || n === 0 ? [n] : [n, -n]));
      return [...near, ...this.notable(sort.natural ? 0 : -Infinity, Infinity)];
    }
    if (sort.kind === "list") {
      const lists: number[] = [];
      for (let length = 0; length <= size && lists.length < MAX_VALUES; length++)
        for (const items of product(upTo(length).map(() => this.values(sort.item))))
          lists.push(this.tuples.list(items));
      return lists;
    }
    if (sort.kind === "data")
      return sort.variants.flatMap(({ fields }, variant) =>
        product(fields.map((f) => this.values(f.sort))).map((items) => this.construct(sort, variant, items)),
      );
    if (sort.kind !== "table") return upTo(this.count(sort));
    const [keys, entries] = [this.values(sort.index), this.values(sort.entry)];
    const others = sort.form === "total" && !this.isFinite(sort.index) ? entries : [0];
    return product([...keys.map(() => entries), others]).map((row) => this.table(sort, keys, row, row.at(-1)!));
  }

  construct(sort: DataSort, variant: number, fields: readonly number[]): number {
    if (sort.form === "enum") return variant;
    if (sort.form === "option") return variant === 0 ? 0 : wrap(fields[0]!);
    return this.tuples.record([variant, ...fields]);
  }

  /** The variant of a data value, and its fields. */
  destruct(sort: DataSort, value: number): [number, number[]] {
    if (sort.form === "enum") return [value, []];
    if (sort.form === "option") return value === 0 ? [0, []] : [1, [unwrap(value)]];
    const variant = this.tuples.get(value, 0);
    return [variant, this.tuples.items(value, sort.variants[variant]!.fields.length + 1).slice(1)];
  }

  table(sort: TableSort, keys: readonly number[], entries: readonly number[], otherwise: number): number {
    if (!this.isDense(sort)) return this.sparse(keys, entries, otherwise);
    const row = new Array<number>(this.count(sort.index)).fill(otherwise);
    for (const [i, key] of keys.entries()) row[key] = entries[i]!;
    return this.tuples.record(row);
  }

  sparse(keys: readonly number[], entries: readonly number[], otherwise: number): number {
    this.spend(COST.slow * keys.length);
    const order = upTo(keys.length)
      .filter((i) => entries[i] !== otherwise && keys.indexOf(keys[i]!) === i)
      .sort((i, j) => keys[i]! - keys[j]!);
    if (order.length === 0) return this.tuples.record([otherwise]);
    return this.tuples.list([otherwise, ...order.flatMap((i) => [keys[i]!, entries[i]!])]);
  }

  /** The keys that a table which is not dense lists. */
  keys(table: number): number[] {
    const keys: number[] = [];
    for (let i = 1; i < this.tuples.length(table); i += 2) keys.push(this.tuples.get(table, i));
    return keys;
  }

  lookup(table: number, key: number): number {
    const { data } = this.tuples;
    const end = table + data[table]!;
    for (let i = table + 2; i < end; i += 2) if (data[i] === key) return data[i + 1]!;
    return this.tuples.get(table, 0);
  }

  store(table: number, key: number, entry: number): number {
    if (this.lookup(table, key) === entry) return table;
    this.spend(COST.slow);
    const items = table === 0 ? [0] : this.tuples.items(table);
    let i = 1;
    while (i < items.length && items[i]! < key) i += 2;
    items.splice(i, items[i] === key ? 2 : 0, ...(entry === items[0] ? [] : [key, entry]));
    return items.length === 1 ? this.tuples.record(items) : this.tuples.list(items);
  }

  /** The keys that a table lists, with their entries, and the entry at any other key. */
  entries(sort: TableSort, table: number): [keys: readonly number[], entries: number[], otherwise: number] {
    if (this.isDense(sort)) return [this.values(sort.index), this.tuples.items(table, this.count(sort.index)), 0];
    const keys = this.keys(table);
    return [keys, keys.map((key) => this.lookup(table, key)), this.tuples.get(table, 0)];
  }

  apply(table: number, key: number): number {
    const entry = this.lookup(this.world[table]!, key);
    if (entry === 0) {
      this.doubt |= Doubt.entry;
      this.onMissing(table, key);
    }
    return unwrap(entry);
  }

  /** The numbers from `low` to `high`. */
  span(low: number, high: number): number[] {
    if (high - low <= MAX_VALUES) return upTo(high - low + 1, low);
    this.doubt |= Doubt.growth;
    return [0];
  }

  /** The codes of the notable numbers from `low` to `high`, and of these two, but for those from `first` to `last`. */
  notable(low: number, high: number, first = 1, last = 0): number[] {
    const { notable } = this.extent;
    if (!notable) return [];
    const ends = [low, high].filter(Number.isFinite).map(BigInt);
    const fits = (n: bigint): boolean => n >= low && n <= high && (n < first || n > last);
    this.spend(COST.tuple * notable.length);
    return [...new Set([...notable, ...ends])].filter(fits).map((n) => this.integers.code(n));
  }

  /** A number that is about to be stored. */
  fit(code: number): number {
    if (Math.abs(code) <= this.ceiling) return code;
    if (!isSmall(code) && this.integers.value(Math.abs(code)) <= this.extent.largest) return code;
    this.doubt |= Doubt.growth;
    return 0;
  }

  /** The length of a list that is about to be made. */
  fitLength(length: number): number {
    if (length <= this.extent.longest) return length;
    this.doubt |= Doubt.growth;
    return 0;
  }

  decode(sort: Sort, value: number): Value {
    switch (sort.kind) {
      case "bool":
        return value !== 0;
      case "int":
        return this.integers.value(value);
      case "opaque":
        return { kind: "element", sort, index: value };
      case "list":
        return { kind: "list", items: this.tuples.items(value).map((item) => this.decode(sort.item, item)) };
      case "data": {
        const [variant, items] = this.destruct(sort, value);
        const fields = sort.variants[variant]!.fields.map((f, i) => this.decode(f.sort, items[i]!));
        return { kind: "data", sort, variant, fields };
      }
      case "table": {
        const [keys, items, otherwise] = this.entries(sort, value);
        const entries = keys.map(
          (key, i) => [this.decode(sort.index, key), this.decode(sort.entry, items[i]!)] as const,
        );
        if (this.isDense(sort)) return { kind: "table", sort, entries };
        return { kind: "table", sort, entries, otherwise: this.decode(sort.entry, otherwise) };
      }
    }
  }
}
