/** Reads the modules of one automaton, in phases: state, lemmas, steps, annotations. Nothing in them is passed over. */
import { ACTIONS, functionsOf } from "../checks/exports.js";
import { anyValue } from "../nodes.js";
import { hostCode, refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { namesAnyLabel } from "../resolve/label-names.js";
import { hasLabels } from "../resolve/labels.js";
import { statementsOf } from "../resolve/modules.js";
import { constantFunction, exportsOf, nameOf, walk, wordCalled } from "../resolve/names.js";
import { make, type Node } from "../tree.js";
import { ts } from "../typescript.js";
import { functionSymbolOf } from "../typing/calls.js";
import { heapOf, makerOf } from "../typing/classes.js";
import { calleeOf, enter } from "../typing/functions.js";
import { moduleScope, withSetting } from "../typing/scope.js";
import { ANNOTATIONS } from "../typing/statements.js";
import type { Unit } from "../unit.js";
import { annotate, claimProgress, declareLemma } from "./annotations.js";
import { declareRecovery } from "./policies.js";
import { accompaniedStep, declareAction, declareOperation, event } from "./routines.js";
import { declareConstant, declareState, markDurability } from "./state.js";

export const CLAIMS: ReadonlySet<string> = new Set(["refines", "linearizable", "durablyLinearizable"]);
const LEMMAS = new Set(["lemma", "induction"]);
const FORMULAS = new Set([...ANNOTATIONS, "axiom", "initially"]);

function variablesIn(node: ts.Statement): readonly ts.VariableDeclaration[] {
  return ts.isVariableStatement(node) ? node.declarationList.declarations : [];
}

function declareVariable(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const word = wordCalled(reader, unit, node.initializer) ?? "";
  if (node.parent.flags & ts.NodeFlags.Let) declareState(reader, unit, node);
  else if (!ACTIONS.has(word) && !LEMMAS.has(word) && !constantFunction(node)) declareConstant(reader, unit, node);
}

/** The words that are not read here are read in a later phase. */
function declareDirective(reader: Reader, unit: Unit, node: ts.CallExpression): void {
  const [word, file] = [wordCalled(reader, unit, node) ?? "", node.getSourceFile()];
  if (word === "persistent" || word === "volatile") markDurability(reader, unit, node, word);
  else if (word === "alongside") accompaniedStep(reader, unit, node);
  else if (word === "recovery" && !unit.called.has(file)) declareRecovery(reader, unit, node);
  else if (word === "separable" && !reader.compiled.isMemoryModel(file.fileName))
    throw refuse("lifting", node, "only a bundled memory model can be shared with a library", "Remove this line.");
  else if (CLAIMS.has(word) || word === "uses") {
    const message = `\`${word}\` stands in a module that is imported as a part of another model`;
    if (!unit.face.has(file) && !unit.embedded.has(file))
      throw refuse("misplaced-annotation", node, message, "State it in the model's own module.");
  } else if (!LEMMAS.has(word) && !FORMULAS.has(word) && !["crash", "recovery", "separable"].includes(word))
    throw hostCode(node);
}

export function declareModules(reader: Reader, unit: Unit): void {
  const all = statementsOf(unit.modules);
  for (const node of all) {
    for (const declaration of variablesIn(node))
      reader.attempt(declaration, () => declareVariable(reader, unit, declaration));
    reader.attempt(node, () => {
      if (ts.isClassDeclaration(node)) heapOf({ reader, unit }, node);
      else if (ts.isFunctionDeclaration(node) && !node.body) functionSymbolOf(moduleScope(reader, unit, node), node);
      else if (ts.isExpressionStatement(node)) declareDirective(reader, unit, node.expression as ts.CallExpression);
    });
  }
  for (const node of all.flatMap((it): readonly (ts.VariableDeclaration | ts.ExpressionStatement)[] =>
    ts.isExpressionStatement(it) ? [it] : variablesIn(it),
  )) {
    const [call, declaration] = ts.isExpressionStatement(node) ? [node.expression] : [node.initializer, node];
    const word = wordCalled(reader, unit, call) ?? "";
    if (LEMMAS.has(word) && !reader.refused.has(node))
      reader.attempt(node, () => declareLemma(reader, unit, call as ts.CallExpression, word, declaration));
  }
}

/** In a composed system, the library's implementation takes the place of its specification. */
export function isReplaced(reader: Reader, unit: Unit, node: ts.Node): boolean {
  return (
    reader.composed && unit.libraryOf(node)?.implementation !== undefined && !unit.embedded.has(node.getSourceFile())
  );
}

export function declareSteps(reader: Reader, unit: Unit): void {
  for (const operation of unit.operations) reader.attempt(operation, () => declareOperation(reader, unit, operation));
  const exported = unit.modules.flatMap((module) => [...exportsOf(reader, module)]);
  for (const node of statementsOf(unit.modules).flatMap(variablesIn)) {
    const word = wordCalled(reader, unit, node.initializer) ?? "";
    if (!ACTIONS.has(word) || reader.refused.has(node) || isReplaced(reader, unit, node)) continue;
    reader.attempt(node, () => {
      const names = exported.filter(([, declaration]) => declaration === node).map(([name]) => name);
      if (names.length === 0 || names.some((name) => name !== nameOf(node)))
        throw refuse(
          "not-exported",
          node,
          `the action \`${nameOf(node)}\` is not exported under its own name`,
          "Write `export const`.",
        );
      declareAction(reader, unit, node, word);
    });
  }
}

export function declareAnnotations(reader: Reader, unit: Unit): void {
  const called = new Set<ts.Node>(unit.labels.flatMap((label) => label.within));
  const isLabelled = (node: ts.Node | undefined): node is ts.FunctionDeclaration | ts.MethodDeclaration =>
    node !== undefined &&
    (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) &&
    hasLabels(reader, unit, node);
  for (const statement of statementsOf(unit.modules)) {
    walk(statement, (node) => {
      const word = wordCalled(reader, unit, node) ?? "";
      const retyped =
        ts.isCallExpression(node) && (node.typeArguments?.[0] ?? (node.parent as ts.VariableDeclaration).type);
      const typesOf = (it?: ts.Node): unknown =>
        ts.isFunctionLike(it) && !it.typeParameters && String(it.parameters.map((p) => p.type?.getText()));
      const differs = retyped && (!typesOf(retyped) || typesOf(retyped) !== typesOf(node.arguments.at(-1)));
      if (differs && (ACTIONS.has(word) || LEMMAS.has(word) || word === "alongside"))
        reader.report("unsupported", retyped, "a step or lemma has its function's type", "Write it on the parameters.");
      if (!FORMULAS.has(word)) return;
      const holder = ts.isExpressionStatement(node.parent) ? node.parent.parent : undefined;
      const inside = ANNOTATIONS.has(word) && isLabelled(holder?.parent) ? holder.parent : undefined;
      const hint = "Annotations stand at module level, or directly in the body of a function with labels.";
      // The proofs of the parts say nothing of the composed system's own variables.
      const composed = unit.embedded.size > 0 && ANNOTATIONS.has(word);
      // In a procedure that nobody calls, an assertion at its own labels is about no state.
      const [labels, formula] = (node as ts.CallExpression).arguments;
      const idle =
        composed || (inside && !called.has(inside) && word !== "rely" && !(formula && namesAnyLabel(unit, labels!)));
      if (!inside && !(holder && ts.isSourceFile(holder)))
        reader.report("misplaced-annotation", node, `\`${word}\` cannot stand here`, hint);
      else if (word === "progress" && !composed)
        reader.attempt(node, () => claimProgress(unit, node as ts.CallExpression, inside));
      else if (!idle) reader.attempt(node, () => annotate(reader, unit, node as ts.CallExpression, word, inside));
    });
  }
}

/** Functions that no step or formula reaches are read all the same, so that their faults are found. */
export function declareUnused(reader: Reader, unit: Unit): void {
  const onThrow = (_: string, at: ts.Node): Node => event(at, undefined, [], true);
  for (const node of functionsOf(unit)) {
    if (
      unit.callees.has(ts.isConstructorDeclaration(node) ? node.parent : node) ||
      node.typeParameters ||
      reader.refused.has(node.parent) ||
      hasLabels(reader, unit, node)
    )
      continue;
    reader.attempt(node, () => {
      const scope = withSetting(moduleScope(reader, unit, node), { onThrow });
      const heap = ts.isClassDeclaration(node.parent) ? heapOf(scope, node.parent) : undefined;
      const callee = ts.isConstructorDeclaration(node)
        ? makerOf(scope, node, heap!)
        : calleeOf(enter(scope, node, node, unit), node, heap?.sort);
      const args = callee.parameters.map(({ name, sort }) => anyValue(node, name, sort, "arbitrary"));
      unit.unused.push(make("call", node, callee.body.sort, { callee, args }));
    });
  }
}
