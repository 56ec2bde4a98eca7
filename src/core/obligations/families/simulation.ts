/** Forward simulation: its initial condition, the paper's `same`, and that a library can be called as specified. */
import { belongsToThread, type Step, type Transition, variablesOf } from "../../automaton/automaton.js";
import { and, implies, member } from "../../logic/build.js";
import { convert } from "../../logic/convert.js";
import { substituter } from "../../logic/substitute.js";
import { freeInAll, mentions, type Term, type Variable } from "../../logic/term.js";
import { columnOf, IDLE, oldOf, SELF } from "../../program/program.js";
import {
  background,
  describe,
  inOrder,
  invariantsAfter,
  invariantsAt,
  labelOf,
  peers,
  simulationAt,
  taken,
} from "../hypotheses.js";
import { initialState } from "../initial.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, type Views } from "../views.js";
import { closeOver, someValues } from "../witness.js";
import { initially } from "./start.js";
import { about } from "./step.js";

/** Every initial state has an abstract one. Its shared part is chosen once; then each thread chooses its own. */
export function simulationInit(views: Views): Statement {
  const { automaton } = views;
  const specification = views.specification!;
  const related = freeInAll(
    [...globalOf(automaton.abstractions), ...localAt(automaton.abstractions, IDLE)].map((a) => a.term),
  );
  const concrete = initialState(automaton, views.observed);
  const abstract = initialState(
    specification,
    views.observed.filter((local) => related.has(columnOf(local))),
  );
  const changes = new Map([...concrete.values, ...abstract.values]);
  const put = substituter(changes);
  // Which references are allocated is of no account, so any will do.
  const fresh = new Set(
    specification.start.choices.filter((choice) => choice.origin === "fresh").map((choice) => choice.variable),
  );
  const shared = [
    ...specification.start.choices.map((choice) => choice.variable).filter((v) => !fresh.has(v)),
    ...abstract.tables,
  ];
  const [given, wanted] = [true, false].map((isFresh) =>
    specification.start.facts.filter((fact) => fresh.has(fact.about!) === isFresh),
  );
  const ofThread = someValues(abstract.threadChoices, [
    ...tagged("choice", abstract.threadFacts),
    ...tagged("abstraction", localAt(automaton.abstractions, IDLE), put),
  ]);
  const perThread = [SELF, ...concrete.threadChoices, ...views.locals];
  const ofEachThread = (term: Term): Term =>
    mentions(term, new Set(shared))
      ? closeOver(perThread, implies(and(...concrete.threadFacts.map((fact) => fact.term)), term))
      : term;
  return {
    name: "simulation-init",
    kind: "simulation-init",
    place: automaton.refinement!.place,
    risk: `an initial state may have no matching initial state of ${specification.name}`,
    to: IDLE,
    changes,
    assume: [...background(views), ...initially(views), ...tagged("fact", given!)],
    show: someValues(shared, [
      ...tagged("initially", [...abstract.conditions, ...wanted!]),
      ...tagged("abstraction", globalOf(automaton.abstractions), put),
      ...ofThread.map((goal) => ({ ...goal, term: ofEachThread(goal.term) })),
    ]),
  };
}

/** The specification can take the step's abstract steps, and then the acting thread's abstraction holds again. */
export function same(views: Views, step: Step, transition: Transition): Statement {
  const { abstractions, owed } = views.automaton;
  const common = about(views, step, transition);
  const goals = [...globalOf(abstractions), ...(belongsToThread(step) ? localAt(abstractions, transition.to) : [])];
  const unmatched = `${views.specification!.name} may be unable to follow ${describe(step, transition)}`;
  const before = owed.length > 0 ? [views.automaton, views.specification!].flatMap((it) => [...variablesOf(it)]) : [];
  const across = substituter(new Map([...common.changes!, ...before.map((v) => [oldOf(v), v] as const)]));
  const enabled = step.checks.filter((check) => check.abstract);
  const { assume, show } = inOrder(step.facts, (fact) => fact.abstract, enabled, [
    ...tagged("abstraction", goals, substituter(common.changes!)),
    ...tagged("owed", owed, across),
  ]);
  return {
    ...common,
    name: `same-${transition.name}`,
    kind: "same",
    risk: `${describe(step, transition)} may break the abstraction${step.kind === "label" || step.kind === "call" ? ` at ${transition.to}` : ""}`,
    assume: [
      ...invariantsAt(views, labelOf(step)),
      ...simulationAt(views, labelOf(step)),
      ...taken(step, transition),
      ...assume,
    ],
    show: show.map((goal) => (["enabled", "owed"].includes(goal.role) ? { ...goal, risk: unmatched } : goal)),
    reserve: () => [...invariantsAfter(views, step, transition), ...peers(views, belongsToThread(step), true)],
  };
}

/** What the library's specification requires of those who make this call. */
function promisedFor(views: Views, call: Step): Formula[] {
  const specification = views.specification!;
  const operation = specification.canonical?.operations.get(call.routine);
  const effect = specification.steps.find((step) =>
    operation ? step.name === operation.effect : step.kind === "call" && step.name === call.name,
  );
  // The recovery program is no operation of a sequential object, so its callers promise nothing.
  if (!effect) return [];
  const values = new Map<Variable, Term>(
    (operation?.args ?? effect.parameters).map((arg, i) => [
      arg,
      convert(call.parameters[i]!, call.parameters[i]!.declared, arg.declared)!.term,
    ]),
  );
  const phase = specification.canonical?.phase;
  const put = substituter(phase ? values.set(phase, member(phase.sort, operation!.called)) : values);
  const chosen = new Set(effect.choices.map((choice) => choice.variable));
  return tagged(
    "requires",
    effect.guards.filter((guard) => guard.role === "requires" && !mentions(guard.term, chosen)),
    put,
  );
}

/** A library's implementation asks no more of its callers than its specification does. */
export function callable(views: Views, call: Step): Statement {
  return {
    ...about(views, call),
    name: `callable-${call.routine}`,
    kind: "callable",
    risk: `${call.routine} may require more of its callers than its specification does`,
    assume: [...invariantsAt(views, IDLE), ...simulationAt(views, IDLE), ...promisedFor(views, call)],
    show: tagged(
      "requires",
      call.guards.filter((guard) => guard.role === "requires"),
    ),
    reserve: () => peers(views, true, true),
  };
}
