/** What comes after the obligations are decided. None of it changes a verdict. */
import type { Automaton } from "../core/automaton/automaton.js";
import type { Obligation } from "../core/obligations/obligation.js";
import type { Theory } from "../core/program/program.js";
import type { Pool } from "../host/solver/pool.js";
import type { Target } from "../host/study/targets.js";
import type { ProveResult } from "../report/result.js";
import type { ProveOptions } from "./prove.js";

export interface ProofContext {
  readonly target: Target;
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly obligations: readonly Obligation[];
  readonly pool: Pool;
  readonly options: ProveOptions;
}

export interface FollowUp {
  readonly result: ProveResult;
  /** Texts for the model's folder under `solver-out/`, by file name. */
  readonly files: ReadonlyMap<string, string>;
}

/** `result` is that of the one model. */
export async function followUp(context: ProofContext, result: ProveResult): Promise<FollowUp> {
  const { diagnose } = await import("./diagnose.js");
  const { withWarnings, reportFiles } = await import("./inspect.js");
  const diagnosed = await diagnose(context, await withWarnings(context, result));
  return { result: diagnosed, files: await reportFiles(context, diagnosed) };
}
