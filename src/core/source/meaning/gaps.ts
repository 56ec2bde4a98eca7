/**
 * In a formula, JavaScript may have `undefined` or `null` where the sort has neither, as for an entry out of bounds.
 * The term is then unspecified, and the value's gap says what JavaScript has. `stray` is for whatever else is no value
 * of the sort, and for a collection or record with a gap inside. Even a formula may not test a stray value.
 * In code, the side conditions leave no gaps.
 */
import * as B from "../../logic/build.js";
import { absentValue } from "../../logic/convert.js";
import { containsSort, enumOf, hasForm, type Sort } from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import type { Keep, Value } from "../tree.js";

type Gap = "none" | "null" | "undefined" | "stray";

export const GAP: Sort = enumOf(["none", "null", "undefined", "stray"]);

export function gap(which: Gap): Term {
  return B.member(GAP, which);
}

export const NO_GAP: Term = gap("none");

export function whole(term: Term): Value {
  return { term, gap: NO_GAP };
}

export function gapIs(term: Term, which: Gap): Term {
  if (term.op === "ite") return B.overBranches(term, `gap ${which}`, (branch) => gapIs(branch, which));
  return B.is(term, B.variantNamed(GAP, which));
}

export function unless(holds: Term, which: Gap): Term {
  return B.ite(holds, NO_GAP, gap(which));
}

/** The gap that a result has from the arguments that it keeps. */
export function inheritedGap(keeps: readonly Keep[], args: readonly Value[]): Term {
  const spoilt = args.map(({ gap: it }, i) =>
    !keeps[i] ? B.FALSE : ["whole", "part"].includes(keeps[i]) ? gapIs(it, "stray") : B.not(gapIs(it, "none")),
  );
  return B.ite(B.or(...spoilt), gap("stray"), args[keeps.indexOf("whole")]?.gap ?? NO_GAP);
}

/**
 * An unspecified term can fill a gap in a plain array or record. It cannot as a key, which might meet a real one, or
 * where it would say that something is present. So nothing is known of a stray value that has such parts.
 */
export function veiled({ term, gap: open }: Value): Value {
  const tells = containsSort(term.sort, (it) => hasForm(it, "option") || (it.kind === "table" && it.form !== "total"));
  return {
    term: tells && open !== NO_GAP ? B.ite(gapIs(open, "stray"), B.unspecified(term.sort, term), term) : term,
    gap: open,
  };
}

/** Moves `null` and `undefined` from the gap to the term, if its sort has them. */
export function settled(value: Value): Value {
  let { term, gap: open } = value;
  for (const which of open === NO_GAP ? [] : (["null", "undefined"] as const)) {
    const [absent, is] = [absentValue(term.sort, which), gapIs(open, which)];
    if (absent) [term, open] = [B.ite(is, absent, term), B.ite(is, NO_GAP, open)];
  }
  return { term, gap: open };
}

/** `===`, of two values of one sort. */
export function same(a: Value, b: Value): Term {
  const both = (which: Gap): Term => B.and(gapIs(a.gap, which), gapIs(b.gap, which));
  return B.or(B.and(both("none"), B.eq(a.term, b.term)), both("null"), both("undefined"));
}
