import { BOOL, INT, NAT } from "../sort.js";
import { boundVariable, internTerm, type Term } from "../term.js";
import { lt, offsetOf } from "./arithmetic.js";
import { forall } from "./binders.js";
import { and, bool, expectSort, FALSE, implies, not, overBranches, TRUE } from "./boolean.js";
import { at, length, select } from "./collections.js";
import { branchesConstruct, field, is } from "./data.js";

/** Equality of contents. */
export function eq(a: Term, b: Term): Term {
  expectSort(b, a.sort);
  if (a === b) return TRUE;
  if (a.sort === BOOL && a.op === "literal") return a.value ? b : not(b);
  if (a.sort === BOOL && b.op === "literal") return b.value ? a : not(a);
  if (a.sort === INT) {
    const [[p, x], [q, y]] = [offsetOf(a), offsetOf(b)];
    if (p === q) return bool(x === y);
  }
  if (a.op === "element" && b.op === "element") return FALSE;
  const decided = a.op === "construct" ? againstConstructor(b, a) : againstConstructor(a, b);
  if (decided) return decided;
  if ((a.pointwise || b.pointwise) && (a.sort.kind === "table" || a.sort.kind === "list")) return eqPointwise(a, b);
  return internTerm({ op: "eq", sort: BOOL, args: [a, b] });
}

function againstConstructor(term: Term, made: Term): Term | undefined {
  if (made.op !== "construct") return undefined;
  if (made.args.length === 0 || term.op === "construct" || made.pointwise) {
    const same = is(term, made.variant);
    return same === FALSE ? same : and(same, ...made.args.map((arg, i) => eq(field(term, made.variant, i), arg)));
  }
  return branchesConstruct(term) ? overBranches(term, `eq ${made.id}`, (branch) => eq(branch, made)) : undefined;
}

/** Equality of two tables or lists, spelled out entry by entry. */
export function eqPointwise(a: Term, b: Term): Term {
  if (a.sort.kind === "table") {
    const key = boundVariable("k", a.sort.index, [a, b]);
    return forall([key], eq(select(a, key), select(b, key)));
  }
  const i = boundVariable("i", NAT, [a, b]);
  return and(eq(length(a), length(b)), forall([i], implies(lt(i, length(a)), eq(at(a, i), at(b, i)))));
}
