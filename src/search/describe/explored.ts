/** Warnings about what searches that found nothing could not tell. */
import type { Diagnostic } from "../../core/program/diagnostic.js";
import type { Coverage } from "../explore/coverage.js";
import type { Violation } from "../explore/violation.js";
import type { Unreached } from "../explore/visits.js";
import { plural } from "./plural.js";

function messageOf([{ kind, name, routine }, ...others]: readonly [Unreached, ...Unreached[]]): string {
  if (kind === "assert") return `no run reaches this assert, so it was never checked: ${name}`;
  if (kind === "label") return `no run reaches ${[name, ...others.map((it) => it.name)].join(", ")} in ${routine}`;
  return `no run ${kind === "operation" ? "calls" : "takes"} ${name}`;
}

/** The labels of one operation share a warning. */
function notReached(unreached: readonly Unreached[]): Diagnostic[] {
  return unreached.flatMap((piece): Diagnostic[] => {
    const isLike = (it: Unreached): boolean =>
      it === piece || (it.kind === "label" && piece.kind === "label" && it.routine === piece.routine);
    const [first, ...others] = unreached.filter(isLike);
    const { file, line, column } = piece;
    const hint = "Look at the conditions before it. If they are right, it takes larger bounds.";
    const message = messageOf([piece, ...others]);
    return first === piece ? [{ severity: "warning", code: "not-reached", message, hint, file, line, column }] : [];
  });
}

export function exploreWarnings(searches: readonly Coverage[], unreached: readonly Unreached[]): Diagnostic[] {
  const undecided = new Map(searches.flatMap((it) => it.undecided).map((claim) => [JSON.stringify(claim), claim]));
  const beyond = [...undecided.values()].map(
    ({ text, ...place }): Diagnostic => ({
      severity: "warning",
      code: "beyond-bounds",
      message: `within the bounds it cannot be told whether this holds: ${text}`,
      hint: "It seems broken in some state, but depends on values that were not tried. Raise --numbers or --size.",
      ...place,
    }),
  );
  return [...beyond, ...notReached(unreached)];
}

export function stuckWarning({ trace, file, line, column }: Violation): Diagnostic {
  return {
    ...{ severity: "warning", code: "stuck", file, line, column },
    message: `after ${plural(trace.length, "step")}, all started threads are blocked`,
    hint: 'If they may wait there, say when with `mayWait`. To make this a failure, claim `progress("deadlock-free")`.',
  };
}
