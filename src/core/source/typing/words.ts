/** The words of the vocabulary that can stand in a step or a formula. */
import * as B from "../../logic/build.js";
import { BOOL, INT, isScalar } from "../../logic/sort.js";
import { effectsOf } from "../effects.js";
import { equality } from "../meaning/conversions.js";
import { after, bind, plain, read, statements, truth, when } from "../nodes.js";
import { refuse, textOf, unsupported } from "../positions.js";
import { declarationOf, nameOf, walk, withoutParentheses, wordCalled } from "../resolve/names.js";
import { isHolder, make, type Node, type Of, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { Hint } from "../unit.js";
import { advance, linearize, linearized, onBehalfOf, resolveProphecy, specificationOf } from "./abstract-steps.js";
import { allocatedIn, arbitrary, arbitrarySort, boundBy, choose, pure, quantifier, tabulate } from "./callbacks.js";
import { areEqual, condition, expression, implication, into, quotient, sides } from "./expressions.js";
import { callback, lambdaOf } from "./functions.js";
import { MARKS } from "./marks.js";
import { hintOf, type Place, store } from "./places.js";
import { asFormula, hidden, type Scope, withSetting } from "./scope.js";
import { assign, targetOf } from "./variables.js";
import { atLabels, localOf, ofThread, old, recoveryState, remaining } from "./viewpoints.js";

export type Arguments = readonly [ts.Expression, ts.Expression, ts.Expression];
type Word = (scope: Scope, node: ts.CallExpression, args: Arguments, hint?: Hint) => Node;

const WORDS: Readonly<Record<string, Word>> = {
  // JavaScript would evaluate the conclusion in any case, so it may have no effect.
  implies: (scope, node, [premise, conclusion]) =>
    implication(node, condition(scope, premise), pure(condition(scope, conclusion), "chooses")),
  equal: (scope, node, [a, b]) => areEqual(node, ...sides(scope, a, b)),
  div: (scope, node, [a, b]) => quotient(node, B.div, into(scope, a, INT), into(scope, b, INT)),
  forall: (scope, node) => quantifier(scope, node, "forall"),
  exists: (scope, node) => quantifier(scope, node, "exists"),
  allocated,
  tabulate: (scope, node, _, hint) => tabulate(scope, node, hint),
  table: (scope, node, _, hint) => tabulate(scope, node, hint),
  starting: ({ context }, node) => {
    if (context.formula) throw unsupported(node, "`starting()` in a formula");
    return truth(node, context.starting === true);
  },
  arbitrary: (scope, node, _, hint) => arbitrary(scope, node, arbitrarySort(scope, node, hint)),
  choose: (scope, node, _, hint) => choose(scope, node, hint),
  cas,
  old,
  of: ofThread,
  at: atLabels,
  localOf,
  remaining,
  linearized,
  recovered: (scope, node) => recoveryState(scope, node, "recovered"),
  recoverer: (scope, node) => recoveryState(scope, node, "recoverer"),
  assign: (scope, _, [target, value]) => {
    const place = statePlace(scope, target);
    return assign(target, place, expression(scope, value, hintOf(place)));
  },
  assert: (scope, node, [formula]) => asserts(scope, node, conjunctsOf(formula)),
  requires: (scope, node, [guard]) => statements(node, [precondition(scope, guard)]),
  waitFor: (scope, node, [guard]) => statements(node, [claim("waitFor", guard, condition(scope, guard))]),
  hint: (scope, node) =>
    make("hint", node, VOID, { args: node.arguments.map((it) => pure(expression(asFormula(scope), it))) }),
  everyThread,
  everyObject,
  advance,
  onBehalfOf,
  owed: (_, node) => statements(node),
  specified,
  linearize,
  resolve: resolveProphecy,
};

export function word(scope: Scope, node: ts.CallExpression, name: string, hint?: Hint): Node {
  if (Object.hasOwn(WORDS, name)) return WORDS[name]!(scope, node, node.arguments as unknown as Arguments, hint);
  if ([...MARKS, "internal", "external", "system"].includes(name))
    throw refuse(
      "misplaced-declaration",
      node,
      `\`${name}\` cannot stand here`,
      "It wraps the whole initial value of a module-level declaration.",
    );
  const advice =
    "Annotations stand at module level; `invariant`, `abstraction` and `rely` also directly in an operation's body.";
  throw refuse("misplaced-annotation", node, `\`${name}\` cannot stand here`, advice);
}

/** Nothing of the model's can get into it: not its state, and no copy of that. */
function specified(scope: Scope, node: ts.CallExpression, [value]: Arguments): Node {
  const { reader, unit } = scope;
  const result = pure(expression({ ...asFormula(scope), unit: specificationOf(scope, node) }, value));
  const owed = ts.findAncestor(node, (it) => wordCalled(reader, unit, it) === "owed");
  let closed = owed !== undefined && !effectsOf(result).mentions.some(({ slot }) => slot && unit.owns(slot));
  walk(value, (name) => {
    const declaration = declarationOf(reader, unit, name);
    if (ts.findAncestor(declaration, (it) => it === owed || it === node) === owed)
      closed &&= ["forall", "exists"].includes(wordCalled(reader, unit, declaration?.parent.parent) ?? "");
  });
  if (closed) return result;
  const hint = "It stands in `owed`, and uses the specification's state and quantified numbers or threads.";
  throw refuse("misplaced-mention", node, "`specified` cannot stand here, or mention this", hint);
}

function allocated(scope: Scope, node: ts.CallExpression, [object]: Arguments): Node {
  const value = expression(scope, object);
  const held = hidden(scope, value);
  return after([bind(node, held, value)], allocatedIn(scope, node, [read(node, held)], true));
}

export function claim(role: Of<"claim">["role"], source: ts.Node, formula: Node, text: string = textOf(source)): Node {
  return make("claim", source, BOOL, { role, formula, text });
}

export function conjunctsOf(syntax: ts.Expression): ts.Expression[] {
  const node = withoutParentheses(syntax);
  const both = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return both ? [...conjunctsOf(node.left), ...conjunctsOf(node.right)] : [node];
}

/** One check for each conjunct, so that a failure names the one at fault. */
function asserts(scope: Scope, node: ts.Node, [first, ...rest]: readonly ts.Expression[]): Node {
  const checked = claim("assert", first!, condition(scope, first!));
  return rest.length === 0 ? statements(node, [checked]) : when(checked, asserts(scope, node, rest));
}

/** A library's precondition is its caller's to prove. */
function precondition(scope: Scope, guard: ts.Expression): Node {
  const [formula, { library }] = [condition(scope, guard), scope.context];
  if (!library) return claim("requires", guard, formula);
  return claim(
    "promised",
    library.site,
    formula,
    `${nameOf(scope.frame.calls.at(-1) ?? guard)} requires ${textOf(guard)}`,
  );
}

/** A word that takes a place would change only a function's own copy of a value, which nobody means. */
function statePlace(scope: Scope, node: ts.Expression): Place {
  const place = targetOf(scope, node);
  const { root, steps } = place;
  if (
    !isHolder(root) ||
    steps.length > 0 ||
    (root.kind !== "local" && !(root.kind === "slot" && root.origin === "function"))
  )
    return place;
  const message = `\`${textOf(node)}\` is this function's own copy of a value`;
  throw refuse("changes-an-alias", node, message, "Name the shared variable, element or field itself.");
}

function cas(scope: Scope, node: ts.CallExpression, [target, expected, next]: Arguments): Node {
  const place = statePlace(scope, target);
  const operands = [expression(scope, expected, hintOf(place)), into(scope, next, hintOf(place))];
  return store(target, place, operands, {
    next: plain((_, __, value) => value!, [undefined, undefined, "whole"]),
    result: { value: equality(node, place.sort, operands[0]!.sort), tests: true },
    ...{ conditional: true, sort: BOOL, many: !isScalar(place.sort) },
  });
}

/** The statements of a function written in place, such as the body of `everyThread`. It cannot end the operation. */
export function inlineBody(scope: Scope, argument: ts.Expression, args: readonly Node[] = []): Node {
  const inner = scope.context.onThrow ? withSetting(scope, { onThrow: undefined }) : scope;
  return statements(argument, [callback(inner, lambdaOf(argument), args, "effects")]);
}

function everyThread(scope: Scope, node: ts.CallExpression, [argument]: Arguments): Node {
  const body = inlineBody(scope, argument);
  const { writes, deeds } = effectsOf(body);
  const stray = writes.some(({ holder }) => holder.kind !== "slot" || holder.shared);
  if (stray || [...deeds.keys()].some((deed) => !["chooses", "asserts"].includes(deed)))
    throw refuse("every-thread", node, "`everyThread` may change the thread's locals only", "Move the rest out of it.");
  return make("everyThread", node, VOID, { body });
}

function everyObject(scope: Scope, node: ts.CallExpression, [argument]: Arguments): Node {
  const misuse = (message: string, hint: string): Error => refuse("every-object", node, message, hint);
  const [bound, extra] = boundBy(scope, lambdaOf(argument));
  const heap = bound && scope.reader.heaps.get(bound.sort);
  if (!heap || extra) throw misuse("`everyObject` ranges over one class", "Write `everyObject((n: Node) => { … })`.");
  const body = inlineBody(scope, argument, [read(argument, bound)]);
  const { writes, deeds, libraryCalls } = effectsOf(body);
  if (libraryCalls.size > 0 || [...deeds.keys()].some((deed) => deed !== "asserts"))
    throw misuse("`everyObject` chooses, allocates, blocks or takes a step", "Keep it to assignments and `if`s.");
  if (writes.some(({ holder }) => ![...heap.fields.values()].some((field) => field === holder)))
    throw misuse("`everyObject` may change the object's own fields only", "Move the rest out of it.");
  return make("everyObject", node, VOID, { bound, domain: allocatedIn(scope, node, [read(node, bound)]), body });
}
