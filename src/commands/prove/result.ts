/** What `prove` gives: plain data, the same in the library API and in `--json`. Released fields stay. */

import type { Diagnostic, Place } from "../../core/program/diagnostic.js";
import type { ProgressKind } from "../../core/program/program.js";
import type { Counterexample } from "../../search/counterexample/result.js";
import type { Net } from "../../search/explore/net.js";
import type { Violation } from "../../search/explore/violation.js";
import type { Status } from "../../search/prover/discharge.js";
import type { Instances } from "../../search/prover/instances.js";
import type { Scrutiny } from "../../search/prover/scrutiny.js";

export type Verdict = Status | "error";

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
  /** If it is unknown: the claims whose quantifiers the solver instantiated most, and what to try. */
  readonly instances?: readonly Instances[];
  readonly suggestions?: readonly string[];
}

export interface Assumption extends Place {
  readonly kind: "axiom" | "initially" | "requires" | "policy" | "library" | "fairness" | "mayWait";
  readonly text: string;
}

/** One link of the claim: by obligations, by a theorem whose premises were checked, or as `study.yaml` says. */
export interface Link {
  readonly claim: string;
  readonly by: "obligations" | "composition" | "publication" | "test" | "study";
  readonly detail?: string;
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
  /** With `safety` alone, nothing is claimed about whether any call returns. */
  readonly covers: "safety" | "safety and progress";
  readonly progress: readonly { readonly kind: ProgressKind; readonly operations: readonly string[] }[];
  readonly chain: readonly Link[];
  readonly verdict: Verdict;
  readonly operations: readonly string[];
  readonly actions: readonly string[];
  readonly assumptions: readonly Assumption[];
  /** How many obligations `--only` left out. If any, the verdict is never `proved`. */
  readonly skipped: number;
  readonly diagnosis?: Diagnosis;
  /** The short search that follows a proof. With a violation, the verdict is `error`. */
  readonly net?: Net;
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

export type ScrutinisedObligation = ObligationResult & Scrutiny;

export interface ScrutinisedResult extends ProveResult {
  readonly obligations: readonly ScrutinisedObligation[];
  /** The solver's name and version, and those of the one that cross-checked it. */
  readonly solver?: string;
  readonly crossChecker?: string;
}
