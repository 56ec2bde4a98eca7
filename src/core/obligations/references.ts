/**
 * References never run out, which no solver knows. An assumption about all of them could leave none for `new`, and so
 * end runs silently. Each quantifier over references therefore also gets its instance at a new one: one that equals no
 * other value and is in no set or map. A model of the result, however small, is still one with any number of new
 * references added.
 */
import * as B from "../logic/build.js";
import { isSetOrMap } from "../logic/finite.js";
import { containsSort, type Sort } from "../logic/sort.js";
import { fieldVariables, rebuild, rewriter, substitute, unfolder } from "../logic/substitute.js";
import {
  boundVariable,
  freeIn,
  isBinder,
  mentions,
  subterms,
  type Term,
  twinOf,
  type Variable,
} from "../logic/term.js";
import { refusal } from "../program/diagnostic.js";
import type { Claim } from "../program/program.js";

function holdsReferences(sort: Sort): boolean {
  return containsSort(sort, (part) => part.kind === "opaque" && part.heap);
}

/** Whether a term looks at all entries of a total table whose keys are references. */
function takesWholeTable({ op, args }: Term): boolean {
  const whole = op === "eq" || op === "apply" ? args : op === "select" || op === "store" ? [args[1]!] : [];
  const isKeyed = (sort: Sort): boolean =>
    sort.kind === "table" && sort.form === "total" && holdsReferences(sort.index);
  return whole.some((arg) => containsSort(arg.sort, isKeyed));
}

/** What `body` says if `fresh` holds a new reference. In total tables and functions, that is like `spare`, if given. */
function whereNew(body: Term, fresh: Variable, spare: Term | undefined): Term {
  const inner = new Set([fresh, ...[...subterms([body])].flatMap((term) => (isBinder(term) ? term.bound : []))]);
  const isNew = (term: Term): boolean => term === fresh || (term.op === "construct" && term.args.some(isNew));
  const asSpare = (term: Term): Term => (isNew(term) ? substitute(term, new Map([[fresh, spare!]])) : term);
  return rewriter((term) => {
    const [a, b] = term.args as [Term, Term];
    if (term.op === "eq" && ((isNew(a) && !mentions(b, inner)) || (isNew(b) && !mentions(a, inner)))) return B.FALSE;
    const isLookup = term.op === "select" && isNew(b) && !mentions(a, inner);
    if (isLookup && isSetOrMap(a.sort)) return B.select(B.emptyTable(a.sort), b);
    const isAlike = spare && (isLookup || term.op === "apply") && !holdsReferences(term.sort);
    return isAlike ? rebuild(term, term.args.map(asSpare)) : term;
  })(body);
}

/** @throws {Refusal} if what the assumption says of a new reference cannot be told. */
export function withEndlessReferences({ term: stated, place }: Claim): Term {
  if (![...subterms([stated])].some((part) => holdsReferences(part.sort))) return stated;
  const refused = (): Error =>
    refusal(
      "unsupported",
      place,
      "this assumption about all references, allocated or not, could leave none for `new`",
      "Give the table its initial value, or use a field or a `Map`.",
    );
  const quantified = (op: "forall" | "exists", v: Variable, body: Term): Term => {
    const whole = B[op]([v], body);
    const sort = v.declared;
    if (!holdsReferences(sort) || whole === body) return whole;
    const join = op === "forall" ? B.and : B.or;
    const at = (value: Term): Term => substitute(body, new Map([[v, value]]));
    if (sort.kind === "data")
      return join(
        ...sort.variants.map(({ fields }, variant) => {
          const parts = fieldVariables("", fields, [body, v]);
          return parts.reduceRight((rest, part) => quantified(op, part, rest), at(B.construct(sort, variant, parts)));
        }),
      );
    const fresh = twinOf(v, "new");
    // One spare reference cannot be new beside each value of an enclosing quantifier.
    const hasSpare = sort.kind === "opaque" && [...freeIn(whole)].every((free) => freeIn(stated).has(free));
    const instance = whereNew(at(fresh), fresh, hasSpare ? twinOf(boundVariable("spare", sort), "new") : undefined);
    if (freeIn(instance).has(fresh)) throw refused();
    return join(whole, instance);
  };
  return rewriter((term) => {
    if (takesWholeTable(term)) throw refused();
    const { op } = term;
    if (!isBinder(term) || (op !== "forall" && op !== "exists")) return term;
    return term.bound.reduceRight((body, v) => quantified(op, v, body), term.args[0]!);
  })(unfolder()(stated));
}
