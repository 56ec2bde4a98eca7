/** Which file an import names. This needs no compiler, so that a cached run loads none. */
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, resolve, sep } from "node:path";
import { packagePath } from "../package.js";
import { isFile, readText } from "./text.js";

export const slashes = (path: string): string => path.split(sep).join("/");

export const STANDARD_LIBRARY: string = slashes(packagePath("assets", "lib.d.ts"));
export const VOCABULARY: string = slashes(packagePath("dist", "core", "vocabulary.d.ts"));

/** Every path that reading looked at: its text, or `null` where there was no file to read. */
export type Inputs = Map<string, string | null>;

const throughPackages = new WeakSet<Inputs>();

/** Whether these are all the paths that mattered. Node does not tell which it looks at to find an installed package. */
export function isComplete(inputs: Inputs): boolean {
  return !throughPackages.has(inputs);
}

/** Where an import leads. `steplocal` is this package, whether or not it is installed beside the model. */
export function locate(specifier: string, importer: string, inputs: Inputs): string | undefined {
  if (specifier === "steplocal") return VOCABULARY;
  let base: string | undefined;
  if (/^steplocal\/(specs|memory)\//.test(specifier))
    base = packagePath("automata", specifier.slice("steplocal/".length));
  else if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) base = resolve(dirname(importer), specifier);
  if (!base) throughPackages.add(inputs);
  const candidates = base
    ? [base.replace(/\.(m?)js$/, ".$1ts"), `${base}.ts`, `${base}/index.ts`]
    : inPackage(specifier, importer);
  for (const candidate of candidates.filter((path) => /\.m?ts$/.test(path))) {
    if (!inputs.has(candidate)) inputs.set(candidate, null);
    if (!isFile(candidate)) continue;
    inputs.set(candidate, inputs.get(candidate) ?? readText(candidate));
    return slashes(realpathSync(candidate));
  }
  return undefined;
}

function inPackage(specifier: string, importer: string): string[] {
  try {
    return [createRequire(importer).resolve(specifier)];
  } catch {
    return [];
  }
}
