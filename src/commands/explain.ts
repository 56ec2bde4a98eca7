/** `explain`. */

import { refusal } from "../core/program/diagnostic.js";
import { Pool } from "../host/solver/pool.js";
import { resolveTarget } from "../host/study/targets.js";
import type { Diagnostic, ObligationResult, Status } from "../report/result.js";
import type { StepText } from "../search/describe/automaton.js";
import type { FormulaText } from "../search/describe/obligation.js";
import { type CommonOptions, type ErrorResult, errorResult } from "./options.js";
import type { ProveOptions } from "./prove.js";

export interface ExplainOptions extends CommonOptions, Pick<ProveOptions, "out" | "timeout" | "seed"> {}

export interface Explanation {
  /** What the obligation guards against. */
  readonly risk: string;
  /** `needed` is given if the obligation is proved and the solver says which hypotheses it used. */
  readonly hypotheses: readonly (FormulaText & { readonly needed?: boolean })[];
  /** Those that simplification left. `formula` has the step's effect put in; `open` marks the one at fault. */
  readonly goals: readonly (FormulaText & { readonly formula: string; readonly open: boolean })[];
  /** Long subterms that the goals' formulas refer to by name. */
  readonly where: readonly string[];
  readonly step?: StepText;
}

export interface ExplainResult {
  readonly version: 1;
  /** The status of this one obligation. It is no verdict on the model. */
  readonly verdict: Status;
  readonly partial: true;
  /** `obligations` counts all of the model's. */
  readonly model: {
    readonly name: string;
    readonly argument: string;
    readonly file: string;
    readonly obligations: number;
  };
  readonly obligations: readonly [ObligationResult];
  readonly explanation: Explanation;
  readonly diagnostics: readonly Diagnostic[];
}

/** Decides one obligation of a model, and says all about it. It never rejects: a refusal is in the result. */
export async function explain(
  what: string,
  obligation: string,
  options: ExplainOptions = {},
): Promise<ExplainResult | ErrorResult> {
  let pool: Pool | undefined;
  try {
    if (!((options.timeout ?? 1) > 0))
      throw refusal("usage", undefined, "timeout must be positive", "Leave it out for the default.");
    pool = new Pool(1);
    const cwd = options.cwd ?? process.cwd();
    const target = await resolveTarget(what, cwd);
    const { explainObligation } = await import("./explain-obligation.js");
    return await explainObligation(target, obligation, pool, { ...options, cwd });
  } catch (error) {
    return errorResult(error);
  } finally {
    pool?.close();
  }
}
