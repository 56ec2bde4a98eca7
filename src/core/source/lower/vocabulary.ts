/** The words of the vocabulary that can stand in a step or a formula. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { BOOL, INT, isScalar, type Sort, totalOf } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { type Term, variable } from "../../logic/term.js";
import { statementsIn } from "../../program/program.js";
import { claimAt, placeOf, refuse, type Scope, textOf, unsupported, type Value } from "../context.js";
import { nameOf, withoutParentheses, wordCalled } from "../names.js";
import { sortOf } from "../types.js";
import { ts } from "../typescript.js";
import { advance, linearize, linearized, onBehalfOf, resolveProphecy } from "./abstract-steps.js";
import { assignTo, binder, checkAt, collect, demand, readFormula, temporary } from "./emit.js";
import { everyObject } from "./every-object.js";
import { condition, lower, lowerAs, lowerInto } from "./expressions.js";
import { functionBody } from "./functions.js";
import {
  allocatedIn,
  boundBy,
  formulaAt,
  formulaBody,
  insideLambda,
  lambdaOf,
  pointwise,
  typedVariables,
} from "./lambdas.js";
import { branches, equality, implication, nonZero, operands, truth } from "./operators.js";
import { prepareStore, type Reference, reference } from "./places.js";
import { assignment, effect } from "./statements.js";
import { atLabels, localOf, ofThread, old, recoveryState, remaining } from "./viewpoints.js";

type Word = (
  scope: Scope,
  node: ts.CallExpression,
  args: readonly [ts.Expression, ts.Expression, ts.Expression],
  expected?: Sort,
) => Value | undefined;

/** Words that are statements give no value. */
function statementWord(run: (...args: Parameters<Word>) => void): Word {
  return (...args) => {
    run(...args);
    return undefined;
  };
}

const WORDS: Readonly<Record<string, Word>> = {
  implies: (scope, _, [premise, conclusion]) => implication(scope, premise, conclusion),
  equal: (scope, node, [a, b]) => truth(equality(node, ...operands(scope, a, b))),
  div: (scope, _, [dividend, divisor]) => {
    const [a, b] = [lowerAs(scope, dividend, INT), lowerAs(scope, divisor, INT)];
    nonZero(scope, divisor, b);
    return { term: B.div(a, b), sort: INT };
  },
  forall: (scope, _, [body]) => quantifier(scope, body, "forall"),
  exists: (scope, _, [body]) => quantifier(scope, body, "exists"),
  allocated: (scope, node, [object]) =>
    truth(readFormula(scope, node, ghostly(scope, node, allocatedIn(scope, lower(scope, object))))),
  tabulate,
  table: tabulate,
  starting: (scope, node) => {
    if (scope.mode === "formula") throw unsupported(node, "`starting()` in a formula");
    return truth(scope.within === "constant" || scope.within === "start" ? B.TRUE : B.FALSE);
  },
  arbitrary,
  choose,
  cas,
  old,
  of: ofThread,
  at: atLabels,
  localOf,
  remaining,
  linearized,
  recovered: (scope, node) => recoveryState(scope, node, "recovered"),
  recoverer: (scope, node) => recoveryState(scope, node, "recoverer"),
  assign: statementWord((scope, _, [place, value]) => {
    sharedPlace({ ...scope, out: [] }, place);
    assignment(scope, place, value);
  }),
  assert: statementWord((scope, _, [claim]) => claims(scope, claim)),
  requires: statementWord((scope, _, [guard]) => precondition(scope, guard)),
  waitFor: statementWord((scope, _, [guard]) =>
    scope.out.push({ kind: "guard", role: "waitFor", claim: claimAt(guard, condition(scope, guard)) }),
  ),
  hint: statementWord((scope, node) =>
    scope.out.push({ kind: "hint", terms: node.arguments.map((a) => lower({ ...scope, mode: "formula" }, a).term) }),
  ),
  everyThread: statementWord((scope, node, [body]) => everyThread(scope, node, body)),
  everyObject: statementWord(everyObject),
  advance: statementWord(advance),
  onBehalfOf: statementWord(onBehalfOf),
  linearize: statementWord(linearize),
  resolve: statementWord(resolveProphecy),
};

const DECLARATIONS = new Set([
  "local",
  "ghost",
  "prophecy",
  "persistent",
  "volatile",
  "internal",
  "external",
  "system",
]);

