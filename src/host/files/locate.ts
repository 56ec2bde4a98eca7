/** Which file an import names. This needs no compiler, so that a cached run loads none. */
import { dirname, isAbsolute, resolve, sep } from "node:path";
import { packagePath } from "../package.js";
import type { Files } from "./files.js";
import { inPackage } from "./packages.js";

export const slashes = (path: string): string => path.split(sep).join("/");

export const STANDARD_LIBRARY: string = slashes(packagePath("assets", "lib.d.ts"));
export const VOCABULARY: string = slashes(packagePath("dist", "core", "vocabulary.d.ts"));

function isIn(folder: string, file: string): boolean {
  return slashes(file).startsWith(`${slashes(packagePath("automata", folder))}/`);
}

export function isMemoryModel(file: string): boolean {
  return isIn("memory", file);
}

/** Whether it is a specification or memory model of this package, or belongs to another package. */
export function isInstalled(file: string, model: string): boolean {
  const packageOf = (path: string): string | undefined =>
    /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(slashes(path))?.[0];
  return isIn("specs", file) || isMemoryModel(file) || packageOf(file) !== packageOf(model);
}

/** Where an import leads. `steplocal` is this package, whether or not it is installed beside the model. */
export function locate(specifier: string, importer: string, files: Files): string | undefined {
  if (specifier === "steplocal") return VOCABULARY;
  let base: string | undefined;
  if (/^steplocal\/(specs|memory)\//.test(specifier))
    base = packagePath("automata", specifier.slice("steplocal/".length));
  else if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) base = resolve(dirname(importer), specifier);
  const candidates = base
    ? [base.replace(/\.(m?)js$/, ".$1ts"), `${base}.ts`, `${base}/index.ts`]
    : [inPackage(specifier, importer, files) ?? ""];
  const found = candidates.find((path) => /\.m?ts$/.test(path) && files.isFile(path));
  return found && slashes(files.real(found));
}
