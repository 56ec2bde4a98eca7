// A model's syntax trees, and which declaration each name means. TypeScript's binder says so; no type is inferred.
import ts from "typescript";

/** The annotations that have a value at some labels. */
export const AT_LABELS = ["invariant", "mayWait", "rank", "helpful"];

export const isFunction = (node) => ts.isFunctionLike(node) && node.body !== undefined;
export const isStepLabel = (node) => ts.isLabeledStatement(node) && node.label.text !== "atomic";
export const enclosingFunction = (node) => ts.findAncestor(node.parent, isFunction);

export function unwrapped(node) {
  return node && ts.isParenthesizedExpression(node) ? unwrapped(node.expression) : node;
}

/** The nodes below `node` in source order, without those below a node that `enter` rejects. */
export function descendants(node, enter = () => true, found = []) {
  ts.forEachChild(node, (child) => {
    found.push(child);
    if (enter(child)) descendants(child, enter, found);
  });
  return found;
}

/** Lines and columns count from 1. */
export function positionOf(node, offset = node.getStart()) {
  const source = node.getSourceFile();
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { file: source.fileName.slice(1), line: line + 1, column: character + 1 };
}

export const fileOfImport = (specifier) => specifier.replace(/^\.\/(.*)\.js$/, "$1.ts");

export class Names {
  #labelled = new Map();

  /** `files` has texts by name, all in one folder. */
  constructor(files) {
    const parse = ([name, text]) => [name, ts.createSourceFile(`/${name}`, text, ts.ScriptTarget.ES2022, true)];
    this.sources = new Map(Object.entries(files).map(parse));
    const host = {
      getSourceFile: (path) => this.sources.get(path.slice(1)),
      fileExists: (path) => this.sources.has(path.slice(1)),
      readFile: () => undefined,
      getDefaultLibFileName: () => "",
      getCurrentDirectory: () => "/",
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
    };
    const options = { noLib: true, types: [], module: ts.ModuleKind.ES2022 };
    this.checker = ts.createProgram(["/model.ts"], options, host).getTypeChecker();
    this.nodes = [...this.sources.values()].flatMap((source) => descendants(source));
  }

  #symbol(node) {
    if (ts.isShorthandPropertyAssignment(node.parent))
      return this.checker.getShorthandAssignmentValueSymbol(node.parent);
    return this.checker.getSymbolAtLocation(node);
  }

  #declaration(symbol) {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return target?.valueDeclaration ?? target?.declarations?.[0];
  }

  /** Of a name, also one that a module qualifies. */
  declarationOf(node) {
    if (ts.isIdentifier(node) || ts.isQualifiedName(node)) return this.#declaration(this.#symbol(node));
    const module = ts.isPropertyAccessExpression(node) && this.declarationOf(node.expression);
    return module && ts.isSourceFile(module) ? this.#declaration(this.#symbol(node.name)) : undefined;
  }

  /** The word of the vocabulary that a name stands for. */
  wordOf(node) {
    const imported = (name) => {
      const declaration = ts.isIdentifier(name) && this.#symbol(name)?.declarations?.[0];
      const from = declaration && ts.findAncestor(declaration, ts.isImportDeclaration);
      return from?.moduleSpecifier?.text === "steplocal" ? declaration : undefined;
    };
    if (ts.isPropertyAccessExpression(node))
      return imported(node.expression)?.kind === ts.SyntaxKind.NamespaceImport ? node.name.text : undefined;
    const specifier = imported(node);
    return specifier && (specifier.propertyName ?? specifier.name).text;
  }

  wordCalled(node) {
    return node && ts.isCallExpression(node) ? this.wordOf(node.expression) : undefined;
  }

  /** The function that an expression names. Methods are told apart by their names. */
  functionOf(node) {
    if (isFunction(node)) return node;
    const declaration = this.declarationOf(node);
    if (!declaration && ts.isPropertyAccessExpression(node))
      return this.nodes.find((it) => ts.isMethodDeclaration(it) && it.name.text === node.name.text);
    return declaration && this.#functionIn(declaration);
  }

  #functionIn(declaration) {
    if (isFunction(declaration)) return declaration;
    const value = ts.isExportAssignment(declaration) ? declaration.expression : declaration.initializer;
    return value && this.functionOf(unwrapped(value));
  }

  /** Whether a thread can pause inside the function. */
  isLabelled(fn) {
    if (!this.#labelled.has(fn)) {
      this.#labelled.set(fn, false);
      const own = descendants(fn, (node) => !isFunction(node));
      this.#labelled.set(
        fn,
        own.some((node) => isStepLabel(node) || this.procedureCalled(node)),
      );
    }
    return this.#labelled.get(fn);
  }

  procedureCalled(node) {
    const fn = ts.isCallExpression(node) && this.functionOf(unwrapped(node.expression));
    return fn && this.isLabelled(fn) ? fn : undefined;
  }

  /** The functions that the model exports, each with the name that it has outside. */
  exportedFunctions() {
    return this.checker
      .getExportsOfModule(this.checker.getSymbolAtLocation(this.sources.get("model.ts")))
      .flatMap((symbol) => {
        const declaration = this.#declaration(symbol);
        const fn = declaration && this.#functionIn(declaration);
        const name = symbol.name === "default" ? (declaration?.name?.text ?? symbol.name) : symbol.name;
        return fn ? [{ key: symbol.name, name, fn }] : [];
      });
  }
}
