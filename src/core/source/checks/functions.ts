/** Functions that no step or formula reaches are read all the same, so that nothing drops out of a model unnoticed. */
import type { Sort } from "../../logic/sort.js";
import { statementsIn, type Typed } from "../../program/program.js";
import { type FunctionNode, newScope, placeOf, type Reader, refuse, type Scope, type Unit } from "../context.js";
import { heapOf } from "../declare/heap.js";
import { hasLabels } from "../labels.js";
import { temporary } from "../lower/emit.js";
import { enter, functionBody, writesOrBlocks } from "../lower/functions.js";
import { bindParameters } from "../lower/patterns.js";
import { statementsOf } from "../modules.js";
import { constantFunction, exportsOf, nameOf } from "../names.js";
import { declaredSort } from "../types.js";
import { ts } from "../typescript.js";

function readAlone(reader: Reader, unit: Unit, node: FunctionNode): void {
  const outer: Scope = {
    ...newScope(reader, unit, node, "annotation"),
    mode: "code",
    onThrow: (inner) => inner.out.push({ kind: "finish", place: placeOf(node) }),
  };
  const any = (sort: Sort): Typed => ({ term: temporary(outer, node, sort), sort });
  const receiver = ts.isClassDeclaration(node.parent) ? any(heapOf(outer, node.parent).sort) : undefined;
  const scope = enter(outer, node, { node, unit, receiver }, new Map());
  bindParameters(
    scope,
    node.parameters,
    node.parameters.map((parameter) => any(declaredSort(scope, parameter))),
  );
  functionBody(scope, node);
  // An `assert` that no step reaches would drop out just as a write would.
  const asserts = statementsIn(scope.out).some((s) => s.kind === "check" && s.check.reason === "assert");
  unit.effectful.set(node, asserts || writesOrBlocks(scope, scope.out));
}

export function checkFunctions(reader: Reader, unit: Unit): void {
  const called = new Set(unit.labels.flatMap((label) => label.within));
  const exported = new Set(unit.modules.flatMap((module) => [...exportsOf(reader, module).values()]));
  const offered = new Set([...exportsOf(reader, unit.root).values()].map((node) => constantFunction(node) ?? node));
  const functions = statementsOf(unit.modules).flatMap((node): FunctionNode[] =>
    ts.isFunctionDeclaration(node)
      ? [node]
      : ts.isVariableStatement(node)
        ? node.declarationList.declarations.flatMap((declaration) => constantFunction(declaration) ?? [])
        : ts.isClassDeclaration(node) && !reader.refused.has(node)
          ? node.members.filter(ts.isMethodDeclaration)
          : [],
  );
  for (const node of functions.filter((f) => f.body)) {
    reader.attempt(node, () => {
      const inRoot = node.getSourceFile() === unit.root;
      if (hasLabels(reader, unit, node)) {
        if (called.has(node) || (!inRoot && (exported.has(node) || ts.isMethodDeclaration(node)))) return;
        throw refuse(
          "not-exported",
          node,
          `\`${nameOf(node)}\` has labels, but is neither exported nor called`,
          "Export it to make it an operation.",
        );
      }
      // A specification that loses an operation only has fewer traces, so it may pass a library's functions on.
      const mustBePure = offered.has(node) && (unit.role === "model" || (inRoot && unit.role === "specification"));
      if (node.typeParameters && mustBePure && !unit.effectful.has(node) && !unit.definitions.has(node)) {
        throw refuse(
          "unsupported",
          node,
          `the generic function \`${nameOf(node)}\` is exported but never called`,
          "Move it to a module of helpers.",
        );
      }
      if (!unit.effectful.has(node) && !unit.definitions.has(node) && !node.typeParameters)
        readAlone(reader, unit, node);
      if (mustBePure && unit.effectful.get(node)) {
        throw refuse(
          "operation-without-labels",
          node,
          `\`${nameOf(node)}\` is exported and writes state, blocks or asserts, but has no labels`,
          "Label its steps to make it an operation, or do not export it.",
        );
      }
    });
  }
}

/** Refuses changes in place that JavaScript would also make somewhere else. */
export function checkAliases(reader: Reader): void {
  for (const { variable, depth, node } of reader.changedInPlace) {
    const borrowed = reader.borrowed.get(variable);
    if (borrowed !== "whole" && !(borrowed === "parts" && depth > 1)) continue;
    const hint = "Values are copied, so the original would not change. Change the original, or assign a new value.";
    reader.report(
      "changes-an-alias",
      node,
      `\`${variable.short}\` is a parameter or was taken from another place, and is changed in place`,
      hint,
    );
  }
}
