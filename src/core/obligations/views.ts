/** The points of view of a sequent: the acting thread, one other thread, and all threads, before and after a step. */
import {
  type Automaton,
  belongsToThread,
  type Effect,
  localsOf,
  type Step,
  termsOfStep,
} from "../automaton/automaton.js";
import { eq, forall, implies, isOneOf, not, select, store, TRUE } from "../logic/build.js";
import { convert } from "../logic/convert.js";
import { enumOf, TID } from "../logic/sort.js";
import { substituter } from "../logic/substitute.js";
import { boundVariable, freeInAll, type Term, twinOf, type Variable, variable } from "../logic/term.js";
import { type Assertion, type Claim, columnOf, IDLE, oldOf, SELF, type Theory } from "../program/program.js";

/** The thread that a step may disturb. */
export const OTHER: Variable = variable("other\\", TID, "other");

export function otherOf(local: Variable): Variable {
  return twinOf(local, "other", `other.${local.short}`);
}

export function globalOf(assertions: readonly Assertion[]): Assertion[] {
  return assertions.filter((assertion) => !assertion.labels);
}

const indexes = new WeakMap<readonly Assertion[], Map<string, Assertion[]>>();

/** What holds of a thread at a label. */
export function localAt(assertions: readonly Assertion[], label: string): readonly Assertion[] {
  if (!indexes.has(assertions)) {
    const index = new Map<string, Assertion[]>();
    for (const assertion of assertions)
      for (const name of assertion.labels ?? []) index.get(name)?.push(assertion) ?? index.set(name, [assertion]);
    indexes.set(assertions, index);
  }
  return indexes.get(assertions)!.get(label) ?? [];
}

/** The per-thread assertions as formulas about a thread whose label is `pc`. */
export function underLabel(assertions: readonly Assertion[], pc: Term): Claim[] {
  return assertions.flatMap((a) => (a.labels ? [{ ...a, term: implies(isOneOf(pc, a.labels), a.term) }] : []));
}

/** An automaton with its specification, as the families of obligations see it. */
export class Views {
  readonly specification?: Automaton;
  /** The locals of both. */
  readonly locals: readonly Variable[];
  /** The locals whose columns something mentions, so that a change to them is a change to shared state. */
  readonly observed: readonly Variable[];
  /** Whether an assertion asks where its own thread is. */
  readonly mentionsLabel: boolean;
  readonly labels: readonly string[];

  constructor(
    readonly automaton: Automaton,
    readonly theory: Theory,
    /** Terms that look at other threads, besides the automaton's own. */
    looking: readonly Term[] = [],
  ) {
    this.specification = automaton.refinement?.specification;
    const both = this.specification ? [automaton, this.specification] : [automaton];
    this.locals = both.flatMap(localsOf);
    this.labels = [IDLE, ...automaton.labels.map((label) => label.name)];
    const claims = both.flatMap((a) => [...a.invariants, ...a.lemmas.flatMap((lemma) => lemma.claims)]);
    const steps = automaton.steps.filter((step) => step.kind !== "crash").flatMap(termsOfStep);
    const free = freeInAll([
      ...[...claims, ...automaton.relies, ...automaton.abstractions].map((claim) => claim.term),
      ...steps,
      ...looking,
    ]);
    this.mentionsLabel = free.has(automaton.pc);
    this.observed = this.locals.filter((local) => free.has(columnOf(local)) || free.has(oldOf(columnOf(local))));
  }

  /** Each variable's value after a step, as the acting thread sees it. */
  after(step: Step, effect: Effect): Map<Variable, Term> {
    const { pc } = this.automaton;
    const changes = new Map([...effect.gstep, ...effect.lstep, ...effect.astep]);
    if (!belongsToThread(step)) return changes;
    changes.set(pc, convert(effect.pcstep, effect.pcstep.sort, pc.sort)!.term);
    for (const local of this.observed) {
      const stays = local === pc && step.transitions.every(({ to }) => to === step.from);
      if (changes.has(local) && !stays)
        changes.set(columnOf(local), store(changes.get(columnOf(local)) ?? columnOf(local), SELF, changes.get(local)!));
    }
    return changes;
  }

  /** Turns a term about the acting thread into one about `OTHER`, whose label is `pc`. */
  ofOther(pc: Variable = otherOf(this.automaton.pc)): Map<Variable, Term> {
    return new Map<Variable, Term>([
      ...this.locals.map((local) => [local, otherOf(local)] as const),
      [this.automaton.pc, pc],
      [SELF, OTHER],
    ]);
  }

  /** The same after a step. Only a crash, or a step that helps it, changes the other thread's locals. */
  ofOtherAfter(step: Step, effect: Effect, pc?: Variable): Map<Variable, Term> {
    const changes = new Map([...this.after(step, effect), ...this.ofOther(pc)]);
    for (const local of this.locals) {
      const column = effect.gstep.get(columnOf(local)) ?? effect.astep.get(columnOf(local));
      if (column) changes.set(local, select(column, OTHER));
    }
    return changes;
  }

  /**
   * A variable for the other thread's label. Labels that `assertions` treat alike are stood for by one of them,
   * so that a sequent does not grow with the whole program.
   */
  otherLabel(assertions: readonly Assertion[], step: Step): Variable {
    const { pc } = this.automaton;
    const full = otherOf(pc);
    if (step.kind === "crash" || this.observed.includes(pc) || freeInAll(assertions.map((a) => a.term)).has(pc))
      return full;
    const classes = new Map<string, string>();
    for (const [i, { labels }] of assertions.entries())
      for (const label of labels ?? []) classes.set(label, `${classes.get(label) ?? ""} ${i}`);
    const representatives = new Map([...classes].toReversed().map(([label, kind]) => [kind, label]));
    return representatives.size === 0 ? full : twinOf(pc, "other", full.short, enumOf(representatives.values()));
  }

  /** Turns a term about the acting thread into one about any thread, by the columns. */
  ofThread(thread: Term): (term: Term) => Term {
    const copies = this.locals.map((local) => [local, select(columnOf(local), thread)] as const);
    return substituter(new Map<Variable, Term>([...copies, [SELF, thread]]));
  }

  /** Claims about a thread, said of every thread; with `butSelf`, of every one but the acting thread. */
  ofEveryThread(claims: readonly Claim[], butSelf: boolean): Claim[] {
    const thread = boundVariable("thread", TID);
    const put = this.ofThread(thread);
    return claims.map((claim) => ({
      ...claim,
      term: forall([thread], implies(butSelf ? not(eq(thread, SELF)) : TRUE, put(claim.term))),
    }));
  }
}
