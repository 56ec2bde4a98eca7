/** Operators between sorts. None loses a value silently: it is total, or has a domain. */
import * as B from "../../logic/build.js";
import { type Converted, convert, isAbsent, join } from "../../logic/convert.js";
import { containsSort, erase, NAT, type Sort, showSort } from "../../logic/sort.js";
import { type Term, variable } from "../../logic/term.js";
import type { Refusal } from "../../program/diagnostic.js";
import { plain } from "../nodes.js";
import { refuse, textOf } from "../positions.js";
import type { Domain, Operator, Value } from "../tree.js";
import type { ts } from "../typescript.js";
import { gap, gapIs, NO_GAP, same, settled } from "./gaps.js";

function probe(from: Sort, to: Sort): Converted | undefined {
  return convert(variable("probe\\", from), from, to);
}

export function overlaps(from: Sort, to: Sort): boolean {
  return probe(from, to) !== undefined;
}

/** Whether every value of `narrow` is one of `wide`. */
export function includes(wide: Sort, narrow: Sort): boolean {
  return wide === narrow || probe(narrow, wide)?.fits === B.TRUE;
}

export function mismatch(node: ts.Node, actual: Sort, wanted: string): Refusal {
  const message = `\`${textOf(node)}\` is ${showSort(actual)}, where ${wanted} is needed`;
  return refuse("type-error", node, message, "Types are taken as declared, never as narrowed.");
}

/** The least sort that includes all of these. */
export function joinAll(node: ts.Node, sorts: readonly Sort[]): Sort {
  return sorts.reduce((a, b) => {
    const both = join(a, b);
    if (both && includes(erase(both), a) && includes(erase(both), b)) return both;
    const message = `${showSort(a)} and ${showSort(b)} have no values in common`;
    throw refuse("type-error", node, message, "Give both sides the same declared type.");
  });
}

/** `to` must include `from`, as a join does. */
export function widened(term: Term, from: Sort, to: Sort): Term {
  return convert(term, from, erase(to))!.term;
}

export function widening(from: Sort, to: Sort): Operator {
  return plain((term) => widened(term!, from, to), ["whole"]);
}

/** That a value of `from` is one of `to`. Where that is evident it is still listed for a `Nat`, as a claim of the model. */
export function belonging(source: ts.Node, from: Sort, to: Sort): Domain | undefined {
  if (includes(to, from) && !containsSort(to, (part) => part === NAT)) return undefined;
  const lost = (term: Term): Term =>
    B.ite(isAbsent(term, "null"), gap("null"), B.ite(isAbsent(term, "undefined"), gap("undefined"), gap("stray")));
  return {
    reason: "range",
    source,
    evident: includes(to, from),
    text: () => `${textOf(source)} is ${to === NAT ? "not negative" : `a value of ${showSort(to)}`}`,
    holds: ({ term }) => convert(term, from, to)!.fits,
    // A negative number keeps its value, so it leaves no gap.
    gap: ({ term }) => B.ite(convert(term, from, erase(to))!.fits, NO_GAP, lost(term)),
  };
}

export function conversion(source: ts.Node, from: Sort, to: Sort): Operator {
  if (from !== to && !overlaps(from, to)) throw mismatch(source, from, showSort(to));
  return { ...plain((term) => convert(term!, from, to)!.term, ["whole"]), domain: belonging(source, from, to) };
}

/** `===`, after widening both sides. */
export function equality(source: ts.Node, left: Sort, right: Sort): (a: Value, b: Value) => Term {
  const sort = joinAll(source, [left, right]);
  const wide = (value: Value, from: Sort): Value => settled({ ...value, term: widened(value.term, from, sort) });
  return (a, b) => same(wide(a, left), wide(b, right));
}

/** What `??` asks. */
export const IS_ABSENT: Operator = {
  value: ({ term, gap: open }) => B.or(B.not(gapIs(open, "none")), isAbsent(term, "null"), isAbsent(term, "undefined")),
  tests: true,
};
