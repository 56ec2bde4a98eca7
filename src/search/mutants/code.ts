/** Finds the code of a model in its text: all that its steps and initial values can reach, without the proof. */
import { normalize } from "node:path";
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Place } from "../../core/program/diagnostic.js";
import type { Compiled } from "../../core/source/compiler.js";
import { ts } from "../../core/source/typescript.js";
import { runningParts } from "./behaviour.js";

/** The words whose arguments are claims, assumptions or proof. */
const PROOF_WORDS = new Set([
  ...["invariant", "abstraction", "rely", "assert", "requires", "hint", "ghost", "lemma", "induction"],
  ...[
    "linearize",
    "advance",
    "onBehalfOf",
    "alongside",
    "prophecy",
    "resolve",
    "progress",
    "mayWait",
    "rank",
    "helpful",
  ],
]);

export function declarationOf({ checker }: Compiled, node: ts.Node): ts.Declaration | undefined {
  const symbol = checker.getSymbolAtLocation(node);
  return (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
}

/** The word of the vocabulary that an expression or statement calls. */
export function wordOf(compiled: Compiled, node: ts.Node): string | undefined {
  const call = ts.isExpressionStatement(node) ? node.expression : node;
  const callee = ts.isCallExpression(call) ? declarationOf(compiled, call.expression) : undefined;
  return callee && ts.isFunctionDeclaration(callee) && callee.getSourceFile() === compiled.vocabulary
    ? callee.name?.text
    : undefined;
}

function filesOf(compiled: Compiled): Map<string, ts.SourceFile> {
  const files = new Set([compiled.root]);
  for (const file of files)
    for (const node of file.statements) {
      const specifier = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
      files.add((specifier && compiled.imported(specifier)) ?? file);
    }
  return new Map([...files].map((file) => [normalize(file.fileName), file]));
}

/** A function, a member of a class, or a variable or call at module level. */
function isUnit(node: ts.Node): boolean {
  if (ts.isVariableDeclaration(node)) return ts.isSourceFile(node.parent.parent.parent);
  if (ts.isExpressionStatement(node)) return ts.isSourceFile(node.parent);
  return ts.isFunctionDeclaration(node) || ts.isClassElement(node);
}

function unitAt(file: ts.SourceFile, { line, column }: Place): ts.Node | undefined {
  const position = file.getPositionOfLineAndCharacter(line - 1, column - 1);
  const within = (node: ts.Node): ts.Node | undefined =>
    position < node.pos || position >= node.end ? undefined : isUnit(node) ? node : ts.forEachChild(node, within);
  return within(file);
}

/** Every node of that code in the files that `isOwn` accepts. Some may be ghost code, which only reading it can tell. */
export function codeOf(compiled: Compiled, automaton: Automaton, isOwn: (file: string) => boolean): ts.Node[] {
  const files = filesOf(compiled);
  const places = runningParts(automaton).flatMap(({ steps, shared, locals }) =>
    [...steps, ...[...shared, ...locals].filter((it) => !it.ghost && it.origin !== "derived")].map((it) => it.place),
  );
  const crashes = [...new Set(places.map(({ file }) => file))]
    .flatMap((file) => [...(files.get(file)?.statements ?? [])])
    .filter((node) => wordOf(compiled, node) === "crash");
  const units = new Set([...places.map((it) => files.has(it.file) && unitAt(files.get(it.file)!, it)), ...crashes]);
  const nodes: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isTypeNode(node) || PROOF_WORDS.has(wordOf(compiled, node) ?? "")) return;
    nodes.push(node);
    const used = ts.isIdentifier(node) ? declarationOf(compiled, node) : undefined;
    if (used && isUnit(used)) units.add(used);
    if (used && ts.isClassDeclaration(used)) units.add(used.members.find(ts.isConstructorDeclaration));
    ts.forEachChild(node, visit);
  };
  for (const unit of units) if (unit && isOwn(normalize(unit.getSourceFile().fileName))) visit(unit);
  return nodes;
}
