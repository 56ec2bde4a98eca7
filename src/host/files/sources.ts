/** A model's files, as the texts that the core is given. */
import { resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import type { Sources } from "../../core/source/compiler.js";
import { Files, type Overlay } from "./files.js";
import { locate } from "./imports.js";
import { isMemoryModel, STANDARD_LIBRARY, slashes, VOCABULARY } from "./locate.js";
import { reworded } from "./reworded.js";
import { tidy } from "./tidy.js";
import { unaccepted } from "./unaccepted.js";

/** The files of a run that is under way, or else the disk as it is now, under an overlay. */
export type SourceOptions =
  { readonly files: Files; readonly overlay?: never } | { readonly files?: never; readonly overlay?: Overlay };

/** @throws {Refusal} if `path` is no model. */
export function sourcesOf(path: string, { overlay, files = Files.now({ overlay }) }: SourceOptions = {}): Sources {
  files.text(path);
  const root = slashes(files.real(path));
  if (!/\.m?ts$/.test(root) || /\.d\.m?ts$/.test(root))
    throw refusal("not-a-model", { file: resolve(path) }, `${path} is not a model`, "A model is a `.ts` file.");
  return {
    root,
    standardLibrary: STANDARD_LIBRARY,
    vocabulary: VOCABULARY,
    text: (file) => files.text(file),
    locate: (specifier, importer) => locate(specifier, importer, files, root),
    isMemoryModel,
    reworded,
    tidy,
    unaccepted: (node, position) => unaccepted(node, position).diagnostics[0]!,
  };
}
