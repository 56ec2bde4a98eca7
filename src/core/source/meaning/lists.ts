/** What the methods of arrays compute. */
import * as B from "../../logic/build.js";
import { INT, type Sort } from "../../logic/sort.js";
import { boundVariable, type Term } from "../../logic/term.js";
import { widened } from "./conversions.js";
import { orUndefined } from "./parts.js";

export function minimum(a: Term, b: Term): Term {
  return B.ite(B.le(a, b), a, b);
}

export function maximum(a: Term, b: Term): Term {
  return B.ite(B.le(a, b), b, a);
}

function generated(size: Term, around: readonly Term[], item: (index: Term) => Term): Term {
  const i = boundVariable("i", INT, [size, ...around]);
  return B.generate(size, i, item(i));
}

export function concatenate(a: Term, b: Term): Term {
  if (b.op === "list") return b.args.reduce(B.push, a);
  if (a.op === "list" && a.args.length === 0) return b;
  const size = B.length(a);
  return generated(B.add(size, B.length(b)), [a, b], (i) => B.ite(B.lt(i, size), B.at(a, i), B.at(b, B.sub(i, size))));
}

/** The items from `start` up to, not including, `end`; both lie within the array. */
function section(items: Term, start: Term, end: Term): Term {
  return generated(maximum(B.sub(end, start), B.ZERO), [items, start], (i) => B.at(items, B.add(i, start)));
}

export function lastIndex(items: Term): Term {
  return B.sub(B.length(items), B.ONE);
}

export function withoutFirst(items: Term): Term {
  return section(items, B.ONE, B.length(items));
}

export function withoutLast(items: Term): Term {
  return section(items, B.ZERO, lastIndex(items));
}

/** JavaScript counts a negative position from the end. */
export function fromEnd(items: Term, position: Term): Term {
  return B.ite(B.lt(position, B.ZERO), B.add(B.length(items), position), position);
}

export function slice(items: Term, start?: Term, end?: Term): Term {
  const clamped = (position: Term): Term => minimum(maximum(fromEnd(items, position), B.ZERO), B.length(items));
  return start ? section(items, clamped(start), end ? clamped(end) : B.length(items)) : items;
}

export function reversed(items: Term): Term {
  return generated(B.length(items), [items], (i) => B.at(items, B.sub(lastIndex(items), i)));
}

export function itemOrUndefined(items: Term, item: Sort, index: Term): Term {
  const sort = orUndefined(item);
  return B.ite(B.inBounds(items, index), widened(B.at(items, index), item, sort), B.none(sort));
}

export function isEmpty(collection: Term): Term {
  if (collection.sort.kind !== "table") return B.eq(B.length(collection), B.ZERO);
  const key = boundVariable("k", collection.sort.index, [collection]);
  return B.forall([key], B.not(B.has(collection, key)));
}

/** A set or map without one key. */
export function without(table: Term, key: Term): Term {
  return B.store(
    table,
    key,
    table.sort.kind === "table" && table.sort.form === "map" ? B.none(table.sort.entry) : B.FALSE,
  );
}
