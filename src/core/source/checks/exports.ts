/** Nothing that a client of the model could call drops out of its automaton unnoticed. */
import { effectsOfCallee } from "../effects.js";
import type { Reader } from "../reader.js";
import { hasLabels } from "../resolve/labels.js";
import { directivesIn, statementsOf, typeImportsOf } from "../resolve/modules.js";
import { constantFunction, exportsOf, nameOf } from "../resolve/names.js";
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
        ? node.members.filter(ts.isMethodDeclaration)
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

/** `reached` are the functions that some step or formula calls. */
export function checkExports(reader: Reader, unit: Unit, reached: ReadonlySet<ts.Node>): void {
  const called = new Set(unit.labels.flatMap((label) => label.within));
  const exported = new Set<ts.Node>(unit.modules.flatMap((module) => [...exportsOf(reader, module).values()]));
  const [offered, direct] = [offeredBy(reader, unit.root), new Set<ts.Node>(exportsOf(reader, unit.root).values())];
  const objects = new Set(
    [...offered].flatMap((node) => reader.heaps.get(unit.declared.get(node)?.sort as never)?.declaration ?? []),
  );
  for (const node of functionsOf(unit)) {
    const [name, inRoot, isMethod] = [
      `\`${nameOf(node)}\``,
      node.getSourceFile() === unit.root,
      ts.isMethodDeclaration(node),
    ];
    if (hasLabels(reader, unit, node)) {
      if (offered.has(node) && !direct.has(node) && unit.role === "model")
        reader.report(
          "not-exported",
          node,
          `${name} is exported inside a namespace, and so is no operation`,
          "Write `export * from`.",
        );
      else if (!called.has(node) && (inRoot || !(exported.has(node) || isMethod)))
        reader.report(
          "not-exported",
          node,
          `${name} has labels, but is neither exported nor called`,
          "Export it to make it an operation.",
        );
      continue;
    }
    const isOffered = isMethod
      ? inRoot && !reached.has(node) && (offered.has(node.parent) || objects.has(node.parent as never))
      : offered.has(node);
    // A specification that loses an operation only has fewer traces, so it may pass a library's functions on.
    if (!isOffered || !(unit.role === "model" || (inRoot && unit.role === "specification" && !isMethod))) continue;
    const callees = unit.callees.get(node);
    if (node.typeParameters && !callees)
      reader.report(
        "unsupported",
        node,
        `the generic function ${name} is exported but never called`,
        "Move it to a module of helpers.",
      );
    else if (callees?.some((callee) => !effectsOfCallee(callee).isPure("chooses", "advises"))) {
      const message = `${name} is exported and writes state, blocks or asserts, but has no labels`;
      reader.report(
        "operation-without-labels",
        node,
        message,
        "Label its steps to make it an operation, or do not export it.",
      );
    }
  }
}

const CLAIMING = new Set([
  "invariant",
  "rely",
  "refines",
  "linearizable",
  "durablyLinearizable",
  "axiom",
  "lemma",
  "induction",
  "crash",
]);

/** As in JavaScript, a module from which only types are imported is not loaded. `automata` are all those of the model. */
export function warnOfTypeImports(reader: Reader, automata: readonly Unit[]): void {
  const loaded = new Set(automata.flatMap((unit) => unit.modules));
  for (const [node, file] of [...loaded].flatMap((module) => typeImportsOf(reader, module))) {
    const [first] = loaded.has(file) ? [] : directivesIn(reader, automata[0]!, file.statements, CLAIMING);
    const message = `only types are imported from this module, so its \`${first?.word}\` is no part of the model`;
    if (first)
      reader.warn(
        "types-only",
        node,
        message,
        'Add `import "…";` to make it a part, or move the types to a module of their own.',
      );
  }
}
