/** The accesses of a formula that code evaluates, such as the condition of a `choose`. */
import { isScalar } from "../../logic/sort.js";
import { unfold } from "../../logic/substitute.js";
import { isBinder, mentions, type Term, type Variable } from "../../logic/term.js";

const ALONG_A_PATH = new Set(["select", "at", "length", "field"]);

export interface Read {
  readonly root: Variable;
  /** Whether it is more than one word: a whole collection, or an entry for each value of a quantifier. */
  readonly many: boolean;
}

/** One read for each different path into one of the `roots`. */
export function readsOf(formula: Term, roots: { has(v: Variable): boolean }): Read[] {
  const reads: Read[] = [];
  const seen = new Set<Term>();
  const bound = new Set<Variable>();
  const visit = (term: Term): void => {
    if (seen.has(term) || !mentions(term, roots)) return;
    seen.add(term);
    if (isBinder(term)) for (const v of term.bound) bound.add(v);
    const indices: Term[] = [];
    let base = term;
    for (; ALONG_A_PATH.has(base.op); base = base.args[0]!) indices.push(...base.args.slice(1));
    if (base.op === "variable" && roots.has(base))
      reads.push({ root: base, many: !isScalar(term.sort) || mentions(term, bound) });
    else if (base !== term) visit(base);
    else for (const part of term.op === "call" ? [unfold(term)] : term.args) visit(part);
    indices.forEach(visit);
  };
  visit(formula);
  return reads;
}
