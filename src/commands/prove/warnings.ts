/** Warnings about a model. */
import { TermTooDeep } from "../../core/logic/term.js";
import { warningsOf } from "../../search/warnings/warnings.js";
import type { ProofContext } from "./context.js";
import type { ProveResult } from "./result.js";

/** A partial run gets none, and nor does a vacuous model, in which everything would deserve one. */
export async function withWarnings(context: ProofContext, result: ProveResult): Promise<ProveResult> {
  const { automaton, theory, pool } = context;
  const failed = result.obligations.filter((o) => o.status === "failed" && o.automaton === automaton.name);
  if (result.partial || result.verdict === "error" || failed.some((o) => o.kind === "vacuity")) return result;
  const establishing = failed.filter((o) => ["init", "simulation-init", "step", "same"].includes(o.kind));
  const suspects = [...new Set(establishing.flatMap((o) => o.to ?? []))];
  try {
    const [warnings] = await pool.map([automaton], (it, solver) => warningsOf(it, theory, solver, suspects));
    return { ...result, diagnostics: [...result.diagnostics, ...warnings!] };
  } catch (error) {
    if (error instanceof TermTooDeep) return result;
    throw error;
  }
}
