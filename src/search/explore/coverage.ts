/** Exactly what a search covered. */

import { belongsToThread } from "../../core/automaton/automaton.js";
import { TID } from "../../core/logic/sort.js";
import type { Place } from "../../core/program/diagnostic.js";
import { wordsOf } from "../describe/term.js";
import { hasOperations, sortsOfModel, usesThreads } from "./bounds.js";
import { Doubt } from "./instance.js";
import type { Limit, Search } from "./search.js";

/** A bound that kept a search from going further. `growth` is that on stored numbers and lengths. */
export type Reached = "calls" | "crashes" | "numbers" | "collections" | "heap" | "growth" | "table" | "quantifier";

export interface Coverage {
  readonly automaton: string;
  /** `algorithm`: what the model claims of its real behaviour. `annotations`: the assertions of its proof. */
  readonly checks: "algorithm" | "annotations" | "progress";
  /** Whether calls of libraries ran their implementations. */
  readonly composed: boolean;
  /** The specification whose traces were compared with. */
  readonly specification?: string;
  readonly bounds: {
    readonly threads: number;
    readonly size: number;
    /** How many values each sort has, and how many objects each class can have. */
    readonly sizes: Readonly<Record<string, number>>;
    readonly numbers: number;
    /** The numbers from the model's own text that were picked too. */
    readonly notable?: readonly string[];
    /** Whether negative numbers were left out. */
    readonly unsigned?: boolean;
    /** Absent if the model has no operations, or does not crash. A search for progress counts no calls. */
    readonly calls?: number;
    readonly crashes?: number;
    readonly states: number;
    /** The largest number and the longest list that a step could store. */
    readonly largest: number;
    readonly longest: number;
  };
  readonly symmetry: boolean;
  readonly states: number;
  /** How many runs were made, if they were made at random. */
  readonly runs?: number;
  /** What can always be had more of: `Tid` if the model has threads, and its sorts. */
  readonly scalable: readonly string[];
  /** The most threads that the model and the bounds let in at once, if that is fewer than `bounds.threads`. */
  readonly admitted?: number;
  /** Every run of at most this many steps was checked. */
  readonly depth: number;
  readonly reached: readonly Reached[];
  /** Whether an axiom or initial condition about all numbers was taken to hold, having been tried at small ones. */
  readonly sampled: boolean;
  /** What ended the search early, apart from a violation. */
  readonly limit?: Limit;
  /** Claims that seemed broken somewhere, but might hold for values beyond the bounds. */
  readonly undecided: readonly ({ readonly text: string } & Place)[];
}

export function coverageOf(
  { space, rows, depth, limit }: Omit<Search, "rows" | "worlds"> & { readonly rows: { readonly count: number } },
  plan: Pick<Coverage, "checks" | "composed">,
): Coverage {
  const { automaton, theory, bounds } = space.setup;
  const { instance, inclusion, stopped } = space;
  const doubt = space.doubt | (space.worlds.doubt & ~Doubt.quantifier);
  const crashes = automaton.steps.some((step) => step.kind === "crash");
  const specification = inclusion?.machine.system.automaton.name;
  const undecided = [...space.undecided].map((watch) =>
    watch
      ? { text: wordsOf(watch.claim), ...watch.claim.place }
      : { text: `every trace is one of ${specification}`, ...automaton.refinement!.place },
  );
  const sorts = sortsOfModel(automaton, theory);
  const admitted = Math.min(
    space.active,
    automaton.steps.some(({ kind }) => kind === "action") || space.setup.probes ? Infinity : space.calls,
  );
  const isKnown =
    automaton.steps.some(belongsToThread) && rows.count > 0 && !limit && !space.fault && !space.setup.dice;
  return {
    automaton: automaton.name,
    checks: plan.checks,
    composed: plan.composed,
    specification,
    bounds: {
      ...{ threads: bounds.threads, size: bounds.size, numbers: bounds.numbers, states: bounds.states },
      unsigned: bounds.unsigned,
      notable: instance.extent.notable?.map(String),
      sizes: Object.fromEntries(sorts.map((sort) => [sort.name, instance.count(sort)])),
      calls: hasOperations(automaton) && !space.setup.probes ? space.calls : undefined,
      crashes: crashes ? bounds.crashes : undefined,
      largest: instance.extent.largest,
      longest: instance.extent.longest,
    },
    symmetry: space.symmetry !== undefined,
    states: rows.count,
    scalable: [...(usesThreads(automaton, theory) ? [TID] : []), ...sorts.filter((it) => !it.heap)].map(
      (it) => it.name,
    ),
    admitted: isKnown && admitted < bounds.threads ? admitted : undefined,
    depth,
    reached: [
      ...(["calls", "crashes"] as const).filter((bound) => stopped[bound]),
      ...(["numbers", "collections", "heap", "growth", "table", "quantifier"] as const).filter(
        (bound) => doubt & Doubt[bound],
      ),
    ],
    sampled: (space.worlds.doubt & Doubt.quantifier) !== 0,
    limit,
    undecided: [...new Map(undecided.map((it) => [JSON.stringify(it), it])).values()],
  };
}
