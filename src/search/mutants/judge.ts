/** Proves a mutant, and stops at the first obligation that fails. */
import type { Automaton } from "../../core/automaton/automaton.js";
import { isSettled } from "../../core/obligations/finish.js";
import type { Obligation } from "../../core/obligations/obligation.js";
import type { Place } from "../../core/program/diagnostic.js";
import { Agenda, Trial } from "../../core/verdict.js";
import type { Solver } from "../../host/solver/answer.js";
import { discharge, type Settings } from "../prover/discharge.js";

export interface Judgement {
  readonly status: "caught" | "survived" | "unknown";
  /** The obligation that fails, or the first that is undecided. */
  readonly obligation?: string;
}

/** A hard obligation gets this share of its time at first, since an easy one further on may fail. */
const GLANCE = 0.1;

/** The steps that begin nearest before the edit come first, and the vacuity checks last. */
function distance({ step, expects }: Obligation, edit: Place | undefined): number {
  if (expects === "sat") return Number.MAX_SAFE_INTEGER;
  const before = step && step.place.file === edit?.file && step.place.line <= edit.line;
  return before ? edit.line - step.place.line : Number.MAX_SAFE_INTEGER - 1;
}

/** @throws {Refusal} */
export async function judge(
  automaton: Automaton,
  solver: Solver,
  settings: Settings,
  edit?: Place,
): Promise<Judgement> {
  const agenda = new Agenda(automaton, settings.theory);
  const trials = agenda.obligations.filter(isSettled).map((it) => new Trial(it, settings.theory));
  const all = agenda.obligations.filter((it) => !isSettled(it)).sort((a, b) => distance(a, edit) - distance(b, edit));
  const queue = all.map((obligation) => ({ obligation, share: GLANCE }));
  for (const { obligation, share } of queue) {
    const outcome = await discharge(obligation, solver, { ...settings, milliseconds: settings.milliseconds * share });
    if (outcome.broken) throw new Error(`the solver failed on ${obligation.name}: ${outcome.reason}`);
    if (outcome.status === "failed") return { status: "caught", obligation: obligation.name };
    if (outcome.halted && share < 1) queue.push({ obligation, share: 1 });
    else trials.push(outcome.trial);
  }
  if (agenda.verdict(trials)) return { status: "survived" };
  return { status: "unknown", obligation: trials.find((trial) => !trial.stands())?.obligation.name };
}
