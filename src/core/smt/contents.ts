/**
 * An SMT value can hold more than the value that it stands for: the entries of a list beyond its length, and those of a
 * table at what is no key. Such a sort is loose. Nothing that is encoded may depend on that surplus.
 */
import * as B from "../logic/build.js";
import { containsSort, erase, type Sort, type TableSort } from "../logic/sort.js";
import type { Term } from "../logic/term.js";
import { mayBeInfinite } from "./finiteness.js";

export function isLoose(sort: Sort): boolean {
  const lacksKeys = ({ form, index }: TableSort): boolean =>
    form === "total" && (erase(index) !== index || containsSort(index, mayBeInfinite));
  return containsSort(sort, (part) => part.kind === "list" || (part.kind === "table" && lacksKeys(part)));
}

/** Equality one level down, which is how a loose sort is compared. */
export function equalContents(a: Term, b: Term): Term {
  if (a.sort.kind !== "data") return B.eqPointwise(a, b);
  return B.or(
    ...a.sort.variants.map(({ fields }, v) =>
      B.and(B.is(a, v), B.is(b, v), ...fields.map((_, i) => B.eq(B.field(a, v, i), B.field(b, v, i)))),
    ),
  );
}
