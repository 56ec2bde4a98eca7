/** What a thread would do in a loop if no other thread ran. */
import * as B from "../../../core/logic/build.js";
import { BOOL } from "../../../core/logic/sort.js";
import { assuming } from "../../../core/logic/substitute.js";
import { mentions, type Term, type Variable } from "../../../core/logic/term.js";
import { type Edge, type Loop, writtenBy } from "./loops.js";
import { openSubterms } from "./measures.js";

const MAX_SPLITS = 4;

/** A formula that this one implies, and that mentions none of the `unknown` variables. */
function weakened(formula: Term, unknown: ReadonlySet<Variable>): Term {
  const done = new Map<string, Term>();
  const visit = (term: Term, holds: boolean, splits: number): Term => {
    if (!mentions(term, unknown)) return holds ? term : B.not(term);
    const key = `${term.id} ${holds}`;
    if (!done.has(key)) done.set(key, apart(term, holds, splits));
    return done.get(key)!;
  };
  const apart = (term: Term, holds: boolean, splits: number): Term => {
    const [a, b] = term.args;
    if (term.op === "not") return visit(a!, !holds, splits);
    if (term.op === "implies") return visit(B.or(B.not(a!), b!), holds, splits);
    if (term.op === "and" || term.op === "or")
      return ((term.op === "and") === holds ? B.and : B.or)(...term.args.map((it) => visit(it, holds, splits)));
    const test = [...openSubterms(term)].find((it) => it.op === "ite" && it.args[0]!.sort === BOOL)?.args[0];
    if (!test || splits >= MAX_SPLITS) return B.TRUE;
    const side = (it: Term): Term => B.and(visit(it, true, splits + 1), visit(assuming([it])(term), holds, splits + 1));
    return B.or(side(test), side(B.not(test)));
  };
  return visit(formula, true, 0);
}

export interface Setting {
  /** That an edge is taken and achieves nothing. */
  readonly idles: (edge: Edge) => Term;
  /** What the answer may not depend on. */
  readonly unknown: ReadonlySet<Variable>;
}

/** For each label of a loop, that a thread there may next reach the head idly, in a state that meets `goal`. */
export function comingRound(loop: Loop, goal: Term, { idles, unknown }: Setting): Map<string, Term> {
  const coming = new Map<string, Term>();
  for (const group of loop.round.groups) {
    const inner = loop.inner.find(({ labels }) => labels.has(group[0]!));
    const onward = loop.edges.filter((edge) => group.includes(edge.from) && !inner?.edges.includes(edge));
    const ways = onward.map((edge) => {
      const [taken, later] = [idles(edge), edge.after(edge.to === loop.head ? goal : coming.get(edge.to)!)];
      return B.and(taken, assuming([taken])(later));
    });
    const some = weakened(B.or(...ways), inner ? new Set([...unknown, ...writtenBy(inner.edges)]) : unknown);
    for (const label of group) coming.set(label, some);
  }
  return coming;
}