export function vocabulary(scope: Scope, node: ts.CallExpression, name: string, expected?: Sort): Value | undefined {
  if (node.arguments.some(ts.isSpreadElement)) throw unsupported(node, "spreading arguments");
  if (Object.hasOwn(WORDS, name))
    return WORDS[name]!(scope, node, node.arguments as unknown as Parameters<Word>[2], expected);
  if (DECLARATIONS.has(name)) {
    throw refuse(
      "misplaced-declaration",
      node,
      `\`${name}\` cannot stand here`,
      `It wraps the whole initial value of a module-level declaration.`,
    );
  }
  const hint =
    "Annotations stand at module level; `invariant`, `abstraction` and `rely` also directly in an operation's body.";
  throw refuse("misplaced-annotation", node, `\`${name}\` cannot stand here`, hint);
}

/** A value that real code may not depend on. */
export function ghostly(scope: Scope, node: ts.Node, term: Term): Term {
  if (scope.mode === "formula") return term;
  const held = temporary(scope, node, term.sort);
  scope.reader.ghostTemporaries.add(held);
  assignTo(scope, node, held, term);
  return held;
}

/** The statements of a function written in place, such as the body of `everyThread`. */
export function inlineBody(scope: Scope, argument: ts.Expression): void {
  const { body, parameters } = lambdaOf(argument);
  if (parameters.length > 0) throw unsupported(argument, "a parameter here");
  const inner = insideLambda({ ...scope, onThrow: undefined });
  if (ts.isBlock(body)) functionBody(inner, lambdaOf(argument));
  else effect(inner, body);
}

/** One check for each conjunct, so that a failure names the one at fault. */
function claims(scope: Scope, node: ts.Expression): Value {
  const inner = withoutParentheses(node);
  if (!ts.isBinaryExpression(inner) || inner.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken) {
    const term = condition(scope, node);
    scope.out.push({ kind: "check", check: checkAt(node, "assert", term, textOf(node)) });
    return truth(term);
  }
  return branches(
    scope,
    node,
    claims(scope, inner.left).term,
    (rest) => claims(rest, inner.right),
    () => truth(B.FALSE),
  );
}

/** A library's precondition is its caller's to prove. */
function precondition(scope: Scope, guard: ts.Expression): void {
  const term = condition(scope, guard);
  const callee = nameOf(scope.frame.calls.at(-1) ?? guard);
  if (scope.library)
    scope.out.push({
      kind: "check",
      check: checkAt(scope.site ?? guard, "requires", term, `${callee} requires ${textOf(guard)}`),
    });
  else scope.out.push({ kind: "guard", role: "requires", claim: claimAt(guard, term) });
}

/** A quantifier over references ranges over the allocated ones. */
function quantifier(scope: Scope, argument: ts.Expression, kind: "forall" | "exists"): Value {
  const lambda = lambdaOf(argument);
  const bound = boundBy(scope, lambda);
  const args = typedVariables(bound);
  const domain = B.and(...args.map((arg) => allocatedIn(scope, arg)));
  const close = (body: Term): Term =>
    kind === "forall" ? B.forall(bound, B.implies(domain, body)) : B.exists(bound, B.and(domain, body));
  return truth(formulaBody({ ...scope, depth: scope.depth + 1 }, lambda, args, BOOL, close));
}

/** The sort of a function's only parameter: as written, as the call's type argument says, or as expected. */
function parameterSort(
  scope: Scope,
  node: ts.CallExpression,
  expected: Sort | undefined,
): { short: string; sort: Sort } {
  const [parameter, extra] = lambdaOf(node.arguments[0]!).parameters;
  const written = parameter?.type ?? node.typeArguments?.[0];
  const sort = written ? sortOf(scope, written) : expected;
  if (!sort || extra)
    throw refuse("missing-type", node, "the function needs one parameter with a type", "Write it as `(x: T) => …`.");
  return { short: parameter && ts.isIdentifier(parameter.name) ? parameter.name.text : "x", sort };
}

function tabulate(scope: Scope, node: ts.CallExpression, [entry]: readonly ts.Expression[], expected?: Sort): Value {
  const core = expected && splitAbsent(expected).core;
  const wanted = core?.kind === "table" && core.form === "total" ? core : undefined;
  const { short, sort } = parameterSort(scope, node, wanted?.index);
  const lambda = lambdaOf(entry!);
  const written = node.typeArguments?.[1] ?? lambda.type;
  const entries = written ? sortOf(scope, written) : wanted?.entry;
  if (wordCalled(scope.reader, scope.unit, lambda.body) === "arbitrary") {
    const any = (lambda.body as ts.CallExpression).typeArguments?.[0];
    const each = any ? sortOf(scope, any) : entries;
    return anyValue(scope, node, each && totalOf(wanted?.index ?? sort, each));
  }
  const index = binder(scope, short, wanted?.index ?? sort);
  const inner = { ...scope, depth: scope.depth + 1 };
  const close = (value: Value): Term => B.tabulate(totalOf(index.declared, value.sort), index, value.term);
  const made = pointwise(inner, lambda, typedVariables([index]), entries, index, B.TRUE, close);
  return { ...made, sort: totalOf(index.declared, made.sort) };
}

