/**
 * Backward simulation, for finite traces: every reachable state has a related abstract one; from a related state
 * after a step there is a way back to one before it; and whatever is related to an initial state is initial.
 * The abstract states need not be reachable, so the specification's invariants are not assumed.
 */
import { belongsToThread, localsOf, type Step, type Transition, variablesOf } from "../../automaton/automaton.js";
import { readsSpecification } from "../../automaton/translate.js";
import { and, eq, implies, not, TRUE } from "../../logic/build.js";
import { substituter } from "../../logic/substitute.js";
import { freeInAll, mentions, type Term, twinOf, type Variable } from "../../logic/term.js";
import { type Place, refusal } from "../../program/diagnostic.js";
import { type Claim, IDLE, SELF } from "../../program/program.js";
import { background, describe, invariantsAt, labelOf, peers, taken } from "../hypotheses.js";
import { initialState } from "../initial.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, OTHER, otherOf, underLabel, type Views } from "../views.js";
import { closeOver, someValues } from "../witness.js";
import { initially } from "./start.js";
import { about } from "./step.js";

const all = (claims: readonly Claim[]): Term => and(...claims.map((claim) => claim.term));

/** The rules below relate one thread at a time, and each abstract state by itself. */
export function refuseBeyondBackward(views: Views): void {
  const { automaton } = views;
  const specification = views.specification!;
  const refuse = (place: Place | undefined, what: string): void => {
    if (place)
      throw refusal(
        "backward",
        place,
        `backward simulation cannot be used with ${what}`,
        "Put that in a forward link of the chain.",
      );
  };
  const here = automaton.refinement!.place;
  const chosen = new Set(specification.start.choices.map((choice) => choice.variable));
  refuse(automaton.steps.find((step) => step.kind === "crash")?.place, "crashes");
  refuse(automaton.owed[0]?.place, "`owed`");
  refuse(views.observed.length > 0 ? here : undefined, "helping, or formulas about other threads");
  refuse([...automaton.shared, ...automaton.locals].find((state) => state.prophecy)?.place, "a prophecy");
  refuse(readsSpecification(automaton)?.place, "a ghost that takes its value from the specification");
  refuse(specification.shared.find((state) => state.origin === "allocated")?.place, "a specification that has a heap");
  refuse(
    [...specification.threadStart.values.values(), ...specification.threadStart.facts.map((f) => f.term)].some((term) =>
      mentions(term, chosen),
    )
      ? here
      : undefined,
    "abstract locals that start from arbitrary shared state",
  );
}

export function totality(views: Views): Statement {
  const { invariants, abstractions, pc, refinement } = views.automaton;
  const specification = views.specification!;
  const related = someValues(localsOf(specification), tagged("abstraction", underLabel(abstractions, pc)));
  const ofEachThread = (goal: Formula): Formula => ({
    ...goal,
    term: closeOver([SELF, ...localsOf(views.automaton)], implies(all(underLabel(invariants, pc)), goal.term)),
  });
  return {
    name: "totality",
    kind: "totality",
    place: refinement!.place,
    risk: "a reachable state may be related to no abstract state",
    assume: invariantsAt(views, undefined),
    show: someValues(
      specification.shared.map((state) => state.variable),
      [...tagged("abstraction", globalOf(abstractions)), ...related.map(ofEachThread)],
    ),
  };
}

export function backwardInit(views: Views): Statement {
  const { abstractions, refinement } = views.automaton;
  const specification = views.specification!;
  const { values } = initialState(views.automaton, []);
  const abstract = initialState(specification, []);
  const starts = [...abstract.values].map(([v, term]) => ({
    term: eq(v, term),
    text: `${v.short} has its initial value`,
    place: refinement!.place,
  }));
  return {
    name: "simulation-init",
    kind: "simulation-init",
    place: refinement!.place,
    risk: `an initial state may be related to a state of ${specification.name} that is not initial`,
    to: IDLE,
    changes: values,
    assume: [
      ...background(views),
      ...initially(views),
      ...tagged("abstraction", [...globalOf(abstractions), ...localAt(abstractions, IDLE)], substituter(values)),
    ],
    show: someValues(
      [...specification.start.choices.map((choice) => choice.variable), ...abstract.threadChoices],
      tagged("initially", [...starts, ...abstract.conditions, ...abstract.sharedFacts, ...abstract.threadFacts]),
    ),
  };
}

/** The specification's variables stand for the abstract state after the step. The one before it is to be found. */
export function backward(views: Views, step: Step, transition: Transition): Statement {
  const { abstractions, invariants, pc } = views.automaton;
  const concrete = new Map(
    [...views.after(step, transition)].filter(([v]) => !variablesOf(views.specification!).has(v)),
  );
  const earlier = new Map([...transition.astep.keys()].map((v) => [v, twinOf(v, "earlier", `earlier.${v.short}`)]));
  const back = substituter(earlier);
  // A choice that only the specification sees is the prover's to make.
  const seen = freeInAll([
    transition.pre,
    ...concrete.values(),
    ...transition.events.flatMap((event) => event.args.map((arg) => arg.term)),
  ]);
  for (const fact of step.facts.toReversed())
    if (!fact.about || seen.has(fact.about)) for (const v of freeInAll([fact.term])) seen.add(v);
  const free = new Set(step.choices.map((choice) => choice.variable).filter((v) => !seen.has(v)));
  const related = (label: string): Claim[] => [
    ...globalOf(abstractions),
    ...(belongsToThread(step) ? localAt(abstractions, label) : []),
  ];

  const ofOther = (changes: ReadonlyMap<Variable, Term>, claims: readonly Claim[]): Term =>
    substituter(new Map([...changes, ...views.ofOther()]))(all(claims));
  const theirs = underLabel(abstractions, pc);
  const given = and(
    belongsToThread(step) ? not(eq(OTHER, SELF)) : TRUE,
    ofOther(new Map(), underLabel(invariants, pc)),
    ofOther(concrete, theirs),
  );
  const undisturbed = closeOver([OTHER, ...views.locals.map(otherOf)], implies(given, ofOther(earlier, theirs)));
  const { place } = step;
  return {
    ...about(views, step, transition),
    name: `backward-${transition.name}`,
    kind: "backward",
    risk: `after ${describe(step, transition)}, an abstract state may have no way back`,
    changes: concrete,
    assume: [
      ...invariantsAt(views, labelOf(step)),
      ...taken(step, transition).filter((formula) => !mentions(formula.term, free)),
      ...tagged("abstraction.after", related(transition.to), substituter(concrete)),
    ],
    show: someValues(
      [...earlier.values(), ...free],
      [
        ...tagged("abstraction", related(step.from), back),
        ...tagged(
          "enabled",
          [
            ...step.facts.filter((fact) => fact.abstract || mentions(fact.term, free)),
            ...step.checks.filter((check) => check.abstract),
          ],
          back,
        ),
        ...[...transition.astep].map(([v, term]) => ({
          role: "astep",
          term: eq(back(term), v),
          text: `the abstract steps lead to ${v.short}`,
          place,
        })),
        {
          role: "other.abstraction",
          term: ofOther(concrete, theirs) === ofOther(earlier, theirs) ? TRUE : undisturbed,
          text: "the other threads' abstractions held before",
          place,
        },
      ],
    ),
    reserve: () => peers(views, belongsToThread(step), false),
  };
}
