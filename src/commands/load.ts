/** The front half of the pipeline, for the commands that need an automaton. */
import type { Automaton } from "../core/automaton/automaton.js";
import { translate } from "../core/automaton/translate.js";
import type { Diagnostic } from "../core/program/diagnostic.js";
import type { Theory } from "../core/program/program.js";
import { type ReadOptions, readModel } from "../core/source/read.js";
import { Files } from "../host/files/files.js";
import { type SourceOptions, sourcesOf } from "../host/files/sources.js";
import { derive } from "../search/derive/derive.js";
import { warnOfTypeImports } from "../search/warnings/type-imports.js";

export interface Loaded {
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly warnings: readonly Diagnostic[];
}

/** @throws {Refusal} */
export function loadModel(file: string, options: ReadOptions & SourceOptions = {}): Loaded {
  const files = (options.files ?? Files.now(options)).part();
  const { program, theory, warnings } = readModel(sourcesOf(file, { files }), { ...options, warn: warnOfTypeImports });
  return { automaton: translate({ program, theory }, derive), theory, warnings: [...files.guessed, ...warnings] };
}
