/**
 * The model as one transition system over all threads, whose state is the shared variables and the locals' columns.
 * What is inductive here meets the ordinary obligations, since those may assume the assertions of every thread.
 */
import { type Automaton, belongsToThread, type Step } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { TID } from "../../core/logic/sort.js";
import { type Substitution, substituter } from "../../core/logic/substitute.js";
import { type Term, type Variable, variable } from "../../core/logic/term.js";
import { rely } from "../../core/obligations/families/rely.js";
import { describe, inOrder, taken } from "../../core/obligations/hypotheses.js";
import { initialState } from "../../core/obligations/initial.js";
import { globalOf, OTHER, underLabel, Views } from "../../core/obligations/views.js";
import { type Assertion, type Claim, columnOf, oldOf, SELF, type Theory } from "../../core/program/program.js";

/** The annotation that is being inferred. An invariant's proof cannot use the abstraction, so it comes first. */
export type Word = "invariant" | "abstraction";

/** Threads are alike, so the one that acts can be the first. */
export const ACTOR: Term = B.element(TID, 0);

export interface Goal {
  readonly claim: Claim;
  /** That the move breaks the claim, as a formula of the state before it. */
  readonly broken: Term;
  /** The part of that which is about the claim, without the conditions of the move. */
  readonly failure: Term;
}

export interface Move {
  /** `start` has no state before it. `interference` is whatever the rely allows, as `ACTOR` sees it. */
  readonly kind: "start" | "step" | "interference";
  readonly description: string;
  readonly step?: Step;
  /** Holds whether or not the move completes. */
  readonly given: readonly Term[];
  readonly taken: Term;
  readonly after: Substitution;
  /** What the model itself claims of the move. */
  readonly goals: readonly Goal[];
}

export interface System {
  readonly word: Word;
  /** The model, and for an abstraction its specification. */
  readonly automata: readonly Automaton[];
  readonly theory: Theory;
  readonly state: readonly Variable[];
  readonly moves: readonly Move[];
  /** Whether a thread's clauses must be stable under a rely, which says nothing of other threads' locals. */
  readonly relying: boolean;
}

class AllThreads extends Views {
  override readonly observed: readonly Variable[] = this.locals;

  asActor(): (term: Term) => Term {
    const own = this.locals.map((local) => [local, B.select(columnOf(local), ACTOR)] as const);
    return substituter(new Map<Variable, Term>([...own, [SELF, ACTOR]]));
  }

  closed(assertions: readonly Assertion[], pc: Variable): Claim[] {
    return [...globalOf(assertions), ...this.ofEveryThread(underLabel(assertions, pc), false)];
  }
}

function termsOf(claims: readonly Claim[]): Term[] {
  return claims.map((claim) => claim.term);
}

function goalsOf(premises: readonly Term[], claims: readonly Claim[], put = (term: Term): Term => term): Goal[] {
  return claims.map((claim) => {
    const failure = B.not(put(claim.term));
    return { claim, broken: B.and(...premises, failure), failure };
  });
}

function keeping(premise: Term, claims: readonly Claim[], after: Substitution): Goal[] {
  const put = substituter(after);
  const changed = claims.filter(({ term }) => put(term) !== term);
  return goalsOf([premise], changed, put);
}

