/** Where this package's own files and installed packages lie. This needs no compiler, so that a cached run loads none. */
import { createRequire } from "node:module";
import { resolve, sep } from "node:path";
import { packagePath } from "../package.js";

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

/** The folders in which Node looks for a file's packages. The last ones depend on the environment. */
export function packageFolders(importer: string): string[] {
  return createRequire(resolve(importer)).resolve.paths("a-package") ?? [];
}
