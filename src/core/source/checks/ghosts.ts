/**
 * Ghost state and the specification's state never influence real state, results, blocking or the next label.
 * A `const`, or a definition's variable, that receives a ghost value becomes a ghost itself.
 */
import { placeOf } from "../positions.js";
import type { Reader } from "../reader.js";
import type { ts } from "../typescript.js";
import type { Cell, Located, Survey } from "./survey.js";

/** The ghost that a value comes from, and the last test and the first `const` of an operation on its way. */
interface Taint {
  readonly name: string;
  readonly test?: Located;
  readonly via?: ts.Node;
}

const HINT =
  "Ghosts, and the state of specifications and libraries, are for the proof only. A variable that holds one is `ghost(…)` too.";

/** Refuses flows from ghost to real state, marks the variables that become ghosts, and gives all that ghosts reach. */
export function checkGhosts(reader: Reader, survey: Survey): Set<Cell> {
  const tainted = new Map<Cell, Taint>(survey.ghosts.map((cell) => [cell, { name: cell.ghost! }]));
  for (const [cell, taint] of tainted) {
    for (const next of cell.into) {
      if (tainted.has(next) || (next.slot && !next.slot.adapts)) continue;
      tainted.set(next, { name: taint.name, test: next.test ?? taint.test, via: taint.via ?? next.slot?.declaration });
      if (next.slot) next.slot.ghost = true;
    }
  }
  for (const { use, what, source, caller, ...cells } of survey.sinks) {
    const [value, control] = [cells.value, cells.control].map((cell) => cell && tainted.get(cell));
    const taint = value ?? control;
    if (!taint || (use !== "real" && use !== "outcome")) continue;
    const report = (node: ts.Node, how: string, through?: ts.Node): void =>
      reader.report("ghost-flow", node, `\`${taint.name}\` is not real state, but ${how}`, HINT, through);
    const there = `${what} on line ${placeOf(source).line}`;
    if (taint.via) report(taint.via, `goes from here to ${there}`);
    if (value) report(source, `flows into ${what}`, caller);
    else report(taint.test?.source ?? source, `steers ${there}`, taint.test?.caller);
  }
  return new Set(tainted.keys());
}
