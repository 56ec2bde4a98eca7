/** Exactly what a search covered. */

import type { Place } from "../../core/program/diagnostic.js";
import { wordsOf } from "../describe/term.js";
import { hasOperations, sortsOfModel } from "./bounds.js";
import { Doubt } from "./instance.js";
import type { Limit, Search } from "./search.js";

/** A bound that kept a search from going further. `growth` is that on stored numbers and lengths. */
export type Reached = "calls" | "crashes" | "numbers" | "collections" | "heap" | "growth" | "table" | "quantifier";

export interface Coverage {
  readonly automaton: string;
  /** `algorithm`: what the model claims of its real behaviour. `annotations`: the assertions of its proof. */
  readonly checks: "algorithm" | "annotations";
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
    /** Absent if the model has no operations, or does not crash. */
    readonly calls?: number;
    readonly crashes?: number;
    readonly states: number;
    /** The largest number and the longest list that a step could store. */
    readonly largest: number;
    readonly longest: number;
  };
  readonly symmetry: boolean;
  readonly states: number;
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
  { space, rows, depth, limit }: Search,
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
  return {
    automaton: automaton.name,
    checks: plan.checks,
    composed: plan.composed,
    specification,
    bounds: {
      ...bounds,
      sizes: Object.fromEntries(sortsOfModel(automaton, theory).map((sort) => [sort.name, instance.count(sort)])),
      calls: hasOperations(automaton) ? bounds.calls : undefined,
      crashes: crashes ? bounds.crashes : undefined,
      largest: instance.extent.largest,
      longest: instance.extent.longest,
    },
    symmetry: space.symmetry !== undefined,
    states: rows.count,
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
