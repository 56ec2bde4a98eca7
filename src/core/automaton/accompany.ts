/**
 * The specification's side of a step. Each abstract step is the specification's own `pre`, `gstep`, `lstep` and
 * `pcstep`, put in at the point where it is taken: `pre` as something to prove, and its choices as arbitrary.
 */
import { and, eq, implies, isOneOf, ite, member, or, select, store, TRUE } from "../logic/build.js";
import { convert } from "../logic/convert.js";
import { type Sort, showSort } from "../logic/sort.js";
import { substituter } from "../logic/substitute.js";
import { freeInAll, type Term, type Variable } from "../logic/term.js";
import { type Place, refusal } from "../program/diagnostic.js";
import type { Companion, Run, State } from "../program/execute.js";
import { type AbstractCall, columnOf, type Event, SELF, type Typed } from "../program/program.js";
import {
  type Automaton,
  belongsToThread,
  localsOf,
  type Step,
  type Transition,
  termsOfStep,
  variablesOf,
} from "./automaton.js";

/** Some of the ways in which one step of the specification can end. */
interface Candidate {
  readonly step: Step;
  readonly transitions: readonly Transition[];
}

interface Request {
  readonly name: string;
  readonly thread: Term;
  /** The step's parameters, or what it must return. */
  readonly args: readonly Typed[];
  readonly witnesses: readonly Typed[];
  readonly place: Place;
}

interface Requirement {
  readonly term: Term;
  readonly text: string;
}

/** A candidate, put in at the current state. */
interface Instance {
  /** What must hold before its choices mean anything, and what must hold after them. */
  readonly first: readonly Requirement[];
  readonly facts: Step["facts"];
  readonly last: readonly Requirement[];
  readonly outcomes: readonly { readonly when: Term; readonly values: ReadonlyMap<Variable, Term> }[];
}

export class Accompanist implements Companion {
  readonly takes: { name: string; when: Term; thread: Term }[] = [];
  private readonly locals: ReadonlySet<Variable>;
  private readonly variables: ReadonlySet<Variable>;

  constructor(
    private readonly specification: Automaton,
    /** Whether the concrete step belongs to a thread. */
    private readonly threaded: boolean,
  ) {
    this.locals = new Set(localsOf(specification));
    this.variables = variablesOf(specification);
  }

  take(run: Run, state: State, call: AbstractCall): void {
    const name = "action" in call.target ? call.target.action : call.target.label;
    const step = this.specification.steps.find((s) => s.name === name)!;
    const thread = run.value(call.thread, state);
    this.takes.push({ name, when: and(...state.path), thread });
    const request = {
      name,
      thread,
      args: run.typed(call.args, state),
      witnesses: run.typed(call.witnesses, state),
      place: call.place,
    };
    this.apply(run, state, request, [{ step, transitions: step.transitions.filter((t) => t.events.length === 0) }]);
  }

  match(run: Run, state: State, event: Event, place: Place): void {
    const matches = ({ events: [only, more] }: Transition): boolean =>
      !more &&
      only?.name === event.name &&
      only.args.length === event.args.length &&
      event.args.every((arg, i) => convert(arg.term, arg.sort, only.args[i]!.sort));
    const candidates = this.specification.steps.map((step) => ({
      step,
      transitions: step.transitions.filter(matches),
    }));
    const request = { name: event.name, thread: SELF, args: event.args, witnesses: [], place };
    this.apply(
      run,
      state,
      request,
      candidates.filter(({ step, transitions }) => transitions.length > 0 && belongsToThread(step) === this.threaded),
    );
  }

  private apply(run: Run, state: State, request: Request, candidates: readonly Candidate[]): void {
    const { name, place } = request;
    const require = ({ term, text }: Requirement): void =>
      run.require(
        state,
        { term, text: `${this.specification.name} can take ${name}: ${text}`, place, reason: "enabled" },
        true,
      );
    const instances = candidates.map((candidate) => this.instance(run, state, request, candidate));
    const [only] = instances.length === 1 ? instances : [];
    const all = (requirements: readonly Requirement[]): Term => and(...requirements.map((r) => r.term));
    only?.first.forEach(require);
    for (const instance of instances) {
      for (const fact of instance.facts)
        run.assume(state, { ...fact, term: only ? fact.term : implies(all(instance.first), fact.term) }, true);
    }
    only?.last.forEach(require);
    if (!only)
      require({
        term: or(...instances.map((i) => all([...i.first, ...i.last]))),
        text: "one of its steps with this action is enabled",
      });

    const outcomes = instances.flatMap((i) =>
      i.outcomes.map((outcome) => ({ ...outcome, when: only ? outcome.when : and(all(i.first), outcome.when) })),
    );
    const next = [...new Set(outcomes.flatMap((outcome) => [...outcome.values.keys()]))].map((v) => {
      const value = (outcome: (typeof outcomes)[number]): Term =>
        outcome.values.get(v) ?? this.current(run, state, v, request.thread);
      return [
        v,
        outcomes
          .slice(0, -1)
          .reduceRight((rest, outcome) => ite(outcome.when, value(outcome), rest), value(outcomes.at(-1)!)),
      ] as const;
    });
    for (const [v, value] of next) this.write(state, v, value, request.thread);
  }

