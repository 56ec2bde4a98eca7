/** Operations, actions and system steps. */
import { type Variable, variable } from "../../logic/term.js";
import { actionName } from "../../program/program.js";
import { effectsOf } from "../effects.js";
import { bind, given, read, statements } from "../nodes.js";
import { refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { directivesIn, isMemory, statementsOf } from "../resolve/modules.js";
import { meaningOf, nameOf, wordCalled } from "../resolve/names.js";
import { type Callee, make, type Node, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import { allocatedIn } from "../typing/callbacks.js";
import { bodyOf, callback, enter, finished, lambdaOf, lateVariables } from "../typing/functions.js";
import { hidden, moduleScope, type Scope, withSetting } from "../typing/scope.js";
import { declaredSort } from "../typing/types.js";
import { parametersOf } from "../typing/variables.js";
import { claim } from "../typing/words.js";
import type { FunctionNode, Unit } from "../unit.js";
import { admitCall, endRecovery } from "./policies.js";

export interface Parameters {
  readonly parameters: readonly Variable[];
  readonly args: readonly Node[];
  /** Clients pass no references but those to allocated objects. */
  readonly guards: readonly Node[];
}

export function stepParameters(scope: Scope, node: FunctionNode, step: string, qualify: boolean): Parameters {
  const parameters = node.parameters.map((p, i) => {
    const short = ts.isIdentifier(p.name) ? p.name.text : `argument.${i}`;
    const sort = declaredSort(scope, p);
    scope.reader.nameSort(sort, short);
    return variable(`${scope.unit.prefix}${step}.${short}\\arg`, sort, qualify ? `${step}.${short}` : short);
  });
  const args = parameters.map((parameter) => given(node, parameter, parameter.declared));
  const allocated = allocatedIn(scope, node, args);
  const guards =
    effectsOf(allocated).mentions.length > 0 ? [claim("policy", node, allocated, "the arguments are allocated")] : [];
  return { parameters, args, guards };
}

export function event(source: ts.Node, name: string | undefined, args: readonly Node[], ends: boolean): Node {
  return make("event", source, VOID, { name, args, ends });
}

export function declareOperation(reader: Reader, unit: Unit, node: ts.FunctionDeclaration): void {
  if (node.typeParameters)
    throw refuse("unsupported", node, "an operation cannot be generic", 'Use a `Sort<"Name">` for values of any kind.');
  const name = nameOf(node);
  const outer = moduleScope(reader, unit, node);
  const recovery = unit.recovery?.operation === node;
  const shown = (action: string): string | undefined => (!recovery || unit.recovery!.visible ? action : undefined);
  const finish = (at: ts.Node, result?: Node, called: string = name): Node => {
    if (!recovery) return event(at, actionName("ret", called), result ? [result] : [], true);
    // A result may call a procedure, and recovery lasts until that has returned.
    const held = result && hidden(outer, result);
    const last = event(at, shown(actionName("ret", called)), held ? [read(at, held)] : [], true);
    return statements(at, [...(held ? [bind(at, held, result)] : []), ...endRecovery(outer, at), last]);
  };
  const onThrow = (thrown: string, at: ts.Node): Node => {
    if (actionName("ret", thrown) !== actionName("ret", name)) return finish(at, undefined, thrown);
    throw refuse("unsupported", at, "an operation cannot throw its own name", "That is its `return`; throw another.");
  };
  const scope = enter(withSetting(outer, { operation: node, onThrow }), node, node, unit, {
    labelled: { owner: node, prefix: "" },
  });
  const { parameters, args, guards } = stepParameters(scope, node, actionName("inv", name), true);
  const { parameters: variables, prologue } = parametersOf(scope, node, args);
  const rest = bodyOf(scope, node, { finish });
  const code = statements(node, [...prologue, ...lateVariables(scope, node), rest]);
  const callee: Callee = finished(scope, node, {
    name,
    parameters: variables,
    body: code,
    owner: scope.frame,
    kind: "procedure",
  });
  const call = shown(actionName("inv", name)) ? [event(node, actionName("inv", name), args, false)] : [];
  const body = statements(node, [
    ...guards,
    ...admitCall(scope, node, recovery),
    ...call,
    make("call", node, VOID, { callee, args }),
  ]);
  unit.routines.push({ kind: "operation", name, parameters, body, source: node, recovery });
}

/** The declaration of the system step that a call of `alongside` names. */
export function accompaniedStep(reader: Reader, unit: Unit, node: ts.CallExpression): ts.VariableDeclaration {
  const meaning = meaningOf(reader, unit, node.arguments[0]!);
  const step = meaning?.kind === "declaration" && meaning.unit === unit ? meaning.node : undefined;
  if (step && ts.isVariableDeclaration(step) && wordCalled(reader, unit, step.initializer) === "system") return step;
  throw refuse("alongside", node, "this is not a system step of the model", "Name a constant made with `system(…)`.");
}

/** What the calls of `alongside` add to a step. It must leave the step's real behaviour as it is. */
function proofAlongside(reader: Reader, unit: Unit, step: ts.VariableDeclaration, args: readonly Node[]): Node[] {
  const home = step.getSourceFile();
  return directivesIn(reader, unit, statementsOf(unit.modules), new Set(["alongside"]))
    .filter(({ node }) => !reader.refused.has(node.parent) && accompaniedStep(reader, unit, node) === step)
    .map(({ node }) => {
      const proof = callback(moduleScope(reader, unit, node), lambdaOf(node.arguments[1]!), args, "effects");
      const { deeds, slots } = effectsOf(proof);
      const isReplaced = unit.libraries.some(
        (it) => it.implementation && (it.modules.has(home) || (it.labelled && isMemory(reader, unit, home))),
      );
      for (const slot of isReplaced ? slots : []) unit.adrift.add(slot);
      const hint = "Keep it to ghosts and abstract steps.";
      if (isReplaced && deeds.has("asserts")) throw refuse("lifting", node, "the implementation has other steps", hint);
      if (!deeds.has("blocks") && slots.every((slot) => slot.ghost)) return proof;
      throw refuse("alongside", node, "`alongside` blocks or changes real state", hint);
    });
}

/**
 * The specification takes a matching external action at the start of the step, as for a call, or at its end if the
 * name says that it is a return or it is a system step.
 */
export function declareAction(reader: Reader, unit: Unit, source: ts.VariableDeclaration, word: string): void {
  const name = nameOf(source);
  const [code, visibility] = (source.initializer as ts.CallExpression).arguments;
  const node = lambdaOf(code!);
  if (visibility && !ts.isStringLiteralLike(visibility))
    throw refuse("unsupported", visibility, "a step's visibility must be a literal", 'Write "external", or nothing.');
  const scope = moduleScope(reader, unit, source);
  const { parameters, args, guards } = stepParameters(scope, node, name, false);
  const shown = word === "external" || visibility !== undefined;
  const last = word === "system" || /^ret(\p{Lu}|$)/u.test(name);
  const effects = callback(scope, node, args, "effects");
  if (effects.sort !== VOID)
    throw refuse(
      "type-error",
      node,
      "an action gives no value",
      "Make the result a parameter, and `requires` what it must be.",
    );
  const body = statements(source, [
    ...guards,
    ...(word === "system" ? [] : admitCall(scope, source, false)),
    ...(shown && !last ? [event(source, name, args, false)] : []),
    effects,
    ...proofAlongside(reader, unit, source, args),
    shown && last ? event(source, name, args, true) : event(source, undefined, [], true),
  ]);
  unit.routines.push({ kind: word === "system" ? "system" : "action", name, parameters, body, source });
}
