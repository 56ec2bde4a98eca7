/** Interference through a rely: it is reflexive, every step keeps to it, and assertions are stable under it. */
import { belongsToThread, type Step } from "../../automaton/automaton.js";
import { eq, select } from "../../logic/build.js";
import { substitute, substituter } from "../../logic/substitute.js";
import { mentions, type Term, twinOf, type Variable } from "../../logic/term.js";
import { columnOf, IDLE, oldOf, SELF } from "../../program/program.js";
import { describe, distinctThreads, invariantsAt, labelOf, peers, taken } from "../hypotheses.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, OTHER, otherOf, underLabel, type Views } from "../views.js";
import { about } from "./step.js";

function sharedOf(views: Views): Variable[] {
  return [...views.automaton.shared.map((state) => state.variable), ...views.observed.map(columnOf)];
}

/** The rely of `thread`, from the current state to the one that `changes` gives. */
function relyOf(views: Views, thread: Term, changes: ReadonlyMap<Variable, Term>): Formula[] {
  const values = new Map<Variable, Term>(
    sharedOf(views).flatMap(
      (v) =>
        [
          [oldOf(v), v],
          [v, changes.get(v) ?? v],
        ] as const,
    ),
  );
  return tagged("rely", views.automaton.relies, substituter(values.set(SELF, thread)));
}

/** A step that changes nothing keeps to the rely; this is why such steps need no `rely` obligation. */
export function reflexivity(views: Views): Statement {
  return {
    name: "rely-reflexive",
    kind: "reflexivity",
    place: views.automaton.relies[0]!.place,
    risk: "the rely may not allow a step that changes nothing",
    assume: invariantsAt(views, undefined),
    show: relyOf(views, SELF, new Map()),
    reserve: () => peers(views, false, false),
  };
}

/** A step keeps to what every other thread relies on. */
export function rely(views: Views, step: Step): Statement {
  const { invariants, pc } = views.automaton;
  const common = about(views, step);
  const unchanged = relyOf(views, OTHER, new Map());
  return {
    ...common,
    name: `rely-${step.name}`,
    kind: "rely",
    risk: `${describe(step)} may break what another thread relies on`,
    assume: [...invariantsAt(views, labelOf(step)), ...distinctThreads(step), ...taken(step, step)],
    show: relyOf(views, OTHER, common.changes!).filter((goal, i) => goal.term !== unchanged[i]!.term),
    reserve: () => [
      ...tagged("other.invariant", underLabel(invariants, pc), substituter(views.ofOther(otherOf(pc)))),
      ...peers(views, belongsToThread(step), false),
    ],
  };
}

/** The variables that some thread or system step changes, each with a variable for its next value. */
function disturbances(views: Views): Map<Variable, Term> {
  const written = new Set(
    views.automaton.steps.filter((step) => step.kind !== "crash").flatMap((step) => [...step.gstep.keys()]),
  );
  for (const local of views.observed) written.add(columnOf(local));
  return new Map([...written].map((v) => [v, twinOf(v, "next", `next.${v.short}`)]));
}

/** A thread's assertions survive whatever the rely lets other threads do. Labels with the same ones share this. */
export function stable(views: Views): Statement[] {
  const { invariants, labels, relies } = views.automaton;
  const changes = disturbances(views);
  const groups = new Map<string, string[]>();
  for (const label of views.labels) {
    const key =
      views.mentionsLabel || views.observed.includes(views.automaton.pc)
        ? label
        : localAt(invariants, label)
            .map((claim) => claim.term.id)
            .join();
    groups.get(key)?.push(label) ?? groups.set(key, [label]);
  }
  const places = new Map(labels.map((label) => [label.name, label.place]));
  const interference = [
    ...relyOf(views, SELF, changes),
    ...tagged("invariant.after", globalOf(invariants), substituter(changes)),
    ...views.observed.map((local) => ({
      role: "thread",
      place: relies[0]!.place,
      text: `this thread's ${local.short} stays as it is`,
      term: eq(select(changes.get(columnOf(local))!, SELF), local),
    })),
  ];
  return [...groups.values()].map(([label = IDLE, ...merged]) => {
    const goals = localAt(invariants, label).filter((claim) => mentions(claim.term, changes));
    return {
      name: `stable-${label}`,
      kind: "stable",
      place: places.get(label) ?? goals[0]?.place ?? relies[0]!.place,
      risk: `another thread may break an invariant at ${label}, for all that the rely says`,
      from: label,
      merged,
      changes,
      assume: [...invariantsAt(views, label), ...interference],
      show: tagged("invariant", goals, (term) => substitute(term, changes)),
      reserve: () => peers(views, true, false),
    };
  });
}
