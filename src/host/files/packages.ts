/**
 * Where an import of an installed package leads, by the rules of Node's `require`. Node's own resolver remembers its
 * answers for the life of the process, and does not tell which paths it looked at.
 */
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import type { Files } from "./files.js";

const CONDITIONS = new Set(["node-addons", "node", "require", "module-sync", "default"]);

interface Package {
  readonly folder: string;
  readonly name?: unknown;
  readonly main?: unknown;
  readonly exports?: unknown;
  readonly imports?: unknown;
}

/** `null` where a package rules a path out, and `undefined` where no condition applies. */
type Mapped = string | null | undefined;

/** The folders in which a file's packages are looked for. The last ones depend on the environment. */
export function packageFolders(importer: string): string[] {
  return createRequire(resolve(importer)).resolve.paths("a-package") ?? [];
}

/** A manifest that is no JSON offers nothing. */
function packageAt(folder: string, files: Files): Package | undefined {
  const manifest = join(folder, "package.json");
  if (!files.isFile(manifest)) return undefined;
  const text = files.text(manifest);
  try {
    return { ...(JSON.parse(text) as object), folder };
  } catch {
    return { folder, exports: {} };
  }
}

function packageAround(file: string, files: Files): Package | undefined {
  const folder = dirname(file);
  if (folder === file || basename(folder) === "node_modules") return undefined;
  return packageAt(folder, files) ?? packageAround(folder, files);
}

function targetOf(target: unknown, star: string | undefined): Mapped {
  if (typeof target === "string") return star === undefined ? target : target.split("*").join(star);
  if (typeof target !== "object" || target === null) return null;
  if (Array.isArray(target)) {
    const all = target.map((each) => targetOf(each, star));
    return all.find((each) => typeof each === "string") ?? (all.length === 0 || all.includes(null) ? null : undefined);
  }
  const applying = Object.entries(target).filter(([condition]) => CONDITIONS.has(condition));
  return applying.map(([, each]) => targetOf(each, star)).find((each) => each !== undefined);
}

/** An exact key comes first, and then the pattern with the longest start. */
function lookUp(table: object, key: string): Mapped {
  const entries = new Map<string, unknown>(Object.entries(table));
  if (entries.has(key) && !key.includes("*")) return targetOf(entries.get(key), undefined);
  const [best] = [...entries.keys()]
    .filter((pattern) => {
      const [start, end, more] = pattern.split("*");
      const fits = end !== undefined && key.length >= pattern.length && key.startsWith(start!) && key.endsWith(end);
      return fits && more === undefined;
    })
    .sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length);
  if (best === undefined) return null;
  const at = best.indexOf("*");
  return targetOf(entries.get(best), key.slice(at, key.length - (best.length - at - 1)));
}

/** A target is a URL from the package's folder, and may not leave it. */
function within({ folder }: Package, target: Mapped): string | undefined {
  if (!target?.startsWith("./") || /%(2f|5c)|%(?![\da-f]{2})/i.test(target)) return undefined;
  const path = target
    .slice(2)
    .replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  return path.split(/[/\\]/).some((part) => /^(\.\.?|node_modules)$/i.test(part)) ? undefined : join(folder, path);
}

function exported(from: Package, subpath: string): string | undefined {
  const { exports } = from;
  const isTable = typeof exports === "object" && Object.keys(exports!).some((key) => key.startsWith("."));
  return within(from, lookUp(isTable ? exports! : { ".": exports }, `.${subpath}`));
}

const hasExports = (it: Package | undefined): it is Package => it?.exports !== undefined && it.exports !== null;

/** The path that the package gives, at which there may be no file. */
export function inPackage(specifier: string, importer: string, files: Files): string | undefined {
  const own = packageAround(resolve(importer), files);
  if (specifier.startsWith("#")) {
    const target = own?.imports ? lookUp(own.imports, specifier) : undefined;
    if (!own || !target || /^(#|\/|\.\.)/.test(target)) return undefined;
    return target.startsWith("./") ? within(own, target) : inPackage(target, join(own.folder, "package.json"), files);
  }
  const [, name, subpath = ""] = /^((?:@[^/\\]+\/)?[^./\\][^/\\]*)(\/.*)?$/s.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  if (hasExports(own) && own.name === name) return exported(own, subpath);
  for (const folder of packageFolders(importer)) {
    const installed = packageAt(join(folder, name), files);
    if (hasExports(installed)) return exported(installed, subpath);
    const path = join(folder, specifier);
    const { main } = packageAt(path, files) ?? {};
    const withEndings = (base: string): string[] => [".js", ".json", ".node"].map((ending) => base + ending);
    const mains = typeof main === "string" ? [resolve(path, main)] : [];
    const found = [path, ...mains]
      .flatMap((base) => [base, ...withEndings(base)])
      .concat([...mains, path].flatMap((base) => withEndings(join(base, "index"))))
      .find((candidate) => files.isFile(candidate));
    if (found || mains.length > 0) return found;
  }
  return undefined;
}
