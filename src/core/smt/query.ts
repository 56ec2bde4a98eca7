/** A sequent of an obligation as SMT-LIB text. */
import { belongsToThread } from "../automaton/automaton.js";
import type { Substitution } from "../logic/substitute.js";
import type { Formula, Obligation, Sequent } from "../obligations/obligation.js";
import type { Theory } from "../program/program.js";
import { flattened } from "./flatten.js";
import type { Part } from "./names.js";
import { type Named, type Problem, type Script, writeScript } from "./script.js";

function functionsOf({ step, effect, kind }: Obligation): Named[] {
  if (!step || !effect) return [];
  const each = (word: Part, updates: Substitution): Named[] => [...updates].map(([v, term]) => [word, term, v.short]);
  return [
    ["pre", effect.pre],
    ...each("gstep", effect.gstep),
    ...each("lstep", effect.lstep),
    ...(belongsToThread(step) ? [["pcstep", effect.pcstep] as const] : []),
    ...(kind === "same" || kind === "other" ? each("astep", effect.astep) : []),
  ];
}

/** For a person: each formula comes with its source text and its line. */
export function scriptOf(obligation: Obligation, sequent: Sequent & Pick<Problem, "spell">, theory: Theory): Script {
  const labels = obligation.effect ? [[obligation.effect.pcstep.sort, "Next"] as const] : [];
  const { assume, show, flat } = sequent;
  const terms = flat ? flattened([...assume, ...show].map(({ term }) => term)) : undefined;
  const lines = [...assume, ...show].map((line, i) => ({ ...line, term: terms?.[i] ?? line.term }));
  return writeScript({
    ...{ ...sequent, assume: lines.slice(0, assume.length), show: lines.slice(assume.length) },
    named: functionsOf(obligation),
    sortNames: new Map([...labels, ...theory.sortNames]),
  });
}

/** For a solver: the same terms, numbered in order. Moving a claim within its file then changes no query. */
export function queryOf(obligation: Obligation, { assume, show, flat }: Sequent, theory: Theory): string {
  const numbered = (formulas: readonly Formula[]): Formula[] =>
    formulas.map(({ term, role }, line) => ({ term, role, text: "", place: { file: "", line, column: 0 } }));
  return scriptOf(obligation, { assume: numbered(assume), show: numbered(show), flat }, theory).body;
}