  private current(run: Run, state: State, v: Variable, thread: Term): Term {
    return this.locals.has(v) && thread !== SELF ? select(run.value(columnOf(v), state), thread) : run.value(v, state);
  }

  private write(state: State, v: Variable, value: Term, thread: Term): void {
    if (!this.locals.has(v) || thread === SELF) {
      state.values.set(v, value);
      return;
    }
    state.values.set(columnOf(v), store(state.values.get(columnOf(v)) ?? columnOf(v), thread, value));
    if (this.threaded) state.values.set(v, ite(eq(thread, SELF), value, state.values.get(v) ?? v));
  }

  private instance(run: Run, state: State, request: Request, { step, transitions }: Candidate): Instance {
    const { thread, place } = request;
    const { pc } = this.specification;
    const first: Requirement[] = [];
    const fitted = (value: Typed, sort: Sort, what: string): Term => {
      const converted = convert(value.term, value.sort, sort);
      if (!converted)
        throw refusal(
          "type-error",
          place,
          `${what} must be ${showSort(sort)}, not ${showSort(value.sort)}`,
          "Witnesses are given in the order of the `choose`s.",
        );
      first.push({ term: converted.fits, text: `${what} is a value of ${showSort(sort)}` });
      return converted.term;
    };
    const used = freeInAll([pc, ...termsOfStep(step), ...step.guards.map((guard) => guard.term)]);
    const values = new Map<Variable, Term>(
      [...used].filter((v) => this.variables.has(v)).map((v) => [v, this.current(run, state, v, thread)]),
    );
    values.set(SELF, thread);
    if (belongsToThread(step))
      first.push({ term: isOneOf(values.get(pc)!, new Set([step.from])), text: `it is at ${step.from}` });
    for (const [i, parameter] of step.parameters.entries())
      values.set(parameter, fitted(request.args[i]!, parameter.declared, `\`${parameter.short}\``));

    const own = step.choices.filter(
      (choice) => !step.facts.some((fact) => fact.abstract && fact.about === choice.variable),
    );
    const open = own
      .filter((choice) => !choice.abstract && (choice.origin === "choose" || choice.origin === "arbitrary"))
      .map((choice) => choice.variable);
    if (request.witnesses.length > open.length) {
      throw refusal(
        "type-error",
        place,
        `${request.name} makes ${open.length} choices, but is given ${request.witnesses.length} witnesses`,
        "Give one for each `choose`, at most.",
      );
    }
    const settled = new Map(
      request.witnesses.map((witness, i) => [open[i]!, fitted(witness, open[i]!.declared, "the witness")]),
    );
    for (const { variable, origin, place: at } of own)
      values.set(variable, settled.get(variable) ?? run.pick(variable, origin, at, true));
    const put = substituter(values);

    const constraints = step.facts.filter((fact) => fact.role === "choice" && !fact.abstract);
    const witnessed = constraints.filter((fact) => settled.has(fact.about!)).map((fact) => put(fact.term));
    const last: Requirement[] = [
      ...witnessed.map((term) => ({ term, text: "the witness meets its condition" })),
      ...step.guards.map((guard) => ({ term: put(guard.term), text: guard.text })),
    ];
    const returned = (t: Transition): Term =>
      step.kind === "label" && t.events[0]
        ? and(...t.events[0].args.map((arg, i) => eq(put(arg.term), fitted(request.args[i]!, arg.sort, "the result"))))
        : TRUE;
    const ends = transitions.map((t) => and(step.transitions.length === 1 ? TRUE : put(t.pre), returned(t)));
    last.push({
      term: or(...ends),
      text:
        step.kind === "label" && transitions[0]?.events[0]
          ? "it returns this result"
          : "the step has no other external action",
    });
    const outcomes = transitions.map((t) => {
      const changes = new Map([...t.gstep, ...t.lstep].map(([v, term]) => [v, put(term)]));
      if (belongsToThread(step) && t.to !== step.from) changes.set(pc, member(pc.sort, t.to));
      return { when: put(t.pre), values: changes };
    });
    // A later choice is known to have a value only if the witnesses before it are right.
    const facts = constraints
      .filter((fact) => !settled.has(fact.about!))
      .map((fact) => ({
        ...fact,
        term: implies(and(...witnessed), put(fact.term)),
        about: values.get(fact.about!) as Variable,
      }));
    return { first, facts, last, outcomes };
  }
}
