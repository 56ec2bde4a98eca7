/** Operations, actions and system steps. */
import * as B from "../../logic/build.js";
import { type Variable, variable } from "../../logic/term.js";
import { actionName, type Event, type Statement, type Typed } from "../../program/program.js";
import {
  claimAt,
  type FunctionNode,
  newScope,
  placeOf,
  type Reader,
  refuse,
  type Scope,
  type Unit,
} from "../context.js";
import { nextId } from "../lower/emit.js";
import { enter, forgetLateVariables, functionBody, readReturns } from "../lower/functions.js";
import { allocatedIn, lambdaOf, typedVariables } from "../lower/lambdas.js";
import { bindParameters } from "../lower/patterns.js";
import { effect } from "../lower/statements.js";
import { nameOf } from "../names.js";
import { declaredSort, nameSort } from "../types.js";
import { ts } from "../typescript.js";
import { proofAlongside } from "./alongside.js";
import { admitCall, endRecovery } from "./policies.js";

/** The parameters of a step. Clients pass no references but those to allocated objects. */
export function stepParameters(scope: Scope, node: FunctionNode, step: string, qualify: boolean): Variable[] {
  const parameters = node.parameters.map((p, i) => {
    const short = ts.isIdentifier(p.name) ? p.name.text : `argument.${i}`;
    const sort = declaredSort(scope, p);
    nameSort(scope, sort, short);
    return variable(`${scope.unit.prefix}${step}.${short}\\arg`, sort, qualify ? `${step}.${short}` : short);
  });
  const allocated = B.and(...typedVariables(parameters).map((arg) => allocatedIn(scope, arg)));
  if (allocated !== B.TRUE)
    scope.out.push({ kind: "guard", role: "policy", claim: claimAt(node, allocated, "the arguments are allocated") });
  return parameters;
}

export function declareOperation(reader: Reader, unit: Unit, node: ts.FunctionDeclaration): void {
  const name = nameOf(node);
  const recovery = unit.recovery?.operation === node;
  // Recovery shows in traces unless the specification leaves it out.
  const visible =
    !recovery ||
    (!unit.embedded.has(node.getSourceFile()) &&
      (!unit.specification ||
        unit.specification.routines.some(
          (r) => (r.name === name && r.kind === "operation") || r.name === actionName("inv", name),
        )));
  const event = (prefix: "inv" | "ret", called: string, args: readonly Typed[]): Event | undefined =>
    visible ? { name: actionName(prefix, called), args } : undefined;
  const finish = (at: ts.Node, called: string, args: readonly Typed[]): Statement[] => [
    ...(recovery ? endRecovery(unit, at) : []),
    { kind: "finish", event: event("ret", called, args), place: placeOf(at) },
  ];
  if (node.typeParameters)
    throw refuse("unsupported", node, "an operation cannot be generic", 'Use a `Sort<"Name">` for values of any kind.');
  const entered = enter(newScope(reader, unit, node, "step"), node, { node, unit }, new Map());
  const scope: Scope = {
    ...entered,
    operation: node,
    frame: { ...entered.frame, labelled: { owner: node, prefix: "" } },
    onThrow: (inner, thrown, at) => {
      if (actionName("ret", thrown) === actionName("ret", name))
        throw refuse(
          "unsupported",
          at,
          "an operation cannot throw its own name",
          "That is its `return`; throw another.",
        );
      inner.out.push(...finish(at, thrown, []));
    },
  };
  const parameters = stepParameters(scope, node, actionName("inv", name), true);
  admitCall(scope, node, recovery);
  const call = event("inv", name, typedVariables(parameters));
  if (call) scope.out.push({ kind: "emit", event: call, place: placeOf(node) });
  bindParameters(scope, node.parameters, typedVariables(parameters));
  const first = scope.out.length;
  const id = nextId(scope, node);
  // Each way out ends the operation before it reaches the jump that `readReturns` puts behind it.
  const returns = readReturns(scope, node, undefined, (at) => ({ kind: "break", id, place: placeOf(at) }));
  for (const r of returns)
    r.ending.push(...finish(r.node, name, r.value ? [{ term: r.value.term, sort: r.value.sort }] : []));
  scope.out.splice(first, 0, ...forgetLateVariables(scope, node));
  unit.effectful.set(node, true);
  unit.routines.push({ kind: "operation", name, parameters, body: scope.out, place: placeOf(node), recovery });
}

/**
 * The specification takes a matching external action at the start of the step, as for a call, or at its end if the
 * name says that it is a return or it is a system step.
 */
export function declareAction(reader: Reader, unit: Unit, declaration: ts.VariableDeclaration, word: string): void {
  const name = nameOf(declaration);
  const [body, visibility] = (declaration.initializer as ts.CallExpression).arguments;
  const node = lambdaOf(body!);
  if (visibility && !ts.isStringLiteralLike(visibility))
    throw refuse("unsupported", visibility, "a step's visibility must be a literal", 'Write "external", or nothing.');
  const scope = newScope(reader, unit, declaration, "step");
  const place = placeOf(declaration);
  const parameters = stepParameters(scope, node, name, false);
  const event = word === "external" || visibility ? { name, args: typedVariables(parameters) } : undefined;
  const last = word === "system" || /^ret(\p{Lu}|$)/u.test(name);
  if (word !== "system") admitCall(scope, declaration, false);
  if (event && !last) scope.out.push({ kind: "emit", event, place });
  bindParameters(scope, node.parameters, typedVariables(parameters));
  if (!ts.isBlock(node.body)) effect(scope, node.body);
  else if (functionBody(scope, node))
    throw refuse(
      "type-error",
      node,
      "an action gives no value",
      "Make the result a parameter, and `requires` what it must be.",
    );
  scope.out.push(...proofAlongside(reader, unit, declaration, parameters));
  scope.out.push({ kind: "finish", event: last ? event : undefined, place });
  unit.routines.push({ kind: word === "system" ? "system" : "action", name, parameters, body: scope.out, place });
}
