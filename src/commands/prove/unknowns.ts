/** What there is to say of an obligation that is neither proved nor refuted. */
import { subterms, type Term } from "../../core/logic/term.js";
import type { Trial } from "../../core/verdict.js";
import { WasmSolver } from "../../host/solver/wasm.js";
import { busiest } from "../../search/prover/instances.js";
import type { Signal } from "./options.js";
import type { ObligationResult, ProveResult } from "./result.js";

/** Only the first few are profiled, each within this time. */
const PROFILED = 3;
const MILLISECONDS = 10_000;

function suggestionsFor(goal: Term, timedOut: boolean): string[] {
  const parts = [...subterms([goal])];
  const isNonlinear = ({ op, args }: Term): boolean =>
    op === "mul"
      ? args.every((it) => it.op !== "literal")
      : (op === "div" || op === "rem") && args[1]!.op !== "literal";
  return [
    ...(timedOut ? ["a longer `--timeout`"] : []),
    ...(parts.some(({ op }) => op === "exists") ? ["a ghost variable that holds the witness of its `exists`"] : []),
    ...(parts.some(isNonlinear) ? ["a `lemma` for its arithmetic"] : []),
    "a `hint` that names a value which the proof needs",
    "`--solver cvc5`",
  ];
}

export async function withAdvice(result: ProveResult, trials: readonly Trial[], signal?: Signal): Promise<ProveResult> {
  const isOpen = ({ status, expects }: ObligationResult): boolean => status === "unknown" && expects === "unsat";
  if (result.verdict === "error" || !result.obligations.some(isOpen)) return result;
  // Profiling redirects Z3's diagnostics for good, so it gets a solver that proves nothing.
  const solver = new WasmSolver();
  const close = (): void => solver.close();
  signal?.addEventListener("abort", close);
  const obligations: ObligationResult[] = [];
  try {
    for (const it of result.obligations) {
      const trial = trials.find(({ obligation }) => obligation.name === it.name);
      const [goal] = trial?.open ?? [];
      if (!isOpen(it) || !trial || !goal) {
        obligations.push(it);
        continue;
      }
      const { obligation, theory } = trial;
      const sequent = { assume: (obligation.widened() ?? obligation).assume, show: [goal] };
      const isFirst = obligations.filter(isOpen).length < PROFILED;
      const instances = isFirst ? await busiest(obligation, sequent, theory, solver, MILLISECONDS) : undefined;
      obligations.push({ ...it, instances, suggestions: suggestionsFor(goal.term, it.reason === "time-out") });
    }
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
  return { ...result, obligations };
}
