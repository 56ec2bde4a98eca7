/** After a proof has failed, a short search says whether the algorithm is wrong, or an assertion, or neither. */
import { automataOf } from "../../core/automaton/automaton.js";
import { ADVICE, showCoverage } from "../../search/describe/coverage.js";
import { mergeBounds } from "../../search/explore/bounds.js";
import { examine } from "../../search/explore/examine.js";
import type { ProofContext } from "./context.js";
import type { Diagnosis, ObligationResult, ProveResult } from "./result.js";

/** For each search. It is a count rather than a time, so that the same model always gets the same answer. */
const STATES = 60_000;
const STATES_IF_WRONG = 1_000_000;
/** A backstop, for models whose every state is costly. */
const MILLISECONDS = 10_000;

/** Where the hypotheses of an open obligation come from. */
function adviceOn({ kind, from, line, status }: ObligationResult): string {
  const what = kind === "same" || kind === "other" ? "the abstraction or the assertion" : "the assertion";
  const fix =
    kind === "stable"
      ? `strengthen the assertion at ${from} or the rely, so that line ${line} survives other threads' steps`
      : from === undefined
        ? `strengthen the assertions that line ${line} rests on`
        : `strengthen ${what} at ${from}, so that it rules out the ${status === "failed" ? "counterexample" : "states that the solver is unsure of"}`;
  return `Not reached within these bounds: ${fix}. A larger instance may still break it.`;
}

function search({ target, automaton: root, theory }: ProofContext, open: ObligationResult): Diagnosis {
  const automaton = automataOf(root).findLast(({ name }) => name === open.automaton) ?? root;
  // Few calls come first, since the study's own number may be too many for a short search. A study that is known to
  // be wrong has chosen its bounds to show that.
  const isWrong = target.study?.expect === "failed" && automaton === root;
  const bounds = mergeBounds({ ...target.study?.explore, ...(isWrong ? {} : { calls: undefined, states: undefined }) });
  const outcomes = examine(
    { automaton, theory },
    {
      bounds,
      symmetry: true,
      annotations: true,
      simulation: true,
      budget: isWrong ? STATES_IF_WRONG : STATES,
      brief: true,
      deadline: performance.now() + MILLISECONDS,
    },
  );
  const { run } = outcomes.at(-1)!;
  const coverage = outcomes
    .map((outcome) => `Explored ${showCoverage(outcome.coverage, outcome.run !== undefined).join("; ")}.`)
    .join("\n");
  const finding = run && (run.annotation ? "annotation" : "algorithm");
  if (finding) return { finding, advice: ADVICE[finding], coverage, violation: run.violation };
  if (outcomes[0]!.coverage.states > 0) return { finding: "not-reached", advice: adviceOn(open), coverage };
  return {
    finding: "not-explored",
    advice: "No run was tried, since no small initial state was found.",
    coverage,
  };
}

export async function diagnose(context: ProofContext, result: ProveResult): Promise<ProveResult> {
  // A lemma is about no run. The model's own obligations come last, and are the ones that its user is working on.
  const ofRuns = result.obligations.filter(({ kind, status }) => kind !== "lemma" && status !== "proved");
  const failed = ofRuns.filter(({ status }) => status === "failed");
  const open = (failed.length > 0 ? failed : ofRuns).find((it, _, all) => it.automaton === all.at(-1)!.automaton);
  const [model, ...rest] = result.models;
  const { explore = true, diagnose: wanted = explore } = context.options;
  if (!wanted || result.verdict === "error" || !open || !model) return result;
  let diagnosis: Diagnosis;
  try {
    diagnosis = search(context, open);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    diagnosis = {
      finding: "not-explored",
      advice: `No run was tried, since the search broke: ${reason}`,
      coverage: "",
    };
  }
  return { ...result, models: [{ ...model, diagnosis }, ...rest] };
}
