/** The assertions that keep what a loop counts from being negative where it is lowered. */
import * as B from "../../../core/logic/build.js";
import { freeIn, type Term, type Variable } from "../../../core/logic/term.js";
import type { Assertion } from "../../../core/program/program.js";
import type { Edge, Loop } from "./loops.js";
import { comingRound } from "./rounds.js";

type Bound = Omit<Assertion, "place">;

/** The tests of these variables that a thread has passed on every way to a label, and that it has not upset since. */
export function testsPassed(
  { labels, edges }: Loop,
  all: readonly Edge[],
  counting: ReadonlySet<Variable>,
  foreign: ReadonlySet<Variable>,
): Bound[] {
  const isAbout = (test: Term): boolean => [...freeIn(test)].every((v) => counting.has(v) && !foreign.has(v));
  return [...new Set(edges.flatMap(({ pre }) => B.conjuncts(pre)).filter(isAbout))].flatMap((term) => {
    const holding = new Set(labels);
    const keeps = ({ from, pre, after }: Edge): boolean =>
      B.conjuncts(pre).includes(after(term)) || (holding.has(from) && after(term) === term);
    for (let known = -1; known !== holding.size; ) {
      known = holding.size;
      for (const edge of all) if (holding.has(edge.to) && !keeps(edge)) holding.delete(edge.to);
    }
    return holding.size > 0 ? [{ term, text: "", labels: holding }] : [];
  });
}

/** A loop that stops only at 0 would not stop if it started below. */
export function notPastZero(loop: Loop, count: Term, foreign: ReadonlySet<Variable>): Bound[] {
  const below = B.lt(count, B.ZERO);
  const coming = comingRound(loop, below, { idles: ({ pre }) => pre, unknown: foreign });
  return [...loop.labels].map((label) => ({
    term: B.not(label === loop.head ? below : coming.get(label)!),
    text: "the count has not passed its end",
    labels: new Set([label]),
  }));
}
