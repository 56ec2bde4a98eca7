/** Before a model is called proved, a short search tries to break it. A run that does is our fault. */
import { fault } from "../../core/program/diagnostic.js";
import { castNet } from "../../search/explore/net.js";
import type { Loaded } from "../load.js";
import type { ProofContext } from "./context.js";
import type { ProveResult } from "./result.js";

/** `result` is that of the one model, and `compose` reads that with its libraries' code. */
export function withNet(context: ProofContext, result: ProveResult, compose: () => Loaded): ProveResult {
  if (result.verdict !== "proved" || context.options.explore === false) return result;
  const net = castNet(context, compose);
  const model = { ...result.models[0]!, net };
  if (!net.violation) return { ...result, models: [model] };
  const refuted = fault(
    "proof-refuted",
    net.violation,
    `every obligation was proved, and yet a run breaks this: ${net.violation.text.replace(/\s+/g, " ")}`,
    "This is a bug in steplocal or in the solver, so do not trust the proof. Please report it with the model.",
  );
  return {
    ...result,
    verdict: "error",
    error: "broken",
    models: [{ ...model, verdict: "error" }],
    diagnostics: [...result.diagnostics, refuted],
  };
}
