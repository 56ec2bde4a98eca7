/** The methods of arrays, sets, maps and tables. Each looks at its receiver after its arguments have run. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import {
  BOOL,
  erase,
  INT,
  isScalar,
  type ListSort,
  listOf,
  NAT,
  payload,
  type Sort,
  type TableSort,
} from "../../logic/sort.js";
import { boundVariable, type Term, type Variable } from "../../logic/term.js";
import { equality, joinAll, widened } from "../meaning/conversions.js";
import { inheritedGap } from "../meaning/gaps.js";
import * as L from "../meaning/lists.js";
import { keying, orUndefined } from "../meaning/parts.js";
import { after, bind, compute, plain, REPLACE, read } from "../nodes.js";
import { textOf, unsupported } from "../positions.js";
import { type Domain, make, type Node, type Operator, type Value } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Hint } from "../unit.js";
import { everyEntry, overItems } from "./callbacks.js";
import { converted, widen } from "./convert.js";
import { expression, into } from "./expressions.js";
import { entry, extend, hintOf, load, type Place, store } from "./places.js";
import { hidden, type Scope } from "./scope.js";

/** A call of a method. */
export interface Invocation {
  readonly node: ts.CallExpression;
  readonly name: string;
  /** The receiver, and its syntax. */
  readonly base: Place;
  readonly target: ts.Expression;
}

export function arrayMethod(scope: Scope, invocation: Invocation, sort: ListSort, hint?: Hint): Node {
  const { node, name, base, target } = invocation;
  const [first, second] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const many = !isScalar(sort.item);
  const whole = (result: Sort, operator: Operator, ...operands: Node[]): Node =>
    load(
      target,
      extend(
        base,
        { ...operator, operands, sort: result },
        base.guessed || (result !== sort && result.kind === "list"),
      ),
      true,
    );
  switch (name) {
    case "push":
    case "unshift": {
      const added = node.arguments.map((argument) => into(scope, argument, hintOf(base, sort.item)));
      const grown = (items: Term, ...more: Term[]): Term =>
        name === "push" ? L.concatenate(items, B.list(sort.item, more)) : L.concatenate(B.list(sort.item, more), items);
      return store(target, base, added, {
        next: plain(grown, ["whole", ...added.map(() => "item" as const)]),
        result: plain((items) => B.add(B.length(items!), B.int(added.length))),
        ...{ sort: NAT, guessed: true, inPlace: true, many: many || name === "unshift" || added.length > 1 },
      });
    }
    case "pop":
    case "shift":
      return store(target, base, [], {
        next: plain(name === "pop" ? L.withoutLast : L.withoutFirst, ["whole"]),
        result: plain(
          (items) => L.itemOrUndefined(items!, sort.item, name === "pop" ? L.lastIndex(items!) : B.ZERO),
          ["part"],
        ),
        ...{ sort: orUndefined(sort.item), guessed: base.guessed, inPlace: true, many: many || name === "shift" },
      });
    case "at": {
      const at = plain((items, i) => L.itemOrUndefined(items!, sort.item, L.fromEnd(items!, i!)), ["part"]);
      return load(
        node,
        extend(base, { ...at, operands: [into(scope, first, INT)], sort: orUndefined(sort.item) }),
        true,
      );
    }
    case "slice":
      return whole(sort, plain(L.slice, ["items"]), ...node.arguments.map((argument) => into(scope, argument, INT)));
    case "toReversed":
      return whole(sort, plain(L.reversed, ["items"]));
    case "concat": {
      const others = node.arguments
        .map((argument) => expression(scope, argument, { sort, firm: false }))
        .map((other) => (other.sort.kind === "list" ? other : converted(other, splitAbsent(other.sort).core)));
      const all = joinAll(node, [sort, ...others.map((other) => other.sort)]);
      const joined = (items: Term, ...rest: Term[]): Term => rest.reduce(L.concatenate, widened(items, sort, all));
      return whole(
        all,
        plain(
          joined,
          [sort, ...others].map(() => "items"),
        ),
        ...others.map((other) => widen(other, all)),
      );
    }
    case "with": {
      const [index, item] = [into(scope, first, INT), expression(scope, second, { sort: sort.item, firm: false })];
      const all = listOf(joinAll(node, [sort.item, item.sort]));
      const fits = (items: Value, i: Value): Term => B.inBounds(items.term, L.fromEnd(items.term, i.term));
      const domain: Domain = {
        ...{ reason: "index", source: node, text: () => `${textOf(first)} is in bounds` },
        ...{ holds: fits, always: true },
      };
      const replaced = (items: Term, i: Term, it: Term): Term =>
        B.ite(
          B.inBounds(items, L.fromEnd(items, i)),
          B.update(widened(items, sort, all), L.fromEnd(items, i), it),
          B.unspecified(all),
        );
      return whole(all, { ...plain(replaced, ["items", undefined, "item"]), domain }, index, widen(item, all.item));
    }
    case "includes":
    case "indexOf": {
      const sought = expression(scope, first, hintOf(base, sort.item));
      const same = equality(node, sort.item, sought.sort);
      const flags = (items: Value, it: Value, close: (i: Variable, hit: Term) => Term): Term => {
        const i = boundVariable("i", NAT, [items.term, items.gap, it.term, it.gap]);
        return close(i, same({ term: B.at(items.term, i), gap: inheritedGap(["part"], [items]) }, it));
      };
      if (name === "includes") {
        const value = (items: Value, it: Value): Term =>
          flags(items, it, (i, hit) => B.exists([i], B.and(B.lt(i, B.length(items.term)), hit)));
        return whole(BOOL, { value, tests: true }, sought);
      }
      const hits = (items: Value, it: Value): Term =>
        flags(items, it, (i, hit) => B.generate(B.length(items.term), i, hit));
      return firstIndex(scope, node, whole(listOf(BOOL), { value: hits }, sought));
    }
    case "every":
    case "some":
    case "map":
      return overItems(scope, node, name, load(target, base), sort, hint);
  }
  throw unsupported(node.expression, `the array method \`${name}\``);
}

