/** After a proof has failed, a short search says whether the algorithm is wrong, or an assertion, or neither. */
import { automataOf } from "../../core/automaton/automaton.js";
import { ADVICE, showAmount, showBriefly } from "../../search/describe/coverage.js";
import { mergeBounds } from "../../search/explore/bounds.js";
import { examine } from "../../search/explore/examine.js";
import type { ProofContext } from "./context.js";
import type { Diagnosis, ObligationResult, ProveResult } from "./result.js";

/** A part of what `explore` does. It is a count rather than a time, so that the same model always gets the same answer. */
const EFFORT = 1 / 6;
const STATES_IF_WRONG = 1_000_000;
/** A backstop. */
const MILLISECONDS = 20_000;

const ON_PROGRESS: Readonly<Record<string, string>> = {
  decreases: "say what falls with `rank`, or add the assertion at LABEL that makes it fall",
  spares: "say with `rank` what falls in this step, or add the assertion at LABEL that keeps it out of the other's way",
  enabled: "add the assertion at LABEL that lets a thread go on, or say with `mayWait` when it need not",
  helpful: "add an invariant that says who can go on while a thread waits at LABEL, or excuse it with `mayWait`",
};

/** Where the hypotheses of an open obligation come from. */
function adviceOn({ kind, from, line, status, counterexample }: ObligationResult, tried: string): string {
  const caveat = `But the search was short (${tried}), and the algorithm may be wrong: \`steplocal explore\` tries more.`;
  if (status === "unknown") return `No counterexample and no run was found, so the claims may well be true. ${caveat}`;
  if (!counterexample && kind !== "vacuity")
    return `Not reached within these bounds, and there is no counterexample to learn from. ${caveat}`;
  const what = kind === "same" || kind === "other" ? "the abstraction or the assertion" : "the assertion";
  const ofSafety =
    kind === "stable"
      ? `strengthen the assertion at ${from} or the rely, so that line ${line} survives other threads' steps`
      : from === undefined
        ? `strengthen the assertions that line ${line} rests on`
        : `strengthen ${what} at ${from}, so that it rules out the counterexample`;
  const fix = ON_PROGRESS[kind]?.replace("LABEL", from!) ?? ofSafety;
  return `Not reached within these bounds: ${fix}. ${caveat}`;
}

function search({ target, automaton: root, theory }: ProofContext, open: ObligationResult): Diagnosis {
  const automaton = automataOf(root).findLast(({ name }) => name === open.automaton) ?? root;
  // A study that is known to be wrong has chosen its bounds to show that.
  const isWrong = target.study?.expect === "failed" && automaton === root;
  const { outcomes, run } = examine(
    { automaton, theory },
    {
      ...{ bounds: mergeBounds(isWrong ? target.study?.explore : {}), effort: isWrong ? 1 : EFFORT },
      ...{ symmetry: true, annotations: true, simulation: true, budget: STATES_IF_WRONG, brief: true },
      progress: open.kind in ON_PROGRESS,
      deadline: performance.now() + MILLISECONDS,
    },
  );
  const coverage = outcomes
    .filter(({ searches, random }) => searches.length + random.length > 0)
    .map((it) => `Explored ${showBriefly(it.searches, it.random, it.run !== undefined)}.`)
    .join("\n");
  const finding = run && (run.annotation ? "annotation" : "algorithm");
  if (finding) return { finding, advice: ADVICE[finding], coverage, violation: run.violation };
  const { searches, random } = outcomes[0]!;
  if ([...searches, ...random].some(({ states }) => states > 0))
    return { finding: "not-reached", advice: adviceOn(open, showAmount(searches, random)), coverage };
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
