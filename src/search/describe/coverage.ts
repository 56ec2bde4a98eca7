/** What a search covered and found, in words. */
import type { Coverage, Reached } from "../explore/coverage.js";
import { plural } from "./plural.js";

export const ADVICE = {
  algorithm: "This run breaks it: the algorithm does not do what the model claims.",
  annotation:
    "This run breaks it: the annotation is false. No run that was tried breaks the algorithm itself, so look at the annotation first.",
} as const;

function showBounds({ bounds, symmetry }: Coverage): string {
  const { threads, sizes, calls, crashes } = bounds;
  return [
    plural(threads, "thread"),
    ...Object.entries(sizes).map(([name, count]) => `${count} of ${name}`),
    ...(calls === undefined ? [] : [`${plural(calls, "call")} ${crashes ? "between crashes" : "in all"}`]),
    ...(crashes === undefined ? [] : [`${crashes} ${crashes === 1 ? "crash" : "crashes"}`]),
    ...(symmetry ? ["up to symmetry"] : []),
  ].join(", ");
}

function showReached(bound: Reached, { bounds }: Coverage): string {
  return {
    calls: "more calls (--calls)",
    crashes: "more crashes (--crashes)",
    numbers: `picking numbers beyond ${bounds.numbers} (--numbers)`,
    collections: `picking arrays longer than ${bounds.size}, or other large collections (--size)`,
    heap: "making more objects (--size Class=N)",
    growth: `storing numbers beyond ${bounds.largest} or arrays longer than ${bounds.longest}`,
    table: "making tables over all numbers whose entries keep varying",
    quantifier: "steps with a condition on all numbers",
  }[bound];
}

/** One search in words: what it saw, then what it left out. `ended` says that a violation ended it. */
export function showCoverage(coverage: Coverage, ended: boolean): string[] {
  const { automaton, checks, composed, specification, states, depth, limit, reached } = coverage;
  const subject = `${automaton}${composed ? " with its libraries' code" : ""}`;
  const what =
    checks === "annotations"
      ? `the annotations of ${subject}`
      : `${subject}${specification ? ` against ${specification}` : ""}`;
  const cut = limit && `the limit on ${limit} ended it; every run of up to ${plural(depth, "step")} was checked`;
  const left =
    reached.length > 0 ? `left out: ${reached.map((bound) => showReached(bound, coverage)).join("; ")}` : undefined;
  const empty =
    states === 0 && !limit ? "no initial state meets the axioms and initial conditions within these bounds" : undefined;
  return [
    `${what}: ${limit || ended || empty ? "" : "all "}${plural(states, "state")} with ${showBounds(coverage)}`,
    ...(ended ? [] : [empty, cut, left].filter((note) => note !== undefined)),
    ...(coverage.sampled ? ["axioms and initial conditions were tried at small numbers only"] : []),
  ];
}
