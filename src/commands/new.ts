/** `new`. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import nativePath, { join, resolve } from "node:path";
import type { Diagnostic } from "../core/program/diagnostic.js";
import { writeAtomically } from "../host/files/output.js";
import { isFile } from "../host/files/paths.js";
import { packagePath } from "../host/package.js";
import { type CommonOptions, type ErrorResult, errorResult, usageError } from "./common.js";

export interface NewResult {
  readonly version: 1;
  readonly verdict: "created";
  readonly folder: string;
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The part of `node:path` that is needed. Users' type checkers may not know that module. */
interface Paths {
  readonly sep: string;
  relative(from: string, to: string): string;
  isAbsolute(path: string): boolean;
}

/** For `paths` in a tsconfig.json. No relative path leads to another drive. */
export function pathFrom(folder: string, target: string, paths: Paths = nativePath): string {
  const near = paths.relative(folder, target);
  return (paths.isAbsolute(near) ? "" : "./") + near.split(paths.sep).join("/");
}

/** Tells an editor where this package is, unless it can find it from the folder by itself. */
function pathsFor(folder: string): object {
  try {
    createRequire(join(folder, "model.ts")).resolve("steplocal/package.json");
    return {};
  } catch {
    const to = (...segments: string[]): string[] => [pathFrom(folder, packagePath(...segments))];
    return { paths: { steplocal: to("dist", "index.d.ts"), "steplocal/*": to("automata", "*") } };
  }
}

function filesFor(folder: string): Record<string, string> {
  const template = (name: string): string => readFileSync(packagePath("assets", "template", name), "utf8");
  const compilerOptions = {
    ...{ strict: true, noEmit: true, allowUnusedLabels: true, target: "es2023", lib: ["es2023"], types: [] },
    ...{ module: "esnext", moduleResolution: "bundler", ...pathsFor(folder) },
  };
  const study = [
    "version: 1",
    "title: A lock-free counter",
    "model: model.ts",
    "claim: the counter is linearizable",
    "# Faulty twins: edits that must make the proof fail, and the step at which. `steplocal variants` checks them.",
    "variants:",
    '  - { fault: an increment counts twice, find: "seen, seen + 1)", replace: "seen, seen + 2)", step: I2, run: true }',
  ];
  return {
    "model.ts": template("model.ts"),
    "counter.ts": template("counter.ts"),
    "study.yaml": `${study.join("\n")}\n`,
    "tsconfig.json": `${JSON.stringify({ compilerOptions }, null, 2)}\n`,
  };
}

/** Writes a small study that is ready to prove and edit, into a folder that is new or empty. */
export async function newStudy(
  name: string,
  options: Pick<CommonOptions, "cwd"> = {},
): Promise<NewResult | ErrorResult> {
  try {
    const folder = resolve(options.cwd ?? process.cwd(), name);
    if (name.trim() === "" || /\p{Cc}/u.test(name))
      throw usageError("that is no name for a folder", "Try `steplocal new my-lock`.");
    if (existsSync(folder) && (isFile(folder) || readdirSync(folder).length > 0)) {
      throw usageError(`${name} exists already`, "Choose another name; nothing is written over.");
    }
    const files = Object.entries(filesFor(folder)).map(([file, text]) => [join(folder, file), text] as const);
    for (const [path, text] of files) writeAtomically(path, text);
    return { version: 1, verdict: "created", folder, files: files.map(([path]) => path), diagnostics: [] };
  } catch (error) {
    return errorResult(error);
  }
}
