/** The words that tie a step to the specification: its actions, linearization points, helping and prophecies. */
import * as B from "../../logic/build.js";
import { convert } from "../../logic/convert.js";
import { type DataSort, showSort, TID } from "../../logic/sort.js";
import { type AbstractCall, type CanonicalOperation, IDLE, SELF, type Typed } from "../../program/program.js";
import { AlreadyRefused, claimAt, placeOf, refuse, type Scope, textOf, type Unit, type Value } from "../context.js";
import { labelsNamed } from "../labels.js";
import { meaningOf, nameOf } from "../names.js";
import { ts } from "../typescript.js";
import { mismatch } from "./emit.js";
import { lower, lowerAs } from "./expressions.js";
import { equality, truth } from "./operators.js";
import { reference } from "./places.js";
import { ghostly, inlineBody } from "./vocabulary.js";

function take(
  scope: Scope,
  node: ts.Node,
  step: Pick<AbstractCall, "target" | "args" | "witnesses">,
  threadless = false,
): void {
  if (scope.mode === "formula" || scope.within === "start" || scope.within === "constant")
    throw refuse("effect-in-formula", node, "the specification moves within steps only", "Move this into a step.");
  const thread = threadless ? B.unspecified(TID) : (scope.helped ?? SELF);
  scope.out.push({ kind: "abstract", ...step, thread, place: placeOf(node) });
}

function specificationOf(scope: Scope, node: ts.Node): Unit {
  const { specification } = scope.owner;
  if (!specification || scope.unit !== scope.owner)
    throw refuse(
      "no-specification",
      node,
      "there is no specification to take this step",
      "Claim one with `refines` or `linearizable`.",
    );
  if (!specification.program) throw new AlreadyRefused();
  return specification;
}

/** When the composed system is explored, a library's own proof has nothing to refer to. */
function insideComposedLibrary(scope: Scope, node: ts.Node): boolean {
  return scope.reader.composed && scope.owner.embedded.has(node.getSourceFile());
}

export function callAction(scope: Scope, node: ts.CallExpression, name: string, kind: string, unit: Unit): void {
  if (insideComposedLibrary(scope, node)) return;
  if (unit !== scope.owner.specification) {
    throw refuse(
      "calls-an-action",
      node,
      `\`${name}\` is a step of its own and cannot be called`,
      "Move what both need into a function.",
    );
  }
  if (kind === "external") {
    throw refuse(
      "calls-external-action",
      node,
      `\`${name}\` is external, so calling it would forge a trace`,
      "External actions are matched by name; call internal ones only.",
    );
  }
  const action = specificationOf(scope, node).routines.find((routine) => routine.name === name);
  if (!action) throw new AlreadyRefused();
  const args = action.parameters.map(({ declared }, i): Typed => {
    const argument = node.arguments[i];
    if (!argument)
      throw refuse("type-error", node, `\`${name}\` needs ${action.parameters.length} arguments`, "Pass them all.");
    const value = lower(scope, argument, declared);
    if (!convert(value.term, value.sort, declared)) throw mismatch(argument, value.sort, showSort(declared));
    return value;
  });
  take(scope, node, { target: { action: name }, args, witnesses: [] }, kind === "system");
}

export function advance(scope: Scope, node: ts.CallExpression): void {
  const [label, ...rest] = node.arguments;
  const [name, more] = labelsNamed(specificationOf(scope, node), label!);
  if (more || name === IDLE)
    throw refuse(
      "unknown-label",
      label!,
      "`advance` takes one label of the specification",
      "Call it once for each step.",
    );
  take(scope, node, { target: { label: name! }, args: [], witnesses: rest.map((witness) => lower(scope, witness)) });
}

export function onBehalfOf(scope: Scope, _: ts.CallExpression, [thread, body]: readonly ts.Expression[]): void {
  inlineBody({ ...scope, helped: lowerAs(scope, thread!, TID) }, body!);
}

/** The operation that `linearize` or `linearized` is about, and the remaining arguments. */
function operationMeant(
  scope: Scope,
  node: ts.CallExpression,
): { operation?: CanonicalOperation; rest: readonly ts.Expression[] } {
  const canonical = scope.owner.specification?.canonical;
  if (!canonical && scope.owner.specification && !scope.owner.specification.program) throw new AlreadyRefused();
  if (!canonical)
    throw refuse(
      "no-specification",
      node,
      `\`${textOf(node.expression)}\` needs a sequential object`,
      "Claim `linearizable(Object)` first.",
    );
  const first = node.arguments[0] && meaningOf(scope.reader, scope.unit, node.arguments[0]);
  const named = first?.kind === "declaration" && ts.isFunctionDeclaration(first.node) ? first.node : undefined;
  const owner = named ?? scope.operation;
  return { operation: owner && canonical.operations.get(nameOf(owner)), rest: node.arguments.slice(named ? 1 : 0) };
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

export function linearize(scope: Scope, node: ts.CallExpression): void {
  if (insideComposedLibrary(scope, node)) return;
  const { operation, rest } = operationMeant(scope, node);
  if (!operation) throw whichOperation(node);
  take(scope, node, {
    target: { action: operation.effect },
    args: [],
    witnesses: rest.map((witness) => lower(scope, witness)),
  });
}

export function linearized(scope: Scope, node: ts.CallExpression): Value {
  if (insideComposedLibrary(scope, node)) return truth(ghostly(scope, node, B.TRUE));
  const { operation, rest } = operationMeant(scope, node);
  const { phase } = scope.owner.specification!.canonical!;
  const [result] = rest;
  if (result && !operation?.result) throw whichOperation(node);
  const returning = (phase.sort as DataSort).variants.map((v) => v.name).filter((name) => name.startsWith("ret"));
  const done = B.isOneOf(
    phase,
    new Set(operation ? (result ? operation.returns.slice(0, 1) : operation.returns) : returning),
  );
  const stored = operation?.result && { term: operation.result, sort: operation.result.declared };
  return truth(
    ghostly(scope, node, result ? B.and(done, equality(node, stored!, lower(scope, result, stored!.sort))) : done),
  );
}

export function resolveProphecy(
  scope: Scope,
  node: ts.CallExpression,
  [guess, actual]: readonly ts.Expression[],
): void {
  const { slot, depth } = reference(scope, guess!);
  if (!slot?.prophecy || depth > 0 || scope.within === "crash" || slot.unit !== scope.owner) {
    throw refuse(
      "prophecy",
      guess!,
      `\`${textOf(guess!)}\` is not a prophecy that can be resolved here`,
      "Declare one with `local(prophecy())`, and resolve it whole, in a step.",
    );
  }
  const observed = lowerAs(scope, actual!, slot.variable.declared);
  scope.out.push(
    { kind: "fact", role: "prophecy", observed, claim: claimAt(node, B.eq(slot.variable, observed)) },
    { kind: "choose", target: slot.variable, such: B.TRUE, origin: "arbitrary", place: placeOf(node) },
  );
}
