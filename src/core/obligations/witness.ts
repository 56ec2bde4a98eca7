/** Goals of the form "there are values such that …", made as easy as the goals themselves allow. */
import { and, conjuncts, exists, forall, tabulate } from "../logic/build.js";
import { inRange } from "../logic/range.js";
import { substitute } from "../logic/substitute.js";
import { freeIn, mentions, type Term, twinOf, type Variable } from "../logic/term.js";
import type { Formula } from "./obligation.js";

/** Quantifies over variables that stand for state elsewhere, under names of their own. */
export function closeOver(variables: readonly Variable[], body: Term, quantifier: typeof forall = forall): Term {
  const bound = new Map(
    variables.filter((v) => freeIn(body).has(v)).map((v) => [v, twinOf(v, "bound", `some.${v.short}`)]),
  );
  return quantifier([...bound.values()], substitute(body, bound));
}

/** The value that a goal dictates for a variable: by `v === e`, or for a total table by `forall k. v[k] === e`. */
function dictated(v: Variable, goal: Term): Term | undefined {
  const [key] = goal.op === "forall" && goal.bound.length === 1 ? goal.bound : [];
  const equation = key ? goal.args[0]! : goal;
  if (equation.op !== "eq") return undefined;
  for (const [side, value] of [equation.args, equation.args.toReversed()] as [Term, Term][]) {
    if (freeIn(value).has(v)) continue;
    if (!key && side === v) return value;
    const total =
      v.sort.kind === "table" && v.sort.form === "total" && v.sort.index === key?.declared ? v.sort : undefined;
    if (total && side.op === "select" && side.args[0] === v && side.args[1] === key)
      return tabulate(total, key!, value);
  }
  return undefined;
}

/**
 * Goals that together imply that some values of `variables` meet all of `goals`. A value that a goal dictates is put
 * in; only goals that still mention an open variable go under a quantifier.
 */
export function someValues(variables: readonly Variable[], goals: readonly Formula[]): Formula[] {
  let open = variables;
  let rest = goals;
  for (const v of variables) {
    const [found] = rest.flatMap((source) =>
      conjuncts(source.term)
        .flatMap((part) => dictated(v, part) ?? [])
        .map((value) => ({ source, value })),
    );
    if (!found) continue;
    const { source, value } = found;
    open = open.filter((other) => other !== v);
    rest = [
      ...rest.map((goal) => ({ ...goal, term: substitute(goal.term, new Map([[v, value]])) })),
      { ...source, term: inRange(value, v.declared) },
    ];
  }
  const bound = rest.filter((goal) => mentions(goal.term, new Set(open)));
  const free = rest.filter((goal) => !bound.includes(goal));
  if (bound.length === 0) return free;
  const text = `some choice meets: ${[...new Set(bound.map((goal) => goal.text))].join("; ")}`;
  return [...free, { ...bound[0]!, text, term: closeOver(open, and(...bound.map((goal) => goal.term)), exists) }];
}
