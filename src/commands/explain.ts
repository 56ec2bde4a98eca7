/** `explain`. */

import { Files } from "../host/files/files.js";
import { Pool } from "../host/solver/pool.js";
import { resolveTarget } from "../host/study/targets.js";
import { type ErrorResult, errorResult, usageError } from "./common.js";
import type { ExplainOptions, ExplainResult } from "./explain/obligation.js";

/** Decides one obligation of a model, and says all about it. It never rejects: a refusal is in the result. */
export async function explain(
  what: string,
  obligation: string,
  options: ExplainOptions = {},
): Promise<ExplainResult | ErrorResult> {
  let pool: Pool | undefined;
  try {
    if (!((options.timeout ?? 1) > 0)) throw usageError("timeout must be positive", "Leave it out for the default.");
    pool = new Pool(1);
    const cwd = options.cwd ?? process.cwd();
    const files = Files.now(options);
    const target = await resolveTarget(what, cwd, files);
    const { explainObligation } = await import("./explain/obligation.js");
    return await explainObligation(target, obligation, pool, files, { ...options, cwd });
  } catch (error) {
    return errorResult(error);
  } finally {
    pool?.close();
  }
}
