/** `translate`. */

import { automataOf } from "../core/automaton/automaton.js";
import type { Diagnostic } from "../core/program/diagnostic.js";
import { Files } from "../host/files/files.js";
import { resolveTarget } from "../host/study/targets.js";
import { type AutomatonText, showAutomaton } from "../search/describe/automaton.js";
import { type CommonOptions, type ErrorResult, errorResult } from "./common.js";

export interface TranslateResult {
  readonly version: 1;
  readonly verdict: "translated";
  /** The model's own automaton, then its libraries and specifications. */
  readonly automata: readonly AutomatonText[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Gives a model's `pre`, `gstep`, `lstep` and `pcstep`. */
export async function translate(what: string, options: CommonOptions = {}): Promise<TranslateResult | ErrorResult> {
  try {
    const files = Files.now(options);
    const target = await resolveTarget(what, options.cwd ?? process.cwd(), files);
    const { loadModel } = await import("./load.js");
    const { automaton, warnings } = loadModel(target.file, { files, allowEmpty: true });
    return {
      version: 1,
      verdict: "translated",
      automata: automataOf(automaton).toReversed().map(showAutomaton),
      diagnostics: [...warnings, ...files.unusedOverlay],
    };
  } catch (error) {
    return errorResult(error);
  }
}