/** A finite array has a first true entry or none, so the choice needs no witness. */
function firstIndex(scope: Scope, node: ts.Node, hits: Node): Node {
  if (scope.context.formula) throw unsupported(node, "`indexOf` in a formula", "Use `includes` or `exists`.");
  const [held, bound] = [hidden(scope, hits), hidden(scope, { sort: INT }, "index")];
  const isFirst = (flags: Term, index: Term): Term => {
    const i = boundVariable("i", NAT, [flags, index]);
    const noneBelow = (end: Term): Term => B.forall([i], B.implies(B.lt(i, end), B.not(B.at(flags, i))));
    return B.or(
      B.and(B.eq(index, B.int(-1)), noneBelow(B.length(flags))),
      B.and(B.inBounds(flags, index), B.at(flags, index), noneBelow(index)),
    );
  };
  const such = compute(node, BOOL, isFirst, read(node, held), read(node, bound));
  return after([bind(node, held, hits)], make("choose", node, INT, { bound, such, origin: "choose" }));
}

export function tableMethod(scope: Scope, { node, name, base, target }: Invocation, sort: TableSort): Node {
  const [first, second] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const change = (next: Operator, operands: readonly Node[], many: boolean): Node =>
    store(target, base, operands, { next, many, inPlace: true });
  const method = `${sort.form} ${name}`;
  switch (method) {
    case "total set": {
      const place = entry(scope, base, sort, first);
      return store(target, place, [into(scope, second, hintOf(place))], { ...REPLACE, many: !isScalar(sort.entry) });
    }
    case "total every":
      return everyEntry(scope, node, load(target, base), sort);
    case "set add":
      return change(
        plain((set, key) => B.store(set!, key!, B.TRUE), ["whole", "item"]),
        [into(scope, first, hintOf(base, sort.index))],
        false,
      );
    case "map set": {
      const operands = [
        into(scope, first, hintOf(base, sort.index)),
        into(scope, second, hintOf(base, payload(sort.entry))),
      ];
      const next = plain(
        (map, key, value) => B.store(map!, key!, B.some(sort.entry, value!)),
        ["whole", "item", "item"],
      );
      return change(next, operands, !isScalar(payload(sort.entry)));
    }
    case "set clear":
    case "map clear":
      return change(
        plain(() => B.emptyTable(sort)),
        [],
        true,
      );
  }
  if (sort.form === "total" || (name !== "has" && name !== "delete"))
    throw unsupported(
      node.expression,
      `\`${name}\` here`,
      "`keys`, `values` and `entries` are for the head of a `for…of` loop.",
    );
  // Looking a key up asks nothing of it: one of a wider sort, such as a negative number, is merely missing.
  const key = expression(scope, first, hintOf(base, sort.index));
  const index = keying(key, erase(sort).index);
  const has: Operator = {
    value: (table, k) => B.and(index(k!).fits, B.has(table!.term, index(k!).term)),
    tests: true,
  };
  if (name === "has") return load(node, extend(base, { ...has, operands: [key], sort: BOOL }));
  const next: Operator = {
    keeps: ["whole"],
    value: (table, k) => B.ite(index(k!).fits, L.without(table!.term, index(k!).term), table!.term),
  };
  return store(target, base, [key], { next, result: has, sort: BOOL, inPlace: true, many: false });
}
