/** Concrete values, as counterexamples and runs show them. */
import * as B from "../../core/logic/build.js";
import type { DataSort, ListSort, OpaqueSort, Sort, TableSort } from "../../core/logic/sort.js";
import type { Term } from "../../core/logic/term.js";
import { showConstructor } from "../describe/term.js";

export type Value =
  | boolean
  | bigint
  | { readonly kind: "element"; readonly sort: OpaqueSort; readonly index: number }
  | { readonly kind: "data"; readonly sort: DataSort; readonly variant: number; readonly fields: readonly Value[] }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | TableValue;

/** `otherwise` is the entry at every index that `entries` leaves out; it is absent if they leave out none. */
export interface TableValue {
  readonly kind: "table";
  readonly sort: TableSort;
  readonly entries: readonly (readonly [Value, Value])[];
  readonly otherwise?: Value;
}

/** The value that evaluators give to unspecified terms. */
export function defaultValue(sort: Sort): Value {
  switch (sort.kind) {
    case "bool":
      return false;
    case "int":
      return 0n;
    case "opaque":
      return { kind: "element", sort, index: 0 };
    case "data":
      return { kind: "data", sort, variant: 0, fields: sort.variants[0]!.fields.map((f) => defaultValue(f.sort)) };
    case "list":
      return { kind: "list", items: [] };
    case "table":
      return { kind: "table", sort, entries: [], otherwise: defaultValue(sort.entry) };
  }
}

/** The value as a literal, such as `Map {Loc#0 → Val#1}`. */
export function showValue(value: Value): string {
  if (typeof value !== "object") return String(value);
  switch (value.kind) {
    case "element":
      return `${value.sort.name}#${value.index}`;
    case "list":
      return `[${value.items.map(showValue).join(", ")}]`;
    case "data":
      return showConstructor(value.sort, value.variant, value.fields.map(showValue));
    case "table":
      return showTable(value);
  }
}

function showTable({ sort, entries, otherwise }: TableValue): string {
  const present = (entry: Value): boolean =>
    sort.form === "total" ||
    entry === true ||
    (typeof entry === "object" && entry.kind === "data" && entry.variant === 1);
  const shown = entries
    .filter(([, entry]) => present(entry))
    .map(([index, entry]) => (sort.form === "set" ? showValue(index) : `${showValue(index)} → ${showValue(entry)}`));
  if (otherwise !== undefined && present(otherwise))
    shown.push(sort.form === "set" ? "…" : `… → ${showValue(otherwise)}`);
  return `${sort.form === "set" ? "Set " : sort.form === "map" ? "Map " : ""}{${shown.join(", ")}}`;
}

/** A term with this value. */
export function termOf(value: Value, sort: Sort): Term {
  if (typeof value !== "object") return typeof value === "boolean" ? B.bool(value) : B.int(value);
  switch (value.kind) {
    case "element":
      return B.element(value.sort, value.index);
    case "data":
      return B.construct(
        sort,
        value.variant,
        value.fields.map((f, i) => termOf(f, (sort as DataSort).variants[value.variant]!.fields[i]!.sort)),
      );
    case "list":
      return B.list(
        (sort as ListSort).item,
        value.items.map((item) => termOf(item, (sort as ListSort).item)),
      );
    case "table": {
      const { index, entry } = sort as TableSort;
      const base = B.constantTable(sort as TableSort, termOf(value.otherwise ?? defaultValue(entry), entry));
      return value.entries.reduce(
        (table, [key, item]) => B.store(table, termOf(key, index), termOf(item, entry)),
        base,
      );
    }
  }
}
