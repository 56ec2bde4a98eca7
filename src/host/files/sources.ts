/** A model's files on disk, as the texts that the core is given. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import type { Sources } from "../../core/source/compiler.js";
import { type Inputs, locate, STANDARD_LIBRARY, slashes, VOCABULARY } from "./locate.js";
import { isFile, readText } from "./text.js";

export interface SourceOptions {
  /** Receives every path that was looked at, also when the model is refused. */
  readonly inputs?: Inputs;
  /** Texts to use in place of the files with these absolute paths. */
  readonly overlay?: ReadonlyMap<string, string>;
}

/** @throws {Refusal} if `path` is no model. */
export function sourcesOf(path: string, { inputs = new Map(), overlay }: SourceOptions = {}): Sources {
  const textOf = (file: string): string => {
    const text = overlay?.get(resolve(file)) ?? readText(file);
    inputs.set(resolve(file), text);
    return text;
  };
  const rootText = textOf(path);
  const root = slashes(isFile(path) ? realpathSync(path) : resolve(path));
  if (!/\.m?ts$/.test(root) || /\.d\.m?ts$/.test(root))
    throw refusal("not-a-model", { file: resolve(path) }, `${path} is not a model`, "A model is a `.ts` file.");
  return {
    root,
    standardLibrary: STANDARD_LIBRARY,
    vocabulary: VOCABULARY,
    text: (file) => (file === root ? rootText : textOf(file)),
    locate: (specifier, importer) => locate(specifier, importer, inputs),
  };
}
