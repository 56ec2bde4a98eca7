/**
 * An SMT value can hold more than the value that it stands for: the entries of a list beyond its length, and those of a
 * table at what is no key. Such a sort is loose. Nothing that is encoded may depend on that surplus.
 */
import * as B from "../logic/build.js";
import { containsSort, erase, INT, NAT, type Sort, type TableSort } from "../logic/sort.js";
import { replacing } from "../logic/substitute.js";
import type { Binder, Term, Variable } from "../logic/term.js";
import { mayBeInfinite } from "./finiteness.js";

export function isLoose(sort: Sort): boolean {
  const lacksKeys = ({ form, index }: TableSort): boolean =>
    form === "total" && (erase(index) !== index || containsSort(index, mayBeInfinite));
  return containsSort(sort, (part) => part.kind === "list" || (part.kind === "table" && lacksKeys(part)));
}

/** The function that reads a list without testing the bounds. No identifier has a hyphen. */
export const STORED = "stored-item";

/**
 * A quantifier's body, in which `xs[i]` does not repeat the test `i < xs.length` that the body starts with. If that
 * test fails, it alone decides the body, so the value is the same for every `Nat`.
 */
export function withoutRepeatedBounds(op: Binder["op"], bound: readonly Variable[], body: Term): Term {
  const tests = op === "exists" ? body : body.op === "implies" ? body.args[0]! : B.TRUE;
  const reads = B.conjuncts(tests).flatMap(({ op: test, args: [i, size] }): [Term, Term][] => {
    if (test !== "lt" || size!.op !== "length" || !bound.some((v) => v === i && v.declared === NAT)) return [];
    const [items, read] = [size!.args[0]!, B.at(size!.args[0]!, i!)];
    const stored = B.apply({ name: STORED, parameters: [items.sort, INT], result: read.sort }, [items, i!]);
    return read.op === "at" && read.args[0] === items && read.args[1] === i ? [[read, stored]] : [];
  });
  return reads.length === 0 ? body : replacing(new Map(reads))(body);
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