function stepMove(views: AllThreads, step: Step, word: Word, held: readonly Term[], claims: readonly Claim[]): Move {
  const { automaton, theory } = views;
  const abstract = word === "abstraction";
  const concrete = termsOf(taken(step, step));
  const checks = step.checks.filter((check) => check.abstract === abstract);
  const own = inOrder(step.facts, (fact) => fact.abstract === abstract, checks);
  const completes = B.and(...concrete, ...termsOf([...step.facts, ...checks].filter((c) => abstract && c.abstract)));
  const after = new Map([...views.after(step, step)].filter(([v]) => !views.locals.includes(v)));
  const relied = abstract || step.kind === "crash" ? [] : rely(new Views(automaton, theory), step).show;
  const goals = [
    ...goalsOf([...(abstract ? concrete : []), ...termsOf(own.assume)], own.show),
    ...goalsOf([completes, belongsToThread(step) ? B.not(B.eq(OTHER, SELF)) : B.TRUE], relied),
    ...keeping(completes, claims, after),
  ];
  const put = views.asActor();
  return {
    kind: "step",
    description: describe(step),
    step,
    given: belongsToThread(step) ? [...held, put(B.isOneOf(automaton.pc, new Set([step.from])))] : held,
    taken: put(completes),
    after: new Map([...after].map(([v, term]) => [v, put(term)])),
    goals: goals
      .map(({ claim, broken, failure }) => ({ claim, broken: put(broken), failure: put(failure) }))
      .filter(({ broken }) => broken !== B.FALSE),
  };
}

/** The specification may start as it likes, so only those of its starts count that meet the abstraction. */
function startMove(views: AllThreads, automata: readonly Automaton[], rigid: Term[], claims: readonly Claim[]): Move {
  const starts = automata.map((automaton) => initialState(automaton, views.observed));
  const put = views.asActor();
  const values = starts.flatMap((start) => [...start.values]).filter(([v]) => !views.locals.includes(v));
  const after = new Map(values.map(([v, term]) => [v, put(term)]));
  const facts = starts.flatMap((start) => termsOf([...start.conditions, ...start.sharedFacts, ...start.threadFacts]));
  const given = [...rigid, ...facts.map(put), ...termsOf(claims).map(substituter(after))];
  return { kind: "start", description: "the initial state", given, taken: B.TRUE, after, goals: [] };
}

function interferenceMove(views: AllThreads, state: readonly Variable[], held: readonly Term[]): Move {
  const { steps, relies, invariants, pc } = views.automaton;
  const written = new Set(steps.flatMap((step) => (step.kind === "crash" ? [] : [...step.gstep.keys()])));
  const after = new Map([...written].map((v) => [v, variable(`${v.name}\\next`, v.declared, `next.${v.short}`)]));
  const across = substituter(new Map([...after, ...state.map((v) => [oldOf(v), v] as const)]));
  const put = views.asActor();
  const allowed = put(B.and(...termsOf([...relies, ...globalOf(invariants)]).map(across)));
  const own = underLabel(invariants, pc).map((claim) => ({ ...claim, term: put(claim.term) }));
  return {
    kind: "interference",
    description: "a step of another thread that keeps to the rely",
    given: held,
    taken: allowed,
    after,
    goals: keeping(allowed, own, after),
  };
}

/** `proved` are closed formulas that are already known to be invariant. */
export function systemOf(automaton: Automaton, theory: Theory, word: Word, proved: readonly Term[]): System {
  const views = new AllThreads(automaton, theory);
  const specification = word === "abstraction" ? views.specification : undefined;
  const automata = specification ? [automaton, specification] : [automaton];
  const state = automata.flatMap(({ shared, locals, pc }) => [
    ...shared.map((each) => each.variable),
    ...[...locals.map((each) => each.variable), pc].map(columnOf),
  ]);
  const apart = theory.objects.flatMap((a, i) =>
    theory.objects.slice(0, i).flatMap((b) => (a.sort === b.sort ? [B.not(B.eq(a, b))] : [])),
  );
  const rigid = [...termsOf(theory.axioms), ...apart];
  const invariants = automata.flatMap((each) => views.closed(each.invariants, each.pc));
  const claims = specification ? views.closed(automaton.abstractions, automaton.pc) : invariants;
  const held = [...new Set([...rigid, ...proved, ...termsOf([...invariants, ...claims])])];
  const relying = !specification && automaton.relies.length > 0;
  const moves = [
    startMove(views, automata, rigid, claims),
    ...automaton.steps.map((step) => stepMove(views, step, word, held, claims)),
    ...(relying ? [interferenceMove(views, state, held)] : []),
  ];
  return { word, automata, theory, state, moves, relying };
}
