/** Parses and type-checks a model's files. Nothing in them is ever run. */
import { normalize } from "node:path";
import { type Diagnostic, fault, type Place, Refusal, refusal } from "../program/diagnostic.js";
import type { Position } from "./accepted.js";
import { MAX_NESTING } from "./limits.js";
import { ts } from "./typescript.js";

/** The texts of a model. A file goes by one name, whichever way it is reached. */
export interface Sources {
  readonly root: string;
  readonly standardLibrary: string;
  readonly vocabulary: string;
  text(file: string): string;
  /** The file that an import in `importer` leads to. */
  locate(specifier: string, importer: string): string | undefined;
  /** Whether a file is one of this package's memory models. */
  isMemoryModel(file: string): boolean;
  /** What to say of a model, of syntax, and of a compiler's message, that is refused. */
  reworded(diagnostic: ts.Diagnostic, fault: Diagnostic): Diagnostic;
  tidy(typeErrors: readonly Diagnostic[], faults: readonly Diagnostic[]): Diagnostic[];
  unaccepted(node: ts.Node, position: Position | undefined): Diagnostic;
}

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noLib: true,
  noEmit: true,
  types: [],
  skipLibCheck: true,
  allowUnusedLabels: true,
  allowUnreachableCode: true,
  allowImportingTsExtensions: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
};

export interface Compiled extends Pick<Sources, "unaccepted" | "isMemoryModel"> {
  readonly root: ts.SourceFile;
  readonly standardLibrary: ts.SourceFile;
  readonly vocabulary: ts.SourceFile | undefined;
  readonly checker: ts.TypeChecker;
  readonly typeErrors: readonly Diagnostic[];
  /** The file that an import or export declaration names. */
  imported(specifier: ts.Expression): ts.SourceFile | undefined;
}

export function placeAt(file: ts.SourceFile, position: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { file: normalize(file.fileName), line: line + 1, column: character + 1 };
}

function parse(fileName: string, text: string): ts.SourceFile {
  const message = `the syntax nests more than ${MAX_NESTING} levels deep`;
  const tooDeep = (place: Place): Refusal => refusal("limit", place, message, "Move inner parts into definitions.");
  let file: ts.SourceFile;
  try {
    file = ts.createSourceFile(
      fileName,
      text,
      { languageVersion: ts.ScriptTarget.ES2022, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
      true,
    );
  } catch (error) {
    throw error instanceof RangeError ? tooDeep({ file: normalize(fileName), line: 1, column: 1 }) : error;
  }
  const visit = (node: ts.Node, depth: number): void => {
    if (depth > MAX_NESTING) throw tooDeep(placeAt(file, node.end));
    ts.forEachChild(node, (child) => visit(child, depth + 1));
  };
  visit(file, 0);
  // The reader relies on the type checker, so `@ts-ignore`, `@ts-expect-error` and `@ts-nocheck` silence nothing.
  return Object.assign(file, { commentDirectives: undefined, checkJsDirective: undefined });
}

/** The files of the model that was compiled last. Those that an edit leaves alone are not parsed or bound again. */
let recent = new Map<string, ts.SourceFile>();

function sourceFile(name: string, text: string): ts.SourceFile {
  const known = recent.get(name);
  return known?.text === text ? known : parse(name, text);
}

/** A file's type errors, which stay the same while it and all that it imports do. */
const checked = new WeakMap<ts.SourceFile, { reach: readonly unknown[]; errors: readonly Diagnostic[] }>();

/** `imports` says where each import of each file leads, if anywhere. */
function typeErrorsOf(
  sources: Sources,
  program: ts.Program,
  file: ts.SourceFile,
  imports: ReadonlyMap<string, readonly (string | undefined)[]>,
): readonly Diagnostic[] {
  const names = new Set([...program.getRootFileNames().slice(0, 1), file.fileName]);
  for (const name of names) for (const next of imports.get(name) ?? []) if (next) names.add(next);
  const reach = [...names].flatMap((name) => [program.getSourceFile(name), ...(imports.get(name) ?? [])]);
  const known = checked.get(file);
  if (known?.reach.length === reach.length && known.reach.every((each, i) => each === reach[i])) return known.errors;
  const errors = program.getSemanticDiagnostics(file).flatMap((d) => describe(sources, d, "type-error"));
  checked.set(file, { reach, errors });
  return errors;
}

/** Reports that only TypeScript's narrowing causes, which forgets other threads. The reader checks the declared types. */
function fromNarrowing(code: number, message: string): boolean {
  if ([2322, 2345].includes(code)) return /type '(never|null)'\.$/.test(message);
  return code === 2367 || code === 2678 || ([2339, 2488, 7053].includes(code) && /type 'never'/i.test(message));
}

function describe({ reworded }: Sources, diagnostic: ts.Diagnostic, code: string): Diagnostic[] {
  const message = ts.flattenDiagnosticMessageText(diagnostic.messageText, " ");
  const place = diagnostic.file && placeAt(diagnostic.file, diagnostic.start ?? 0);
  return fromNarrowing(diagnostic.code, message) ? [] : [reworded(diagnostic, fault(code, place, message, ""))];
}

export function compile(sources: Sources): Compiled {
  const targets = new Map<ts.Node, string | undefined>();
  const imports = new Map<string, (string | undefined)[]>();
  const host: ts.CompilerHost = {
    getSourceFile: (name) => sourceFile(name, sources.text(name)),
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map((literal) => {
        const resolvedFileName = sources.locate(literal.text, importer);
        targets.set(literal, resolvedFileName);
        imports.set(importer, [...(imports.get(importer) ?? []), resolvedFileName]);
        const extension = resolvedFileName === sources.vocabulary ? ts.Extension.Dts : ts.Extension.Ts;
        return { resolvedModule: resolvedFileName ? { resolvedFileName, extension } : undefined };
      }),
    getDefaultLibFileName: () => sources.standardLibrary,
    writeFile: () => undefined,
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    fileExists: () => false,
    readFile: () => undefined,
  };
  const program = ts.createProgram([sources.standardLibrary, sources.root], OPTIONS, host);
  recent = new Map(program.getSourceFiles().map((file) => [file.fileName, file]));
  const syntax = program.getSyntacticDiagnostics().flatMap((d) => describe(sources, d, "syntax-error"));
  if (syntax.length > 0) throw new Refusal(syntax);
  return {
    root: program.getSourceFile(sources.root)!,
    standardLibrary: program.getSourceFile(sources.standardLibrary)!,
    vocabulary: program.getSourceFile(sources.vocabulary),
    ...{ unaccepted: sources.unaccepted, isMemoryModel: sources.isMemoryModel },
    checker: program.getTypeChecker(),
    typeErrors: program.getSourceFiles().flatMap((file) => typeErrorsOf(sources, program, file, imports)),
    imported: (specifier) => (targets.get(specifier) ? program.getSourceFile(targets.get(specifier)!) : undefined),
  };
}
