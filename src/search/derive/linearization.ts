/**
 * The routine part of a linearizability proof: at each label, whether the operation has taken effect, with which
 * arguments, and with which result.
 */

import type { Automaton, Step, Transition } from "../../core/automaton/automaton.js";
import { and, eq, FALSE, implies, isOneOf, not, or, TRUE } from "../../core/logic/build.js";
import { convert, join } from "../../core/logic/convert.js";
import { assuming, substitute } from "../../core/logic/substitute.js";
import { freeIn, mentions, type Term, type Variable } from "../../core/logic/term.js";
import {
  type Assertion,
  type Canonical,
  type CanonicalOperation,
  IDLE,
  SELF,
  type Typed,
} from "../../core/program/program.js";

function sameValue(a: Typed, b: Variable): Term {
  const sort = join(a.sort, b.declared);
  const [x, y] = sort ? [convert(a.term, a.sort, sort), convert(b, b.declared, sort)] : [];
  return x && y ? eq(x.term, y.term) : FALSE;
}

class Derivation {
  private readonly call: Step;
  private readonly steps: ReadonlyMap<string, Step>;
  private readonly pending: Term;
  /** What holds at each label that is settled so far. */
  private readonly known = new Map<string, readonly Term[]>();

  constructor(
    private readonly automaton: Automaton,
    private readonly canonical: Canonical,
    name: string,
    private readonly operation: CanonicalOperation,
  ) {
    const own = automaton.steps.filter((step) => step.routine === name);
    this.call = own.find((step) => step.kind === "call")!;
    this.steps = new Map(own.filter((step) => step.kind === "label").map((step) => [step.name, step]));
    this.pending = this.inPhase(operation.called);
  }

  private inPhase(...phases: readonly string[]): Term {
    return isOneOf(this.canonical.phase, new Set(phases));
  }

  /** The labels that can follow the transitions which `starts` picks. */
  private after(starts: (transition: Transition, step: Step) => boolean): Set<string> {
    const reached = new Set(
      [this.call, ...this.steps.values()].flatMap((step) =>
        step.transitions.filter((t) => starts(t, step)).map((t) => t.to),
      ),
    );
    for (const label of reached) for (const { to } of this.steps.get(label)?.transitions ?? []) reached.add(to);
    return reached;
  }

  private takesEffect(step: Step, transition: Transition): Term {
    const own = step.takes.filter(({ name, thread }) => name === this.operation.effect && thread === SELF);
    return assuming([transition.pre])(or(...own.map(({ when }) => when)));
  }

  claims(): Assertion[] {
    const { phase } = this.canonical;
    const written = this.automaton.abstractions.filter(
      (claim) => claim.labels && !claim.labels.has(IDLE) && freeIn(claim.term).has(phase),
    );
    const custom = new Set([...this.steps.keys()].filter((label) => written.some((claim) => claim.labels!.has(label))));
    const late = this.after((t, step) => custom.has(step.name) || this.takesEffect(step, t) !== FALSE);
    for (const label of this.steps.keys()) {
      if (custom.has(label))
        this.known.set(
          label,
          written.filter((claim) => claim.labels!.has(label)).map((claim) => claim.term),
        );
      else if (!late.has(label)) this.known.set(label, [this.pending]);
    }
    this.settleBackwards();

    const claims = new Map<Term, Set<string>>();
    const add = (term: Term, label: string): unknown =>
      claims.get(term)?.add(label) ?? claims.set(term, new Set([label]));
    for (const label of this.steps.keys()) {
      const derived = custom.has(label) ? [] : (this.known.get(label) ?? []);
      if (!derived.some((term) => term.op === "is"))
        add(this.inPhase(this.operation.called, ...this.operation.returns), label);
      for (const term of derived) add(term, label);
    }
    for (const [i, arg] of this.operation.args.entries()) {
      for (const [copy, same] of this.copiesOf(this.call.parameters[i], arg)) {
        const changed = this.after((t, step) => step !== this.call && t.lstep.has(copy));
        for (const label of this.steps.keys()) if (!changed.has(label)) add(same, label);
      }
    }
    return [...claims].map(([term, labels]) => ({
      term,
      labels,
      text: this.describe(term),
      place: this.steps.get([...labels][0]!)!.place,
      derived: true,
    }));
  }

