/** From the outcomes of a model's obligations to its verdict. */
import type { Obligation } from "../../core/obligations/obligation.js";
import { type Diagnostic, fault } from "../../core/program/diagnostic.js";
import type { Target } from "../../host/study/targets.js";
import type { Scrutinised } from "../../search/prover/scrutiny.js";
import type { ScrutinisedObligation, Verdict } from "./result.js";

/** What is kept of an obligation's outcome. */
export interface Decided extends Pick<Scrutinised, "broken" | "disagreement"> {
  readonly result: ScrutinisedObligation;
}

/** Without an outcome, simplification has settled it. */
export function decided(target: Target, obligation: Obligation, outcome?: Scrutinised, smt?: string): Decided {
  const { name, kind, from, to, step, expects, merged } = obligation;
  const {
    status = "proved",
    cached = false,
    cost,
    counterexample,
    reason,
    seeds,
    unstable,
    crossCheck,
  } = outcome ?? {};
  const result = {
    ...{ name, kind, model: target.name, automaton: obligation.automaton.name, from, to },
    step: step && { name: step.name, routine: step.routine, ...step.place },
    merged: merged?.length ? merged : undefined,
    status,
    ...(outcome?.goal ?? obligation.show[0] ?? obligation).place,
    conjunct: outcome?.goal?.text,
    risk: status === "proved" ? undefined : (outcome?.goal?.risk ?? obligation.risk),
    ...{ smt, expects, cached, cost, counterexample, reason, seeds, unstable, crossCheck },
  };
  return { result, broken: outcome?.broken, disagreement: outcome?.disagreement };
}

/** A vacuity check that the solver cannot decide is a warning: it is no part of the proof. */
function isExcused({ result, broken, disagreement }: Decided): boolean {
  return result.kind === "vacuity" && result.status === "unknown" && !broken && !disagreement;
}

function* remarks(each: Decided): Generator<Diagnostic> {
  const { name, smt, reason, file, line, column, seeds = [], unstable, crossCheck, status } = each.result;
  const warning = (code: string, message: string, hint: string): Diagnostic => ({
    ...fault(code, { file, line, column }, message, hint),
    severity: "warning",
  });
  if (each.broken) {
    const hint = "Run it again; if it stays, please report it with that file.";
    yield fault("solver-error", undefined, `the solver broke on ${smt}: ${reason}`, hint);
  } else if (each.disagreement) {
    const hint = "One answer is wrong, so trust neither. Please report it with that file.";
    yield fault("solver-disagreement", { file: smt }, `the answers to ${smt} disagree: ${each.disagreement}`, hint);
  } else if (isExcused(each)) {
    const message = "the solver cannot tell whether the axioms and initial conditions can be met";
    yield warning("vacuity-unknown", message, `If they cannot, the proof says nothing. The query is ${smt}.`);
  } else if (unstable) {
    const open = seeds.filter((run) => run.status === "unknown").map((run) => run.seed);
    const costs = seeds.map((run) => run.cost).sort((a, b) => a - b);
    const [least, most] = [costs[0]!, costs.at(-1)!].map((cost) => cost.toLocaleString("en"));
    const message =
      unstable === "verdict"
        ? `${name} is undecided under ${open.length} of ${seeds.length} seeds (${open.join(", ")})`
        : `${name} costs from ${least} to ${most} over ${seeds.length} seeds`;
    const hint = "A small edit may tip it over. Split the claim, or name a witness with a ghost variable.";
    yield warning(`unstable-${unstable}`, message, hint);
  }
  if (crossCheck === "undecided" && status === "proved")
    yield warning(
      "unconfirmed",
      `the second solver cannot decide ${name}`,
      `It rests on one solver. The query is ${smt}.`,
    );
}

export interface Conclusion {
  readonly verdict: Verdict;
  readonly obligations: readonly ScrutinisedObligation[];
  readonly diagnostics: readonly Diagnostic[];
}

/** `skipped` counts the obligations that were left out. */
export function conclude(all: readonly Decided[], skipped: number): Conclusion {
  const obligations = all.filter((each) => !isExcused(each)).map(({ result }) => result);
  const verdict = (): Verdict => {
    if (all.some(({ disagreement }) => disagreement)) return "error";
    if (obligations.some(({ status }) => status === "failed")) return "failed";
    if (all.some(({ broken }) => broken)) return "error";
    return skipped === 0 && obligations.every(({ status }) => status === "proved") ? "proved" : "unknown";
  };
  return { verdict: verdict(), obligations, diagnostics: all.flatMap((each) => [...remarks(each)]) };
}
