// What terms mean, on plain values. It shares the sorts with the product, and nothing else.
import type { Sort, TableSort } from "../../dist/core/logic/sort.js";

export interface Data {
  readonly variant: number;
  readonly fields: readonly Plain[];
}
/** Later entries count. `rest` is the entry at every other key. */
export interface Table {
  readonly entries: readonly (readonly [Plain, Plain])[];
  readonly rest: Plain;
}
/** A value of an opaque sort is its number. */
export type Plain = boolean | number | Data | Table | readonly Plain[];

/** A sort with more values counts as infinite, which no term is large enough to notice. */
const MANY = 40;

function tuples(choices: readonly (readonly Plain[] | undefined)[]): Plain[][] | undefined {
  let all: Plain[][] = [[]];
  for (const options of choices) {
    if (!options || all.length * options.length > MANY) return undefined;
    all = all.flatMap((tuple) => options.map((option) => [...tuple, option]));
  }
  return all;
}

export class Meaning {
  /** Whether a result so far has rested on an unspecified value. */
  guessed = false;

  constructor(readonly size: (sort: Sort) => number) {}

  unspecified(sort: Sort): Plain {
    this.guessed = true;
    return this.first(sort);
  }

  first(sort: Sort): Plain {
    if (sort.kind === "data") return { variant: 0, fields: sort.variants[0]!.fields.map((f) => this.first(f.sort)) };
    if (sort.kind === "table") return { entries: [], rest: this.first(sort.entry) };
    return sort.kind === "list" ? [] : sort.kind === "bool" ? false : 0;
  }

  /** All values of the sort, if they are few. */
  all(sort: Sort): readonly Plain[] | undefined {
    if (sort.kind === "bool") return [false, true];
    if (sort.kind === "opaque") return Array.from({ length: this.size(sort) }, (_, i) => i);
    if (sort.kind === "data") {
      const variants = sort.variants.map(({ fields }, variant) =>
        tuples(fields.map((f) => this.all(f.sort)))?.map((values) => ({ variant, fields: values })),
      );
      return variants.includes(undefined) ? undefined : variants.flatMap((values) => values!);
    }
    const keys = sort.kind === "table" ? this.all(sort.index) : undefined;
    if (sort.kind !== "table" || !keys) return undefined;
    return tuples(keys.map(() => this.all(sort.entry)))?.map((entries) => ({
      entries: keys.map((key, i) => [key, entries[i]!] as const),
      rest: this.first(sort.entry),
    }));
  }

  /** The entries that tell a table from others: all if its keys are few, and otherwise those unlike the rest. */
  telling(table: Table, sort: TableSort): (readonly [Plain, Plain])[] {
    const few = this.all(sort.index);
    const keys = new Map((few ?? table.entries.map(([key]) => key)).map((key) => [this.spell(key, sort.index), key]));
    return [...keys.values()]
      .filter((key) => sort.form !== "total" || this.fits(key, sort.index))
      .map((key) => [key, this.read(table, sort, key)] as const)
      .filter(([, entry]) => few || !this.equal(entry, table.rest, sort.entry));
  }

  /** The keys that a set or map has. */
  members(table: Table, sort: TableSort): Plain[] {
    const isPresent = (entry: Plain): boolean => entry === true || (entry as Data).variant === 1;
    return this.telling(table, sort).flatMap(([key, entry]) => (isPresent(entry) ? [key] : []));
  }

  private spell(value: Plain, sort: Sort): string {
    if (sort.kind === "list") return `[${(value as Plain[]).map((item) => this.spell(item, sort.item)).join()}]`;
    if (sort.kind === "data") {
      const { variant, fields } = value as Data;
      return `${variant}(${sort.variants[variant]!.fields.map((f, i) => this.spell(fields[i]!, f.sort)).join()})`;
    }
    if (sort.kind !== "table") return String(value);
    const table = value as Table;
    const entries = this.telling(table, sort).map(
      ([k, v]) => `${this.spell(k, sort.index)}:${this.spell(v, sort.entry)}`,
    );
    return `{${entries.sort().join()};${this.all(sort.index) ? "" : this.spell(table.rest, sort.entry)}}`;
  }

  equal(a: Plain, b: Plain, sort: Sort): boolean {
    return this.spell(a, sort) === this.spell(b, sort);
  }

  /** Whether no `Nat` in the value is negative. */
  fits(value: Plain, sort: Sort): boolean {
    if (sort.kind === "int") return !sort.natural || (value as number) >= 0;
    if (sort.kind === "list") return (value as Plain[]).every((item) => this.fits(item, sort.item));
    if (sort.kind === "data") {
      const { variant, fields } = value as Data;
      return sort.variants[variant]!.fields.every((f, i) => this.fits(fields[i]!, f.sort));
    }
    if (sort.kind !== "table") return true;
    const table = value as Table;
    const entries =
      sort.form === "total"
        ? this.telling(table, sort)
        : this.members(table, sort).map((key) => [key, this.read(table, sort, key)] as const);
    const rest = this.all(sort.index) !== undefined || this.fits(table.rest, sort.entry);
    return rest && entries.every(([key, entry]) => this.fits(key, sort.index) && this.fits(entry, sort.entry));
  }

  read(table: Table, sort: TableSort, key: Plain): Plain {
    if (sort.form === "total" && !this.fits(key, sort.index)) return this.unspecified(sort.entry);
    return table.entries.findLast(([known]) => this.equal(known, key, sort.index))?.[1] ?? table.rest;
  }
}