  /** The local that takes a parameter, or those that take it apart, each with its tie to the specification's `arg`. */
  private copiesOf(parameter: Variable | undefined, arg: Variable): [Variable, Term][] {
    const updates = [...this.call.lstep];
    const whole = updates.find(([, term]) => term === parameter)?.[0];
    if (whole) return [[whole, sameValue({ term: whole, sort: whole.declared }, arg)]];
    const isPart = (term: Term): boolean => term === parameter || (term.op === "field" && isPart(term.args[0]!));
    return updates
      .filter(([, term]) => isPart(term) && parameter!.sort === arg.sort)
      .map(([local, term]) => [local, eq(local, substitute(term, new Map([[parameter!, arg]])))]);
  }

  private describe(term: Term): string {
    if (term === this.pending) return "the operation has not yet taken effect";
    return term === this.inPhase(this.operation.returns[0]!) ? "the operation has taken effect" : "";
  }

  /** What each label needs for the returns that can follow it. A cycle is entered where it has a way out. */
  private settleBackwards(): void {
    const needs = (step: Step): (readonly Term[] | undefined)[] => step.transitions.map((t) => this.neededFor(step, t));
    for (;;) {
      const open = [...this.steps.values()].filter((step) => !this.known.has(step.name)).toReversed();
      const step = open.find((s) => needs(s).every((n) => n)) ?? open.find((s) => needs(s).some((n) => n));
      if (!step) return;
      const ways = needs(step).flatMap((terms, i) => (terms ? [{ terms, pre: step.transitions[i]!.pre }] : []));
      const common = (ways[0]?.terms ?? []).filter((term) => ways.every((way) => way.terms.includes(term)));
      const own = ways.map((way) => implies(way.pre, and(...way.terms.filter((term) => !common.includes(term)))));
      const chosen = new Set(step.choices.map((choice) => choice.variable));
      this.known.set(
        step.name,
        [...common, ...own].filter((term) => term !== TRUE && !mentions(term, chosen)),
      );
    }
  }

  private neededFor(step: Step, transition: Transition): readonly Term[] | undefined {
    const now = this.takesEffect(step, transition);
    const locals = new Set([SELF, ...this.automaton.locals.map((state) => state.variable)]);
    if (now === TRUE || [...freeIn(now)].some((v) => !locals.has(v))) return [this.pending];
    const [event] = transition.events;
    const [value] = event?.args ?? [];
    const changes = new Map([...transition.gstep, ...transition.lstep]);
    const later = event
      ? [this.inPhase(event.name), ...(value && this.operation.result ? [sameValue(value, this.operation.result)] : [])]
      : this.known.get(transition.to)?.map((term) => substitute(term, changes));
    return now === FALSE ? later : [implies(now, this.pending), implies(not(now), and(...(later ?? [])))];
  }
}

export function linearizationClaims(automaton: Automaton): Assertion[] {
  const canonical = automaton.refinement?.specification.canonical;
  if (!canonical) return [];
  const { life, labels } = automaton;
  const resting = canonical.durable
    ? sameValue({ term: life!, sort: life!.declared }, canonical.phase)
    : isOneOf(canonical.phase, new Set([IDLE]));
  const outside = new Set([
    IDLE,
    ...labels.filter((label) => !canonical.operations.has(label.operation)).map((label) => label.name),
  ]);
  return [
    {
      term: resting,
      labels: outside,
      text: "no operation of the sequential object is under way",
      place: automaton.refinement!.place,
      derived: true,
    },
    ...[...canonical.operations].flatMap(([name, operation]) =>
      new Derivation(automaton, canonical, name, operation).claims(),
    ),
  ];
}
