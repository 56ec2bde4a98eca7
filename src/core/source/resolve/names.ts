/** What a name refers to, through renamed imports, namespaces and re-exports. */
import { refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { ts } from "../typescript.js";
import type { Unit } from "../unit.js";

export type Meaning =
  | { readonly kind: "vocabulary" | "standard"; readonly name: string }
  | { readonly kind: "module"; readonly file: ts.SourceFile }
  /** `unit` is the automaton whose copy of the declaration is meant. */
  | { readonly kind: "declaration"; readonly node: ts.Declaration; readonly unit: Unit };

export function withoutParentheses(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

export function unaliased(reader: Reader, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? reader.compiled.checker.getAliasedSymbol(symbol) : symbol;
}

function symbolOf(reader: Reader, name: ts.Node): ts.Symbol | undefined {
  const { checker } = reader.compiled;
  const shorthand = ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name;
  return shorthand ? checker.getShorthandAssignmentValueSymbol(name.parent) : checker.getSymbolAtLocation(name);
}

/** The module from which an identifier is imported. */
function importedFrom(reader: Reader, identifier: ts.Node): ts.SourceFile | undefined {
  const declaration = ts.findAncestor(symbolOf(reader, identifier)?.declarations?.[0], ts.isImportDeclaration);
  return declaration && reader.compiled.imported(declaration.moduleSpecifier);
}

function qualifier(node: ts.Node): ts.Node | undefined {
  return ts.isPropertyAccessExpression(node) ? node.expression : ts.isQualifiedName(node) ? node.left : undefined;
}

/** The meaning of an identifier or of a member of an imported namespace; nothing for any other node. */
export function meaningOf(reader: Reader, unit: Unit, node: ts.Node): Meaning | undefined {
  if (ts.isParenthesizedExpression(node)) return meaningOf(reader, unit, node.expression);
  const left = qualifier(node);
  if (left ? meaningOf(reader, unit, left)?.kind !== "module" : !ts.isIdentifier(node)) return undefined;
  const found = symbolOf(reader, node);
  const symbol = found && unaliased(reader, found);
  const inType = ts.isTypeReferenceNode(node.parent);
  const declaration = inType
    ? symbol?.declarations?.find((d) => !ts.isVariableDeclaration(d) && !ts.isFunctionDeclaration(d))
    : (symbol?.valueDeclaration ?? symbol?.declarations?.[0]);
  if (!symbol || !declaration) return undefined;
  if (ts.isSourceFile(declaration)) return { kind: "module", file: declaration };
  const file = declaration.getSourceFile();
  if (file === reader.compiled.vocabulary) return { kind: "vocabulary", name: symbol.name };
  if (file === reader.compiled.standardLibrary) return { kind: "standard", name: symbol.name };

  let first = node;
  while (qualifier(first)) first = qualifier(first)!;
  const route = importedFrom(reader, first);
  const throughSpecification = route !== undefined && unit.specification?.face.has(route) === true;
  let home: Unit | undefined = throughSpecification ? unit.specification : unit;
  while (home && !home.modules.includes(file)) home = home.specification;
  return { kind: "declaration", node: declaration, unit: home ?? unit };
}

/** The word of the vocabulary that a node calls. */
export function wordCalled(reader: Reader, unit: Unit, node: ts.Node | undefined): string | undefined {
  const meaning = node && ts.isCallExpression(node) ? meaningOf(reader, unit, node.expression) : undefined;
  return meaning?.kind === "vocabulary" ? meaning.name : undefined;
}

/** The declaration that a name refers to, whichever automaton's copy of it is meant. */
export function declarationOf(reader: Reader, unit: Unit, node: ts.Node): ts.Declaration | undefined {
  const meaning = meaningOf(reader, unit, node);
  return meaning?.kind === "declaration" ? meaning.node : undefined;
}

/** The method of a class that a call names. */
export function methodCalled(reader: Reader, { expression }: ts.CallExpression): ts.MethodDeclaration | undefined {
  const target = withoutParentheses(expression);
  const found = ts.isPropertyAccessExpression(target) ? symbolOf(reader, target)?.valueDeclaration : undefined;
  return found && ts.isMethodDeclaration(found) ? found : undefined;
}

export function moduleNamed(reader: Reader, unit: Unit, node: ts.Expression): ts.SourceFile {
  const meaning = meaningOf(reader, unit, node);
  if (meaning?.kind === "module" && meaning.file !== reader.compiled.vocabulary) return meaning.file;
  throw refuse(
    "not-a-module",
    node,
    "this is not an imported model",
    'Import it whole: `import * as Spec from "./spec.js"`.',
  );
}

/** The value that a symbol leads to, unless a link on the way is erased. `seen` ends a circle of re-exports. */
function valueBehind(reader: Reader, symbol: ts.Symbol | undefined, seen: Set<string>): ts.Declaration | undefined {
  const link = symbol?.declarations?.find((it) => !ts.isTypeAliasDeclaration(it) && !ts.isInterfaceDeclaration(it));
  if (!link || symbol!.valueDeclaration || ts.isTypeOnlyImportOrExportDeclaration(link))
    return symbol?.valueDeclaration;
  const from = ts.findAncestor(link, (it) => ts.isImportDeclaration(it) || ts.isExportDeclaration(it))?.moduleSpecifier;
  if (!from) return valueBehind(reader, reader.compiled.checker.getImmediateAliasedSymbol(symbol!), seen);
  const file = reader.compiled.imported(from);
  if (!file || ts.isNamespaceImport(link) || ts.isNamespaceExport(link)) return file;
  const { propertyName, name } = link as ts.ExportSpecifier;
  return exported(reader, file, ts.isImportClause(link) ? "default" : (propertyName ?? name).text, seen);
}

function exported(reader: Reader, file: ts.SourceFile, name: string, seen: Set<string>): ts.Declaration | undefined {
  if (seen.size === seen.add(`${name} ${file.fileName}`).size) return undefined;
  const symbol = reader.compiled.checker.getSymbolAtLocation(file)?.exports?.get(ts.escapeLeadingUnderscores(name));
  const own = valueBehind(reader, symbol, seen);
  if (own && !(ts.getCombinedModifierFlags(own) & ts.ModifierFlags.Ambient)) return own;
  const stars = file.statements.filter(ts.isExportDeclaration).filter((it) => !it.exportClause && !it.isTypeOnly);
  const passed = stars.flatMap((it) => reader.compiled.imported(it.moduleSpecifier!) ?? []);
  const value = passed.map((it) => exported(reader, it, name, seen)).find((it) => it !== undefined);
  if (own && value) reader.report("unsupported", own, "this hides a value that `export *` passes on", "Rename it.");
  return value ?? own;
}

/** What a module exports, by JavaScript's rules. TypeScript's table also has what is erased, and lets that hide a value. */
export function exportsOf(reader: Reader, file: ts.SourceFile): Map<string, ts.Declaration> {
  const module = reader.compiled.checker.getSymbolAtLocation(file);
  const names = module ? reader.compiled.checker.getExportsOfModule(module).map(({ name }) => name) : [];
  const all = names.map((name) => [name, exported(reader, file, name, new Set())] as const);
  return new Map(all.flatMap(([name, node]) => (node ? [[name, node]] : [])));
}

/** The function that a module-level `const f = (…) => …` names. */
export function constantFunction(node: ts.Node): ts.ArrowFunction | ts.FunctionExpression | undefined {
  const named =
    ts.isVariableDeclaration(node) &&
    node.parent.flags & ts.NodeFlags.Const &&
    ts.isSourceFile(node.parent.parent.parent);
  const value = named && !node.type ? node.initializer : undefined;
  return value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) ? value : undefined;
}

export function nameOf(declaration: ts.Node): string {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration);
  return name && (ts.isIdentifier(name) || ts.isStringLiteralLike(name)) ? name.text : (name?.getText() ?? "anonymous");
}

/** Visits a node and everything in it, outer nodes first. Returning `false` skips what a node holds. */
export function walk(node: ts.Node, visit: (node: ts.Node) => unknown): void {
  if (visit(node) !== false) ts.forEachChild(node, (child) => walk(child, visit));
}
