/** One step against one other thread's claims: `interference` for invariants, and the paper's `other` for abstractions. */
import { belongsToThread, type Step, type Transition } from "../../automaton/automaton.js";
import { implies, isOneOf } from "../../logic/build.js";
import { substituter } from "../../logic/substitute.js";
import { mentions, type Term, type Variable } from "../../logic/term.js";
import { type Assertion, columnOf } from "../../program/program.js";
import {
  describe,
  distinctThreads,
  invariantsAfter,
  invariantsAt,
  labelOf,
  peers,
  simulationAt,
  taken,
} from "../hypotheses.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, otherOf, type Views } from "../views.js";
import { about } from "./step.js";

interface Disturbance {
  readonly show: Formula[];
  readonly changes: ReadonlyMap<Variable, Term>;
  /** The other thread's `assertions` before the step, or after it. */
  held(role: string, assertions: readonly Assertion[], pc: Variable, after?: boolean): Formula[];
}

/** Up to this many assertions of one formula stay apart, so that a failure names the very line. */
const FEW = 8;
const joins = new WeakMap<readonly Assertion[], readonly Assertion[]>();

/** One formula that is asserted at many labels, a line each, as one assertion at all of them. */
function joined(assertions: readonly Assertion[]): readonly Assertion[] {
  if (joins.has(assertions)) return joins.get(assertions)!;
  const groups = new Map<Term, Assertion[]>();
  for (const each of assertions) if (each.labels) groups.set(each.term, [...(groups.get(each.term) ?? []), each]);
  const result = assertions.flatMap((each) => {
    const group = each.labels ? groups.get(each.term)! : [];
    if (group.length <= FEW) return [each];
    return each === group[0] ? [{ ...each, labels: new Set(group.flatMap((a) => [...a.labels!])) }] : [];
  });
  joins.set(assertions, result);
  return result;
}

/** The other thread's `claims` that the step can change at all. `context` is what else is known of that thread. */
function disturbance(
  views: Views,
  step: Step,
  transition: Transition,
  role: string,
  stated: readonly Assertion[],
  context: readonly Assertion[],
): Disturbance | undefined {
  const claims = joined(stated);
  const { pc } = views.automaton;
  const own = views.after(step, transition);
  const moved = new Set([...own.keys()].filter((v) => !views.locals.includes(v)));
  for (const local of views.locals)
    if (transition.gstep.has(columnOf(local)) || transition.astep.has(columnOf(local))) moved.add(local);
  const exposed =
    moved.size === 0 ? [] : claims.filter((claim) => claim.labels && (moved.has(pc) || mentions(claim.term, moved)));
  if (exposed.length === 0) return undefined;

  const labels = new Set(exposed.flatMap((claim) => [...claim.labels!]));
  const relevant = (assertion: Assertion): boolean =>
    moved.has(pc) || [...(assertion.labels ?? [])].some((label) => labels.has(label));
  const label = views.otherLabel([...claims, ...joined(context)].filter(relevant), step);
  const values = views.ofOtherAfter(step, transition, label);
  const [before, after] = [substituter(views.ofOther(label)), substituter(values)];
  const held = (name: string, assertions: readonly Assertion[], at: Variable, put: (term: Term) => Term): Formula[] =>
    joined(assertions)
      .filter((a) => a.labels && (at !== pc || relevant(a)))
      .map((a) => tagged(name, [a], (term) => implies(isOneOf(put(at), a.labels!), put(term)))[0]!);
  const others = views.locals
    .filter((local) => moved.has(local))
    .map((local) => [otherOf(local), values.get(local)!] as const);
  return {
    show: held(`other.${role}`, exposed, pc, after),
    changes: new Map([...own, ...others]),
    held: (name, assertions, at, later) => held(name, assertions, at, later ? after : before),
  };
}

/** Without a rely, and for a crash in any case, each step is checked against the invariants of another thread. */
export function interference(views: Views, step: Step, transition: Transition): Statement | undefined {
  const { invariants, pc } = views.automaton;
  const other = disturbance(views, step, transition, "invariant", invariants, []);
  return (
    other && {
      ...about(views, step, transition),
      name: `interference-${transition.name}`,
      kind: "interference",
      risk: `${describe(step, transition)} may break an invariant of ${belongsToThread(step) ? "another" : "a"} thread`,
      changes: other.changes,
      assume: [
        ...invariantsAt(views, labelOf(step)),
        ...distinctThreads(step),
        ...other.held("other.invariant", invariants, pc),
        ...taken(step, transition),
      ],
      show: other.show,
      reserve: () => [...invariantsAfter(views, step, transition), ...peers(views, belongsToThread(step), false)],
    }
  );
}

/** A step, with its abstract steps, keeps another thread's abstraction. It may assume what `same` shows. */
export function other(views: Views, step: Step, transition: Transition): Statement | undefined {
  const { invariants, abstractions, pc } = views.automaton;
  const specification = views.specification!;
  const it = disturbance(views, step, transition, "abstraction", abstractions, invariants);
  return (
    it && {
      ...about(views, step, transition),
      name: `other-${transition.name}`,
      kind: "other",
      risk: `${describe(step, transition)} may break the abstraction of ${belongsToThread(step) ? "another" : "a"} thread`,
      changes: it.changes,
      assume: [
        ...invariantsAt(views, labelOf(step)),
        ...simulationAt(views, labelOf(step)),
        ...distinctThreads(step),
        ...it.held("other.invariant", invariants, pc),
        ...it.held(`other.${specification.name}.invariant`, specification.invariants, specification.pc),
        ...it.held("other.abstraction", abstractions, pc),
        ...taken(step, transition),
        ...tagged(
          "same",
          [...step.facts, ...step.checks].filter((claim) => claim.abstract),
        ),
        ...tagged("same", globalOf(abstractions), substituter(views.after(step, transition))),
      ],
      show: it.show,
      reserve: () => [
        ...invariantsAfter(views, step, transition),
        ...it.held("other.invariant.after", invariants, pc, true),
        ...peers(views, belongsToThread(step), true),
      ],
    }
  );
}
