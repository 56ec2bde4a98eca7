/** Reads the modules of one automaton, in phases: state, lemmas, steps, annotations. Nothing in them is passed over. */
import { newScope, type Reader, refuse, type Unit, unsupported } from "../context.js";
import { hasLabels } from "../labels.js";
import { functionSymbolOf } from "../lower/calls.js";
import { ANNOTATIONS } from "../lower/statements.js";
import { directivesIn, statementsOf } from "../modules.js";
import { constantFunction, exportsOf, nameOf, walk, wordCalled } from "../names.js";
import { ts } from "../typescript.js";
import { accompaniedStep } from "./alongside.js";
import { annotate, declareLemma } from "./annotations.js";
import { heapOf } from "./heap.js";
import { declareRecovery } from "./policies.js";
import { declareAction, declareOperation } from "./routines.js";
import { declareConstant, declareState, markDurability } from "./state.js";

export const CLAIMS: ReadonlySet<string> = new Set(["refines", "linearizable", "durablyLinearizable"]);
const ACTIONS = new Set(["internal", "external", "system"]);
const LEMMAS = new Set(["lemma", "induction"]);
const FORMULAS = new Set([...ANNOTATIONS, "axiom", "initially"]);
const MODULE_LEVEL = new Set([
  ...CLAIMS,
  ...LEMMAS,
  ...FORMULAS,
  "uses",
  "crash",
  "alongside",
  "recovery",
  "persistent",
  "volatile",
]);

function variablesOf(unit: Unit): ts.VariableDeclaration[] {
  return statementsOf(unit.modules).flatMap((node) =>
    ts.isVariableStatement(node) ? [...node.declarationList.declarations] : [],
  );
}

function declareVariable(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const kind = node.parent.flags & ts.NodeFlags.BlockScoped;
  const word = wordCalled(reader, unit, node.initializer) ?? "";
  if (!ts.isIdentifier(node.name))
    throw unsupported(node, "destructuring at module level", "Declare each variable by itself.");
  if (kind === ts.NodeFlags.Let) declareState(reader, unit, node);
  else if (kind !== ts.NodeFlags.Const)
    throw unsupported(node, "`var` or `using`", "Use `let` for state and `const` for constants.");
  else if (!ACTIONS.has(word) && !LEMMAS.has(word) && !constantFunction(node)) declareConstant(reader, unit, node);
}

function declareStatement(reader: Reader, unit: Unit, node: ts.Statement): void {
  if (ts.isVariableStatement(node)) {
    for (const declaration of node.declarationList.declarations)
      reader.attempt(declaration, () => declareVariable(reader, unit, declaration));
  } else if (ts.isClassDeclaration(node)) heapOf({ reader, unit }, node);
  else if (ts.isFunctionDeclaration(node)) {
    const ambient = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
    if (!node.body && (!ambient || reader.compiled.checker.getSymbolAtLocation(node.name!)?.valueDeclaration !== node))
      throw unsupported(node, "an overload");
    if (ambient) functionSymbolOf(newScope(reader, unit, node, "constant"), node);
  } else if (ts.isExpressionStatement(node) && MODULE_LEVEL.has(wordCalled(reader, unit, node.expression) ?? "")) {
    const word = wordCalled(reader, unit, node.expression)!;
    const call = node.expression as ts.CallExpression;
    const file = node.getSourceFile();
    if (word === "persistent" || word === "volatile") markDurability(reader, unit, call, word);
    else if (word === "alongside") accompaniedStep(reader, unit, call);
    else if (word === "recovery") declareRecovery(reader, unit, call);
    else if ((CLAIMS.has(word) || word === "uses") && !unit.face.has(file) && !unit.embedded.has(file)) {
      throw refuse(
        "misplaced-annotation",
        node,
        `\`${word}\` stands in a module that is imported as a part of another model`,
        "State it in the model's own module.",
      );
    }
  } else if (
    !ts.isImportDeclaration(node) &&
    !ts.isExportDeclaration(node) &&
    !ts.isTypeAliasDeclaration(node) &&
    !ts.isInterfaceDeclaration(node) &&
    !ts.isEmptyStatement(node)
  ) {
    throw refuse(
      "host-code",
      node,
      "a model is read and never run, so this has no meaning at module level",
      "Declare state, constants, types and functions here, and put code in operations.",
    );
  }
}

export function declareModules(reader: Reader, unit: Unit): void {
  for (const node of statementsOf(unit.modules)) reader.attempt(node, () => declareStatement(reader, unit, node));
  for (const statement of statementsOf(unit.modules)) {
    const declarations = ts.isVariableStatement(statement)
      ? statement.declarationList.declarations.filter((d) => !reader.refused.has(d))
      : [];
    const calls = ts.isExpressionStatement(statement)
      ? [{ call: statement.expression, declaration: undefined }]
      : declarations.map((declaration) => ({ call: declaration.initializer, declaration }));
    for (const { call, declaration } of calls) {
      const word = wordCalled(reader, unit, call) ?? "";
      if (LEMMAS.has(word))
        reader.attempt(declaration ?? statement, () =>
          declareLemma(reader, unit, call as ts.CallExpression, word, declaration),
        );
    }
  }
}

/** In a composed system, the library's implementation takes the place of its specification. */
export function isReplaced(reader: Reader, unit: Unit, node: ts.Node): boolean {
  return (
    reader.composed &&
    unit.libraries.some(
      (library) =>
        library.implementation && library.modules.has(node.getSourceFile()) && !unit.embedded.has(node.getSourceFile()),
    )
  );
}

export function declareSteps(reader: Reader, unit: Unit): void {
  for (const operation of unit.operations) reader.attempt(operation, () => declareOperation(reader, unit, operation));
  const exported = unit.modules.flatMap((module) => [...exportsOf(reader, module)]);
  for (const node of variablesOf(unit)) {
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
  const called = new Set(unit.labels.flatMap((label) => label.within));
  const read = (statements: readonly ts.Statement[], words: ReadonlySet<string>, inside?: ts.Node): void => {
    for (const { word, node } of directivesIn(reader, unit, statements, words)) {
      // The proofs of the parts say nothing of the composed system's own variables.
      if (reader.composed && unit.embedded.size > 0 && ANNOTATIONS.has(word)) continue;
      reader.attempt(node, () => annotate(reader, unit, node, word, inside));
    }
  };
  for (const statement of statementsOf(unit.modules)) {
    read([statement], FORMULAS);
    walk(statement, (node) => {
      const procedure =
        (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) && hasLabels(reader, unit, node)
          ? node
          : undefined;
      if (procedure && called.has(procedure)) read(procedure.body!.statements, ANNOTATIONS, procedure);
      const word = wordCalled(reader, unit, node) ?? "";
      const holder = ts.isExpressionStatement(node.parent) ? node.parent.parent : undefined;
      const owner = holder?.parent as ts.Node | undefined;
      const inOperation =
        ANNOTATIONS.has(word) &&
        owner &&
        (ts.isFunctionDeclaration(owner) || ts.isMethodDeclaration(owner)) &&
        hasLabels(reader, unit, owner);
      if (FORMULAS.has(word) && !inOperation && !(holder && ts.isSourceFile(holder))) {
        reader.report(
          "misplaced-annotation",
          node,
          `\`${word}\` cannot stand here`,
          "Annotations stand at module level, or directly in the body of a function with labels.",
        );
      }
    });
  }
}
