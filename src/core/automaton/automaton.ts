/**
 * An automaton, as `pre`, `gstep`, `lstep` and `pcstep` for each label and action.
 *
 * Terms speak of the state before the step: shared variables, the locals and `pc` of the thread `SELF`, any thread's
 * locals through their columns (`columnOf`), the theory's constants, and the step's parameters and choices.
 */
import type { Substitution } from "../logic/substitute.js";
import type { Term, Variable } from "../logic/term.js";
import type { Place } from "../program/diagnostic.js";
import type { Choice, Fact, Guard, StepCheck } from "../program/execute.js";
import { columnOf, type Event, type Refinement, type Signature } from "../program/program.js";

export type { Choice, Fact, Guard, StepCheck };

/** What a step does. A variable that a function leaves out keeps its value. */
export interface Effect {
  readonly pre: Term;
  /** Shared variables, and whole columns if the step changes the locals of all threads, as a crash does. */
  readonly gstep: Substitution;
  readonly lstep: Substitution;
  /** A member of an enumeration of the labels that can come next. */
  readonly pcstep: Term;
  /** The specification's variables and columns after the abstract steps that accompany this one. */
  readonly astep: Substitution;
}

/** One way in which a step can end. The `pre`s of a step's transitions exclude each other. */
export interface Transition extends Effect {
  /** Such as `W2-W4`; unique in the automaton. */
  readonly name: string;
  readonly to: string;
  /** The external actions, in order: none, one, or a call and its return. */
  readonly events: readonly Event[];
}

/** The four functions of one label or action, whole and split by how the step ends. */
export interface Step extends Effect {
  /** The label, or the name of the call (`invRead`), action or system step. */
  readonly name: string;
  /** `system` and `crash` steps belong to no thread: they mention neither `SELF` nor a local, and `lstep` is empty. */
  readonly kind: "call" | "label" | "action" | "system" | "crash";
  /** The label at which a thread can take it. */
  readonly from: string;
  /** The operation or action that it is part of. */
  readonly routine: string;
  readonly place: Place;
  readonly parameters: readonly Variable[];
  /** In the order in which they are made; those of accompanying abstract steps are among them. */
  readonly choices: readonly Choice[];
  readonly facts: readonly Fact[];
  /** Its `requires` and `waitFor`s, each guarded by what comes before it. Together they say what `pre` says. */
  readonly guards: readonly Guard[];
  readonly checks: readonly StepCheck[];
  /** Terms at which to instantiate quantifiers. */
  readonly hints: readonly Term[];
  /** The abstract steps that the source attaches to it, each with the condition under which it is taken. */
  readonly takes: readonly { readonly name: string; readonly when: Term; readonly thread: Term }[];
  readonly transitions: readonly Transition[];
}

/** Initial values, over the theory's constants and `choices`. */
export interface Start {
  readonly values: Substitution;
  readonly choices: readonly Choice[];
  readonly facts: readonly Fact[];
  readonly checks: readonly StepCheck[];
  /** For each variable, how many of the checks must hold before its value means anything. */
  readonly restsOn: ReadonlyMap<Variable, number>;
}

export interface Automaton extends Signature {
  /** Of the shared variables. A heap field starts with any entries, and has no value here unless an object is made. */
  readonly start: Start;
  /** Of the module-level locals of thread `SELF`, also over the choices of `start`. Each thread chooses for itself. */
  readonly threadStart: Start;
  readonly steps: readonly Step[];
  readonly refinement?: Refinement<Automaton>;
  readonly libraries: readonly Automaton[];
  /** The operation that runs first, at the start and after each crash. */
  readonly recovery?: string;
}

export function belongsToThread(step: Step): boolean {
  return step.kind !== "system" && step.kind !== "crash";
}

/** The variables that each thread has a copy of, `pc` among them. */
export function localsOf(automaton: Signature): Variable[] {
  return [...automaton.locals.map((state) => state.variable), automaton.pc];
}

/** Every variable that stands for some of the automaton's state: shared ones, locals, and the locals' columns. */
export function variablesOf(automaton: Signature): Set<Variable> {
  const locals = localsOf(automaton);
  return new Set([...automaton.shared.map((state) => state.variable), ...locals, ...locals.map(columnOf)]);
}

export function termsOfEffect({ pre, gstep, lstep, astep, pcstep }: Effect): Term[] {
  return [pre, pcstep, ...gstep.values(), ...lstep.values(), ...astep.values()];
}

/** Every term that a step evaluates. */
export function termsOfStep(step: Step): Term[] {
  return [
    ...step.transitions.flatMap((t) => [
      ...termsOfEffect(t),
      ...t.events.flatMap((event) => event.args.map((arg) => arg.term)),
    ]),
    ...termsOfEffect(step),
    ...[...step.facts, ...step.checks].map((claim) => claim.term),
    ...step.hints,
  ];
}

/** The automaton, the chain of specifications above it and its libraries, each before whatever rests on it. */
export function automataOf(automaton: Automaton): Automaton[] {
  const below = [...(automaton.refinement ? [automaton.refinement.specification] : []), ...automaton.libraries];
  return [...below.flatMap(automataOf), automaton];
}
