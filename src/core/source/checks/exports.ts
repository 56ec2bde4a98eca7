/** Nothing that a client of the model could call drops out of its automaton unnoticed. */
import { containsSort } from "../../logic/sort.js";
import { effectsOfCallee } from "../effects.js";
import type { Reader } from "../reader.js";
import { hasLabels } from "../resolve/labels.js";
import { bringsValues, isInert, linksOf, modulesOf, namesOf, statementsOf } from "../resolve/modules.js";
import { constantFunction, exportsOf, nameOf, wordCalled } from "../resolve/names.js";
import { ts } from "../typescript.js";
import type { FunctionNode, Unit } from "../unit.js";

/** The functions and methods of an automaton's modules. */
export function functionsOf(unit: Unit): FunctionNode[] {
  const functions = statementsOf(unit.modules).flatMap((node): FunctionNode[] => {
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.flatMap((it) => constantFunction(it) ?? []);
    return ts.isFunctionDeclaration(node)
      ? [node]
      : ts.isClassDeclaration(node)
        ? node.members.filter((it) => ts.isMethodDeclaration(it) || ts.isConstructorDeclaration(it))
        : [];
  });
  return functions.filter((node) => node.body);
}

/** What a module exports, also through the namespaces that it exports. */
function offeredBy(reader: Reader, root: ts.SourceFile): Set<ts.Node> {
  const offered = new Set<ts.Node>([root]);
  for (const node of offered)
    if (ts.isSourceFile(node))
      for (const it of exportsOf(reader, node).values()) offered.add(constantFunction(it) ?? it);
  return offered;
}

export const ACTIONS: ReadonlySet<string> = new Set(["internal", "external", "system"]);

function isAction(reader: Reader, unit: Unit, node: ts.Node): boolean {
  return ts.isVariableDeclaration(node) && ACTIONS.has(wordCalled(reader, unit, node.initializer) ?? "");
}

/** What a client can call: exported functions, and the public parts of exported classes and of its own classes' objects. */
function callable(reader: Reader, unit: Unit): Set<ts.Node> {
  const offered = offeredBy(reader, unit.root);
  const sorts = [...offered].flatMap((node) => unit.declared.get(node)?.sort ?? []);
  for (const { declaration, sort } of unit.heaps.values()) {
    const hasObject =
      unit.face.has(declaration.getSourceFile()) && sorts.some((it) => containsSort(it, (part) => part === sort));
    for (const member of offered.has(declaration) || hasObject ? declaration.members : []) {
      const hidden =
        ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier ||
        nameOf(member).startsWith("#");
      if (!hidden && (offered.has(declaration) || !ts.isConstructorDeclaration(member))) offered.add(member);
    }
  }
  return offered;
}

export function checkExports(reader: Reader, unit: Unit): void {
  const called = new Set(unit.labels.flatMap((label) => label.within));
  const exported = new Set<ts.Node>(unit.modules.flatMap((module) => [...exportsOf(reader, module).values()]));
  const [offered, direct] = [callable(reader, unit), new Set<ts.Node>(exportsOf(reader, unit.root).values())];
  for (const node of offered) {
    const message = `the action \`${nameOf(node)}\` is exported, but its module belongs to another automaton`;
    if (isAction(reader, unit, node) && !unit.modules.includes(node.getSourceFile()))
      reader.report("not-exported", node, message, "Let the specification and the model each declare their own.");
  }
  for (const node of functionsOf(unit)) {
    const [inRoot, isMember] = [node.getSourceFile() === unit.root, ts.isClassDeclaration(node.parent)];
    const key = ts.isConstructorDeclaration(node) ? node.parent : node;
    const report = (code: string, what: string, hint: string): void =>
      reader.report(code, node, `\`${nameOf(key)}\` ${what}`, hint);
    // A specification that loses an operation only has fewer traces, so it may pass a library's functions on.
    const matters =
      offered.has(node) && (unit.role === "model" || (inRoot && unit.role === "specification" && !isMember));
    if (hasLabels(reader, unit, node)) {
      if (matters && !direct.has(node) && !(isMember && called.has(node)))
        report(
          "not-exported",
          "is exported inside a namespace or class, and so is no operation",
          "Export a function for it, or write `export * from`.",
        );
      else if (!called.has(node) && !direct.has(node) && (inRoot || !(exported.has(node) || isMember)))
        report("not-exported", "has labels, but is neither exported nor called", "Export it to make it an operation.");
    } else if (matters && !(isMember && unit.reached.has(key))) {
      const effects = unit.callees.get(key)?.map(effectsOfCallee);
      const acts = effects?.some(
        ({ writes, deeds }) =>
          writes.some(({ unseen }) => !unseen) ||
          [...deeds.keys()].some((deed) => deed !== "chooses" && deed !== "advises"),
      );
      if (node.typeParameters && !effects)
        report("unsupported", "is generic and exported, but never called", "Move it to a module of helpers.");
      else if (acts)
        report(
          "operation-without-labels",
          "is exported and writes state, blocks or asserts, but has no labels",
          "Label its steps to make it an operation, or do not export it.",
        );
    }
  }
}

/** A module that another automaton passes on is that one's, so what it claims or does would be lost to this one. */
export function checkForeignImports(reader: Reader, unit: Unit, foreign: Set<ts.SourceFile>): void {
  const others = [unit.specification?.root, ...unit.libraries.map((library) => library.implementation)];
  const acts = (module: ts.Node): boolean => !isInert(reader, unit, module);
  for (const [node, file] of modulesOf(reader, unit.root, foreign).flatMap((module) => linksOf(reader, module))) {
    const isWhole = namesOf(node)?.length === 0 || (ts.isExportDeclaration(node) && !node.exportClause);
    const isBare = isWhole && bringsValues(reader, node);
    if (isBare && foreign.has(file) && !others.includes(file) && modulesOf(reader, file, new Set()).some(acts)) {
      const message = "this module belongs to a specification or implementation, and cannot be a part of this model";
      reader.report("unsupported", node, message, "Have the other import it too, without `export *`.");
    }
  }
}
