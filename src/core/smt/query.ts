/** A sequent of an obligation as SMT-LIB text. */
import { belongsToThread } from "../automaton/automaton.js";
import type { Substitution } from "../logic/substitute.js";
import type { Term } from "../logic/term.js";
import type { Formula, Obligation, Sequent } from "../obligations/obligation.js";
import type { Theory } from "../program/program.js";
import { type Script, writeScript } from "./script.js";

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

/** For a person: each formula comes with its source text and its line. */
export function scriptOf(obligation: Obligation, sequent: Sequent, theory: Theory): Script {
  const labels = obligation.effect ? [[obligation.effect.pcstep.sort, "Next"] as const] : [];
  return writeScript({
    ...sequent,
    named: functionsOf(obligation),
    sortNames: new Map([...labels, ...theory.sortNames]),
  });
}

/** For a solver: the same terms, numbered in order. Moving a claim within its file then changes no query. */
export function queryOf(obligation: Obligation, { assume, show }: Sequent, theory: Theory): string {
  const numbered = (formulas: readonly Formula[]): Formula[] =>
    formulas.map(({ term, role }, line) => ({ term, role, text: "", place: { file: "", line, column: 0 } }));
  return scriptOf(obligation, { assume: numbered(assume), show: numbered(show) }, theory).body;
}
