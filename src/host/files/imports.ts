/** Which file an import names, as TypeScript sees it. All that is looked at goes through `Files`, so a change shows. */
import { dirname, isAbsolute, join, resolve } from "node:path";
import { ts } from "../../core/source/typescript.js";
import { packagePath } from "../package.js";
import type { Files } from "./files.js";
import { packageFolders, slashes, VOCABULARY } from "./locate.js";

const isModule = (path: string): boolean => /\.m?ts$/.test(path);
const isDeclaration = (path: string): boolean => /\.d\.[cm]?ts$/.test(path);

function hostOf(files: Files, shows: (path: string) => boolean = () => true): ts.ParseConfigHost {
  return {
    useCaseSensitiveFileNames: true,
    fileExists: (path) => shows(path) && files.isFile(path),
    readFile: (path) => (files.isFile(path) ? files.text(path) : undefined),
    directoryExists: (path) => files.isFolder(path),
    realpath: (path) => slashes(files.real(path)),
    readDirectory: () => [],
  };
}

/** Those of the nearest `tsconfig.json`, and of the projects that it refers to. */
function optionsAround(file: string, files: Files): ts.CompilerOptions[] {
  const host = hostOf(files);
  const parse = (path: string): ts.ParsedCommandLine =>
    ts.parseJsonConfigFileContent(ts.readConfigFile(path, host.readFile).config ?? {}, host, dirname(path), {}, path);
  const nearest = ts.findConfigFile(dirname(file), host.fileExists);
  if (!nearest) return [{}];
  const own = parse(nearest);
  return [own, ...(own.projectReferences ?? []).map(ts.resolveProjectReferencePath).map(parse)].map((it) => it.options);
}

/** A bundler's rules accept all that the others do. A declaration file has no code, so it is the last resort. */
function* candidates(specifier: string, importer: string, root: string, files: Files): Generator<string | undefined> {
  const { Bundler, Node16, NodeNext } = ts.ModuleResolutionKind;
  const projects = optionsAround(root, files);
  // Those of `NODE_PATH` and the like come after the one at the top of the disk.
  const global = packageFolders(resolve("/model.ts")).slice(1);
  for (const host of [hostOf(files, (path) => !isDeclaration(path)), hostOf(files)]) {
    const resolved = (
      name: string,
      own: ts.CompilerOptions,
      more: string[],
      mode: ts.ResolutionMode,
    ): string | undefined => {
      const customConditions = [...(own.customConditions ?? []), ...more];
      const options = { ...own, customConditions, module: ts.ModuleKind.Preserve, moduleResolution: Bundler };
      return ts.resolveModuleName(name, importer, options, host, undefined, undefined, mode).resolvedModule
        ?.resolvedFileName;
    };
    for (const own of projects) {
      const { moduleResolution, module = ts.ModuleKind.None } = own;
      const byModule = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
      const isNode = moduleResolution ? [Node16, NodeNext].includes(moduleResolution) : byModule;
      yield resolved(specifier, own, isNode ? ["node"] : [], ts.ModuleKind.ESNext);
    }
    // What only Node's `require` finds is accepted too.
    for (const name of [specifier, ...global.map((folder) => slashes(join(folder, specifier)))])
      yield resolved(name, {}, ["node", "node-addons", "module-sync"], ts.ModuleKind.CommonJS);
  }
}

/** `root` is the model whose project counts. `steplocal` is this package, whether or not it is installed there. */
export function locate(specifier: string, importer: string, files: Files, root: string = importer): string | undefined {
  if (specifier === "steplocal") return VOCABULARY;
  const base = /^steplocal\/(specs|memory)\//.test(specifier)
    ? packagePath("automata", specifier.slice("steplocal/".length))
    : /^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)
      ? resolve(dirname(importer), specifier)
      : undefined;
  const plain = base ? [base.replace(/\.(m?)js$/, ".$1ts"), `${base}.ts`, `${base}/index.ts`] : [];
  for (const paths of [plain, candidates(specifier, importer, root, files)])
    for (const path of paths) if (path && isModule(path) && files.isFile(path)) return slashes(files.real(path));
  return undefined;
}