function arbitrary(scope: Scope, node: ts.CallExpression, _: unknown, expected?: Sort): Value {
  return anyValue(scope, node, node.typeArguments ? sortOf(scope, node.typeArguments[0]!) : expected);
}

function anyValue(scope: Scope, node: ts.CallExpression, sort: Sort | undefined): Value {
  if (!sort) throw refuse("missing-type", node, "`arbitrary()` needs a type here", "Write `arbitrary<T>()`.");
  const declaration = ts.findAncestor(node, (n) => ts.isVariableDeclaration(n) || ts.isFunctionLike(n));
  const short = declaration && ts.isVariableDeclaration(declaration) ? nameOf(declaration) : "any";
  if (scope.within === "constant" && scope.frame.calls.length === 0 && scope.depth === 0) {
    const { constants } = scope.reader;
    if (!constants.has(node)) constants.set(node, variable(scope.reader.uniqueName(short), sort));
    return { term: constants.get(node)!, sort };
  }
  const target = temporary(scope, node, sort, short);
  scope.out.push({ kind: "choose", target, such: B.TRUE, origin: "arbitrary", place: placeOf(node) });
  return { term: target, sort };
}

function choose(scope: Scope, node: ts.CallExpression, [argument]: readonly ts.Expression[], expected?: Sort): Value {
  const { short, sort } = parameterSort(scope, node, expected);
  const candidate = binder(scope, short, sort);
  const args = typedVariables([candidate]);
  const such = B.and(
    allocatedIn(scope, args[0]!),
    formulaAt({ ...scope, depth: scope.depth + 1 }, lambdaOf(argument!), args, BOOL),
  );
  demand(scope, checkAt(node, "witness", B.exists([candidate], such), `some value meets ${textOf(argument!)}`));
  const target = temporary(scope, node, sort, short);
  // The accesses are those of the condition, and the choice depends on them.
  const chosen = substitute(such, new Map([[candidate, target]]));
  const reads = collect(scope, (inner) => readFormula(inner, node, B.exists([candidate], such)));
  for (const read of reads) {
    if (read.kind === "access") scope.out.push({ ...read, into: target });
    if (read.kind === "assign" && scope.reader.ghostTemporaries.has(read.target))
      scope.reader.ghostTemporaries.add(target);
  }
  scope.out.push({ kind: "choose", target, such: chosen, origin: "choose", place: placeOf(node) });
  return { term: target, sort };
}

/** A word that takes a place would change only a function's own copy of a value, which nobody means. */
function sharedPlace(scope: Scope, node: ts.Expression): Reference {
  const place = reference(scope, node);
  if (place.root && place.depth === 0 && (place.slot?.origin ?? "function") === "function") {
    throw refuse(
      "changes-an-alias",
      node,
      `\`${textOf(node)}\` is this function's own copy of a value`,
      "Name the shared variable, element or field itself.",
    );
  }
  return place;
}

function cas(scope: Scope, node: ts.CallExpression, [target, expected, next]: readonly ts.Expression[]): Value {
  const place = sharedPlace(scope, target!);
  const old = lower(scope, expected!, place.sort);
  const value = lowerInto(scope, next!, place.sort);
  const write = prepareStore(scope, target!, place, !isScalar(place.sort));
  const swapped = temporary(scope, node, BOOL);
  assignTo(scope, node, swapped, equality(node, place, old));
  scope.out.push({ kind: "if", test: swapped, yes: write(value.term), no: [], place: placeOf(node) });
  return truth(swapped);
}

function everyThread(scope: Scope, node: ts.Node, argument: ts.Expression): void {
  if (scope.within !== "crash" && scope.within !== "annotation")
    throw refuse(
      "every-thread",
      node,
      "`everyThread` belongs in a crash",
      "A thread's step changes its own locals only.",
    );
  const body = collect({ ...scope, within: "step" }, (inner) => inlineBody(inner, argument));
  const stray = statementsIn(body).some(
    (s) =>
      s.kind === "guard" || s.kind === "abstract" || (s.kind === "assign" && scope.owner.slots.get(s.target)?.shared),
  );
  if (stray)
    throw refuse("every-thread", node, "`everyThread` may change the thread's locals only", "Move the rest out of it.");
  scope.out.push({ kind: "everyThread", body, place: placeOf(node) });
}
