/** `translate`. */
import { automataOf } from "../core/automaton/automaton.js";
import type { Diagnostic } from "../core/program/diagnostic.js";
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
    const target = await resolveTarget(what, options.cwd ?? process.cwd());
    const { loadModel } = await import("./load.js");
    const { automaton, warnings } = loadModel(target.file, { overlay: options.overlay, allowEmpty: true });
    return {
      version: 1,
      verdict: "translated",
      automata: automataOf(automaton).toReversed().map(showAutomaton),
      diagnostics: warnings,
    };
  } catch (error) {
    return errorResult(error);
  }
}
