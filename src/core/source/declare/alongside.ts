/** `alongside`: a model adds its part of the proof to a system step that it imports. */
import type { Variable } from "../../logic/term.js";
import { type Statement, statementsIn } from "../../program/program.js";
import { newScope, type Reader, refuse, type Unit } from "../context.js";
import { functionBody } from "../lower/functions.js";
import { lambdaOf, typedVariables } from "../lower/lambdas.js";
import { bindParameters } from "../lower/patterns.js";
import { effect } from "../lower/statements.js";
import { directivesIn, statementsOf } from "../modules.js";
import { meaningOf, wordCalled } from "../names.js";
import { ts } from "../typescript.js";

/** The declaration of the system step that a call of `alongside` names. */
export function accompaniedStep(reader: Reader, unit: Unit, node: ts.CallExpression): ts.VariableDeclaration {
  const meaning = meaningOf(reader, unit, node.arguments[0]!);
  const step = meaning?.kind === "declaration" && meaning.unit === unit ? meaning.node : undefined;
  if (step && ts.isVariableDeclaration(step) && wordCalled(reader, unit, step.initializer) === "system") return step;
  throw refuse("alongside", node, "this is not a system step of the model", "Name a constant made with `system(…)`.");
}

/** What the calls of `alongside` add to a step. It must leave the step's real behaviour as it is. */
export function proofAlongside(
  reader: Reader,
  unit: Unit,
  step: ts.VariableDeclaration,
  parameters: readonly Variable[],
): Statement[] {
  const isReal = (s: Statement): boolean =>
    s.kind === "guard" || ((s.kind === "assign" || s.kind === "choose") && unit.slots.get(s.target)?.ghost === false);
  return directivesIn(reader, unit, statementsOf(unit.modules), new Set(["alongside"]))
    .filter(({ node }) => !reader.refused.has(node.parent) && accompaniedStep(reader, unit, node) === step)
    .flatMap(({ node }) => {
      const scope = newScope(reader, unit, node, "step");
      const proof = lambdaOf(node.arguments[1]!);
      bindParameters(scope, proof.parameters, typedVariables(parameters));
      if (ts.isBlock(proof.body)) functionBody(scope, proof);
      else effect(scope, proof.body);
      if (statementsIn(scope.out).some(isReal))
        throw refuse(
          "alongside",
          node,
          "`alongside` blocks or changes real state",
          "Keep it to ghosts and abstract steps.",
        );
      return scope.out;
    });
}
