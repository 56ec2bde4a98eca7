/** What follows from sets and maps being finite, as formulas. */
import { and, at, exists, field, forall, has, implies, le, length, lt, select, sub, TRUE, ZERO } from "./build.js";
import { everyField, everyPart } from "./range.js";
import { INT, NAT, type Sort, type TableSort } from "./sort.js";
import { boundVariable, type Term } from "./term.js";

export function isSetOrMap(sort: Sort): sort is TableSort {
  return sort.kind === "table" && sort.form !== "total";
}

/** That `holds` is true of each set and map in a value, at any depth. */
function everySet(value: Term, holds: (table: Term, index: Sort) => Term): Term {
  return everyPart(value, value.sort, isSetOrMap, (table) => {
    const { index } = table.sort as TableSort;
    const key = boundVariable("k", index, [table]);
    const inside = and(everySet(key, holds), everySet(select(table, key), holds));
    return and(holds(table, index), forall([key], implies(has(table, key), inside)));
  });
}

/** That the numbers and lengths in a value lie within a bound. Those of a total table need not. */
function within(value: Term, bound: Term): Term {
  const { sort } = value;
  if (sort.kind === "int") return and(lt(sub(ZERO, bound), value), lt(value, bound));
  if (sort.kind === "data") return everyField(value, (part) => within(part, bound));
  if (sort.kind === "list") {
    const i = boundVariable("i", NAT, [value]);
    return and(lt(length(value), bound), forall([i], implies(lt(i, length(value)), within(at(value, i), bound))));
  }
  if (!isSetOrMap(sort)) return TRUE;
  const key = boundVariable("k", sort.index, [value]);
  return forall([key], implies(has(value, key), and(within(key, bound), within(select(value, key), bound))));
}

/** That the keys of each set and map in a value lie within some bound. */
export function hasBoundedKeys(value: Term): Term {
  return everySet(value, (table, index) => {
    const [bound, key] = [boundVariable("bound", INT, [table]), boundVariable("k", index, [table])];
    return exists([bound], forall([key], implies(has(table, key), within(key, bound))));
  });
}

/** The numbers that a value holds outside collections, and the lengths of its lists. */
function coordinates(value: Term): Term[] {
  const { sort } = value;
  if (sort.kind === "data")
    return sort.variants.flatMap(({ fields }, v) => fields.flatMap((_, i) => coordinates(field(value, v, i))));
  return sort.kind === "int" ? [value] : sort.kind === "list" ? [length(value)] : [];
}

/** That each set and map in a value, unless it is empty, has a least and a greatest key by each coordinate. */
export function hasExtremeKeys(value: Term): Term {
  return everySet(value, (table, index) => {
    const [end, key] = [boundVariable("end", index, [table]), boundVariable("k", index, [table])];
    const ends = coordinates(end);
    const orders = coordinates(key).flatMap((n, i) => [le(n, ends[i]!), le(ends[i]!, n)]);
    return and(
      ...orders.map((order) => exists([end], forall([key], implies(has(table, key), and(has(table, end), order))))),
    );
  });
}
