/** Deciding an obligation again, under other seeds or by another solver. That can take a proof away, never give one. */
import type { Obligation } from "../../core/obligations/obligation.js";
import type { Solver } from "../../host/solver/answer.js";
import type { Status } from "./discharge.js";
import { discharge, type Outcome, type Settings } from "./discharge.js";

/** A cost is unstable if the dearest seed takes this many times the cheapest, and about a second or more. */
const UNSTABLE_RATIO = 10;
const UNSTABLE_COST = 1_000_000;

export interface Scrutiny {
  /** With `--seeds`: what each seed gave. */
  readonly seeds?: readonly { readonly seed: number; readonly status: Status; readonly cost: number }[];
  readonly unstable?: "verdict" | "cost";
  /** With `--cross-check`: what the second solver made of it. */
  readonly crossCheck?: "confirmed" | "undecided" | "contradicted";
}

export interface Scrutinised extends Outcome, Scrutiny {
  /** Who said what, if one answer proves it and another refutes it. */
  readonly disagreement?: string;
}

function disputed(outcome: Scrutinised, disagreement: string): Scrutinised {
  return { ...outcome, status: "unknown", reason: disagreement, disagreement };
}

/** Proved only if it is proved under each of `count` seeds, from the run's own upwards. */
export async function underSeeds(
  obligation: Obligation,
  solver: Solver,
  settings: Settings,
  count: number,
): Promise<Scrutinised> {
  const outcomes: (Outcome & { readonly seed: number })[] = [];
  for (let seed = settings.seed; seed < settings.seed + count && !outcomes.at(-1)?.broken; seed++)
    outcomes.push({ ...(await discharge(obligation, solver, { ...settings, seed })), seed });
  const [proved, failed, unknown] = (["proved", "failed", "unknown"] as const).map((status) =>
    outcomes.find((outcome) => outcome.status === status),
  );
  const costs = outcomes.map(({ cost }) => cost);
  const dear = Math.max(...costs) >= Math.max(UNSTABLE_COST, UNSTABLE_RATIO * Math.min(...costs));
  const outcome: Scrutinised = {
    ...(failed ?? outcomes.find(({ broken }) => broken) ?? unknown ?? proved!),
    cached: outcomes.every(({ cached }) => cached),
    halted: outcomes.some(({ halted }) => halted),
    seeds: outcomes.map(({ seed, status, cost }) => ({ seed, status, cost })),
    unstable: [proved, failed, unknown].filter(Boolean).length > 1 ? "verdict" : dear ? "cost" : undefined,
  };
  if (proved && failed) return disputed(outcome, `seed ${proved.seed} proves it and seed ${failed.seed} refutes it`);
  return outcome;
}

/** `names` are those of the solver that gave `first`, and of `solver`. */
export async function crossChecked(
  obligation: Obligation,
  first: Scrutinised,
  solver: Solver,
  settings: Settings,
  names: readonly [string, string],
): Promise<Scrutinised> {
  // Our own evaluator has confirmed a counterexample already.
  if (first.status === "unknown" || first.counterexample?.check === "exact") return first;
  const second = await discharge(obligation, solver, settings);
  const outcome = { ...first, cached: first.cached && second.cached, halted: first.halted || second.halted };
  if (second.status === first.status) return { ...outcome, crossCheck: "confirmed" };
  if (second.broken && first.status === "proved")
    return { ...outcome, status: "unknown", broken: true, reason: `${names[1]}: ${second.reason}` };
  if (second.status === "unknown") return { ...outcome, crossCheck: "undecided" };
  const [prover, refuter] = first.status === "proved" ? names : names.toReversed();
  return disputed({ ...outcome, crossCheck: "contradicted" }, `${prover} proves it and ${refuter} refutes it`);
}
