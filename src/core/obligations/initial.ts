/** The initial state, as hypotheses and values. */
import { type Automaton, type Fact, localsOf } from "../automaton/automaton.js";
import { conjuncts, forall, member, select, tabulate } from "../logic/build.js";
import { type TableSort, TID, totalOf } from "../logic/sort.js";
import { substitute, substituter } from "../logic/substitute.js";
import { boundVariable, freeIn, freeInAll, mentions, type Term, twinOf, type Variable } from "../logic/term.js";
import { type Claim, columnOf, IDLE, SELF } from "../program/program.js";

/** A conjunct of an `initially`, with the initial values put in. */
export interface Condition extends Claim {
  /** Whether it mentions a ghost. */
  readonly ghost: boolean;
  /** How many of the start's checks the values that it mentions rest on. */
  readonly after: number;
}

export interface Initial {
  /** Of the shared variables, thread `SELF`'s locals and the observed columns. */
  readonly values: Map<Variable, Term>;
  readonly conditions: readonly Condition[];
  /** What the choices behind the shared values meet. */
  readonly sharedFacts: readonly Fact[];
  /** What thread `SELF` chooses. If an observed column shows a choice, all threads choose at once, in `tables`. */
  readonly threadChoices: readonly Variable[];
  readonly tables: readonly Variable[];
  readonly threadFacts: readonly Claim[];
}

function conditionsOf({ initially, shared, start }: Automaton): Condition[] {
  const ghosts = new Set(shared.filter((state) => state.ghost).map((state) => state.variable));
  return initially.flatMap((claim) =>
    conjuncts(claim.term).map((term) => ({
      ...claim,
      term: substitute(term, start.values),
      ghost: mentions(term, ghosts),
      after: Math.max(0, ...[...freeIn(term)].map((v) => start.restsOn.get(v) ?? 0)),
    })),
  );
}

/** `observed` are the locals whose columns are wanted. */
export function initialState(automaton: Automaton, observed: readonly Variable[]): Initial {
  const { start, threadStart, pc } = automaton;
  const locals = new Map([...threadStart.values, [pc, member(pc.sort, IDLE)]]);
  const columns = localsOf(automaton).filter((local) => observed.includes(local) && locals.has(local));
  const choices = threadStart.choices.map((choice) => choice.variable);
  const together = columns.some((local) => mentions(locals.get(local)!, new Set(choices)));
  const tables = together ? choices.map((v) => twinOf(v, "all", v.short, totalOf(TID, v.declared))) : [];
  const as = (thread: Term): ((term: Term) => Term) =>
    substituter(
      new Map<Variable, Term>([[SELF, thread], ...tables.map((all, i) => [choices[i]!, select(all, thread)] as const)]),
    );
  const thread = boundVariable("thread", TID);
  const values = new Map([...start.values, ...[...locals].map(([local, term]) => [local, as(SELF)(term)] as const)]);
  for (const local of columns)
    values.set(columnOf(local), tabulate(columnOf(local).sort as TableSort, thread, as(thread)(locals.get(local)!)));
  return {
    values,
    conditions: conditionsOf(automaton),
    sharedFacts: start.facts,
    threadChoices: together ? [] : choices,
    tables,
    threadFacts: threadStart.facts.map((fact) =>
      together ? { ...fact, term: forall([thread], as(thread)(fact.term)) } : fact,
    ),
  };
}

/** What the shared ghosts start from, and no real variable does: choices, and the first entries of ghost fields. */
export function ghostChoices({ shared, locals, start, threadStart }: Automaton): Set<Variable> {
  const values = new Map([...start.values, ...threadStart.values]);
  const real = freeInAll(
    [...shared, ...locals].flatMap(({ ghost, variable }) => (ghost ? [] : (values.get(variable) ?? []))),
  );
  for (const { about, term } of [...start.facts, ...threadStart.facts].toReversed())
    if (!about || real.has(about)) for (const v of freeIn(term)) real.add(v);
  const fields = shared.filter(({ ghost, origin }) => ghost && origin === "field");
  return new Set([...start.choices, ...fields].map(({ variable }) => variable).filter((v) => !real.has(v)));
}
