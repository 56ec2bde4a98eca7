/**
 * How much the solver may spend on each attempt. Z3 uses about a million resource units a second, but far fewer once
 * a query has gone astray, and its luck varies with the seed. So several short attempts come before any long one.
 */
import type { Sort } from "../../core/logic/sort.js";
import { freeInAll } from "../../core/logic/term.js";
import type { Sequent } from "../../core/obligations/obligation.js";
import type { Query } from "../../host/solver/answer.js";

/** `seed` is added to the run's own. */
export interface Rung extends Pick<Query, "resources" | "seed" | "incremental" | "rounds" | "matching"> {
  /** The form of the query, if not the one that suits the obligation: the other one, or the flat one. */
  readonly form?: "other" | "flat";
  /** Whether it is too dear to try both with and without the reserve hypotheses. */
  readonly once?: boolean;
}

/** All goals together, which proves nearly every obligation that holds; then each alone, which is often far cheaper. */
export const FIRST: Rung = { resources: 100_000, seed: 0, incremental: true };

/** An open goal in the other form, and without E-matching, which can feed on its own instances for ever. */
export const ASIDE: readonly Rung[] = [
  { resources: 100_000, seed: 0, incremental: true, rounds: 15, form: "flat", matching: false },
  { resources: 100_000, seed: 0, incremental: true, rounds: 15, form: "other" },
];

/** Each open goal, once the smallest scopes have no counterexample. */
export const SECOND: Rung = { resources: 500_000, seed: 0, incremental: true, rounds: 20 };

/** Each open goal again, in other ways. */
export const BROAD: readonly Rung[] = [
  { resources: 300_000, seed: 101, incremental: true, rounds: 15 },
  { resources: 400_000, seed: 0, incremental: false, rounds: 15 },
  { resources: 600_000, seed: 101, incremental: true, rounds: 30, form: "flat", matching: false },
  { resources: 500_000, seed: 101, incremental: true, rounds: 20, form: "other" },
];

/** One goal after another, until one stays open. */
export const DEEP: readonly Rung[] = [
  { resources: 1_000_000, seed: 0, incremental: true },
  { resources: 1_500_000, seed: 202, incremental: false, rounds: 20 },
  { resources: 4_000_000, seed: 303, incremental: false, rounds: 30, once: true },
];

/** The search for a counterexample in one finite scope: after the first attempt, after the second, and after the last. */
export const PEEK: Rung = { resources: 300_000, seed: 0, incremental: true, rounds: 15 };
export const GLANCE: Rung = { resources: 1_000_000, seed: 0, incremental: true, rounds: 15 };
export const SEARCH: Rung = { resources: 5_000_000, seed: 0, incremental: true, rounds: 30 };

/** If the scopes of one and two values took less than this, the scope of three is searched at once. */
export const CHEAP_SCOPES = 20_000;

/** The attempt in which the instances of quantifiers are counted, for a goal that has stayed open. */
export const PROFILE: Rung = { resources: 500_000, seed: 0, incremental: true, rounds: 15 };

/** The last try at a vacuity check, which is a warning if it stays open. */
export const SATISFY: Rung = { resources: 500_000, seed: 0, incremental: false, rounds: 15 };

function isRelation(sort: Sort): boolean {
  if (sort.kind !== "table") return false;
  return sort.entry.kind === "table" || (sort.index.kind === "data" && sort.index.form !== "enum");
}

/** Tables with several keys cost the solver far more than functions do. Other queries read better as they are. */
export function suitsFlat({ assume, show }: Sequent): boolean {
  return [...freeInAll([...assume, ...show].map(({ term }) => term))].some(({ sort }) => isRelation(sort));
}

/** The counts are for up to 200 hypotheses or 10 goals, and grow in proportion beyond. */
export function scaled(rung: Rung, { assume, show }: Sequent): Rung {
  return { ...rung, resources: rung.resources * Math.ceil(Math.max(1, assume.length / 200, show.length / 10)) };
}

/** No more attempts at a proof are made once those that came to nothing have had this much. */
export const BUDGET = 40_000_000;

/** Seconds for one obligation. Many times what the budget takes, so that the clock decides nothing on a busy machine. */
export const DEFAULT_TIMEOUT = 600;
