/** Which files make up an automaton. */
import type { Reader } from "../reader.js";
import { ts } from "../typescript.js";
import type { Unit } from "../unit.js";
import { meaningOf, unaliased, wordCalled } from "./names.js";

type Link = ts.ImportDeclaration | ts.ExportDeclaration;

/** What an import or export lists by name; nothing if it takes a whole module, or a default. */
export function namesOf(node: Link): readonly (ts.ImportSpecifier | ts.ExportSpecifier)[] | undefined {
  if (ts.isImportDeclaration(node) && (!node.importClause || node.importClause.name))
    return node.importClause ? undefined : [];
  const names = ts.isImportDeclaration(node) ? node.importClause!.namedBindings : node.exportClause;
  return names && "elements" in names ? names.elements : undefined;
}

/** Whether an import or export brings in more than types. */
export function bringsValues(reader: Reader, node: Link): boolean {
  if (ts.isImportDeclaration(node) ? node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword : node.isTypeOnly)
    return false;
  const isValue = (element: ts.ImportSpecifier | ts.ExportSpecifier): boolean => {
    const symbol = reader.compiled.checker.getSymbolAtLocation(element.name);
    return !element.isTypeOnly && (!symbol || (unaliased(reader, symbol).flags & ts.SymbolFlags.Value) !== 0);
  };
  return !namesOf(node)?.length || namesOf(node)!.some(isValue);
}

export function linksOf(reader: Reader, file: ts.SourceFile): [Link, ts.SourceFile][] {
  return file.statements.flatMap((node): [Link, ts.SourceFile][] => {
    if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [];
    const target = node.moduleSpecifier && reader.compiled.imported(node.moduleSpecifier);
    return target && target !== reader.compiled.vocabulary ? [[node, target]] : [];
  });
}

function dependencies(reader: Reader, file: ts.SourceFile, wanted: (node: Link) => boolean): ts.SourceFile[] {
  return linksOf(reader, file).flatMap(([node, target]) => (wanted(node) ? [target] : []));
}

function closure(root: ts.SourceFile, next: (file: ts.SourceFile) => readonly ts.SourceFile[]): ts.SourceFile[] {
  const seen = new Set<ts.SourceFile>();
  const ordered: ts.SourceFile[] = [];
  const visit = (file: ts.SourceFile): void => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const dependency of next(file)) visit(dependency);
    ordered.push(file);
  };
  visit(root);
  return ordered;
}

/** A module and those that it passes on with `export *`: to its importers they are one. */
export function faceOf(reader: Reader, root: ts.SourceFile): Set<ts.SourceFile> {
  const passesOn = (node: ts.Node): boolean => ts.isExportDeclaration(node) && !node.exportClause && !node.isTypeOnly;
  return new Set(closure(root, (file) => dependencies(reader, file, passesOn)));
}

/** A module and all that it imports, dependencies first, without the modules of other automata. */
export function modulesOf(reader: Reader, root: ts.SourceFile, foreign: ReadonlySet<ts.SourceFile>): ts.SourceFile[] {
  return closure(root, (file) =>
    dependencies(reader, file, (node) => bringsValues(reader, node)).filter((d) => !foreign.has(d)),
  );
}

export interface Directive {
  readonly word: string;
  readonly node: ts.CallExpression;
}

/** The calls of these words that stand as statements. */
export function directivesIn(
  reader: Reader,
  unit: Unit,
  statements: Iterable<ts.Statement>,
  words: ReadonlySet<string>,
): Directive[] {
  return [...statements].flatMap((statement) => {
    const word = ts.isExpressionStatement(statement) ? wordCalled(reader, unit, statement.expression) : undefined;
    return word && words.has(word)
      ? [{ word, node: (statement as ts.ExpressionStatement).expression as ts.CallExpression }]
      : [];
  });
}

export function statementsOf(files: Iterable<ts.SourceFile>): ts.Statement[] {
  return [...files].flatMap((file) => [...file.statements]);
}

export function isMemory(reader: Reader, unit: Unit, file: ts.SourceFile): boolean {
  return directivesIn(reader, unit, file.statements, new Set(["separable"])).length > 0;
}

/** Whether a module declares state of its own. */
export function holdsState(file: ts.SourceFile): boolean {
  return file.statements.some(
    (node) =>
      ts.isClassDeclaration(node) ||
      (ts.isVariableStatement(node) && !(node.declarationList.flags & ts.NodeFlags.Const)),
  );
}

/** Whether loading a module only states facts and declares things, so that it can come at any point, or not at all. */
export function isInert(reader: Reader, unit: Unit, node: ts.Node): boolean {
  const meaning = ts.isCallOrNewExpression(node) ? meaningOf(reader, unit, node.expression) : undefined;
  const called = meaning && "name" in meaning ? meaning.name : "";
  if (ts.isCallOrNewExpression(node) && !/^(Set|Map|axiom|lemma|induction|arbitrary)$/.test(called)) return false;
  return ts.isFunctionLike(node) || !ts.forEachChild(node, (child) => !isInert(reader, unit, child));
}
