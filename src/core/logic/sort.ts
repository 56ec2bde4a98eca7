/** Sorts. They are interned, so `===` compares them. */

interface Keyed {
  /** A canonical spelling, unique to the sort. */
  readonly key: string;
}
export interface BoolSort extends Keyed {
  readonly kind: "bool";
}
export interface IntSort extends Keyed {
  readonly kind: "int";
  readonly natural: boolean;
}
/** An uninterpreted sort with at least one value. Those of a heap class hold references. */
export interface OpaqueSort extends Keyed {
  readonly kind: "opaque";
  readonly name: string;
  readonly heap: boolean;
}
export interface Field {
  readonly name: string;
  readonly sort: Sort;
}
export interface Variant {
  readonly name: string;
  readonly fields: readonly Field[];
}
/** A non-recursive datatype. An option's variants are the absent one, then `some`. */
export interface DataSort extends Keyed {
  readonly kind: "data";
  readonly form: "enum" | "option" | "record" | "tuple" | "union";
  readonly variants: readonly Variant[];
  /** The property that tells a union's variants apart. */
  readonly tag?: string;
}
/** A function from `index` to `entry`. A set's entries are booleans and a map's are options; both are finite. */
export interface TableSort extends Keyed {
  readonly kind: "table";
  readonly form: "set" | "map" | "total";
  readonly index: Sort;
  readonly entry: Sort;
}
export interface ListSort extends Keyed {
  readonly kind: "list";
  readonly item: Sort;
}
export type Sort = BoolSort | IntSort | OpaqueSort | DataSort | TableSort | ListSort;
export type Absent = "null" | "undefined";

const interned = new Map<string, Sort>();

function intern<S extends Sort>(sort: S): S {
  const known = interned.get(sort.key);
  if (known) return known as S;
  interned.set(sort.key, sort);
  return sort;
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}

function data(form: DataSort["form"], variants: readonly Variant[], tag?: string): DataSort {
  const spell = (v: Variant): string =>
    `${JSON.stringify(v.name)}(${v.fields.map((f) => `${JSON.stringify(f.name)}:${f.sort.key}`).join()})`;
  const key = `${form}${tag === undefined ? "" : JSON.stringify(tag)}{${variants.map(spell).join()}}`;
  return intern({ kind: "data", key, form, variants, tag });
}

function table(form: TableSort["form"], index: Sort, entry: Sort): TableSort {
  return intern({ kind: "table", key: `${form}<${index.key},${entry.key}>`, form, index, entry });
}

export const BOOL: BoolSort = intern({ kind: "bool", key: "bool" });
export const INT: IntSort = intern({ kind: "int", key: "int", natural: false });
export const NAT: IntSort = intern({ kind: "int", key: "nat", natural: true });
export const TID: OpaqueSort = opaque("Tid");
/** The item sort of `[]` and the payload of a bare `null`: it converts to every sort. */
export const NEVER: OpaqueSort = intern({ kind: "opaque", key: "never", name: "never", heap: false });

export function opaque(name: string, heap = false): OpaqueSort {
  return intern({ kind: "opaque", key: `${heap ? "ref" : "sort"}${JSON.stringify(name)}`, name, heap });
}

export function enumOf(names: Iterable<string>): DataSort {
  return data("enum", [...new Set(names)].map((name) => ({ name, fields: [] })).sort(byName));
}

/** A bare `null` or `undefined` has only the one variant. */
export function optionOf(sort: Sort, absent: Absent, bare: boolean = sort === NEVER): DataSort {
  const present = bare ? [] : [{ name: "some", fields: [{ name: "value", sort }] }];
  return data("option", [{ name: absent, fields: [] }, ...present]);
}

export function recordOf(fields: readonly Field[]): DataSort {
  return data("record", [{ name: "record", fields: fields.toSorted(byName) }]);
}

export function tupleOf(sorts: readonly Sort[]): DataSort {
  return data("tuple", [{ name: "tuple", fields: sorts.map((sort, i) => ({ name: String(i), sort })) }]);
}

export function unionOf(tag: string, variants: readonly Variant[]): DataSort {
  return data("union", variants.map((v) => ({ name: v.name, fields: v.fields.toSorted(byName) })).sort(byName), tag);
}

export function setOf(member: Sort): TableSort {
  return table("set", member, BOOL);
}

export function mapOf(index: Sort, value: Sort): TableSort {
  return table("map", index, optionOf(value, "undefined", false));
}

