/**
 * What the tool works out for the user comes from outside the core. It is added to the model's own claims and proved
 * like them, so all that matters here is that it mentions no more than a written claim could.
 */
import { emptyTable } from "../logic/build.js";
import { isSetOrMap } from "../logic/finite.js";
import { freeIn, subterms, type Term, type Variable } from "../logic/term.js";
import { type Argument, type Assertion, type Claim, oldOf, SELF, type Theory, WAITER } from "../program/program.js";
import { type Automaton, localsOf, variablesOf } from "./automaton.js";

export interface Proposals {
  readonly invariants: readonly Assertion[];
  readonly relies: readonly Claim[];
  readonly abstractions: readonly Assertion[];
  /** One for each claim of progress. */
  readonly reasons: readonly Argument[];
}

export type Proposer = (automaton: Automaton, theory: Theory) => Proposals;
type Proposed = Pick<Assertion, "term" | "labels">;

/** A set that is defined entry by entry could be infinite. */
export function isWellFounded(term: Term): boolean {
  const isListed = (it: Term): boolean => it.op !== "tabulate" || (isSetOrMap(it.sort) && it === emptyTable(it.sort));
  return term.sort.kind === "int" || (isSetOrMap(term.sort) && [...subterms([term])].every(isListed));
}

export function withProposals(automaton: Automaton, theory: Theory, propose: Proposer): Automaton {
  const { invariants, relies, abstractions, reasons } = propose(automaton, theory);
  const both = [automaton, automaton.refinement?.specification ?? automaton];
  const [state, locals] = [[...variablesOf(automaton)], new Set([SELF, ...both.flatMap(localsOf)])];
  // Without labels, a claim may mention `self` and locals only if they are among `own`.
  const check = (claims: readonly Proposed[], allowed: readonly Variable[], own: readonly Variable[] = []): void => {
    const known = new Set([...theory.constants, ...allowed, ...own]);
    for (const { term, labels } of claims) {
      const stray = [...freeIn(term)].find((v) => !known.has(v) || (locals.has(v) && !labels && !own.includes(v)));
      if (stray) throw new Error(`a proposal mentions ${stray.name}`);
    }
  };
  const common = state.filter((v) => !locals.has(v));
  check(invariants, [...state, SELF]);
  check(relies, [...common, ...common.map(oldOf)], [SELF]);
  check(abstractions, [...both.flatMap((it) => [...variablesOf(it)]), SELF]);
  const progress = automaton.progress.map((claim, i) => {
    const { levels, helpful, witnesses } = reasons[i]!;
    const terms = [...levels, ...[helpful, ...witnesses].map((term) => ({ term }))];
    check(terms, [], [WAITER, SELF, ...state]);
    if (!levels.every(({ term }) => isWellFounded(term))) throw new Error("a proposed rank could fall for ever");
    return { ...claim, argument: reasons[i] };
  });
  return {
    ...{ ...automaton, progress, invariants: [...automaton.invariants, ...invariants] },
    ...{ relies: [...automaton.relies, ...relies], abstractions: [...automaton.abstractions, ...abstractions] },
  };
}
