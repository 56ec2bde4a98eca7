/** Functions written in place: the bodies of quantifiers, annotations, `tabulate` and the like. */
import * as B from "../../logic/build.js";
import { everyPart } from "../../logic/range.js";
import type { Sort } from "../../logic/sort.js";
import type { Term, Variable } from "../../logic/term.js";
import type { Typed } from "../../program/program.js";
import { type Lambda, refuse, type Scope, unsupported, type Value } from "../context.js";
import { nameOf, withoutParentheses } from "../names.js";
import { declaredSort } from "../types.js";
import { ts } from "../typescript.js";
import { binder, coerce, demand, folded, holding, readFormula } from "./emit.js";
import { functionBody } from "./functions.js";
import { bindParameters } from "./patterns.js";

export function lambdaOf(argument: ts.Expression): Lambda {
  const node = withoutParentheses(argument);
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) {
    throw refuse(
      "not-a-function",
      node,
      "a function must be written out here",
      "Write `() => …`, calling a definition if you like.",
    );
  }
  if (node.asteriskToken || node.modifiers?.length || node.typeParameters)
    throw unsupported(node, "an async, generator or generic function here");
  return node;
}

/** A scope for a function written in place: it can read the variables around it, and has no labels. */
export function insideLambda(scope: Scope): Scope {
  const { bindings } = scope.frame;
  const frame = {
    ...scope.frame,
    bindings: new Map(bindings),
    captured: new Set(bindings.values()),
    labelled: undefined,
  };
  return { ...scope, frame, jumps: [] };
}

/** The variables that a quantifier binds. */
export function boundBy(scope: Scope, lambda: Lambda): Variable[] {
  return lambda.parameters.map((p, i) =>
    binder(scope, ts.isIdentifier(p.name) ? nameOf(p) : `entry.${i}`, declaredSort(scope, p)),
  );
}

export function typedVariables(variables: readonly Variable[]): Typed[] {
  return variables.map((term) => ({ term, sort: term.declared }));
}

/** That every reference in a value is to an object that `new` has made. */
export function allocatedIn(scope: Scope, { term, sort }: Typed): Term {
  const { heaps } = scope.reader;
  return everyPart(
    term,
    sort,
    (part) => heaps.has(part),
    (object) => B.has(heaps.get(object.sort)!.allocated.variable, object),
  );
}

function applied(
  scope: Scope,
  lambda: Lambda,
  args: readonly Value[],
  wanted: Sort | undefined,
): ReturnType<typeof folded<Value>> {
  return folded(insideLambda(scope), lambda, (inner) => {
    bindParameters(inner, lambda.parameters, args);
    const value = functionBody(inner, lambda, wanted);
    if (!value) throw refuse("type-error", lambda, "this function must give a value", "Add a `return`.");
    return wanted ? { ...value, term: coerce(inner, lambda.body, value, wanted), sort: wanted } : value;
  });
}

/** A function's value on `args`, read as a formula. */
export function formulaAt(scope: Scope, lambda: Lambda, args: readonly Value[], sort: Sort): Term {
  return applied({ ...scope, mode: "formula" }, lambda, args, sort).value.term;
}

/** `formulaAt`, closed by a quantifier and then read where the scope is. */
export function formulaBody(
  scope: Scope,
  lambda: Lambda,
  args: readonly Value[],
  sort: Sort,
  close: (body: Term) => Term,
): Term {
  return readFormula(scope, lambda, close(formulaAt(scope, lambda, args, sort)));
}

/**
 * A collection made of a function's value at each `index` that meets `domain`. In code, the function's side conditions
 * must hold at each of them. The result has the collection's term and the entries' sort.
 */
export function pointwise(
  scope: Scope,
  lambda: Lambda,
  args: readonly Value[],
  wanted: Sort | undefined,
  index: Variable,
  domain: Term,
  close: (entry: Value) => Term,
): Value {
  const { value, run } = applied(scope, lambda, args, wanted);
  for (const { reason, ...check } of run.checks) {
    if (reason !== "enabled")
      demand(scope, { ...check, reason, term: B.forall([index], B.implies(domain, check.term)) });
  }
  return { term: readFormula(scope, lambda, close(value)), sort: value.sort, borrowed: holding([value]) };
}
