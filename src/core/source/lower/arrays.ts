/** The methods of arrays. */
import * as B from "../../logic/build.js";
import { join } from "../../logic/convert.js";
import { BOOL, INT, isScalar, type ListSort, listOf, NAT, type Sort } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { boundVariable, type Term, type Variable } from "../../logic/term.js";
import { placeOf, type Scope, textOf, unsupported, type Value } from "../context.js";
import { UNDEFINED } from "../types.js";
import type { ts } from "../typescript.js";
import { binder, checkAt, demand, hold, holding, isMutable, temporary, widen } from "./emit.js";
import { lower, lowerAs, lowerInto } from "./expressions.js";
import { formulaBody, lambdaOf, pointwise } from "./lambdas.js";
import { equality, truth } from "./operators.js";
import { into, load, type Reference, store } from "./places.js";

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
export function section(items: Term, start: Term, end: Term): Term {
  return generated(maximum(B.sub(end, start), B.ZERO), [items, start], (i) => B.at(items, B.add(i, start)));
}

/** JavaScript counts a negative position from the end. */
function fromEnd(items: Term, position: Term): Term {
  return B.ite(B.lt(position, B.ZERO), B.add(B.length(items), position), position);
}

function itemOrUndefined(items: Term, item: Sort, index: Term): Value {
  const sort = join(item, UNDEFINED)!;
  return {
    term: B.ite(B.inBounds(items, index), widen({ term: B.at(items, index), sort: item }, sort), B.none(sort)),
    sort,
  };
}

export function arrayMethod(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  base: Reference,
  sort: ListSort,
  expected?: Sort,
): Value {
  const items = base.term;
  const target = (node.expression as ts.PropertyAccessExpression).expression;
  const change = (next: Term, parts: readonly Value[], many: boolean): void =>
    store(
      scope,
      target,
      { ...base, depth: base.depth + 1 },
      { term: next, sort, borrowed: holding(parts) },
      many || !isScalar(sort.item),
    );
  if (name === "push" || name === "unshift") {
    const parts = node.arguments.map((argument) => lowerInto(scope, argument, sort.item));
    const added = B.list(
      sort.item,
      parts.map((part) => part.term),
    );
    change(
      name === "push" ? concatenate(items, added) : concatenate(added, items),
      parts,
      name === "unshift" || parts.length > 1,
    );
    return { term: hold(scope, node, B.length(items)), sort: NAT };
  }
  if (name === "pop" || name === "shift") {
    const [size, last] = [B.length(items), B.sub(B.length(items), B.ONE)];
    const taken = itemOrUndefined(items, sort.item, name === "pop" ? last : B.ZERO);
    const held = temporary(scope, node, taken.term.sort);
    scope.out.push({ kind: "assign", target: held, value: taken.term, place: placeOf(node) });
    change(name === "pop" ? section(items, B.ZERO, last) : section(items, B.ONE, size), [], name === "shift");
    return { term: held, sort: taken.sort, borrowed: isMutable(sort.item) ? "whole" : undefined };
  }
  if (name === "at") {
    const item = itemOrUndefined(items, sort.item, fromEnd(items, lowerAs(scope, node.arguments[0]!, INT)));
    return load(scope, node, into(base, item.term, item.sort), true);
  }
  return wholeArrayMethod(scope, node, name, load(scope, target, base).term, sort, expected);
}

function wholeArrayMethod(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  items: Term,
  sort: ListSort,
  expected?: Sort,
): Value {
  const [first, second] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const size = B.length(items);
  const copy = (term: Term): Value => ({ term, sort, borrowed: isMutable(sort.item) ? "parts" : undefined });
  const inner = { ...scope, depth: scope.depth + 1 };
  const i = binder(scope, "i", NAT);
  const each = [
    { term: B.at(items, i), sort: sort.item },
    { term: i, sort: NAT },
  ];
  switch (name) {
    case "slice": {
      const position = (argument: ts.Expression | undefined, otherwise: Term): Term =>
        argument ? minimum(maximum(fromEnd(items, lowerAs(scope, argument, INT)), B.ZERO), size) : otherwise;
      return copy(first ? section(items, position(first, B.ZERO), position(second, size)) : items);
    }
    case "concat":
      return copy(node.arguments.reduce((all, argument) => concatenate(all, lowerAs(scope, argument, sort)), items));
    case "toReversed":
      return copy(generated(size, [items], (index) => B.at(items, B.sub(B.sub(size, B.ONE), index))));
    case "with": {
      const index = fromEnd(items, lowerAs(scope, first, INT));
      const item = lowerAs(scope, second, sort.item);
      demand(scope, checkAt(node, "index", B.inBounds(items, index), `${textOf(first)} is in bounds`));
      return copy(B.ite(B.inBounds(items, index), B.update(items, index, item), B.unspecified(sort)));
    }
    case "includes":
    case "indexOf": {
      const found = B.and(B.lt(i, size), equality(node, each[0]!, lower(scope, first, sort.item)));
      return name === "includes" ? truth(B.exists([i], found)) : firstIndex(scope, node, i, found);
    }
    case "every":
      return truth(
        formulaBody(inner, lambdaOf(first), each, BOOL, (body) => B.forall([i], B.implies(B.lt(i, size), body))),
      );
    case "some":
      return truth(
        formulaBody(inner, lambdaOf(first), each, BOOL, (body) => B.exists([i], B.and(B.lt(i, size), body))),
      );
    case "map":
      return mapped(inner, lambdaOf(first), size, i, each, expected);
  }
  throw unsupported(node.expression, `the array method \`${name}\``);
}

/** The list of a function's values at the indices below `size`. */
export function mapped(
  scope: Scope,
  lambda: ts.Expression,
  size: Term,
  i: Variable,
  args: readonly Value[],
  expected?: Sort,
): Value {
  const wanted = expected?.kind === "list" ? expected.item : undefined;
  const made = pointwise(scope, lambdaOf(lambda), args, wanted, i, B.lt(i, size), (item) =>
    B.generate(size, i, item.term),
  );
  return { term: made.term, sort: listOf(made.sort), borrowed: made.borrowed };
}

function firstIndex(scope: Scope, node: ts.Node, i: Variable, found: Term): Value {
  if (scope.mode === "formula") throw unsupported(node, "`indexOf` in a formula", "Use `includes` or `exists`.");
  const index = temporary(scope, node, INT, "index");
  const missing = B.and(B.eq(index, B.int(-1)), B.not(B.exists([i], found)));
  const first = B.and(
    B.le(B.ZERO, index),
    substitute(found, new Map([[i, index]])),
    B.forall([i], B.implies(B.lt(i, index), B.not(found))),
  );
  // A finite array has a first occurrence or none, so the choice needs no witness.
  scope.out.push({ kind: "choose", target: index, such: B.or(missing, first), origin: "choose", place: placeOf(node) });
  return { term: index, sort: INT };
}
