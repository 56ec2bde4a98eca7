/** The words that tie a step to the specification: its actions, linearization points, helping and prophecies. */
import * as B from "../../logic/build.js";
import { BOOL, type DataSort, showSort, TID } from "../../logic/sort.js";
import type { Variable } from "../../logic/term.js";
import { type AbstractCall, type CanonicalOperation, IDLE } from "../../program/program.js";
import { mismatch, overlaps } from "../meaning/conversions.js";
import { bind, compute, read, statements } from "../nodes.js";
import { refuse, textOf } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { labelsNamed } from "../resolve/label-names.js";
import { declarationOf, nameOf } from "../resolve/names.js";
import { make, type Node, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { Unit } from "../unit.js";
import { firmly, like } from "./convert.js";
import { areEqual, expression, into } from "./expressions.js";
import { placeOf, readForProof } from "./places.js";
import { hidden, type Scope, withSetting } from "./scope.js";
import { type Arguments, inlineBody } from "./words.js";

/** A step of the specification, for this thread or the one that it helps. */
export function take(
  { context }: Scope,
  node: ts.Node,
  target: AbstractCall["target"],
  witnesses: readonly Node[] = [],
  args: readonly Node[] = [],
): Node {
  const thread = context.helped ? read(node, context.helped) : make("self", node, TID, {});
  return make("abstract", node, VOID, { target, thread, args, witnesses });
}

export function specificationOf({ unit, context }: Scope, node: ts.Node): Unit {
  if (!unit.specification || unit !== context.owner)
    throw refuse(
      "no-specification",
      node,
      "there is no specification to take this step",
      "Claim one with `refines` or `linearizable`.",
    );
  if (!unit.specification.complete) throw new AlreadyRefused();
  return unit.specification;
}

/** When the composed system is explored, a library's own proof has nothing to refer to. */
function insideComposedLibrary({ context }: Scope, node: ts.Node): boolean {
  return context.owner.embedded.has(node.getSourceFile());
}

export function callAction(scope: Scope, node: ts.CallExpression, name: string, kind: string, unit: Unit): Node {
  if (insideComposedLibrary(scope, node)) return statements(node);
  if (unit !== scope.context.owner.specification)
    throw refuse(
      "calls-an-action",
      node,
      `\`${name}\` is a step of its own and cannot be called`,
      "Move what both need into a function.",
    );
  const action = specificationOf(scope, node).routines.find(
    (routine) => routine.name === name && routine.kind !== "operation",
  );
  if (kind === "external") {
    const hint = "External actions are matched by name; call internal ones only.";
    throw refuse("calls-external-action", node, `\`${name}\` is external, so calling it would forge a trace`, hint);
  }
  if (!action) throw new AlreadyRefused();
  const args = action.parameters.map(({ declared }, i) => {
    const argument = node.arguments[i];
    if (!argument)
      throw refuse("type-error", node, `\`${name}\` needs ${action.parameters.length} arguments`, "Pass them all.");
    const value = expression(scope, argument, firmly(declared));
    if (!overlaps(value.sort, declared)) throw mismatch(argument, value.sort, showSort(declared));
    return value;
  });
  const target = { action: name };
  return kind === "system"
    ? make("abstract", node, VOID, { target, args, witnesses: [] })
    : take(scope, node, target, [], args);
}

export function advance(scope: Scope, node: ts.CallExpression): Node {
  if (insideComposedLibrary(scope, node)) return statements(node);
  const [label, ...rest] = node.arguments;
  const specification = specificationOf(scope, node);
  const [name, more] = labelsNamed(specification, label!, specification.root);
  if (more || name === IDLE)
    throw refuse(
      "unknown-label",
      label!,
      "`advance` takes one label of the specification",
      "Call it once for each step.",
    );
  return take(
    scope,
    node,
    { label: name! },
    rest.map((witness) => expression(scope, witness)),
  );
}

export function onBehalfOf(scope: Scope, node: ts.CallExpression, [thread, body]: Arguments): Node {
  const helped = hidden(scope, { sort: TID }, "thread");
  return statements(node, [
    bind(node, helped, into(scope, thread, TID)),
    inlineBody(withSetting(scope, { helped }), body),
  ]);
}

/** The operation that `linearize` or `linearized` is about, and the remaining arguments. */
function operationMeant(
  scope: Scope,
  node: ts.CallExpression,
): { operation?: CanonicalOperation; rest: readonly ts.Expression[] } {
  const canonical = scope.unit.specification && specificationOf(scope, node).canonical;
  if (!canonical)
    throw refuse(
      "no-specification",
      node,
      `\`${textOf(node.expression)}\` needs a sequential object`,
      "Claim `linearizable(Object)` first.",
    );
  const first = node.arguments[0] && declarationOf(scope.reader, scope.unit, node.arguments[0]);
  const named = first && ts.isFunctionDeclaration(first) ? first : undefined;
  const owner = named ?? scope.context.operation;
  const operation = owner && canonical.operations.get(nameOf(owner));
  if (named && !operation) throw whichOperation(node);
  return { operation, rest: node.arguments.slice(named ? 1 : 0) };
}

function whichOperation(node: ts.CallExpression): Error {
  const word = textOf(node.expression);
  return refuse(
    "no-specification",
    node,
    `it is not clear which operation \`${word}\` is about`,
    `Name it first, as in \`${word}(pop)\`.`,
  );
}

export function linearize(scope: Scope, node: ts.CallExpression): Node {
  if (insideComposedLibrary(scope, node)) return statements(node);
  const { operation, rest } = operationMeant(scope, node);
  if (!operation) throw whichOperation(node);
  return take(
    scope,
    node,
    { action: operation.effect },
    rest.map((witness) => expression(scope, witness)),
  );
}

export function linearized(scope: Scope, node: ts.CallExpression): Node {
  if (insideComposedLibrary(scope, node))
    return compute(node, BOOL, () => B.TRUE, readForProof(scope, node, scope.context.owner.pc));
  const { operation, rest } = operationMeant(scope, node);
  const specification = scope.unit.specification!;
  const state = (v: Variable): Node => readForProof(scope, node, specification.slots.get(v)!);
  const { phase } = specification.canonical!;
  const [result, extra] = rest;
  if (extra || (result && !operation?.result)) throw whichOperation(node);
  const returning = (phase.sort as DataSort).variants.map((v) => v.name).filter((name) => name.startsWith("ret"));
  const phases = new Set(operation ? (result ? operation.returns.slice(0, 1) : operation.returns) : returning);
  const done = compute(node, BOOL, (it) => B.isOneOf(it!, phases), state(phase));
  if (!result) return done;
  const stored = state(operation!.result!);
  return compute(node, BOOL, B.and, done, areEqual(node, stored, expression(scope, result, like(stored))));
}

export function resolveProphecy(scope: Scope, node: ts.CallExpression, [guess, actual]: Arguments): Node {
  const { root, steps, forProof } = placeOf(scope, guess);
  if (root.kind === "slot" && root.prophecy && steps.length === 0 && !forProof)
    return make("resolve", node, VOID, { prophecy: root, actual: into(scope, actual, root.sort) });
  const hint = "Declare one with `local(prophecy())`, and resolve it whole, in a step.";
  throw refuse("prophecy", guess, `\`${textOf(guess)}\` is not a prophecy that can be resolved here`, hint);
}
