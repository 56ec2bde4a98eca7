/** Making statements: temporaries, side conditions, and folding statements into terms. */
import * as B from "../../logic/build.js";
import type { Sort } from "../../logic/sort.js";
import { freeIn, type Term, type Variable, variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import type { Check, Lemma, Passage, Statement } from "../../program/program.js";
import { MAX_STATEMENTS } from "../limits.js";
import { gapIs, inheritedGap, NO_GAP, settled, veiled } from "../meaning/gaps.js";
import { claimAt, placeOf, refuse, textOf } from "../positions.js";
import type { Reader } from "../reader.js";
import type { Domain, Holder, Local, Operator, TypedLemma, Value } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Unit } from "../unit.js";

/** What the lowering of one model has made so far. */
export class Lowering {
  /** The value of each constant, and of each `Local` where it was last bound. */
  readonly values = new Map<Holder, Value>();
  /** The variables that never change while something can mention them. State, and `self`, are never among them. */
  readonly fixed: Set<Variable>;
  readonly objects: Variable[] = [];
  readonly lemmas = new Map<TypedLemma, Lemma>();
  temporaries = 0;
  /** How many partial operations have left a gap. */
  gaps = 0;

  constructor(readonly reader: Reader) {
    this.fixed = new Set(reader.rigid.values());
  }
}

export interface Target {
  readonly lowering: Lowering;
  readonly unit: Unit;
  readonly out: Statement[];
  /** Whether side conditions are obligations, as in code. Otherwise they leave gaps. This is all that sets a formula apart. */
  readonly checked: boolean;
  /** The number of binders around. */
  readonly depth: number;
  readonly passages: Passage[];
  /** Gives the reference for `new` in the value of a constant. */
  readonly object?: (sort: Sort) => Term;
}

export function temporary({ lowering }: Target, source: ts.Node, sort: Sort, short: string): Variable {
  if (++lowering.temporaries > MAX_STATEMENTS) {
    const message = `the model has more than ${MAX_STATEMENTS} statements once its calls are expanded`;
    throw refuse("limit", source, message, "Look for definitions that each call the next one several times.");
  }
  return variable(`${short}\\t${lowering.temporaries}`, sort, short);
}

/** Binds a `Local` to a variable for a quantifier. Equal formulas get equal variables. */
export function binder({ lowering, depth }: Target, local: Local): Variable {
  const made = variable(`${local.name}\\d${depth}`, local.sort, local.name);
  lowering.fixed.add(made);
  lowering.values.set(local, { term: made, gap: NO_GAP });
  return made;
}

export function assign(to: Target, source: ts.Node, target: Variable, value: Term): void {
  to.out.push({ kind: "assign", target, value, place: placeOf(source) });
}

/** A value as it is now, whatever is assigned later, and from whichever viewpoint it is seen. */
export function hold(to: Target, source: ts.Node, value: Value, short = "value"): Value {
  const { fixed } = to.lowering;
  const held = (term: Term): Term => {
    if ([...freeIn(term)].every((v) => fixed.has(v))) return term;
    const made = temporary(to, source, term.sort, short);
    assign(to, source, made, term);
    fixed.add(made);
    return made;
  };
  return { term: held(value.term), gap: held(value.gap) };
}

/** The statements that `fill` makes, apart from those around. */
export function collect(to: Target, fill: (inner: Target) => unknown): Statement[] {
  const inner: Target = { ...to, out: [] };
  fill(inner);
  return inner.out;
}

export function demand(to: Target, check: Check): void {
  to.out.push({ kind: "check", check });
}

/** Makes a side condition of a domain, or else gives the gap that it leaves. */
export function gapOutside(to: Target, domain: Domain | undefined, args: readonly Value[]): Term {
  if (domain?.holds && (to.checked || domain.always))
    demand(to, { ...claimAt(domain.source, domain.holds(...args), domain.text()), reason: domain.reason });
  const gap = (!to.checked && domain?.gap?.(...args)) || NO_GAP;
  if (gap !== NO_GAP) to.lowering.gaps++;
  return gap;
}

/** A side condition that holds of formulas too: without it, there is no telling what JavaScript would give. */
export function insist(to: Target, source: ts.Node, term: Term, what: string): void {
  if (term !== B.TRUE) demand(to, { ...claimAt(source, term, `${textOf(source)} ${what}`), reason: "present" });
}

/** Code has no gaps, so a value that may have one enters it under a side condition. */
export function entering(to: Target, source: ts.Node, value: Value): Value {
  if (!to.checked) return value;
  insist(to, source, gapIs(value.gap, "none"), "has a value");
  return { term: value.term, gap: NO_GAP };
}

export function applied(
  to: Target,
  source: ts.Node,
  operator: Operator,
  args: readonly Value[],
  outside: Term = gapOutside(to, operator.domain, args),
): Value {
  if (operator.tests)
    insist(to, source, B.not(B.or(...args.map((arg) => gapIs(arg.gap, "stray")))), "is about values of their types");
  const made = operator.value(...args);
  const { term, gap } = "gap" in made ? made : { term: made, gap: inheritedGap(operator.keeps ?? [], args) };
  return settled(veiled({ term, gap: outside === NO_GAP ? gap : B.ite(gapIs(gap, "none"), outside, gap) }));
}

export interface Folded extends Value {
  readonly checks: readonly Check[];
  readonly run: Run;
}

/** What a computation that changes nothing around it gives, and its side conditions, as terms. */
export function fold(to: Target, compute: (inner: Target) => Value): Folded {
  const inner: Target = { ...to, out: [] };
  const { term, gap } = compute(inner);
  const run = new Run();
  const end = run.block(inner.out, emptyState())!;
  const checks = run.checks.map(({ term, text, place, reason }) => ({
    term,
    text,
    place,
    reason: reason as Check["reason"],
  }));
  return { term: run.value(term, end), gap: run.value(gap, end), checks, run };
}
