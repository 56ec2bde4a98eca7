/**
 * The verdict. Only this file makes the value that means "proved". Whoever searches for a proof chooses what to ask and
 * how hard to try; the text of each query is written here, and its answer is counted here.
 */
import type { Automaton } from "./automaton/automaton.js";
import { forall, implies } from "./logic/build.js";
import { unfold } from "./logic/substitute.js";
import type { Term } from "./logic/term.js";
import { isSettled } from "./obligations/finish.js";
import { generateObligations } from "./obligations/generate.js";
import type { Formula, Obligation, Sequent } from "./obligations/obligation.js";
import type { Theory } from "./program/program.js";
import { queryOf } from "./smt/query.js";

declare const SEAL: unique symbol;

/** The word itself, in a type that no other file can construct. */
export type Proved = "proved" & { readonly [SEAL]: true };

const PROVED = "proved" as Proved;

/** `unsat` and `sat` mean that the solver said exactly that, and that nothing went wrong. */
export interface Reply {
  readonly status: "unsat" | "sat" | "unknown" | "error";
}

/** Formulas whose conjunction is the term. */
function parts(term: Term): Term[] {
  const [first, second] = term.args;
  if (term.op === "forall") return parts(first!).map((part) => forall(term.bound, part));
  if (term.op === "implies") return parts(second!).map((part) => implies(first!, part));
  return term.op === "and" ? term.args.flatMap(parts) : term.op === "call" ? parts(unfold(term)) : [term];
}

/** One obligation, and what the answers so far have shown of it. */
export class Trial {
  readonly #offered: Set<Formula>;
  readonly #open: Set<Formula>;
  readonly #parts = new Map<Formula, Set<Formula>>();
  #vacuity: "untried" | "undecided" | "met" | "contradictory";

  constructor(
    readonly obligation: Obligation,
    readonly theory: Theory,
  ) {
    this.#offered = new Set(obligation.assume);
    this.#open = new Set(obligation.show);
    this.#vacuity = isSettled(obligation) ? "met" : "untried";
  }

  /** The sequent with the hypotheses that the obligation holds in reserve, if it has any. They are on offer from now. */
  widened(): Sequent | undefined {
    const wide = this.obligation.widened();
    for (const hypothesis of wide?.assume ?? []) this.#offered.add(hypothesis);
    return wide;
  }

  /** The goals that no answer has proved yet. */
  get open(): Formula[] {
    return [...this.#open];
  }

  /** The parts of a goal that no answer has proved yet. All its parts together prove it. */
  partsOf(goal: Formula): Formula[] {
    if (!this.#parts.has(goal)) this.#parts.set(goal, new Set(parts(goal.term).map((term) => ({ ...goal, term }))));
    return [...this.#parts.get(goal)!];
  }

  /** Asks whether some of the hypotheses on offer imply some goals. `solve` hands on the text and the answer unchanged. */
  async ask<R extends Reply>(sequent: Sequent, solve: (text: string) => Promise<R>): Promise<R> {
    const [assume, show] = [[...sequent.assume], [...sequent.show]];
    if (!assume.every((hypothesis) => this.#offered.has(hypothesis)))
      throw new Error(`a query assumes what ${this.obligation.name} does not offer`);
    const reply = await solve(queryOf(this.obligation, { assume, show, flat: sequent.flat }, this.theory));
    for (const goal of reply.status === "unsat" ? show : []) {
      this.#open.delete(goal);
      for (const [whole, rest] of this.#parts) if (rest.delete(goal) && rest.size === 0) this.#open.delete(whole);
    }
    if (show.length > 0) return reply;
    if (reply.status === "unsat") this.#vacuity = "contradictory";
    else if (reply.status === "sat" && this.obligation.assume.every((each) => assume.includes(each))) this.witnessed();
    else if (this.#vacuity === "untried") this.#vacuity = "undecided";
    return reply;
  }

  /** Notes that a state meets the hypotheses. That passes a vacuity check, and proves no goal. */
  witnessed(): void {
    if (this.#vacuity !== "contradictory") this.#vacuity = "met";
  }

  /** Proved if simplification or an `unsat` has settled every goal; a vacuity check, if its hypotheses can be met. */
  verdict(): Proved | undefined {
    return (this.obligation.expects === "unsat" ? this.#open.size === 0 : this.#vacuity === "met") ? PROVED : undefined;
  }

  /** Whether a model's proof can rest on it. A vacuity check is no premise of any rule, so it may stay undecided. */
  stands(): boolean {
    return this.verdict() !== undefined || (this.obligation.expects === "sat" && this.#vacuity === "undecided");
  }
}

/** All that is to be shown of a model. */
export class Agenda {
  readonly obligations: readonly Obligation[];

  /** @throws {Refusal} */
  constructor(
    automaton: Automaton,
    private readonly theory: Theory,
  ) {
    this.obligations = Object.freeze(generateObligations(automaton, theory));
  }

  /** Proved if every obligation that was generated has a trial that stands. */
  verdict(trials: readonly Trial[]): Proved | undefined {
    const standing = trials.filter((trial) => trial.theory === this.theory && trial.stands());
    const shown = new Set(standing.map((trial) => trial.obligation));
    return this.obligations.every((obligation) => shown.has(obligation)) ? PROVED : undefined;
  }
}
