/** Large values are picked part by part, so that conditions on one part can narrow it before the next is tried. */
import * as B from "../../core/logic/build.js";
import { BOOL, type DataSort, enumOf, type Sort } from "../../core/logic/sort.js";
import { rewriter, substitute } from "../../core/logic/substitute.js";
import { freeIn, isBinder, mentions, type Term, type Variable, variable } from "../../core/logic/term.js";
import { literalsOf } from "./cover.js";

export function partOf(whole: Variable, name: string, sort: Sort): Variable {
  return variable(`${whole.name}\\part\\${name}`, sort, whole.short);
}

/** A data value as a term over a variable for its variant and one for each field. */
export function spread(v: Variable): { readonly parts: Variable[]; readonly term: Term } {
  const { variants } = v.declared as DataSort;
  const tag = partOf(v, "variant", variants.length === 2 ? BOOL : enumOf(variants.map((variant) => variant.name)));
  const fields = variants.map((variant, i) => variant.fields.map((f, k) => partOf(v, `${i}.${k}`, f.sort)));
  const made = fields.map((args, i) => B.construct(v.sort, i, args));
  const chosen = (i: number): Term => (tag.sort === BOOL ? B.not(tag) : B.is(tag, i));
  return {
    parts: [...(variants.length > 1 ? [tag] : []), ...fields.flat()],
    term: made.slice(0, -1).reduceRight((rest, term, i) => B.ite(chosen(i), term, rest), made.at(-1)!),
  };
}

/** A formula that holds wherever `term` has this outcome. `atom` gives the same for the parts that are not connectives. */
function weaken(
  term: Term,
  holds: boolean,
  open: ReadonlySet<Variable>,
  atom: (term: Term, holds: boolean) => Term,
): Term {
  const done = [new Map<Term, Term>(), new Map<Term, Term>()];
  const visit = (part: Term, outcome: boolean): Term => {
    if (!mentions(part, open)) return outcome ? part : B.not(part);
    const known = done[Number(outcome)]!;
    if (!known.has(part)) known.set(part, through(part, outcome));
    return known.get(part)!;
  };
  const through = (part: Term, outcome: boolean): Term => {
    const [a, b, c] = part.args as [Term, Term, Term];
    if (part.op === "not") return visit(a, !outcome);
    if (part.op === "and" || part.op === "or")
      return ((part.op === "and") === outcome ? B.and : B.or)(...part.args.map((arg) => visit(arg, outcome)));
    if (part.op === "implies") return (outcome ? B.or : B.and)(visit(a, !outcome), visit(b, outcome));
    if (part.op === "ite")
      return B.or(B.and(visit(a, true), visit(b, outcome)), B.and(visit(a, false), visit(c, outcome)));
    if (part.op === "forall" || part.op === "exists")
      return ((part.op === "forall") === outcome ? B.forall : B.exists)(part.bound, visit(a, outcome));
    return atom(part, outcome);
  };
  return visit(term, holds);
}

/** What the literals say about the entry of `table` at `key` alone, as conditions on `entry`. */
export function aboutEntry(
  literals: readonly Term[],
  [table, key, entry]: readonly [Variable, Variable, Variable],
  open: ReadonlySet<Variable>,
): Term[] {
  const atKey = (term: Term): Term => {
    if (!freeIn(term).has(table)) return term;
    if (term.op === "and") return B.and(...term.args.map(atKey));
    if (term.op === "implies") return B.implies(term.args[0]!, atKey(term.args[1]!));
    if (term.op === "not" && term.args[0]!.op === "exists")
      return atKey(B.forall(term.args[0]!.bound, B.not(term.args[0]!.args[0]!)));
    const index = term.op === "forall" ? term.bound.find((v) => v.sort === key.sort) : undefined;
    if (term.op !== "forall" || !index) return term;
    const others = term.bound.filter((v) => v !== index);
    return B.forall(others, substitute(term.args[0]!, new Map([[index, key]])));
  };
  const own = B.select(table, key);
  const named = rewriter((term) => (term === own ? entry : term));
  return literals.flatMap((literal) => literalsOf(weaken(named(atKey(literal)), true, open, () => B.TRUE)));
}

/** What the literals say about the entries of `table` at the keys in the set `filled`. */
export function aboutFilled(
  literals: readonly Term[],
  table: Variable,
  filled: Variable,
  open: ReadonlySet<Variable>,
): Term {
  const atom = (term: Term, holds: boolean): Term => {
    const keys: Term[] = [];
    const seen = new Set<Term>();
    const readsEntries = (part: Term): boolean => {
      if (!mentions(part, open) || seen.has(part)) return true;
      seen.add(part);
      if (part.op === "select" && part.args[0] === table)
        return keys.push(part.args[1]!) > 0 && readsEntries(part.args[1]!);
      return part.op !== "variable" && !isBinder(part) && part.args.every(readsEntries);
    };
    if (!readsEntries(term)) return B.TRUE;
    return B.implies(B.and(...keys.map((key) => B.has(filled, key))), holds ? term : B.not(term));
  };
  return weaken(B.and(...literals), true, open, atom);
}
