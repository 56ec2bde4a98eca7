/** From what a user names (a bundled study, a model, a folder) to model files. */
import { basename, dirname, join, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { Files, STUDY_FILE } from "../files/files.js";
import { packagePath } from "../package.js";
import { type Remember, wholeModels } from "./folder.js";
import type { Study } from "./study.js";

export interface Target {
  /** Names its output folders. */
  readonly name: string;
  /** What a user can type to name it again. */
  readonly argument: string;
  readonly file: string;
  readonly study?: Study;
  readonly studyFile?: string;
}

const afresh: Remember = (_, files, make) => make(files.part());

export function bundledStudies(): readonly string[] {
  return Files.now().listing(packagePath("automata")).studies;
}

async function studyAt(studyFile: string, argument: string, files: Files, remember: Remember): Promise<Target> {
  const study = await remember(["study", studyFile], files, async (part) =>
    (await import("./schema.js")).readStudy(studyFile, part.text(studyFile)),
  );
  const file = resolve(dirname(studyFile), study.model);
  if (!files.isFile(file)) {
    const line =
      files
        .text(studyFile)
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

/** A folder's studies, and those of its models that are no part of another. */
async function targetsIn(folder: string, argument: string, files: Files, remember: Remember): Promise<Target[]> {
  const { studies, models } = files.listing(folder);
  const ofStudies = await Promise.all(
    studies.map((name) => studyAt(join(folder, name, STUDY_FILE), join(argument, name), files, remember)),
  );
  const whole = await wholeModels(
    models.map((name) => join(folder, name)),
    files,
    remember,
  );
  const targets = [...ofStudies, ...whole.map((file) => modelAt(file, join(argument, basename(file))))];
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
  return studyAt(packagePath("automata", name, STUDY_FILE), name, Files.now(), afresh);
}

/** A path on disk comes before a bundled study of the same name, if it holds a model. */
export async function resolveTargets(
  argument: string,
  cwd: string,
  files: Files,
  remember: Remember = afresh,
): Promise<Target[]> {
  const path = resolve(cwd, argument);
  const study = async (file: string): Promise<Target[]> => [await studyAt(file, argument, files, remember)];
  if (files.isFile(path)) return /\.ya?ml$/i.test(path) ? study(path) : [modelAt(path, argument)];
  if (files.isFile(join(path, STUDY_FILE))) return study(join(path, STUDY_FILE));
  const holdsModels = files.isFolder(path) && Object.values(files.listing(path)).flat().length > 0;
  if (!holdsModels && bundledStudies().includes(argument)) return study(packagePath("automata", argument, STUDY_FILE));
  if (files.isFolder(path)) return targetsIn(path, argument, files, remember);
  throw refusal(
    "no-such-model",
    undefined,
    `there is no model, folder or bundled study called ${argument}`,
    `The bundled studies are ${bundledStudies().join(", ")}.`,
  );
}

/** For the commands that take one model. */
export async function resolveTarget(argument: string, cwd: string, files: Files = Files.now()): Promise<Target> {
  const [target, more] = await resolveTargets(argument, cwd, files);
  if (more)
    throw refusal("usage", undefined, `${argument} holds several models`, `Name one, such as ${target!.argument}.`);
  return target!;
}
