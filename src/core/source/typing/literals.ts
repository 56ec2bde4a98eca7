/** Numbers, and arrays, records, sets and maps that are written out. A hint may widen their parts, and never narrows one. */
import * as B from "../../logic/build.js";
import { join, splitAbsent } from "../../logic/convert.js";
import {
  enumOf,
  erase,
  hasForm,
  listOf,
  mapOf,
  NEVER,
  payload,
  recordOf,
  type Sort,
  setOf,
  type TableSort,
  totalOf,
  tupleOf,
} from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import { mismatch } from "../meaning/conversions.js";
import { concatenate } from "../meaning/lists.js";
import { apply, plain } from "../nodes.js";
import { refuse, unsupported } from "../positions.js";
import { nameOf } from "../resolve/names.js";
import type { Node } from "../tree.js";
import { ts } from "../typescript.js";
import type { Hint } from "../unit.js";
import { commonSort, converted, firmly, widen, within } from "./convert.js";
import { expression } from "./expressions.js";
import type { Scope } from "./scope.js";
import { sortOf } from "./types.js";

/** Read exactly from its text: TypeScript's own value is a rounded double. */
export function integer(node: ts.NumericLiteral): bigint {
  const text = node.getText().replaceAll("_", "");
  const decimal = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i.exec(text);
  if (!decimal && /^0[box]/i.test(text)) return BigInt(text);
  if (decimal) {
    const [, whole = "", fraction = "", exponent = "0"] = decimal;
    const [digits, shift] = [BigInt(`0${whole}${fraction}`), BigInt(Number(exponent) - fraction.length)];
    if (shift >= 0n) return digits * 10n ** shift;
    if (digits % 10n ** -shift === 0n) return digits / 10n ** -shift;
  }
  throw refuse("not-an-integer", node, `${text} is not an integer`, "Numbers in a model are unbounded integers.");
}

/** Spreading takes a value's parts at once, whatever happens to it later. */
function spread(node: Node): Node {
  return apply(
    node.source,
    node.sort,
    plain((term) => term!, ["items"]),
    [node],
  );
}

/** A hint that an array literal is a tuple, and says nothing of its items. */
export const ANY_TUPLE: Hint = { sort: tupleOf([]), firm: false };

export function arrayLiteral(scope: Scope, node: ts.ArrayLiteralExpression, hint: Hint | undefined): Node {
  const expected = hint && splitAbsent(hint.sort).core;
  if (expected && hasForm(expected, "tuple") && !node.elements.some(ts.isSpreadElement)) {
    const { fields } = expected.variants[0]!;
    const parts = node.elements.map((item, i) =>
      expression(
        scope,
        item,
        within(hint, () => fields[i]?.sort),
      ),
    );
    const sort = tupleOf(parts.map((part) => part.sort));
    return apply(
      node,
      sort,
      plain(
        (...terms) => B.construct(sort, 0, terms),
        parts.map(() => "item"),
      ),
      parts,
    );
  }
  const wanted = within(hint, (sort) => (sort.kind === "list" ? sort.item : undefined));
  const spreads = node.elements.map(ts.isSpreadElement);
  const parts = node.elements.map((item) => {
    if (!ts.isSpreadElement(item)) return expression(scope, item, wanted);
    const items = expression(scope, item.expression, hint);
    if (items.sort.kind !== "list") throw mismatch(item.expression, items.sort, "an array");
    return spread(items);
  });
  const sorts = parts.map(({ sort }, i) => (spreads[i] && sort.kind === "list" ? sort.item : sort));
  const item = commonSort(node, sorts, wanted?.sort);
  const build = (...terms: Term[]): Term =>
    terms.reduce((items, term, i) => (spreads[i] ? concatenate(items, term) : B.push(items, term)), B.list(item, []));
  const keeps = spreads.map((is) => (is ? "items" : "item"));
  const made = apply(
    node,
    listOf(item),
    plain(build, keeps),
    parts.map((part, i) => widen(part, spreads[i] ? listOf(item) : item)),
  );
  return { ...made, guessed: made.guessed || !sorts.includes(item) };
}

