/** Functions written in place that run for many values: those of quantifiers, `choose`, `tabulate`, `map` and `every`. */
import * as B from "../../logic/build.js";
import { everyPart } from "../../logic/range.js";
import {
  BOOL,
  containsSort,
  erase,
  INT,
  type ListSort,
  listOf,
  NAT,
  type Sort,
  type TableSort,
  totalOf,
} from "../../logic/sort.js";
import { type Term, variable } from "../../logic/term.js";
import { type Deed, effectsOf } from "../effects.js";
import { includes } from "../meaning/conversions.js";
import { maximum } from "../meaning/lists.js";
import { UNDEFINED } from "../meaning/parts.js";
import { after, anyValue, apply, bind, compute, given, plain, read, truth } from "../nodes.js";
import { placeOf, refuse, textOf } from "../positions.js";
import { nameOf, withoutParentheses, wordCalled } from "../resolve/names.js";
import { type Local, make, type Node, type Of, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { Hint, Lambda } from "../unit.js";
import { commonSort, converted, firmly, hasLiterals, widen, within } from "./convert.js";
import { either, into } from "./expressions.js";
import { callback, lambdaOf } from "./functions.js";
import { nearby } from "./places.js";
import { asFormula, hidden, isForeign, type Scope } from "./scope.js";
import { covers } from "./second-opinion.js";
import { declaredSort, sortOf } from "./types.js";

/** Refuses a node that does more than compute a value. */
export function pure(node: Node, ...allowed: readonly Deed[]): Node {
  const effects = effectsOf(node);
  if (effects.isPure(...allowed)) return node;
  const [write] = effects.writes;
  const [what, source] = write
    ? [`changes \`${write.holder.name}\``, write.source]
    : [...effects.deeds].find(([deed]) => !allowed.includes(deed))!;
  const message = `this must be a plain value, but on line ${placeOf(source).line} it ${what}`;
  throw refuse("effect-in-formula", node.source, message, "Move that into a step.");
}

export function resultAt(scope: Scope, lambda: Lambda, args: readonly Node[], hint?: Hint): Node {
  const node = callback(scope, lambda, args, hint);
  if (node.sort === VOID) throw refuse("type-error", lambda, "this function must give a value", "Add a `return`.");
  return node;
}

/** A function's value on `args`, as a formula. */
export function formulaAt(scope: Scope, lambda: Lambda, args: readonly Node[], ...allowed: readonly Deed[]): Node {
  return testAt(asFormula(scope), lambda, args, ...allowed);
}

function testAt(scope: Scope, lambda: Lambda, args: readonly Node[], ...allowed: readonly Deed[]): Node {
  const node = resultAt(scope, lambda, args, firmly(BOOL));
  if (node.sort !== BOOL)
    throw refuse("not-boolean", lambda, "this function must give a boolean", "Compare its value with something.");
  return pure(node, ...allowed);
}

/** The variables that a quantifier binds. */
export function boundBy(scope: Scope, lambda: Lambda): Local[] {
  return lambda.parameters.map((p, i) =>
    hidden(scope, { sort: declaredSort(scope, p) }, ts.isIdentifier(p.name) ? nameOf(p) : `entry.${i}`),
  );
}

/** That every reference in these values is to an object that `new` has made. */
export function allocatedIn(scope: Scope, source: ts.Node, values: readonly Node[], forProof = false): Node {
  const tests = values.flatMap((value) =>
    [...scope.reader.heaps.values()]
      .filter((heap) => containsSort(value.sort, (part) => part === heap.sort))
      .map(({ sort, allocated }) => {
        const holds = (all: Term, it: Term): Term =>
          everyPart(
            it,
            value.sort,
            (part) => part === sort,
            (object) => B.has(all, object),
          );
        const steps = [{ ...plain(holds), operands: [value], sort: BOOL }];
        const path = {
          root: nearby(scope, source, allocated),
          steps,
          forProof: forProof || isForeign(scope.context, allocated),
        };
        return make("read", source, BOOL, { path, many: false });
      }),
  );
  return compute(source, BOOL, B.and, ...tests);
}

const FOR_ALL: Of<"each">["close"] = (bound, domain, body) => B.forall(bound, B.implies(domain, body));
const FOR_SOME: Of<"each">["close"] = (bound, domain, body) => B.exists(bound, B.and(domain, body));

/** A quantifier over references ranges over the allocated ones. */
export function quantifier(scope: Scope, node: ts.CallExpression, kind: "forall" | "exists"): Node {
  const lambda = lambdaOf(node.arguments[0]!);
  const bound = boundBy(scope, lambda);
  const args = bound.map((v) => read(lambda, v));
  const [domain, body] = [allocatedIn(scope, lambda, args), formulaAt(scope, lambda, args)];
  const close = kind === "forall" ? FOR_ALL : FOR_SOME;
  return make("each", node, BOOL, { operands: [], bound, domain, body, runs: "formula", ranges: true, close });
}

export function everyEntry(scope: Scope, node: ts.CallExpression, table: Node, sort: TableSort): Node {
  const [held, key] = [hidden(scope, table), hidden(scope, { sort: sort.index, guessed: table.guessed }, "key")];
  const entry = apply(node, sort.entry, plain(B.select, ["part"]), [read(node, held), read(node, key)]);
  const body = formulaAt(scope, lambdaOf(node.arguments[0]!), [entry, read(node, key)]);
  const shape = { operands: [], bound: [key], domain: truth(node, true), body, ranges: false, close: FOR_ALL };
  return after([bind(node, held, table)], make("each", node, BOOL, { ...shape, runs: "formula" }));
}

/** `body` for each index below `size`: as a test for `every` and `some`, and otherwise as a list. */
function forIndices(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  size: Node,
  first: (index: Node) => Node,
  hint?: Hint,
): Node {
  const i = hidden(scope, { sort: NAT, guessed: true }, "i");
  const [lambda, args] = [lambdaOf(node.arguments[name === "from" ? 1 : 0]!), [first(read(node, i)), read(node, i)]];
  const shape = { operands: [size], bound: [i], domain: compute(node, BOOL, B.lt, read(node, i), size), ranges: false };
  if (name === "every" || name === "some") {
    const [runs, close] = name === "every" ? (["until false", FOR_ALL] as const) : (["until true", FOR_SOME] as const);
    return make("each", node, BOOL, { ...shape, body: testAt(scope, lambda, args), runs, close });
  }
  const wanted = within(hint, (sort) => (sort.kind === "list" ? sort.item : undefined));
  const item = pure(resultAt(scope, lambda, args, wanted));
  const body = widen(item, commonSort(node, [item.sort], wanted?.sort));
  const close: Of<"each">["close"] = ([index], _, entry, length) => B.generate(length!, index!, entry);
  return make("each", node, listOf(body.sort), { ...shape, body, runs: "all", close, guessed: item.guessed });
}

export function overItems(
  scope: Scope,
  node: ts.CallExpression,
  name: string,
  items: Node,
  sort: ListSort,
  hint?: Hint,
): Node {
  const held = hidden(scope, items);
  const item = (index: Node): Node => apply(node, sort.item, plain(B.at, ["part"]), [read(node, held), index]);
  return after(
    [bind(node, held, items)],
    forIndices(scope, node, name, compute(node, NAT, B.length, read(node, held)), item, hint),
  );
}

/** `Array.from({ length }, …)`. */
export function arrayFrom(scope: Scope, node: ts.CallExpression, length: ts.Expression, hint?: Hint): Node {
  const size = hidden(scope, { sort: NAT }, "length");
  const value = compute(length, NAT, (n) => maximum(n!, B.ZERO), into(scope, length, INT));
  return after(
    [bind(node, size, value)],
    forIndices(scope, node, "from", read(node, size), () => given(node, B.none(UNDEFINED)), hint),
  );
}

/** The sort of which `arbitrary()`, or a parameter without a type, takes every value, going by what is expected of it. */
function domainFrom({ reader }: Scope, node: ts.Node, hint: Hint | undefined, advice: string): Sort {
  const { checker } = reader.compiled;
  const usable = hint && (hint.firm || !hasLiterals(hint.sort));
  const sort = usable && (hint.firm && !hint.beside ? hint.sort : erase(hint.sort));
  if (sort && covers(checker, sort, checker.getTypeAtLocation(node))) return sort;
  throw refuse("missing-type", node, `\`${textOf(node).slice(0, 40)}\` needs a type here`, advice);
}

export function arbitrarySort(scope: Scope, node: ts.CallExpression, hint: Hint | undefined): Sort {
  const [type] = node.typeArguments ?? [];
  return type ? sortOf(scope, type) : domainFrom(scope, node, hint, "Write `arbitrary<T>()`.");
}

/** A function's only parameter: of the type that the call's type argument says, that it says, or that is expected. */
function onlyParameter(scope: Scope, node: ts.CallExpression, hint: Hint | undefined, like: ts.Node): Local {
  const [parameter, extra] = lambdaOf(node.arguments[0]!).parameters;
  const own = parameter?.type && declaredSort(scope, parameter);
  const written = node.typeArguments ? sortOf(scope, node.typeArguments[0]!) : own;
  if (extra || (own && !includes(own, written!)))
    throw refuse(
      "missing-type",
      parameter!,
      "this function does not take what it is given",
      "Write it as `(x: T) => …`.",
    );
  const sort = written ?? domainFrom(scope, parameter ?? like, hint, "Write its function as `(x: T) => …`.");
  return hidden(scope, { sort }, parameter && ts.isIdentifier(parameter.name) ? parameter.name.text : "x");
}

export function choose(scope: Scope, node: ts.CallExpression, hint?: Hint): Node {
  const [lambda, bound] = [lambdaOf(node.arguments[0]!), onlyParameter(scope, node, hint, node)];
  const args = [read(lambda, bound)];
  const such = either(node, allocatedIn(scope, lambda, args), formulaAt(scope, lambda, args), truth(node, false));
  return make("choose", node, bound.sort, {
    bound,
    such,
    origin: "choose",
    witness: `some value meets ${textOf(lambda)}`,
  });
}

export function tabulate(scope: Scope, node: ts.CallExpression, hint?: Hint): Node {
  const total = (part: (sort: TableSort) => Sort): Hint | undefined =>
    within(hint, (sort) => (sort.kind === "table" && sort.form === "total" ? part(sort) : undefined));
  const lambda = lambdaOf(node.arguments[0]!);
  const keys = total((sort) => sort.index);
  const parameter = onlyParameter(scope, node, keys, lambda);
  // A function that takes more keys will do for a place that has fewer.
  const key = keys?.firm && !keys.beside ? { ...parameter, sort: keys.sort } : parameter;
  const type = node.typeArguments?.[1] ?? lambda.type;
  const written = type && sortOf(scope, type);
  const wanted = written ? firmly(written) : total((sort) => sort.entry);
  const body = ts.isBlock(lambda.body) ? undefined : withoutParentheses(lambda.body);
  if (body && ts.isCallExpression(body) && wordCalled(scope.reader, scope.unit, body) === "arbitrary")
    return arbitrary(
      scope,
      node,
      totalOf(key.sort, arbitrarySort(scope, body, lambda.type ? firmly(sortOf(scope, lambda.type)) : wanted)),
    );
  const value = pure(resultAt(scope, lambda, [read(lambda, key)], wanted));
  const entry = written ? converted(value, written) : widen(value, commonSort(node, [value.sort], wanted?.sort));
  const sort = totalOf(key.sort, entry.sort);
  return make("each", node, sort, {
    ...{
      operands: [],
      bound: [key],
      domain: truth(node, true),
      body: entry,
      runs: "all",
      ranges: true,
      guessed: entry.guessed,
    },
    close: ([index], _, term) => B.tabulate(sort, index!, term),
  });
}

/** In the value of a constant it is one value for good, and the same for every automaton. */
export function arbitrary(scope: Scope, node: ts.Node, sort: Sort): Node {
  const declaration = ts.findAncestor(node, (it) => ts.isVariableDeclaration(it) || ts.isFunctionLike(it));
  const name = declaration && ts.isVariableDeclaration(declaration) ? nameOf(declaration) : "any";
  return scope.frame.rigid ? rigid(scope, node, name, sort) : anyValue(node, name, sort, "arbitrary");
}

export function rigid({ reader }: Scope, node: ts.Node, name: string, sort: Sort): Node {
  if (!reader.rigid.has(node)) reader.rigid.set(node, variable(reader.uniqueName(name), sort));
  const constant = reader.rigid.get(node)!;
  return given(node, constant, constant.declared);
}
