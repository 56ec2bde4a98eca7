/** An obligation's SMT-LIB file. */
import { basename } from "node:path";
import { belongsToThread } from "../../core/automaton/automaton.js";
import type { Substitution } from "../../core/logic/substitute.js";
import type { Term } from "../../core/logic/term.js";
import type { Obligation, Sequent } from "../../core/obligations/obligation.js";
import type { Theory } from "../../core/program/program.js";
import { type Script, standalone, writeScript } from "../../core/smt/script.js";

/** The first line of every file that we write under `obligations/`. */
export const SIGNATURE = "steplocal obligation";

function functionsOf({ step, effect, kind }: Obligation): [string, Term][] {
  if (!step || !effect) return [];
  const each = (prefix: string, updates: Substitution): [string, Term][] =>
    [...updates].map(([v, term]) => [`${prefix}.${v.short}`, term]);
  return [
    ["pre", effect.pre],
    ...each("gstep", effect.gstep),
    ...each("lstep", effect.lstep),
    ...(belongsToThread(step) ? [["pcstep", effect.pcstep] as [string, Term]] : []),
    ...(kind === "same" || kind === "other" ? each("astep", effect.astep) : []),
  ];
}

export function scriptOf(obligation: Obligation, sequent: Sequent, theory: Theory): Script {
  const labels = obligation.effect ? [[obligation.effect.pcstep.sort, "Next"] as const] : [];
  return writeScript({
    ...sequent,
    named: functionsOf(obligation),
    sortNames: new Map([...labels, ...theory.sortNames]),
  });
}

export function fileText(obligation: Obligation, script: Script): string {
  const { name, place, risk, expects, effect, merged = [] } = obligation;
  const heading = [
    `${SIGNATURE} ${name}, for ${basename(place.file)}:${place.line}`,
    ...(merged.length > 0 ? [`The same obligation stands for ${merged.join(", ")}.`] : []),
    `It holds if the answer is ${expects}. Otherwise ${risk}.`,
    ...(effect ? ["gstep and lstep leave every variable that is not defined below as it is."] : []),
  ];
  return standalone(heading, script.body);
}
