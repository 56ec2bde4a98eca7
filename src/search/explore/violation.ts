/** A run as a user sees it. */
import type { Place } from "../../core/program/diagnostic.js";
import type { Binding } from "../describe/binding.js";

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

/** What a thread does from the start of a run's repeating part on. */
export interface Waiting {
  readonly thread: number;
  readonly routine: string;
  /** `waits`: it is blocked, at least now and then. `pauses`: it could step, and does not. `returns`: again and again. */
  readonly does: "waits" | "repeats" | "pauses" | "returns";
  readonly labels: readonly string[];
  /** What it waits for. */
  readonly condition?: string;
  readonly excused?: boolean;
}

/** A run that breaks a claim. */
export interface Violation extends Place {
  /** `trace`: the specification has no such trace. `abstraction` and `enabled` are about the simulation as annotated. */
  readonly kind: "invariant" | "rely" | "assert" | "side" | "trace" | "abstraction" | "enabled" | "progress";
  readonly text: string;
  /** The values at which its quantifiers fail, and the conjunct that is false if it lies within a definition. */
  readonly failsAt?: readonly Binding[];
  readonly part?: string;
  readonly initial: readonly Binding[];
  readonly trace: readonly TraceStep[];
  /** For progress: the steps from this index on repeat for ever. If there are none, the last state stays. */
  readonly loop?: number;
  readonly waiting?: readonly Waiting[];
}
