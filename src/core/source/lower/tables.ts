/** The constructors and methods of `Set`, `Map` and `Table`. */
import * as B from "../../logic/build.js";
import {
  BOOL,
  hasForm,
  isScalar,
  listOf,
  mapOf,
  NEVER,
  payload,
  type Sort,
  setOf,
  type TableSort,
  tupleOf,
} from "../../logic/sort.js";
import { type Scope, unsupported, type Value } from "../context.js";
import { sortOf } from "../types.js";
import { ts } from "../typescript.js";
import { assignTo, binder, coerce, holding, isMutable, mismatch, temporary } from "./emit.js";
import { lower, lowerAs, lowerInto } from "./expressions.js";
import { formulaBody, lambdaOf } from "./lambdas.js";
import { truth } from "./operators.js";
import { into, keySort, load, type Reference, store, tableEntry } from "./places.js";

export function newTable(scope: Scope, node: ts.NewExpression, form: "set" | "map", expected?: Sort): Value {
  const tableOf = (index: Sort, value: Sort): TableSort => (form === "set" ? setOf(index) : mapOf(index, value));
  const [index, value] = node.typeArguments?.map((type) => sortOf(scope, type)) ?? [];
  const wanted = index
    ? tableOf(index, value!)
    : expected?.kind === "table" && expected.form === form
      ? expected
      : undefined;
  const argument = node.arguments?.[0];
  if (!argument) return { term: B.emptyTable(wanted ?? tableOf(NEVER, NEVER)), sort: wanted ?? tableOf(NEVER, NEVER) };

  const entry = form === "set" ? wanted?.index : tupleOf(wanted ? [wanted.index, payload(wanted.entry)] : []);
  const source = lower(scope, argument, ts.isArrayLiteralExpression(argument) ? entry && listOf(entry) : wanted);
  if (source.sort.kind === "table" && source.sort.form === form) {
    const sort = wanted ?? source.sort;
    return { term: coerce(scope, argument, source, sort), sort, borrowed: isMutable(sort.entry) ? "parts" : undefined };
  }
  if (source.sort.kind !== "list" || source.term.op !== "list") {
    throw unsupported(
      argument,
      "this way to fill a collection",
      "Give a literal list of entries, or another collection of the same kind.",
    );
  }
  const { item } = source.sort;
  if (form === "map" && item !== NEVER && !(hasForm(item, "tuple") && item.variants[0]!.fields.length === 2))
    throw mismatch(argument, item, "a list of pairs");
  const [keys = NEVER, values = NEVER] =
    form === "set" ? [item] : item.kind === "data" ? item.variants[0]!.fields.map((f) => f.sort) : [];
  const sort = wanted ?? tableOf(keys, values);
  const term = source.term.args.reduce((table, part) => {
    const key = coerce(scope, argument, { term: form === "set" ? part : B.field(part, 0, 0), sort: keys }, sort.index);
    if (form === "set") return B.store(table, key, B.TRUE);
    return B.store(
      table,
      key,
      B.some(sort.entry, coerce(scope, argument, { term: B.field(part, 0, 1), sort: values }, payload(sort.entry))),
    );
  }, B.emptyTable(sort));
  return { term, sort, borrowed: source.borrowed };
}

export function tableMethod(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  base: Reference,
  sort: TableSort,
): Value | undefined {
  const [first, second] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const table = base.term;
  const target = (node.expression as ts.PropertyAccessExpression).expression;
  const place = { ...base, depth: base.depth + 1 };
  if (name === "has") return load(scope, node, into(base, B.has(table, lowerAs(scope, first, keySort(sort))), BOOL));
  if (name === "add" && sort.form === "set") {
    store(scope, target, place, { term: B.store(table, lowerAs(scope, first, sort.index), B.TRUE), sort }, false);
  } else if (name === "set" && sort.form === "map") {
    const [key, value] = [lowerAs(scope, first, sort.index), lowerInto(scope, second, payload(sort.entry))];
    const term = B.store(table, key, B.some(sort.entry, value.term));
    store(scope, target, place, { term, sort, borrowed: holding([value]) }, !isScalar(value.sort));
  } else if (name === "clear") {
    store(scope, target, place, { term: B.emptyTable(sort), sort }, true);
  } else if (name === "delete") {
    const key = lowerAs(scope, first, keySort(sort));
    const had = temporary(scope, node, BOOL);
    assignTo(scope, node, had, B.has(table, key));
    store(
      scope,
      target,
      place,
      { term: B.store(table, key, sort.form === "set" ? B.FALSE : B.none(sort.entry)), sort },
      false,
    );
    return truth(had);
  } else {
    throw unsupported(
      node.expression,
      `\`${name}\` here`,
      "`keys`, `values` and `entries` are for the head of a `for…of` loop.",
    );
  }
  return undefined;
}

/** `set` and `every` of a `Table`; `get` is a place. */
export function totalMethod(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  base: Reference,
  sort: TableSort,
): Value | undefined {
  const [first, second] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const target = (node.expression as ts.PropertyAccessExpression).expression;
  if (name === "set") {
    store(scope, target, tableEntry(scope, base, sort, first), lowerInto(scope, second, sort.entry));
    return undefined;
  }
  if (name !== "every") throw unsupported(node.expression, `\`${name}\` here`);
  const { term } = load(scope, target, base);
  const key = binder(scope, "key", sort.index);
  const args = [
    { term: B.select(term, key), sort: sort.entry },
    { term: key, sort: sort.index },
  ];
  const inner = { ...scope, depth: scope.depth + 1 };
  return truth(formulaBody(inner, lambdaOf(first), args, BOOL, (body) => B.forall([key], body)));
}
