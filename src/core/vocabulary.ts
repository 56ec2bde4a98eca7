/**
 * The vocabulary that models import. `docs/language.md` gives the meaning.
 * A model is read and never run, so nothing here has an implementation.
 */

export type Int = number;
/** An `Int` that is proved not to be negative wherever it is stored, passed or returned. */
export type Nat = number;
/** An uninterpreted type with at least one value. */
export type Sort<Name extends string> = string & { readonly sort: Name };
export type Tid = Sort<"Tid">;
/** A total function, like `Record`, whose keys may be of any type, such as a class. */
export interface Table<K, V> {
  get(key: K): V;
  set(key: K, value: V): void;
  /** Of all keys, objects that are not allocated yet included. */
  every(holds: (value: V, key: K) => boolean): boolean;
}
/** The thread that takes the step, or that the annotation is about. */
export declare const self: Tid;

// State

/** One copy per thread, kept between calls. */
export declare function local<T>(initial: T): T;
/** State for the proof only. */
export declare function ghost<T>(initial: T): T;
/** Any value of the type. */
export declare function arbitrary<T>(): T;
/** Whether this code runs for a module-level declaration, and not in a step. `if (starting())` reads one branch only. */
export declare function starting(): boolean;
/** Narrows the initial shared state. The report lists it as an assumption. */
export declare function initially(formula: () => boolean): void;
/** Assumes a formula about constants and uninterpreted functions. The report lists it. */
export declare function axiom(formula: () => boolean): void;

// Steps

/** One atomic step of an idle thread, which traces leave out. */
export declare function internal<A extends unknown[]>(body: (...args: A) => void): (...args: A) => void;
/** One atomic step of an idle thread, which traces show with its name and arguments. */
export declare function external<A extends unknown[]>(body: (...args: A) => void): (...args: A) => void;
/** When clients may call; only before an operation's first label. */
export declare function requires(guard: boolean): void;
/** Blocks the step until the guard holds. */
export declare function waitFor(guard: boolean): void;
/** An obligation at this point of the step. */
export declare function assert(claim: boolean): void;
/** Compare and swap, as one access. Says whether it swapped. */
export declare function cas<T>(place: T, expected: T, next: T): boolean;
/** Any value that meets the condition. That one exists is an obligation. */
export declare function choose<T>(such: (value: T) => boolean): T;
/** `place = value`, for a variable of another module, which TypeScript lets nobody assign. */
export declare function assign<T>(place: T, value: T): void;
/** Every allocated object of a class updates its own fields, all at once. Each sees the others as they were. */
export declare function everyObject<T extends object>(body: (object: T) => void): void;

// Proof

/** Holds always; inside an operation, at all its labels. */
export declare function invariant(formula: () => boolean): void;
/** Holds of each thread at these labels, such as `"R1..R3, W2, idle"`. */
export declare function invariant(labels: string, formula: () => boolean): void;
/** What thread `self` may assume of every step that is not its own. */
export declare function rely(formula: () => boolean): void;
/** Claims that every trace of this model is a trace of the imported module. */
export declare function refines(specification: object, simulation?: "forward" | "backward"): void;
/** Like `invariant`, for the simulation relation. */
export declare function abstraction(formula: () => boolean): void;
export declare function abstraction(labels: string, formula: () => boolean): void;
/** A labelled specification takes its step at this label now. The witnesses settle that step's `choose`s. */
export declare function advance(label: string, ...witnesses: unknown[]): void;
/** The specification's steps in `body` are those of another thread. */
export declare function onBehalfOf(thread: Tid, body: () => void): void;
/** If a specification calls this function, each step of its model must meet the formula, unless both import that file. */
export declare function owed(formula: () => boolean, unless?: string): void;
/** In `owed`: the value as the specification has it, in its own copy of a module that both import. */
export declare function specified<T>(value: T): T;
/** A ghost that holds the value which the next `resolve` of it will see. */
export declare function prophecy<T>(): T;
/** The prophecy comes true, and makes its next guess. */
export declare function resolve<T>(prophecy: T, actual: T): void;
/** Proved before use. As a statement it is assumed everywhere; as a constant, where it is called. */
export declare function lemma<A extends unknown[]>(formula: (...args: A) => boolean): (...args: A) => void;
/** A lemma proved by strong induction on its first parameter, a `Nat`. */
export declare function induction<A extends [Nat, ...unknown[]]>(
  formula: (...args: A) => boolean,
): (...args: A) => void;
/** Has the quantifiers of this step's or lemma's obligations tried at these values. */
export declare function hint(...values: unknown[]): void;

