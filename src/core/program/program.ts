/** A checked labelled program: what `source/` makes of a model, and `automaton/` translates. */
import { type Sort, TID, totalOf } from "../logic/sort.js";
import { type FunctionSymbol, type Term, type Variable, variable } from "../logic/term.js";
import type { Diagnostic, Place } from "./diagnostic.js";

export const IDLE = "idle";
/** The name of the crash step and of its external action. */
export const CRASH = "crash";

/** The thread that takes a step, or that an assertion is about. */
export const SELF: Variable = variable("self\\", TID, "self");

/** The thread that a claim of progress is about. */
export const WAITER: Variable = variable("waiter\\", TID, "waiter");

/** Every thread's copy of a local, indexed by thread. */
export function columnOf(local: Variable): Variable {
  return variable(`${local.name}\\of`, totalOf(TID, local.declared), `${local.short}.of`);
}

/** A variable's value before another thread's step, as `old(x)` speaks of it in a rely. */
export function oldOf(state: Variable): Variable {
  return variable(`${state.name}\\old`, state.declared, `old.${state.short}`);
}

/** A formula with its origin. `text` is the source text, or a description or nothing if it was derived. */
export interface Claim {
  readonly term: Term;
  readonly text: string;
  readonly place: Place;
  /** Made by the tool rather than written by the user. It is proved like any other. */
  readonly derived?: boolean;
}

/** One conjunct of an invariant or abstraction. */
export interface Assertion extends Claim {
  /** Where it holds of each thread. Absent for a global one, which mentions neither `self` nor a local. */
  readonly labels?: ReadonlySet<string>;
}

export interface Check extends Claim {
  /** `requires` is a library's precondition at a call site. */
  readonly reason: "assert" | "index" | "divisor" | "present" | "witness" | "range" | "requires" | "return";
}

export interface StateVariable {
  readonly variable: Variable;
  readonly ghost: boolean;
  readonly place: Place;
  /**
   * `module`: declared at module level. `function`: a parameter or variable of an operation or procedure, which holds
   * any value at first. `field` and `allocated`: a heap class's field, indexed by reference, and its set of objects.
   * `derived`: bookkeeping of the tool, such as the progress of recovery.
   */
  readonly origin: "module" | "function" | "field" | "allocated" | "derived";
  /** A ghost that guesses a future value; only `resolve` changes it. */
  readonly prophecy?: boolean;
  readonly readonly?: boolean;
}

/** A term with its declared sort, whose range it is known to lie in. */
export interface Typed {
  readonly term: Term;
  readonly sort: Sort;
}

/** An external action: a call, a return, a crash, or one declared with `external`. */
export interface Event {
  readonly name: string;
  readonly args: readonly Typed[];
}

/**
 * `unset`: a variable without an initial value. `arbitrary`: any value. `choose`: any value that meets a condition,
 * which must exist. `fresh`: a reference that is not yet allocated.
 */
export type ChoiceOrigin = "unset" | "arbitrary" | "choose" | "fresh";

/** A step of the specification that accompanies the current one. */
export interface AbstractCall {
  readonly kind: "abstract";
  /** An internal action or system step by its name, or the step at a label. */
  readonly target: { readonly action: string } | { readonly label: string };
  readonly args: readonly Typed[];
  /** Values for the first `choose`s of that step. */
  readonly witnesses: readonly Typed[];
  /** Whose step it is. */
  readonly thread: Term;
  readonly place: Place;
}

/** Control flow is structured: `break` leaves the enclosing `block` with that id, and a `loop` ends only by a jump. */
export type Statement =
  | { readonly kind: "assign"; readonly target: Variable; readonly value: Term; readonly place: Place }
  | {
      readonly kind: "choose";
      readonly target: Variable;
      readonly such: Term;
      readonly origin: ChoiceOrigin;
      readonly place: Place;
    }
  | { readonly kind: "if"; readonly test: Term; readonly yes: Block; readonly no: Block; readonly place: Place }
  | { readonly kind: "block"; readonly id: number; readonly body: Block }
  | { readonly kind: "break"; readonly id: number; readonly place: Place }
  | { readonly kind: "loop"; readonly body: Block; readonly place: Place }
  | { readonly kind: "label"; readonly name: string; readonly place: Place }
  /** Ends the operation or action. */
  | { readonly kind: "finish"; readonly event?: Event; readonly place: Place }
  | { readonly kind: "emit"; readonly event: Event; readonly place: Place }
  | { readonly kind: "check"; readonly check: Check }
  | { readonly kind: "guard"; readonly role: "requires" | "waitFor" | "policy"; readonly claim: Claim }
  /** A proved lemma's instance, or a prophecy coming true: neither rules out a run. */
  | { readonly kind: "fact"; readonly role: "lemma" | "prophecy"; readonly claim: Claim }
  | { readonly kind: "hint"; readonly terms: readonly Term[] }
  /** Runs `body` for all threads at once; it changes the thread's own locals only. */
  | { readonly kind: "everyThread"; readonly body: Block; readonly place: Place }
  | AbstractCall;
export type Block = readonly Statement[];

export interface Routine {
  /** An action is one step of an idle thread; a system step and the crash belong to no thread. */
  readonly kind: "operation" | "action" | "system" | "crash";
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: Block;
  readonly place: Place;
  /** Whether this operation is the recovery program. */
  readonly recovery?: boolean;
}

export interface Label {
  /** A procedure's label is qualified by its call site, as in `R4.V2`. */
  readonly name: string;
  readonly operation: string;
  readonly place: Place;
}

