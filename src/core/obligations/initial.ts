/** The initial state, as hypotheses and values. */
import { type Automaton, localsOf } from "../automaton/automaton.js";
import { forall, member, select, tabulate } from "../logic/build.js";
import { type TableSort, TID, totalOf } from "../logic/sort.js";
import { substitute, substituter } from "../logic/substitute.js";
import { boundVariable, type Term, twinOf, type Variable } from "../logic/term.js";
import { type Claim, columnOf, IDLE, SELF } from "../program/program.js";
import type { Views } from "./views.js";

export interface Initial {
  /** Of the shared variables, thread `SELF`'s locals and the observed columns. */
  readonly values: Map<Variable, Term>;
  /** The `initially` conditions, and what the choices behind the shared values meet. */
  readonly conditions: readonly Claim[];
  readonly sharedFacts: readonly Claim[];
  /** What thread `SELF` chooses, and what its choices meet. With observed columns, all threads choose at once. */
  readonly threadChoices: readonly Variable[];
  readonly threadFacts: readonly Claim[];
}

export function initialState(views: Views, automaton: Automaton): Initial {
  const { start, threadStart, pc } = automaton;
  const conditions = automaton.initially.map((claim) => ({ ...claim, term: substitute(claim.term, start.values) }));
  const locals = new Map([...threadStart.values, [pc, member(pc.sort, IDLE)]]);
  const observed = localsOf(automaton).filter((local) => views.observed.includes(local) && locals.has(local));
  const threadChoices = threadStart.choices.map((choice) => choice.variable);
  const common = { conditions, sharedFacts: start.facts };
  if (observed.length === 0)
    return { ...common, values: new Map([...start.values, ...locals]), threadChoices, threadFacts: threadStart.facts };

  const tables = threadChoices.map((choice) => twinOf(choice, "all", choice.short, totalOf(TID, choice.declared)));
  const as = (thread: Term): ((term: Term) => Term) =>
    substituter(
      new Map<Variable, Term>([
        [SELF, thread],
        ...threadChoices.map((choice, i) => [choice, select(tables[i]!, thread)] as const),
      ]),
    );
  const thread = boundVariable("thread", TID);
  const values = new Map([...start.values, ...[...locals].map(([local, term]) => [local, as(SELF)(term)] as const)]);
  for (const local of observed)
    values.set(columnOf(local), tabulate(columnOf(local).sort as TableSort, thread, as(thread)(locals.get(local)!)));
  return {
    ...common,
    values,
    threadChoices: [],
    threadFacts: threadStart.facts.map((fact) => ({ ...fact, term: forall([thread], as(thread)(fact.term)) })),
  };
}
