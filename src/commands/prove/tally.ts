/** From the outcomes of a model's obligations to its verdict. */

import { type Diagnostic, fault } from "../../core/program/diagnostic.js";
import type { Agenda, Proved, Trial } from "../../core/verdict.js";
import type { Target } from "../../host/study/targets.js";
import { wordsOf } from "../../search/describe/term.js";
import type { Scrutinised } from "../../search/prover/scrutiny.js";
import type { ScrutinisedObligation, Verdict } from "./result.js";

/** What is kept of an obligation's outcome. */
export interface Decided extends Pick<Scrutinised, "broken" | "disagreement"> {
  readonly trial: Trial;
  readonly result: ScrutinisedObligation;
}

/** There is no outcome if no solver was asked. */
export function decided(target: Target, trial: Trial, outcome?: Scrutinised, smt?: string): Decided {
  const { obligation } = trial;
  const { name, kind, from, to, step, expects, merged } = obligation;
  const { cached = false, cost, counterexample, reason, seeds, unstable, crossCheck } = outcome ?? {};
  const status: Scrutinised["status"] = outcome?.status ?? trial.verdict() ?? "unknown";
  const result = {
    ...{ name, kind, model: target.name, automaton: obligation.automaton.name, from, to },
    step: step && { name: step.name, routine: step.routine, ...step.place },
    merged: merged?.length ? merged : undefined,
    status,
    ...(outcome?.goal ?? obligation.show[0] ?? obligation).place,
    conjunct: outcome?.goal && wordsOf(outcome.goal),
    risk: status === "proved" ? undefined : (outcome?.goal?.risk ?? obligation.risk),
    ...{ smt, expects, cached, cost, counterexample, reason, seeds, unstable, crossCheck },
  };
  return { trial, result, broken: outcome?.broken, disagreement: outcome?.disagreement };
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
  readonly verdict: Proved | Exclude<Verdict, "proved">;
  readonly obligations: readonly ScrutinisedObligation[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Scrutiny can take a proof away. Only the agenda can give one. */
export function conclude(agenda: Agenda, all: readonly Decided[]): Conclusion {
  const obligations = all.filter((each) => !isExcused(each)).map(({ result }) => result);
  const verdict = (): Conclusion["verdict"] => {
    if (all.some(({ disagreement }) => disagreement)) return "error";
    if (obligations.some(({ status }) => status === "failed")) return "failed";
    if (all.some(({ broken }) => broken)) return "error";
    if (obligations.some(({ status }) => status === "unknown")) return "unknown";
    return agenda.verdict(all.map(({ trial }) => trial)) ?? "unknown";
  };
  return { verdict: verdict(), obligations, diagnostics: all.flatMap((each) => [...remarks(each)]) };
}
