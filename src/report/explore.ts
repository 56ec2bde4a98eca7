/** The result of `explore`, for a terminal. */
import type { ExploreResult } from "../commands/explore.js";
import { ADVICE, showCoverage } from "../search/describe/coverage.js";
import { showViolation } from "./run.js";
import { harmless, type Style } from "./style.js";

export function showExploreResult(result: ExploreResult, style: Style): string {
  const { verdict, model, violation, finding, searches, itf } = result;
  const covered = searches.flatMap((coverage, i) => {
    const [first, ...notes] = showCoverage(coverage, violation !== undefined && i === searches.length - 1);
    return [`  ${harmless(first!)}`, ...notes.map((note) => `    ${style.paint("dim", note)}`)];
  });
  const head = violation
    ? [...showViolation(violation, style), "", style.paint("bold", ADVICE[finding!])]
    : verdict === "unknown"
      ? [`${style.paint("yellow", "?")} ${harmless(model)}: no violation so far, but the search is incomplete`]
      : [`${style.paint("green", "✓")} ${harmless(model)}: no violation within these bounds, which is not a proof`];
  return [...head, ...covered, ...(itf ? [`  the run is in ${style.path(itf)}`] : []), ""].join("\n");
}
