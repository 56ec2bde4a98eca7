/** Obligations about what a model assumes: that it can be met, and that ghosts do not narrow what is real. */
import type { Automaton } from "../../automaton/automaton.js";
import { containsSort } from "../../logic/sort.js";
import { unfolder } from "../../logic/substitute.js";
import { freeIn, mentions, subterms, type Term, type Variable } from "../../logic/term.js";
import { background } from "../hypotheses.js";
import { ghostChoices, initialState } from "../initial.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { withEndlessReferences } from "../references.js";
import type { Views } from "../views.js";
import { someValues } from "../witness.js";
import { topOf } from "./start.js";

const MAY_BE_OPEN = new Set(["apply", "unspecified", "select", "at", "field", "div", "rem"]);

function withLibraries(automaton: Automaton): Automaton[] {
  return [automaton, ...automaton.libraries.flatMap(withLibraries)];
}

/** The axioms and the initial conditions can be met, together with the libraries'; otherwise everything would follow. */
export function vacuity(views: Views): Statement {
  const starts = withLibraries(views.automaton).map((automaton) => initialState(automaton, []));
  const stated = [
    ...tagged("axiom", views.theory.axioms),
    ...starts.flatMap(({ conditions }) => tagged("initially", conditions)),
  ];
  const facts = stated.length > 0 ? starts.flatMap(({ sharedFacts }) => tagged("fact", sharedFacts)) : [];
  return {
    name: "vacuity",
    kind: "vacuity",
    place: stated[0]?.place ?? topOf(views),
    risk: "the axioms and initial conditions contradict each other, so every claim would follow",
    assume: [...stated, ...facts].map((formula) => ({ ...formula, term: withEndlessReferences(formula) })),
    show: [],
  };
}

/** The formulas in their order, in groups that share none of `variables`. */
function independent(formulas: readonly Formula[], variables: ReadonlySet<Variable>): Formula[][] {
  let groups: Formula[][] = [];
  for (const formula of formulas) {
    const own = new Set([...freeIn(formula.term)].filter((v) => variables.has(v)));
    const linked = groups.filter((group) => group.some(({ term }) => mentions(term, own)));
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), formula]];
  }
  return groups;
}

/** For every real initial state, the ghosts can start so that the conditions which mention them hold. */
export function ghostsFollow(views: Views): Statement {
  const { conditions, sharedFacts } = initialState(views.automaton, []);
  const ghosts = ghostChoices(views.automaton);
  const [ghostly, real] = [true, false].map((ghost) => [
    ...tagged(
      "initially",
      conditions.filter((condition) => condition.ghost === ghost),
    ),
    ...tagged(
      "fact",
      sharedFacts.filter((fact) => ghosts.has(fact.about!) === ghost),
    ),
  ]) as [Formula[], Formula[]];
  // How many values a sort has is as real as a constant, and so is a missing value. The rest is left to `vacuity`.
  const isReal = ({ op, sort }: Term): boolean => MAY_BE_OPEN.has(op) || containsSort(sort, (s) => s.kind === "opaque");
  const reachesOut = ({ term }: Formula): boolean =>
    [...freeIn(term)].some((v) => !ghosts.has(v)) || [...subterms([unfolder()(term)])].some(isReal);
  const groups = independent(ghostly, ghosts).filter(
    (group) => group.some(({ role }) => role === "initially") && group.some(reachesOut),
  );
  return {
    name: "ghost-init",
    kind: "ghost-init",
    place: groups[0]?.[0]?.place ?? topOf(views),
    risk: "an initial condition on a ghost may rule out a real initial state",
    assume: [...background(views), ...real],
    show: groups.flatMap((group) => someValues([...ghosts], group)),
  };
}
