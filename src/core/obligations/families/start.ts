/** Obligations that are about no step: lemmas and the initial state. */
import { and, forall, implies, lt, ONE, sub } from "../../logic/build.js";
import { substitute, substituter } from "../../logic/substitute.js";
import { mentions, type Term, twinOf } from "../../logic/term.js";
import type { Place } from "../../program/diagnostic.js";
import { IDLE, type Lemma } from "../../program/program.js";
import { ambientLemmas, background, inOrder } from "../hypotheses.js";
import { ghostChoices, initialState } from "../initial.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, type Views } from "../views.js";

export function topOf({ automaton }: Views): Place {
  return { file: automaton.file, line: 1, column: 1 };
}

/** What is known of the initial state. */
export function initially(views: Views): Formula[] {
  const { conditions, sharedFacts, threadFacts } = initialState(views.automaton, views.observed);
  return [...tagged("initially", conditions), ...tagged("fact", [...sharedFacts, ...threadFacts])];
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

/**
 * The side conditions of constants and initial values. Each may assume the initial conditions that rest on earlier
 * checks only; and one on ghosts only if it is a ghost's, since `ghost-init` assumes that the real choices can be made.
 */
export function initialSideConditions(views: Views): Statement {
  const { start, threadStart } = views.automaton;
  const checks = [
    ...start.checks,
    ...threadStart.checks.map((check) => ({ ...check, after: check.after + start.facts.length })),
  ];
  const { assume, show } = inOrder([...start.facts, ...threadStart.facts], () => true, checks);
  const { conditions } = initialState(views.automaton, []);
  const ghosts = ghostChoices(views.automaton);
  const usable = checks.map((check, i) =>
    conditions.filter(({ after, ghost }) => after <= i && (!ghost || mentions(check.term, ghosts))),
  );
  const always = conditions.filter((condition) => usable.every((each) => each.includes(condition)));
  const given = (i: number): Term => and(...usable[i]!.filter((c) => !always.includes(c)).map((c) => c.term));
  return {
    name: "side-init",
    kind: "side",
    place: topOf(views),
    risk: "an initial value may break a side condition",
    assume: [...background(views), ...tagged("initially", always), ...assume],
    show: show.map((goal, i) => ({ ...goal, term: implies(given(i), goal.term) })),
  };
}

/** The invariants hold at first, when every thread is idle. */
export function init(views: Views): Statement {
  const { invariants } = views.automaton;
  const { values } = initialState(views.automaton, views.observed);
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
