/** Obligations that are about no step: vacuity, lemmas and the initial state. */
import { and, forall, implies, lt, ONE, sub } from "../../logic/build.js";
import { substitute, substituter } from "../../logic/substitute.js";
import { twinOf } from "../../logic/term.js";
import type { Place } from "../../program/diagnostic.js";
import { IDLE, type Lemma } from "../../program/program.js";
import { ambientLemmas, background, inOrder } from "../hypotheses.js";
import { initialState } from "../initial.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, type Views } from "../views.js";

export function topOf({ automaton }: Views): Place {
  return { file: automaton.file, line: 1, column: 1 };
}

/** What is known of the initial state. */
export function initially(views: Views): Formula[] {
  const { conditions, sharedFacts, threadFacts } = initialState(views, views.automaton);
  return [...tagged("initially", conditions), ...tagged("fact", [...sharedFacts, ...threadFacts])];
}

/** The axioms and the initial conditions can be met; otherwise everything would follow. */
export function vacuity(views: Views): Statement {
  const { conditions, sharedFacts } = initialState(views, views.automaton);
  const stated = [...tagged("axiom", views.theory.axioms), ...tagged("initially", conditions)];
  return {
    name: "vacuity",
    kind: "vacuity",
    place: stated[0]?.place ?? topOf(views),
    risk: "the axioms and initial conditions contradict each other, so every claim would follow",
    assume: stated.length > 0 ? [...stated, ...tagged("fact", sharedFacts)] : [],
    show: [],
  };
}

/** A lemma follows from the axioms and earlier lemmas; by induction, also from its own smaller cases. */
export function lemma(views: Views, it: Lemma): Statement {
  const earlier = views.automaton.lemmas.slice(0, views.automaton.lemmas.indexOf(it));
  const fixed = it.parameters.map((p) => twinOf(p, "argument"));
  const put = substituter(new Map(it.parameters.map((p, i) => [p, fixed[i]!])));
  const smaller = it.parameters.map((p) => twinOf(p, "smaller", `${p.short}'`));
  const statement = substitute(
    and(...it.claims.map((claim) => claim.term)),
    new Map(it.parameters.map((p, i) => [p, smaller[i]!])),
  );
  const hypothesis = it.induction
    ? [
        {
          role: "induction",
          place: it.place,
          text: "the lemma holds for smaller numbers",
          term: forall(smaller, implies(lt(smaller[0]!, fixed[0]!), statement)),
        },
      ]
    : [];
  const previous = it.induction ? [sub(fixed[0]!, ONE), ...fixed.slice(1)] : [];
  return {
    name: `lemma-${it.name}`,
    kind: "lemma",
    place: it.place,
    risk: "the lemma may not hold",
    assume: [
      ...tagged("axiom", views.theory.axioms),
      ...ambientLemmas([...(views.specification?.lemmas ?? []), ...earlier]),
      ...tagged("lemma", it.uses, put),
      ...hypothesis,
    ],
    show: tagged("lemma", it.claims, put),
    hints: [...it.hints.map(put), ...previous],
  };
}

/** The side conditions of constants and initial values. */
export function initialSideConditions(views: Views): Statement {
  const { start, threadStart } = views.automaton;
  const checks = [
    ...start.checks,
    ...threadStart.checks.map((check) => ({ ...check, after: check.after + start.facts.length })),
  ];
  const { assume, show } = inOrder([...start.facts, ...threadStart.facts], () => true, checks);
  const conditions = tagged("initially", initialState(views, views.automaton).conditions);
  return {
    name: "side-init",
    kind: "side",
    place: topOf(views),
    risk: "an initial value may break a side condition",
    assume: [...background(views), ...conditions, ...assume],
    show,
  };
}

/** The invariants hold at first, when every thread is idle. */
export function init(views: Views): Statement {
  const { invariants } = views.automaton;
  const { values } = initialState(views, views.automaton);
  return {
    name: "init",
    kind: "init",
    place: topOf(views),
    risk: "the initial state may break an invariant",
    to: IDLE,
    changes: values,
    assume: [...background(views), ...initially(views)],
    show: tagged("invariant", [...globalOf(invariants), ...localAt(invariants, IDLE)], substituter(values)),
  };
}
