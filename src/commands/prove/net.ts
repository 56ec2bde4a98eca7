/** Before a model is called proved, a short search tries to break it. A run that does is our fault. */
import { type Diagnostic, fault, Refusal } from "../../core/program/diagnostic.js";
import { castNet } from "../../search/explore/net.js";
import type { Loaded } from "../load.js";
import type { ProofContext } from "./context.js";
import type { ProveResult } from "./result.js";

function notComposed(cause: Diagnostic): Diagnostic {
  const message = `the model was not run with its libraries' code, since ${cause.message}`;
  const hint = "The proof stands, but only that run checks it as a whole. `steplocal explore` says more.";
  return { ...cause, severity: "warning", code: "not-composed", message, hint };
}

/** `result` is that of the one model, and `compose` reads that with its libraries' code. */
export function withNet(context: ProofContext, result: ProveResult, compose: () => Loaded): ProveResult {
  if (result.verdict !== "proved" || context.options.explore === false) return result;
  const warnings: Diagnostic[] = [];
  const net = castNet(context, () => {
    try {
      return compose();
    } catch (error) {
      if (error instanceof Refusal) warnings.push(notComposed(error.diagnostics[0]!));
      throw error;
    }
  });
  const model = { ...result.models[0]!, net };
  if (!net.violation) return { ...result, models: [model], diagnostics: [...result.diagnostics, ...warnings] };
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
