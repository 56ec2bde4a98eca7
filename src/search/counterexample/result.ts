/** A counterexample as a user sees it. */
import type { Binding } from "../describe/binding.js";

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
