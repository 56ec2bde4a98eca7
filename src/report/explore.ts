/** The result of `explore`, for a terminal. */
import type { Coverage, ExploreResult } from "../commands/explore.js";
import { ADVICE, showCoverage } from "../search/describe/coverage.js";
import { showViolation } from "./run.js";
import { harmless, type Style } from "./style.js";

export function showExploreResult(result: ExploreResult, style: Style, internals = false): string {
  const { verdict, model, violation, finding, searches, random, itf, stuck } = result;
  const planOf = ({ automaton, checks, composed }: Coverage): string => `${automaton} ${checks} ${composed}`;
  const plans = [...new Set([...searches, ...random].map(planOf))];
  const covered = plans.flatMap((plan) => {
    const [own, runs] = [searches, random].map((all) => all.filter((it) => planOf(it) === plan));
    const [first, ...notes] = showCoverage(own!, runs!, violation !== undefined && plan === planOf(searches.at(-1)!));
    return [`  ${harmless(first!)}`, ...notes.map((note) => `    ${style.paint("dim", note)}`)];
  });
  const head = violation
    ? [...showViolation(violation, style, internals), "", style.paint("bold", ADVICE[finding!])]
    : verdict === "unknown"
      ? [`${style.paint("yellow", "?")} ${harmless(model)}: no violation so far, but the search is incomplete`]
      : [`${style.paint("green", "✓")} ${harmless(model)}: no violation within these bounds, which is not a proof`];
  const warning = stuck ? [...showViolation(stuck, style, internals, style.paint("yellow", "!")), ""] : [];
  return [...warning, ...head, ...covered, ...(itf ? [`  the run is in ${style.path(itf)}`] : []), ""].join("\n");
}
