/** A file's labels and the strings that name them. It goes by syntax alone, so it serves for text that is being typed. */
import { isStepLabel } from "../../core/source/resolve/labels.js";
import { ts } from "../../core/source/typescript.js";

/** Offsets in the text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
}

/** The inside of a string such as `"R1..R3"`. */
export interface LabelString extends Span {
  readonly names: readonly Name[];
  /** The import whose labels it names, if they are a specification's. */
  readonly module?: string;
}

export interface Outline {
  readonly text: string;
  /** Whether it imports the vocabulary, and none of the commands. */
  readonly isModel: boolean;
  readonly labels: readonly (Name & { readonly routine: string })[];
  /** The functions that have labels. */
  readonly routines: readonly Name[];
  readonly strings: readonly LabelString[];
  /** The labels after `break` and `continue`. */
  readonly jumps: readonly Name[];
  /** What it imports, apart from its specification. */
  readonly parts: readonly string[];
}

const COMMANDS = /^(prove|watch|explore|infer|variants|translate|explain|list|newStudy|exitCode)$/;
const TAKES_LABELS = /^(invariant|abstraction|mayWait|rank|helpful|advance|at)$/;
const NAME = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

function nameOf(node: ts.Node): Name {
  return { text: node.getText(), start: node.getStart(), end: node.end };
}

function specifierOf(node: ts.Statement): string[] {
  const specifier = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
  return specifier && ts.isStringLiteral(specifier) ? [specifier.text] : [];
}

function stringAt(literal: ts.Node, module: string | undefined): LabelString {
  const start = literal.getStart() + 1;
  const inside = literal
    .getText()
    .slice(1)
    .replace(/["'`]$/, "");
  const names = [...inside.matchAll(NAME)].map(({ 0: text, index }) => ({
    text,
    start: start + index,
    end: start + index + text.length,
  }));
  return { start, end: start + inside.length, names, module };
}

export function outlineOf(text: string): Outline {
  const file = ts.createSourceFile("model.ts", text, ts.ScriptTarget.ES2022, true);
  const [words, namespaces] = [new Map<string, string>(), new Map<string, string>()];
  for (const node of file.statements.filter(ts.isImportDeclaration)) {
    const [[from = ""], bound] = [specifierOf(node), node.importClause?.namedBindings];
    if (bound && ts.isNamespaceImport(bound)) namespaces.set(bound.name.text, from);
    else if (from === "steplocal")
      for (const it of bound?.elements ?? []) words.set(it.name.text, (it.propertyName ?? it.name).text);
  }
  const nodes: ts.Node[] = [file];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  nodes.sort((a, b) => a.pos - b.pos);
  const calls = nodes.filter(ts.isCallExpression).map(({ expression: callee, arguments: args }) => {
    const isQualified =
      ts.isPropertyAccessExpression(callee) && namespaces.get(callee.expression.getText()) === "steplocal";
    return { args, word: (isQualified ? callee.name.text : ts.isIdentifier(callee) && words.get(callee.text)) || "" };
  });
  const moduleOf = (node: ts.Node | undefined): string | undefined => node && namespaces.get(node.getText());
  const specification = moduleOf(calls.find(({ word }) => word === "refines")?.args[0]);
  const labelled = nodes
    .filter(isStepLabel)
    .map(({ label }) => ({ label, owner: ts.findAncestor(label, ts.isFunctionLike)?.name }));
  const imports = file.statements.flatMap(specifierOf);
  return {
    text,
    isModel:
      imports.includes("steplocal") &&
      ![...words.values(), ...calls.map(({ word }) => word)].some((it) => COMMANDS.test(it)),
    labels: labelled.map(({ label, owner }) => ({ ...nameOf(label), routine: owner?.getText() ?? "" })),
    routines: [...new Set(labelled.flatMap(({ owner }) => owner ?? []))].map(nameOf),
    strings: calls.flatMap(({ word, args }) => {
      const literal = TAKES_LABELS.test(word) ? (word === "at" ? args.at(-1) : args[0]) : undefined;
      const module = word === "advance" ? specification : word === "at" ? moduleOf(args[0]) : undefined;
      return literal && ts.isStringLiteralLike(literal) ? [stringAt(literal, module)] : [];
    }),
    jumps: nodes.filter(ts.isBreakOrContinueStatement).flatMap(({ label }) => (label ? [nameOf(label)] : [])),
    parts: imports.filter((it) => it !== "steplocal" && it !== specification),
  };
}