export function objectLiteral(scope: Scope, node: ts.ObjectLiteralExpression, hint: Hint | undefined): Node {
  const args: Node[] = [];
  /** For each name, its last value: an argument, or the field at a position of one. */
  const parts = new Map<string, { sort: Sort; arg: number; position?: number }>();
  /** The tag, if it is a literal or known by now, and no later member can replace it. */
  const variantOf = (tag: string | undefined): Sort | undefined => {
    const last = node.properties.findLastIndex((it) => ts.isSpreadAssignment(it) || nameOf(it) === tag);
    const [member] = node.properties.slice(last);
    if (last < args.length) return parts.get(tag ?? "")?.sort;
    return ts.isPropertyAssignment(member!) && ts.isStringLiteralLike(member.initializer)
      ? enumOf([member.initializer.text])
      : undefined;
  };
  const wanted = (name: string): Hint | undefined =>
    within(hint, (sort) => {
      if (sort.kind !== "data") return sort.kind === "table" ? sort.entry : undefined;
      if (name === sort.tag) return enumOf(sort.variants.map((v) => v.name));
      const known = sort.variants.filter((v) => variantOf(sort.tag) === enumOf([v.name]));
      const [first, ...more] = (known.length > 0 ? known : sort.variants).flatMap((v) =>
        v.fields.filter((f) => f.name === name),
      );
      return more.reduce<Sort | undefined>((all, field) => all && join(all, field.sort), first?.sort);
    });
  for (const member of node.properties) {
    if (ts.isSpreadAssignment(member)) {
      const source = expression(scope, member.expression);
      if (!hasForm(source.sort, "record")) throw mismatch(member.expression, source.sort, "a record");
      for (const [position, { name, sort }] of source.sort.variants[0]!.fields.entries())
        parts.set(name, { sort, arg: args.length, position });
      args.push(spread(source));
    } else {
      const name = nameOf(member);
      const syntax = ts.isPropertyAssignment(member) ? member.initializer : (member.name as ts.Identifier);
      args.push(expression(scope, syntax, wanted(name)));
      parts.set(name, { sort: args.at(-1)!.sort, arg: args.length - 1 });
    }
  }
  const sort = recordOf([...parts].map(([name, part]) => ({ name, sort: part.sort })));
  const fields = sort.variants[0]!.fields;
  const build = (...terms: Term[]): Term =>
    B.construct(
      sort,
      0,
      fields.map(({ name }) => {
        const { arg, position } = parts.get(name)!;
        return position === undefined ? terms[arg]! : B.field(terms[arg]!, 0, position);
      }),
    );
  const keeps = node.properties.map((member) => (ts.isSpreadAssignment(member) ? "items" : "item"));
  const names = node.properties.map((member) => (member.name as ts.Identifier | undefined)?.text);
  const record = apply(node, sort, { ...plain(build, keeps), fields: names }, args);
  const expected = hint && splitAbsent(hint.sort).core;
  if (expected?.kind !== "table" || expected.form !== "total" || !hasForm(expected.index, "enum")) return record;

  if (expected.index !== enumOf(parts.keys())) throw unsupported(node, "a Record literal without all its keys");
  const entry = commonSort(
    node,
    fields.map((f) => f.sort),
    expected.entry,
  );
  const [table, alike] = [totalOf(expected.index, entry), recordOf(fields.map(({ name }) => ({ name, sort: entry })))];
  const entries = (term: Term): Term =>
    fields.reduce(
      (all, { name }, i) => B.store(all, B.member(table.index, name), B.field(term, 0, i)),
      B.constantTable(table, B.field(term, 0, 0)),
    );
  return apply(node, table, plain(entries, ["whole"]), [widen(record, alike)]);
}

/** `new Set(…)` or `new Map(…)`. */
export function newTable(scope: Scope, node: ts.NewExpression, form: "set" | "map", hint?: Hint): Node {
  const tableOf = (index: Sort, value: Sort): TableSort => (form === "set" ? setOf(index) : mapOf(index, value));
  const entryOf = (sort: TableSort): Sort => (form === "set" ? sort.index : tupleOf([sort.index, payload(sort.entry)]));
  const [index, value] = node.typeArguments?.map((type) => sortOf(scope, type)) ?? [];
  const written = index && tableOf(index, value ?? NEVER);
  const wanted = written
    ? firmly(written)
    : within(hint, (sort) => (sort.kind === "table" && sort.form === form ? sort : undefined));
  const done = (made: Node): Node => (written ? converted(made, written) : made);
  const argument = node.arguments?.[0];
  if (!argument) {
    const sort = (wanted?.sort as TableSort | undefined) ?? tableOf(NEVER, NEVER);
    return {
      ...apply(
        node,
        sort,
        plain(() => B.emptyTable(sort)),
        [],
      ),
      guessed: !wanted?.firm,
    };
  }
  const entry = within(wanted, (sort) => entryOf(sort as TableSort)) ?? (form === "map" ? ANY_TUPLE : undefined);
  const source = expression(
    scope,
    argument,
    ts.isArrayLiteralExpression(argument) ? entry && { ...entry, sort: listOf(entry.sort) } : wanted,
  );
  if (source.sort.kind === "table" && source.sort.form === form) return done(spread(source));

  const hopeless = (): Error =>
    unsupported(
      argument,
      "this way to fill a collection",
      "Give a literal list of entries, or another collection of the same kind.",
    );
  if (source.sort.kind !== "list") throw hopeless();
  const own = source.sort.item === ANY_TUPLE.sort ? tupleOf([NEVER, NEVER]) : source.sort.item;
  const item = source.guessed && own !== entry?.sort ? erase(own) : own;
  if (form === "map" && !(hasForm(item, "tuple") && item.variants[0]!.fields.length === 2))
    throw mismatch(argument, item, "a list of pairs");
  const [keys, values] = form === "map" && item.kind === "data" ? item.variants[0]!.fields.map((f) => f.sort) : [item];
  const sort = tableOf(keys!, values!);
  const fill = (items: Term): Term => {
    if (items.op !== "list") throw hopeless();
    const add = (table: Term, it: Term): Term =>
      form === "set"
        ? B.store(table, it, B.TRUE)
        : B.store(table, B.field(it, 0, 0), B.some(sort.entry, B.field(it, 0, 1)));
    return items.args.reduce(add, B.emptyTable(sort));
  };
  return done(apply(node, sort, plain(fill, [form === "set" ? "items" : "entries"]), [source]));
}
