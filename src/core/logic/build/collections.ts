import { inRange } from "../range.js";
import { erase, INT, type ListSort, listOf, type Sort, showSort, type TableSort } from "../sort.js";
import { substitute } from "../substitute.js";
import { boundVariable, freeIn, internTerm, sortId, type Term, type Variable } from "../term.js";
import { add, int, intValue, le, lt, ONE, ZERO } from "./arithmetic.js";
import { and, expectSort, FALSE, ite, overBranches, TRUE } from "./boolean.js";
import { isSome, none, unspecified } from "./data.js";
import { eq } from "./equality.js";

function tableSort(term: Term): TableSort {
  if (term.sort.kind !== "table") throw new Error(`not a table: ${showSort(term.sort)}`);
  return term.sort;
}

function listSort(term: Term): ListSort {
  if (term.sort.kind !== "list") throw new Error(`not a list: ${showSort(term.sort)}`);
  return term.sort;
}

/** The table whose entry at `index` is `body`. A set or map made this way must be finite. */
export function tabulate(declared: TableSort, index: Variable, body: Term): Term {
  const sort = erase(declared);
  expectSort(index, sort.index);
  expectSort(body, sort.entry);
  const [source, key] = body.args;
  if (body.op === "select" && key === index && source!.sort === sort && !freeIn(source!).has(index)) return source!;
  const bound = freeIn(body).has(index) ? index : boundVariable("_", sort.index, [body]);
  return internTerm({ op: "tabulate", sort, args: [body], bound: [bound] }, `${sortId(sort)} ${bound.id}`);
}

export function constantTable(sort: TableSort, entry: Term): Term {
  return tabulate(sort, boundVariable("_", sort.index, [entry]), entry);
}

/** The empty set or map. */
export function emptyTable(sort: TableSort): Term {
  return constantTable(sort, sort.form === "set" ? FALSE : none(sort.entry));
}

/** The entry at a key. At an index outside the range of the keys, it is unspecified, and depends on the index alone. */
export function select(table: Term, index: Term): Term {
  const sort = tableSort(table);
  expectSort(index, sort.index);
  const [inner, key, entry] = table.args;
  const ifKey = (value: Term): Term => ite(inRange(index, sort.index), value, unspecified(sort.entry, index));
  if (table.op === "tabulate") return ifKey(substitute(inner!, new Map([[table.bound[0]!, index]])));
  if (table.op === "store") {
    const hit = eq(index, key!);
    if (hit === TRUE) return ifKey(entry!);
    if (hit === FALSE || table.pointwise) return ite(hit, ifKey(entry!), select(inner!, index));
  }
  if (table.op === "ite" && table.pointwise) return overBranches(table, `select ${index.id}`, (t) => select(t, index));
  return internTerm({ op: "select", sort: sort.entry, args: [table, index] });
}

export function store(table: Term, index: Term, entry: Term): Term {
  const sort = tableSort(table);
  expectSort(index, sort.index);
  expectSort(entry, sort.entry);
  if (table.op === "store" && table.args[1] === index) return store(table.args[0]!, index, entry);
  if (entry.op === "select" && entry.args[0] === table && entry.args[1] === index) return table;
  return internTerm({ op: "store", sort, args: [table, index, entry] });
}

/** Whether a set or map has this key. */
export function has(table: Term, key: Term): Term {
  return tableSort(table).form === "set" ? select(table, key) : isSome(select(table, key));
}

export function list(item: Sort, items: readonly Term[]): Term {
  const sort = listOf(erase(item));
  for (const term of items) expectSort(term, item);
  return internTerm({ op: "list", sort, args: items }, String(sortId(sort)));
}

/** The list of `body` for each `index` below `size`. It is empty if that is negative. */
export function generate(size: Term, index: Variable, body: Term): Term {
  expectSort(size, INT);
  if (freeIn(size).has(index)) {
    const renamed = boundVariable(index.short, index.declared, [size, body]);
    return generate(size, renamed, substitute(body, new Map([[index, renamed]])));
  }
  return internTerm({ op: "generate", sort: listOf(body.sort), args: [body, size], bound: [index] }, String(index.id));
}

/** Whether a number is not negative, by its form alone. The range of a variable may be the very thing to prove. */
function isCount(term: Term): boolean {
  const [a, b, c] = term.args as [Term, Term, Term];
  if (term.op === "add") return isCount(a) && isCount(b);
  if (term.op === "ite") return (isCount(b) || a === le(ZERO, b)) && (isCount(c) || a === le(c, ZERO));
  return term.op === "length" || (intValue(term) ?? -1n) >= 0n;
}

function atLeastZero(term: Term): Term {
  return term.depth < 12 && isCount(term) ? term : ite(le(ZERO, term), term, ZERO);
}

export function length(items: Term): Term {
  listSort(items);
  if (items.op === "list") return int(items.args.length);
  if (items.op === "generate") return atLeastZero(items.args[1]!);
  if (items.op === "update") return length(items.args[0]!);
  if (items.op === "push") return add(length(items.args[0]!), ONE);
  if (items.op === "ite") return overBranches(items, "length", length);
  return internTerm({ op: "length", sort: INT, args: [items] });
}

export function inBounds(items: Term, index: Term): Term {
  return and(le(ZERO, index), lt(index, length(items)));
}

/** The item at an index. Out of bounds it is unspecified, and depends on the index and the length alone. */
export function at(items: Term, index: Term): Term {
  const { item } = listSort(items);
  expectSort(index, INT);
  const [inner, second, third] = items.args;
  const position = intValue(index);
  const outside = (): Term => unspecified(item, index, length(items));
  if (items.op === "list" && position !== undefined && items.args[Number(position)])
    return items.args[Number(position)]!;
  if (items.op === "list" && items.pointwise) {
    return items.args.reduceRight((rest, term, i) => ite(eq(index, int(i)), term, rest), outside());
  }
  if (items.op === "generate") {
    return ite(
      and(le(ZERO, index), lt(index, second!)),
      substitute(inner!, new Map([[items.bound[0]!, index]])),
      outside(),
    );
  }
  if (items.op === "update") {
    const hit = eq(index, second!);
    if (hit === TRUE) return ite(inBounds(items, index), third!, outside());
    if (hit === FALSE || items.pointwise) return ite(and(hit, inBounds(items, index)), third!, at(inner!, index));
  }
  if (items.op === "push") {
    const hit = eq(index, length(inner!));
    if (hit === TRUE) return second!;
    if (items.pointwise) return ite(hit, second!, ite(inBounds(inner!, index), at(inner!, index), outside()));
  }
  if (items.op === "ite" && items.pointwise) return overBranches(items, `at ${index.id}`, (xs) => at(xs, index));
  return internTerm({ op: "at", sort: item, args: [items, index] });
}

/** The list with one item replaced. Out of bounds, nothing is replaced. */
export function update(items: Term, index: Term, item: Term): Term {
  expectSort(index, INT);
  expectSort(item, listSort(items).item);
  return internTerm({ op: "update", sort: items.sort, args: [items, index, item] });
}

export function push(items: Term, item: Term): Term {
  expectSort(item, listSort(items).item);
  if (items.op === "list") return list(item.sort, [...items.args, item]);
  return internTerm({ op: "push", sort: items.sort, args: [items, item] });
}
