/** What the commands give: plain data, the same in the library API and in `--json`. Released fields stay. */
import type { Diagnostic, Place } from "../core/program/diagnostic.js";

export type { Diagnostic, Place };

export type Status = "proved" | "failed" | "unknown";
export type Verdict = Status | "error";

export interface Binding {
  readonly name: string;
  readonly value: string;
}

/** Values are literals in source syntax, with `Val#0` for a value of an opaque sort. */
export interface Counterexample {
  /** `sampled`: our evaluator confirmed it, but could try some quantifier or table over numbers at some of them only. */
  readonly check: "exact" | "sampled";
  /** How many values each opaque sort has. */
  readonly sizes: Readonly<Record<string, number>>;
  /** An object's field is listed as `Node#0.next`, and a third thread's local as `Tid#2.val`. */
  readonly variables: readonly {
    readonly name: string;
    /** `self` is the acting thread, `other` the disturbed one, `threads` a local of all, `step` an argument or choice. */
    readonly owner: "shared" | "self" | "other" | "threads" | "step" | "constant";
    /** Absent if it does not matter. */
    readonly before?: string;
    /** Absent if it does not change. */
    readonly after?: string;
    /** Whether the failing conjunct or the step's condition depends on it. */
    readonly deciding: boolean;
  }[];
  /** The values at which a `forall` fails. */
  readonly failsAt: readonly Binding[];
  /** The part of the conjunct that is false, if that lies within a definition or under a quantifier. */
  readonly part?: string;
}

export interface ObligationResult {
  readonly name: string;
  readonly kind: string;
  /** The model or study that it belongs to, and the automaton within that. */
  readonly model: string;
  readonly automaton: string;
  readonly from?: string;
  readonly to?: string;
  /** The step's name (a label, call or action), the operation or action that it is in, and where it stands. */
  readonly step?: { readonly name: string; readonly routine: string } & Place;
  /** Other labels that have the very same obligation. */
  readonly merged?: readonly string[];
  readonly status: Status;
  /** The claim; unless it is proved, the conjunct at fault. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly conjunct?: string;
  /** What may be wrong, unless it is proved. */
  readonly risk?: string;
  /** Absent if simplification settled it. */
  readonly smt?: string;
  /** The solver's answer to that file if the obligation holds. */
  readonly expects: "unsat" | "sat";
  readonly cached: boolean;
  /** The solver's resource count. */
  readonly cost?: number;
  readonly counterexample?: Counterexample;
  /** Why it is unknown, or has failed without a counterexample. */
  readonly reason?: string;
}

export interface Assumption extends Place {
  readonly kind: "axiom" | "initially" | "requires" | "policy" | "library";
  readonly text: string;
}

/** One link of the claim: by obligations, by a theorem whose premises were checked, or by a published result. */
export interface Link {
  readonly claim: string;
  readonly by: "obligations" | "composition" | "publication";
  readonly detail?: string;
}

/** One step of a run. */
export interface TraceStep extends Place {
  /** Counted from 0; absent for a system step or a crash. */
  readonly thread?: number;
  /** The label, call or action. */
  readonly step: string;
  readonly kind: "call" | "label" | "action" | "system" | "crash";
  readonly routine: string;
  /** The step's parameters, and the external actions that it takes, such as `retRead(Val#1)`. */
  readonly arguments: readonly Binding[];
  readonly actions: readonly string[];
  /** The variables, fields and entries of a `Record` that it changes, with their new values. */
  readonly changes: readonly Binding[];
}

/** A run that breaks a claim. */
export interface Violation extends Place {
  /** `trace`: the specification has no such trace. `abstraction` and `enabled` are about the simulation as annotated. */
  readonly kind: "invariant" | "rely" | "assert" | "side" | "trace" | "abstraction" | "enabled";
  readonly text: string;
  readonly initial: readonly Binding[];
  readonly trace: readonly TraceStep[];
}

/** What a short exploration made of a failed proof. */
export interface Diagnosis {
  /**
   * `algorithm`: a run breaks what the model claims of its real behaviour. `annotation`: no such run was found, but one
   * breaks an assertion of the proof. `not-reached`: neither was found. `not-explored`: the model could not be run.
   */
  readonly finding: "algorithm" | "annotation" | "not-reached" | "not-explored";
  /** The finding and what to do about it, in a sentence or two. */
  readonly advice: string;
  /** Exactly what the search covered. */
  readonly coverage: string;
  readonly violation?: Violation;
}

export interface ModelResult {
  readonly name: string;
  /** What a user can type to name it again. */
  readonly argument: string;
  readonly file: string;
  readonly title?: string;
  /** What `proved` means for this model. */
  readonly claim: string;
  readonly chain: readonly Link[];
  readonly verdict: Verdict;
  readonly operations: readonly string[];
  readonly actions: readonly string[];
  readonly assumptions: readonly Assumption[];
  /** How many obligations `--only` left out. If any, the verdict is never `proved`. */
  readonly skipped: number;
  readonly diagnosis?: Diagnosis;
}

export interface ProveResult {
  readonly version: 1;
  readonly verdict: Verdict;
  /** With the verdict `error`: whether the input was refused, or the tool or the solver broke. */
  readonly error?: "refused" | "broken";
  readonly partial: boolean;
  readonly models: readonly ModelResult[];
  readonly obligations: readonly ObligationResult[];
  readonly diagnostics: readonly Diagnostic[];
}

export function exitCode({ verdict, error }: { readonly verdict: string; readonly error?: string }): number {
  if (verdict === "error") return error === "broken" ? 4 : 2;
  return verdict === "failed" ? 1 : verdict === "unknown" ? 3 : 0;
}
