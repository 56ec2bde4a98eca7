/** Properties of every part of a value: above all, that it lies in the range of its declared sort. */
import { and, at, field, forall, has, implies, is, le, length, lt, select, TRUE, ZERO } from "./build.js";
import { containsSort, erase, NAT, type Sort } from "./sort.js";
import { boundVariable, type Term } from "./term.js";

/** That `holds` is true of each field that a value has, if it has any. */
export function everyField(term: Term, holds: (part: Term, sort: Sort) => Term, sort: Sort = term.sort): Term {
  if (sort.kind !== "data") return TRUE;
  const variants = sort.variants.map(({ fields }, v) =>
    implies(is(term, v), and(...fields.map((f, i) => holds(field(term, v, i), f.sort)))),
  );
  return and(...variants);
}

/** That `holds` is true of each part of `term` whose declared sort is `wanted`. */
export function everyPart(term: Term, sort: Sort, wanted: (sort: Sort) => boolean, holds: (part: Term) => Term): Term {
  const visit = (part: Term, declared: Sort): Term => {
    if (wanted(declared)) return holds(part);
    if (!containsSort(declared, wanted)) return TRUE;
    if (declared.kind === "list") {
      const i = boundVariable("i", NAT, [part]);
      return forall([i], implies(lt(i, length(part)), visit(at(part, i), declared.item)));
    }
    if (declared.kind === "table") {
      const total = declared.form === "total";
      const key = boundVariable("k", total ? declared.index : erase(declared.index), [part]);
      const keyFits = total ? TRUE : implies(has(part, key), visit(key, declared.index));
      return forall([key], and(keyFits, visit(select(part, key), declared.entry)));
    }
    return everyField(part, visit, declared);
  };
  return visit(term, sort);
}

/** That every `Nat` in a value of the declared sort is not negative. */
export function inRange(term: Term, declared: Sort): Term {
  if (erase(declared) === declared) return TRUE;
  return everyPart(
    term,
    declared,
    (sort) => sort === NAT,
    (n) => le(ZERO, n),
  );
}
