/** What the obligations of a step may assume: the paper's `Prec`. */
import {
  type Automaton,
  belongsToThread,
  type Effect,
  type Fact,
  type Step,
  type StepCheck,
  type Transition,
} from "../automaton/automaton.js";
import { and, eq, forall, implies, member, not } from "../logic/build.js";
import { substituter } from "../logic/substitute.js";
import { freeIn, mentions, type Term } from "../logic/term.js";
import { type Assertion, type Claim, IDLE, type Lemma, SELF } from "../program/program.js";
import { type Formula, tagged } from "./obligation.js";
import { globalOf, localAt, OTHER, underLabel, type Views } from "./views.js";

export function ambientLemmas(lemmas: readonly Lemma[]): Formula[] {
  return lemmas
    .filter((lemma) => lemma.ambient)
    .flatMap((lemma) => tagged("lemma", lemma.claims, (term) => forall(lemma.parameters, term)));
}

/** What holds in every state, reachable or not. */
export function background({ theory, automaton, specification }: Views): Formula[] {
  return [...tagged("axiom", theory.axioms), ...ambientLemmas([...(specification?.lemmas ?? []), ...automaton.lemmas])];
}

function holdingAt(assertions: readonly Assertion[], label: string | undefined): Assertion[] {
  return [...globalOf(assertions), ...(label === undefined ? [] : localAt(assertions, label))];
}

/** The label of the thread that takes a step, if one does. */
export function labelOf(step: Step): string | undefined {
  return belongsToThread(step) ? step.from : undefined;
}

/** The global invariant and, given its label, a thread's assertions. */
export function invariantsAt(views: Views, label: string | undefined): Formula[] {
  const { invariants, pc, labels, file } = views.automaton;
  const formulas = [...background(views), ...tagged("invariant", holdingAt(invariants, label))];
  if (label === undefined || !(views.observed.includes(pc) || views.mentionsLabel)) return formulas;
  const place = labels.find(({ name }) => name === label)?.place ?? { file, line: 1, column: 1 };
  return [
    ...formulas,
    { role: "label", term: eq(pc, member(pc.sort, label)), text: `the thread is at ${label}`, place },
  ];
}

/** The simulation relation and the specification's own invariants. */
export function simulationAt({ automaton, specification }: Views, label: string | undefined): Formula[] {
  const { invariants, pc, name } = specification!;
  return [
    ...tagged(`${name}.invariant`, [
      ...globalOf(invariants),
      ...(label === undefined ? [] : underLabel(invariants, pc)),
    ]),
    ...tagged("abstraction", holdingAt(automaton.abstractions, label)),
  ];
}

/** That the step is taken. Its side conditions have their own obligation, and so may be assumed. */
export function taken(step: Step, effect: Effect): Formula[] {
  const pre = { role: "pre", term: effect.pre, place: step.place, text: "" };
  return [
    pre,
    ...tagged(
      "fact",
      step.facts.filter((fact) => !fact.abstract),
    ),
    ...tagged(
      "checked",
      // That a choice had a witness follows from the choice, and would give the solver a second one to reason about.
      step.checks.filter((check) => !check.abstract && check.reason !== "witness"),
    ),
  ];
}

export function distinctThreads(step: Step): Formula[] {
  return belongsToThread(step)
    ? [{ role: "threads", term: not(eq(OTHER, SELF)), text: "other !== self", place: step.place }]
    : [];
}

/**
 * Goals that may each assume the facts before them, and no later ones: a choice's condition must not help to show
 * that there was something to choose. `finals` come after all facts.
 */
export function inOrder(
  facts: readonly Fact[],
  usable: (fact: Fact) => boolean,
  checks: readonly StepCheck[],
  finals: readonly Formula[] = [],
): { assume: Formula[]; show: Formula[] } {
  const first = Math.min(facts.length, ...checks.map((check) => check.after));
  const under = (count: number, goal: Formula): Formula => ({
    ...goal,
    term: implies(
      and(
        ...facts
          .slice(first, count)
          .filter(usable)
          .map((f) => f.term),
      ),
      goal.term,
    ),
  });
  return {
    assume: tagged("fact", facts.slice(0, first).filter(usable)),
    show: [
      ...checks.map((check) => under(check.after, tagged(check.reason, [check])[0]!)),
      ...finals.map((goal) => under(facts.length, goal)),
    ],
  };
}

function perThread(automaton: Automaton, assertions: readonly Assertion[]): Claim[] {
  return underLabel(assertions, automaton.pc);
}

/** The assertions of the threads that do not act; with `simulation`, also their part of the simulation relation. */
export function peers(views: Views, butSelf: boolean, simulation: boolean): Formula[] {
  const { automaton, specification } = views;
  const own = [...automaton.invariants, ...(simulation ? automaton.abstractions : [])];
  const abstract = simulation ? specification!.invariants : [];
  // If nothing looks at them and an idle thread says nothing of shared state, all of them might as well be idle.
  const locals = new Set([SELF, ...views.locals]);
  const speaksOfShared = (claim: Claim): boolean => [...freeIn(claim.term)].some((v) => !locals.has(v));
  const idle = [...localAt(own, IDLE), ...abstract.filter((a) => a.labels)];
  if (
    views.observed.length === 0 &&
    !idle.some((claim) => speaksOfShared(claim) || mentions(claim.term, new Set([SELF])))
  )
    return [];
  const claims = [...perThread(automaton, own), ...(specification ? perThread(specification, abstract) : [])];
  return tagged("others", views.ofEveryThread(claims, butSelf));
}

/** The invariants after a step, which that step's other obligations prove. */
export function invariantsAfter(views: Views, step: Step, transition: Transition): Formula[] {
  const put: (term: Term) => Term = substituter(views.after(step, transition));
  return tagged(
    "invariant.after",
    holdingAt(views.automaton.invariants, belongsToThread(step) ? transition.to : undefined),
    put,
  );
}

/** "the step R2 → R3", "the action doRead", … */
export function describe(step: Step, transition?: Transition): string {
  if (step.kind === "crash") return "a crash";
  if (step.kind === "action" || step.kind === "system")
    return `the ${step.kind === "action" ? "action" : "system step"} ${step.name}`;
  if (step.kind === "call") return `the call of ${step.routine}`;
  return transition
    ? `the step ${step.from} → ${transition.events[0]?.name ?? transition.to}`
    : `the step at ${step.from}`;
}
