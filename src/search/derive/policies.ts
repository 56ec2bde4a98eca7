/** What the policies on calls guarantee: nobody calls before recovery has ended, or once a crash has ended them. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Proposals } from "../../core/automaton/proposals.js";
import * as B from "../../core/logic/build.js";
import { substitute } from "../../core/logic/substitute.js";
import type { Term, Variable } from "../../core/logic/term.js";
import { type Assertion, IDLE, oldOf, SELF } from "../../core/program/program.js";

export function policyClaims(automaton: Automaton): Omit<Proposals, "reasons"> {
  const { life, recovery, recoveryState, labels, shared, locals, refinement } = automaton;
  const claimsOn = (v: Variable): ((term: Term, text: string, at?: readonly string[]) => Assertion) => {
    const { place } = [...shared, ...locals].find(({ variable }) => variable === v)!;
    return (term, text, at) => ({ term, text, place, derived: true, labels: at && new Set(at) });
  };
  const named = (isRecovery: boolean): string[] =>
    labels.filter(({ operation }) => (operation === recovery) === isRecovery).map(({ name }) => name);
  const alive = life
    ? [claimsOn(life)(B.eq(life, B.member(life.sort, "ready")), "no crash has ended this thread", named(false))]
    : [];
  if (!recoveryState) return { invariants: alive, relies: [], abstractions: [] };

  const { recovered, recoverer } = recoveryState;
  const claim = claimsOn(recovered);
  const mine = B.eq(recoverer, B.some(recoverer.sort, SELF));
  const wasMine = substitute(mine, new Map([[recoverer, oldOf(recoverer)]]));
  const relies = [
    claim(B.implies(oldOf(recovered), recovered), "recovery stays ended"),
    claim(B.eq(wasMine, mine), "only this thread starts or ends its recovery"),
  ];
  const abstract = refinement?.specification.recoveryState;
  const same = abstract && B.and(B.eq(abstract.recovered, recovered), B.eq(abstract.recoverer, recoverer));
  return {
    invariants: [
      ...alive,
      claim(B.implies(recovered, B.not(B.isSome(recoverer))), "nobody recovers once recovery has ended"),
      claim(mine, "this thread runs recovery", named(true)),
      claim(B.not(mine), "this thread does not run recovery", [IDLE]),
      claim(recovered, "recovery has ended", named(false)),
    ],
    relies: automaton.relies.length > 0 ? relies : [],
    abstractions: same ? [claim(same, "the specification's recovery has got as far as the model's")] : [],
  };
}
