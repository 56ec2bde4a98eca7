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

export type Proposer = (automaton: Automaton) => Proposals;

/** A set that is defined entry by entry could be infinite. */
export function isWellFounded(term: Term): boolean {
  const isListed = (it: Term): boolean => it.op !== "tabulate" || (isSetOrMap(it.sort) && it === emptyTable(it.sort));
  return term.sort.kind === "int" || (isSetOrMap(term.sort) && [...subterms([term])].every(isListed));
}

export function withProposals(automaton: Automaton, { constants }: Theory, propose: Proposer): Automaton {
  const { invariants, relies, abstractions, reasons } = propose(automaton);
  const both = [automaton, automaton.refinement?.specification ?? automaton];
  const [own, locals] = [[...variablesOf(automaton)], new Set([SELF, ...both.flatMap(localsOf)])];
  const checked = <C extends Assertion>(claims: readonly C[], state: readonly Variable[], more: Variable[]): C[] => {
    const known = new Set([...constants, ...state, SELF]);
    return claims.map((claim) => {
      const stray = [...freeIn(claim.term)].find(
        (v) => !more.includes(v) && !(known.has(v) && (claim.labels || !locals.has(v))),
      );
      if (stray) throw new Error(`a proposal mentions ${stray.name}`);
      return claim;
    });
  };
  const earlier = own.filter((v) => !locals.has(v)).map(oldOf);
  const related = both.flatMap((it) => [...variablesOf(it)]);
  const progress = automaton.progress.map((claim, i) => {
    const argument = reasons[i]!;
    const terms = [argument.helpful, ...argument.witnesses].map((term) => ({ ...claim, term, text: "" }));
    checked([...argument.levels, ...terms], own, [WAITER, SELF, ...localsOf(automaton)]);
    if (!argument.levels.every(({ term }) => isWellFounded(term)))
      throw new Error("a proposed rank could fall for ever");
    return { ...claim, argument };
  });
  return {
    ...automaton,
    progress,
    invariants: [...automaton.invariants, ...checked(invariants, own, [])],
    relies: [...automaton.relies, ...checked(relies, own, [SELF, ...earlier])],
    abstractions: [...automaton.abstractions, ...checked(abstractions, related, [])],
  };
}
