/** Instances of quantifiers at the terms that a model suggests. They add nothing that did not follow already. */
import { and, implies, or, TRUE } from "../logic/build.js";
import { inRange } from "../logic/range.js";
import { substitute, unfold } from "../logic/substitute.js";
import type { Binder, Term, Variable } from "../logic/term.js";

/** Beyond this many tuples for one quantifier, the rest are left to the solver. */
const MAX_INSTANCES = 64;

function instancesOf(binder: Binder, hints: readonly Term[]): { fits: Term; body: Term }[] {
  const tuples = binder.bound.reduce<Map<Variable, Term>[]>(
    (partial, v) =>
      partial
        .flatMap((tuple) => hints.filter((hint) => hint.sort === v.sort).map((hint) => new Map(tuple).set(v, hint)))
        .slice(0, MAX_INSTANCES),
    [new Map()],
  );
  return tuples.map((tuple) => ({
    fits: and(...[...tuple].map(([v, hint]) => inRange(hint, v.declared))),
    body: substitute(binder.args[0]!, tuple),
  }));
}

/** What a hypothesis says at the hinted terms. */
export function consequences(term: Term, hints: readonly Term[]): Term {
  if (term.op === "call") return consequences(unfold(term), hints);
  if (term.op === "and") return and(...term.args.map((arg) => consequences(arg, hints)));
  if (term.op === "implies") return implies(term.args[0]!, consequences(term.args[1]!, hints));
  return term.op === "forall" ? and(...instancesOf(term, hints).map(({ fits, body }) => implies(fits, body))) : TRUE;
}

/** An equivalent goal, in which the hinted terms are offered as witnesses. */
export function withWitnesses(term: Term, hints: readonly Term[]): Term {
  if (term.op === "call") return withWitnesses(unfold(term), hints);
  if (term.op === "and" || term.op === "or")
    return (term.op === "and" ? and : or)(...term.args.map((arg) => withWitnesses(arg, hints)));
  if (term.op === "implies") return implies(term.args[0]!, withWitnesses(term.args[1]!, hints));
  return term.op === "exists" ? or(...instancesOf(term, hints).map(({ fits, body }) => and(fits, body)), term) : term;
}
