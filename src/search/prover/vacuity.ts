/** Whether a model's assumptions can be met: by a state that our evaluator has checked, or else on the solver's word. */
import type { Formula, Sequent } from "../../core/obligations/obligation.js";
import type { Trial } from "../../core/verdict.js";
import type { Answer } from "../../host/solver/answer.js";
import { suspects } from "./infinite-sets.js";
import { FIRST, GLANCE, PEEK, type Rung, SATISFY } from "./ladder.js";

export interface Means {
  ask(sequent: Sequent, rung: Rung): Promise<Answer>;
  /** Looks for a state that meets some of the hypotheses, in one scope. */
  findStateOf(sequent: Sequent, scale: number, rung: Rung): Promise<object | undefined>;
  /** Looks for a state that meets them all, in the scopes up to `largest` that are not yet ruled out. */
  findState(largest: number, rung: Rung): Promise<object | undefined>;
}

/**
 * Gives whether the assumptions contradict each other. A state in a scope has finite sets by its making, and the
 * hypotheses already say that its few references are not all there are.
 */
export async function isVacuous(trial: Trial, { ask, findState }: Means): Promise<boolean> {
  const witness = async (largest: number, rung: Rung): Promise<boolean> => {
    const found = await findState(largest, rung);
    if (found) trial.witnessed();
    return found !== undefined;
  };
  if (await witness(2, PEEK)) return false;
  const { status } = await ask(trial.obligation, FIRST);
  if (status !== "unknown") return status === "unsat";
  return !(await witness(3, GLANCE)) && (await ask(trial.obligation, SATISFY)).status === "unsat";
}

/** An assumption that may need an infinite set, unless finite ones can be shown to meet it. */
export async function unsettledSuspect({ assume }: Sequent, { ask, findStateOf }: Means): Promise<Formula | undefined> {
  const part = { assume: suspects(assume), show: [] };
  const stated = part.assume.find(({ role }) => role !== "range");
  if (!stated || part.assume.length === assume.length) return stated;
  for (const scale of [1, 2, 3]) if (await findStateOf(part, scale, PEEK)) return undefined;
  return (await ask(part, FIRST)).status === "sat" ? undefined : stated;
}

/** The first axiom or initial condition that contradicts those before it. */
export async function culprit({ assume }: Sequent, { ask }: Means): Promise<Formula | undefined> {
  const stated = assume.filter(({ role }) => role === "axiom" || role === "initially");
  for (const [i, formula] of stated.slice(0, -1).entries()) {
    const later = new Set(stated.slice(i + 1));
    const earlier = { assume: assume.filter((each) => !later.has(each)), show: [] };
    if ((await ask(earlier, FIRST)).status === "unsat") return formula;
  }
  return stated.at(-1);
}