export function totalOf(index: Sort, entry: Sort): TableSort {
  return table("total", index, entry);
}

export function listOf(item: Sort): ListSort {
  return intern({ kind: "list", key: `list<${item.key}>`, item });
}

export function hasForm<F extends DataSort["form"]>(sort: Sort, form: F): sort is DataSort & { form: F } {
  return sort.kind === "data" && sort.form === form;
}

/** What an option holds when it is present. */
export function payload(option: Sort): Sort {
  if (!hasForm(option, "option")) throw new Error(`not an option: ${option.key}`);
  return option.variants[1]?.fields[0]?.sort ?? NEVER;
}

/** The sorts directly inside a sort. */
export function partsOf(sort: Sort): Sort[] {
  if (hasForm(sort, "option")) return [payload(sort)];
  if (sort.kind === "data") return sort.variants.flatMap((v) => v.fields.map((f) => f.sort));
  if (sort.kind === "table") return [sort.index, sort.entry];
  return sort.kind === "list" ? [sort.item] : [];
}

export function containsSort(sort: Sort, test: (part: Sort) => boolean): boolean {
  return test(sort) || partsOf(sort).some((part) => containsSort(part, test));
}

/** One machine word: a value that a single access can read or write. */
export function isScalar(sort: Sort): boolean {
  if (sort.kind === "table" || sort.kind === "list") return false;
  return (
    sort.kind !== "data" || sort.variants.every((v) => v.fields.length <= 1 && v.fields.every((f) => isScalar(f.sort)))
  );
}

/** Whether JavaScript would hold values of the sort by reference. */
export function isMutable(sort: Sort): boolean {
  return containsSort(
    sort,
    (s) => s.kind === "list" || s.kind === "table" || (s.kind === "data" && s.form !== "enum" && s.form !== "option"),
  );
}

const erased = new Map<Sort, Sort>();

/**
 * The sort that terms of a declared sort have: `Nat` is an `Int` with a range, which `inRange` states.
 * A total table keeps a `Nat` index, since its entries at negative indices do not exist.
 */
export function erase<S extends Sort>(sort: S): S {
  let result = erased.get(sort);
  if (!result) {
    result = eraseOnce(sort);
    erased.set(sort, result);
  }
  return result as S;
}

function eraseOnce(sort: Sort): Sort {
  switch (sort.kind) {
    case "int":
      return INT;
    case "list":
      return listOf(erase(sort.item));
    case "table":
      return table(sort.form, sort.form === "total" ? sort.index : erase(sort.index), erase(sort.entry));
    case "data": {
      const fields = (v: Variant): Field[] => v.fields.map((f) => ({ name: f.name, sort: erase(f.sort) }));
      return data(
        sort.form,
        sort.variants.map((v) => ({ name: v.name, fields: fields(v) })),
        sort.tag,
      );
    }
    default:
      return sort;
  }
}

/** The sort as a model would write it. */
export function showSort(sort: Sort): string {
  switch (sort.kind) {
    case "bool":
      return "boolean";
    case "int":
      return sort.natural ? "Nat" : "Int";
    case "opaque":
      return sort.name;
    case "list":
      return showSort(sort.item).includes(" | ") ? `(${showSort(sort.item)})[]` : `${showSort(sort.item)}[]`;
    case "table":
      if (sort.form === "set") return `Set<${showSort(sort.index)}>`;
      if (sort.form === "map") return `Map<${showSort(sort.index)}, ${showSort(payload(sort.entry))}>`;
      return `Record<${showSort(sort.index)}, ${showSort(sort.entry)}>`;
    case "data":
      return showData(sort);
  }
}

function showData(sort: DataSort): string {
  const first = sort.variants[0]!;
  const fields = (v: Variant): string[] => v.fields.map((f) => `${f.name}: ${showSort(f.sort)}`);
  switch (sort.form) {
    case "enum":
      return sort.variants.map((v) => JSON.stringify(v.name)).join(" | ");
    case "option":
      return payload(sort) === NEVER ? first.name : `${showSort(payload(sort))} | ${first.name}`;
    case "tuple":
      return `[${first.fields.map((f) => showSort(f.sort)).join(", ")}]`;
    case "record":
      return `{ ${fields(first).join("; ")} }`;
    case "union":
      return sort.variants
        .map((v) => `{ ${[`${sort.tag}: ${JSON.stringify(v.name)}`, ...fields(v)].join("; ")} }`)
        .join(" | ");
  }
}
