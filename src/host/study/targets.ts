/** From what a user names (a bundled study, a model, a folder) to model files. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { locate } from "../files/locate.js";
import { isFile, readText, unreadable } from "../files/text.js";
import { packagePath } from "../package.js";
import type { Study } from "./study.js";

export const STUDY_FILE = "study.yaml";

export interface Target {
  /** Names its output folders. */
  readonly name: string;
  /** What a user can type to name it again. */
  readonly argument: string;
  readonly file: string;
  readonly study?: Study;
  readonly studyFile?: string;
}

/** Gives what `parse` makes of a file's text, or what it made of the same text before. */
export type Parsed = <T>(file: string, parse: (text: string) => Promise<T>) => Promise<T>;

const afresh: Parsed = (file, parse) => parse(readText(file));

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw unreadable(folder, error);
  }
}

function studiesIn(folder: string): string[] {
  return entriesOf(folder).filter((name) => isFile(join(folder, name, STUDY_FILE)));
}

export function bundledStudies(): string[] {
  return studiesIn(packagePath("automata"));
}

async function studyAt(studyFile: string, argument: string, parsed: Parsed): Promise<Target> {
  const study = await parsed(studyFile, async () => (await import("./schema.js")).readStudy(studyFile));
  const file = resolve(dirname(studyFile), study.model);
  if (!isFile(file)) {
    const line =
      readText(studyFile)
        .split(/\r\n?|\n/)
        .findIndex((text) => /^["']?model\b/.test(text)) + 1 || 1;
    throw refusal(
      "bad-study",
      { file: studyFile, line, column: 1 },
      `there is no model ${study.model}`,
      "Give its path from the study's folder.",
    );
  }
  return { name: basename(dirname(studyFile)), argument, file, study, studyFile };
}

function modelAt(file: string, argument: string): Target {
  return { name: basename(file).replace(/\.m?ts$/, ""), argument, file };
}

async function importedBy(file: string, parsed: Parsed): Promise<string[]> {
  const specifiers = await parsed(file, async (text) =>
    (await import("../../core/source/compiler.js")).specifiersIn(text),
  );
  return specifiers.flatMap((specifier) => locate(specifier, file, new Map()) ?? []).map((path) => resolve(path));
}

function modelsIn(folder: string): string[] {
  return entriesOf(folder).filter((name) => /(?<!\.d)\.m?ts$/.test(name) && isFile(join(folder, name)));
}

/** The entries of a folder that decide which targets it holds. */
export function listing(folder: string): string[] {
  return [...studiesIn(folder), ...modelsIn(folder), ...(isFile(join(folder, STUDY_FILE)) ? [STUDY_FILE] : [])];
}

/** A folder's studies, and those of its models that are no part of another. */
async function targetsIn(folder: string, argument: string, parsed: Parsed): Promise<Target[]> {
  const studies = await Promise.all(
    studiesIn(folder).map((name) => studyAt(join(folder, name, STUDY_FILE), join(argument, name), parsed)),
  );
  const files = modelsIn(folder).map((name) => join(folder, name));
  const parts = new Set(files.length > 1 ? (await Promise.all(files.map((f) => importedBy(f, parsed)))).flat() : []);
  const tops = files.filter((file) => !parts.has(realpathSync(file)));
  const targets = [
    ...studies,
    ...(tops.length > 0 ? tops : files).map((file) => modelAt(file, join(argument, basename(file)))),
  ];
  if (targets.length === 0)
    throw refusal(
      "no-such-model",
      undefined,
      `${argument} holds no study and no model`,
      "Start one with `steplocal new <name>`.",
    );
  return targets;
}

export function bundledTarget(name: string): Promise<Target> {
  return studyAt(packagePath("automata", name, STUDY_FILE), name, afresh);
}

/** A path on disk comes before a bundled study of the same name, if it holds a model. */
export async function resolveTargets(argument: string, cwd: string, parsed: Parsed = afresh): Promise<Target[]> {
  const path = resolve(cwd, argument);
  if (isFile(path)) return [/\.ya?ml$/i.test(path) ? await studyAt(path, argument, parsed) : modelAt(path, argument)];
  if (isFile(join(path, STUDY_FILE))) return [await studyAt(join(path, STUDY_FILE), argument, parsed)];
  const bundled = bundledStudies();
  const holdsModels = isFolder(path) && listing(path).length > 0;
  if (bundled.includes(argument) && !holdsModels)
    return [await studyAt(packagePath("automata", argument, STUDY_FILE), argument, parsed)];
  if (isFolder(path)) return targetsIn(path, argument, parsed);
  throw refusal(
    "no-such-model",
    undefined,
    `there is no model, folder or bundled study called ${argument}`,
    `The bundled studies are ${bundled.join(", ")}.`,
  );
}

/** For the commands that take one model. */
export async function resolveTarget(argument: string, cwd: string): Promise<Target> {
  const [target, more] = await resolveTargets(argument, cwd);
  if (more)
    throw refusal("usage", undefined, `${argument} holds several models`, `Name one, such as ${target!.argument}.`);
  return target!;
}
