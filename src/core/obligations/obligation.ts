/** Proof obligations: sequents, with what a report needs to say about them. */
import type { Automaton, Effect, Step } from "../automaton/automaton.js";
import type { Substitution } from "../logic/substitute.js";
import type { Term } from "../logic/term.js";
import type { Place } from "../program/diagnostic.js";
import type { Claim } from "../program/program.js";

export type Kind =
  | "vacuity"
  | "lemma"
  | "init"
  | "ghost-init"
  | "side"
  | "assert"
  | "step"
  | "rely"
  | "reflexivity"
  | "stable"
  | "interference"
  | "simulation-init"
  | "same"
  | "other"
  | "backward"
  | "totality"
  | "callable"
  | "decreases"
  | "spares"
  | "enabled"
  | "helpful";

export interface Formula extends Claim {
  /** What it is, in a word or two: `invariant`, `pre`, `other.abstraction`, … */
  readonly role: string;
  /** The formula as the model states it, before a step's effect was put in. */
  readonly stated?: Term;
  /** For a goal: what may be wrong if this is the one that fails, where that is not what the obligation says. */
  readonly risk?: string;
}

/** For all values of its free variables, the hypotheses imply every goal. */
export interface Sequent {
  readonly assume: readonly Formula[];
  readonly show: readonly Formula[];
  /** Whether it is to be written in the form of `smt/flatten.ts`, which means the same. */
  readonly flat?: boolean;
}

/** An obligation as its family states it. */
export interface Statement extends Sequent {
  readonly name: string;
  readonly kind: Kind;
  readonly place: Place;
  /** What may be wrong if it is not proved, such as "the step R2 → R3 may break the abstraction at R3". */
  readonly risk: string;
  readonly from?: string;
  readonly to?: string;
  readonly step?: Step;
  /** The part of the step that it is about. */
  readonly effect?: Effect;
  /** What each variable is afterwards, if the obligation is about a change. */
  readonly changes?: Substitution;
  /** Other labels with the very same obligation. */
  readonly merged?: readonly string[];
  /** Hypotheses that few proofs need and that make all of them slower: above all, the other threads' assertions. */
  readonly reserve?: () => readonly Formula[];
  readonly hints?: readonly Term[];
}

/** `show` has lost the goals that simplification settles; if none is left, no solver is needed. */
export interface Obligation extends Omit<Statement, "reserve" | "hints"> {
  readonly automaton: Automaton;
  /** All its goals, those that simplification settles included. */
  readonly goals: readonly Formula[];
  /** A vacuity check holds if its hypotheses are satisfiable, and has no goals. */
  readonly expects: "unsat" | "sat";
  /** The sequent with every hypothesis that may be assumed, if that is more. */
  readonly widened: () => Sequent | undefined;
}

export function tagged(role: string, claims: readonly Claim[], put: (term: Term) => Term = (term) => term): Formula[] {
  return claims.map(({ term, text, place, derived }) => ({
    term: put(term),
    stated: term,
    text,
    place,
    derived,
    role,
  }));
}