// Progress

/** Claims that operations get on: all of them, or the one that it stands in. */
export declare function progress(kind: "wait-free" | "lock-free" | "deadlock-free" | "starvation-free"): void;
/** A thread need not get on for as long as this holds. The report lists it. */
export declare function mayWait(formula: () => boolean): void;
export declare function mayWait(labels: string, formula: () => boolean): void;
/** For a proof of progress: a number that falls towards 0, a boolean that turns false, or a set or map that shrinks. */
export declare function rank(measure: () => Int | boolean | object): void;
export declare function rank(labels: string, measure: () => Int | boolean | object): void;
/** For a proof of progress under fairness: a thread that may be able to get on while this one waits. */
export declare function helpful(thread: () => Tid | null | undefined): void;
export declare function helpful(labels: string, thread: () => Tid | null | undefined): void;

// Linearizability

/** Claims linearizability to the sequential object that the imported module's functions make up. */
export declare function linearizable(object: object): void;
/** The same across crashes. */
export declare function durablyLinearizable(object: object): void;
/**
 * The operation takes effect now. The witnesses settle the `choose`s of the sequential function.
 * An operation may come first, to say which one is meant.
 */
export declare function linearize(...witnesses: unknown[]): void;
/** Whether the thread's operation has taken effect; given a value, with that result. An operation may come first. */
export declare function linearized(...result: unknown[]): boolean;

// Crashes and libraries

/** Survives a crash. As a statement, it says so of variables declared elsewhere. */
export declare function persistent<T>(initial: T, ...others: unknown[]): T;
/** A crash gives it its initial value again. As a statement, it says so of variables declared elsewhere. */
export declare function volatile<T>(initial: T, ...others: unknown[]): T;
/** An atomic step that belongs to no thread. Traces leave it out, unless it is `"external"`. */
export declare function system<A extends unknown[]>(
  body: (...args: A) => void,
  visibility?: "external",
): (...args: A) => void;
/** Adds ghost code and abstract steps to the end of a system step that an imported module declares. */
export declare function alongside<A extends unknown[]>(step: (...args: A) => void, proof: (...args: A) => void): void;
/** The system may crash at any time. `recover` runs in the same step, once volatile state is lost. */
export declare function crash(recover?: () => void): void;
/** Within a crash: every thread updates its own locals. */
export declare function everyThread(body: () => void): void;
/** One thread runs this operation to its end before any other call, at the start and after each crash. */
export declare function recovery(operation: () => void): void;
/** Whether recovery has ended since the last crash. */
export declare function recovered(): boolean;
/** The thread that is running recovery. */
export declare function recoverer(): Tid | null;
/** Calls go to this sequential object or labelled program. With its implementation, the claim is about the composed system. */
export declare function uses(library: object, implementation?: object): void;
/** For the bundled memory models only: a client and a labelled library can share this one. The report lists that. */
export declare function separable(): void;

// Formulas and values

export declare function forall(formula: (...bound: never[]) => boolean): boolean;
export declare function exists(formula: (...bound: never[]) => boolean): boolean;
export declare function implies(premise: boolean, conclusion: boolean): boolean;
/** `a === b`, for where TypeScript objects to that. */
export declare function equal<T>(a: T, b: T): boolean;
/** In a rely, the value before the step. */
export declare function old<T>(value: T): T;
/** Division that rounds down. */
export declare function div(dividend: Int, divisor: Int): Int;
/** The total function with these entries. */
export declare function tabulate<K extends PropertyKey, V>(entry: (key: K) => V): Record<K, V>;
/** The same as a `Table`. */
export declare function table<K, V>(entry: (key: K) => V): Table<K, V>;
/** The value as another thread has it: with that thread's locals, label and `self`. */
export declare function of<T>(thread: Tid, value: T): T;
/** Whether this thread is at one of the labels. */
export declare function at(labels: string): boolean;
/** The same of another thread, or of this thread in the specification. */
export declare function at(whose: Tid | object, labels: string): boolean;
/** A parameter or variable of a function, from outside it. */
export declare function localOf<T>(owner: (...args: never[]) => unknown, name: string): T;
/** The entries that this function's `for…of` loop over `collection` has still to visit. */
export declare function remaining<T>(collection: T): T;
/** Whether `new` has made this object. */
export declare function allocated(object: object | null): boolean;