export interface Lemma {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly claims: readonly Claim[];
  /** By strong induction on the first parameter. */
  readonly induction: boolean;
  /** Whether every later obligation may assume it; otherwise it is used only where it is called. */
  readonly ambient: boolean;
  /** Instances of earlier lemmas, and hints, for its own proof. */
  readonly uses: readonly Claim[];
  readonly hints: readonly Term[];
  readonly place: Place;
}

/** What is rigid: the same for every automaton of a model, in every state. */
export interface Theory {
  readonly constants: readonly Variable[];
  readonly functions: readonly FunctionSymbol[];
  readonly axioms: readonly Claim[];
  /** The constants that name objects allocated at module level. They differ from each other. */
  readonly objects: readonly Variable[];
  /** What the source calls its data sorts. */
  readonly sortNames: ReadonlyMap<Sort, string>;
}

/** How a canonical automaton records each operation of its sequential object. */
export interface Canonical {
  readonly durable: boolean;
  /** The local that says where a thread is: `idle`, `invPush`, `retPush`, … */
  readonly phase: Variable;
  readonly operations: ReadonlyMap<string, CanonicalOperation>;
}

export interface CanonicalOperation {
  readonly called: string;
  readonly effect: string;
  /** The phases after the effect: the plain return first, then one for each name that it can throw. */
  readonly returns: readonly string[];
  readonly args: readonly Variable[];
  readonly result?: Variable;
}

export interface Refinement<Specification> {
  readonly specification: Specification;
  readonly direction: "forward" | "backward";
  readonly place: Place;
}

export const PROGRESS_KINDS = ["wait-free", "lock-free", "starvation-free", "deadlock-free"] as const;
export type ProgressKind = (typeof PROGRESS_KINDS)[number];

/** A proposed reason for progress. Its terms are about a thread `SELF`, and may look at `WAITER` by the columns. */
export interface Argument {
  /** The thread's rank: numbers and finite sets, the weightiest first. Each text says that it does not rise. */
  readonly levels: readonly Claim[];
  /** That the thread can step, and will lower its rank. */
  readonly helpful: Term;
  /** Threads that may be helpful when `SELF` is the waiter. */
  readonly witnesses: readonly Term[];
}

/** One kind of progress, with the labels of all the operations that it is claimed of. */
export interface Progress {
  readonly kind: ProgressKind;
  readonly labels: ReadonlySet<string>;
  readonly place: Place;
  readonly argument?: Argument;
}

/** A procedure's run with one of its arguments, or a loop over a collection. It only serves proposals. */
export type Passage = { readonly place: Place; readonly source: Term; readonly body: Block } & (
  | { readonly parameter: Variable }
  | { readonly rest: Variable; readonly labels: Block; readonly head: Block }
);

/** What a program and its automaton have in common. */
export interface Signature {
  /** The name under which its client imports it, or its file's name. */
  readonly name: string;
  readonly file: string;
  readonly shared: readonly StateVariable[];
  readonly locals: readonly StateVariable[];
  /** In source order, without `idle`. */
  readonly labels: readonly Label[];
  /** The local that holds a thread's label. It is not among `locals`. */
  readonly pc: Variable;
  readonly initially: readonly Claim[];
  readonly invariants: readonly Assertion[];
  /** Over shared variables and columns, their `oldOf` twins, and `SELF`. */
  readonly relies: readonly Claim[];
  readonly abstractions: readonly Assertion[];
  /** What each step must meet together with its abstract steps, over the state of both and its `oldOf` twins. */
  readonly owed: readonly Claim[];
  readonly lemmas: readonly Lemma[];
  readonly progress: readonly Progress[];
  /** Each has labels. They are what `mayWait`, `rank` and `helpful` say; the last two only serve proposals. */
  readonly excuses: readonly Assertion[];
  readonly ranks: readonly Assertion[];
  readonly helpers: readonly Assertion[];
  readonly passages: readonly Passage[];
  /** Present if this is the canonical automaton of a sequential object. */
  readonly canonical?: Canonical;
  /** In a durably linearizable program or its client, the local that says whether a crash has ended the thread. */
  readonly life?: Variable;
  readonly recoveryState?: { readonly recovered: Variable; readonly recoverer: Variable };
  /** That the libraries for which no implementation is given are atomic, and that shared memories are separable. */
  readonly assumedLibraries: readonly Claim[];
}

export interface Program extends Signature {
  /** Gives the shared variables their initial values. */
  readonly start: Block;
  /** Gives one thread's module-level locals theirs. */
  readonly threadStart: Block;
  readonly routines: readonly Routine[];
  readonly refinement?: Refinement<Program>;
  /** The implementations of the libraries that it calls by their specifications. */
  readonly libraries: readonly Program[];
}

export interface Model {
  readonly program: Program;
  readonly theory: Theory;
  readonly warnings: readonly Diagnostic[];
}

/** The blocks directly inside a statement. */
export function blocksOf(statement: Statement): readonly Block[] {
  if (statement.kind === "if") return [statement.yes, statement.no];
  return "body" in statement ? [statement.body] : [];
}

/** Every statement of a block, outer ones first. */
export function statementsIn(block: Block, found: Statement[] = []): Statement[] {
  for (const statement of block) {
    found.push(statement);
    for (const inner of blocksOf(statement)) statementsIn(inner, found);
  }
  return found;
}

/** `read` gives `invRead`, `doRead` and `retRead`. */
export function actionName(prefix: "inv" | "do" | "ret", name: string): string {
  const [first = "", ...rest] = name;
  return `${prefix}${first.toUpperCase()}${rest.join("")}`;
}
