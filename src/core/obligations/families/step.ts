/** A thread's own step: its side conditions, and the invariants after it (the paper's `step`). */
import { belongsToThread, type Step, type Transition } from "../../automaton/automaton.js";
import { and, implies } from "../../logic/build.js";
import { substituter } from "../../logic/substitute.js";
import { describe, inOrder, invariantsAt, labelOf, peers, simulationAt, taken } from "../hypotheses.js";
import { type Statement, tagged } from "../obligation.js";
import { globalOf, localAt, type Views } from "../views.js";

/** What all obligations about a step have in common. */
export function about(
  views: Views,
  step: Step,
  transition?: Transition,
): Pick<Statement, "place" | "from" | "to" | "step" | "effect" | "hints" | "changes"> {
  const effect = transition ?? step;
  return {
    place: step.place,
    from: step.from,
    to: transition?.to,
    step,
    effect,
    hints: step.hints,
    changes: views.after(step, effect),
  };
}

/** Side conditions and `assert`s assume what comes before them in the step, and not that the step completes. */
export function checks(views: Views, step: Step, kind: "side" | "assert"): Statement {
  const own = step.checks.filter((check) => !check.abstract && (check.reason === "assert") === (kind === "assert"));
  const { assume, show } = inOrder(step.facts, (fact) => !fact.abstract, own);
  return {
    ...about(views, step),
    name: `${kind}-${step.name}`,
    kind,
    risk: `${describe(step)} may break ${kind === "side" ? "a side condition" : "an assert"}`,
    assume: [...invariantsAt(views, labelOf(step)), ...assume],
    show,
    reserve: () => peers(views, belongsToThread(step), false),
  };
}

/** `same` shows the checks that mention the specification, but only where the step completes. This is for where it blocks. */
export function checksIfBlocked(views: Views, step: Step): Statement | undefined {
  const own = step.checks.flatMap((check, i) => {
    const earlier = and(...step.checks.slice(0, i).map(({ term }) => term));
    return check.abstract && check.reason !== "enabled" ? [{ ...check, term: implies(earlier, check.term) }] : [];
  });
  if (own.length === 0 || !step.guards.some(({ role }) => role === "waitFor")) return undefined;
  const { assume, show } = inOrder(step.facts, () => true, own);
  return {
    ...about(views, step),
    name: `side-${step.name}-blocked`,
    kind: "side",
    risk: `${describe(step)} may break a side condition before it blocks`,
    assume: [...invariantsAt(views, labelOf(step)), ...simulationAt(views, labelOf(step)), ...assume],
    show,
    reserve: () => peers(views, belongsToThread(step), true),
  };
}

/** A step keeps the global invariant and establishes the assertions at its target. */
export function step(views: Views, it: Step, transition: Transition): Statement {
  const { invariants } = views.automaton;
  const common = about(views, it, transition);
  const goals = [...globalOf(invariants), ...(belongsToThread(it) ? localAt(invariants, transition.to) : [])];
  return {
    ...common,
    name: `step-${transition.name}`,
    kind: "step",
    risk: `${describe(it, transition)} may break an invariant${it.kind === "label" || it.kind === "call" ? ` at ${transition.to}` : ""}`,
    assume: [...invariantsAt(views, labelOf(it)), ...taken(it, transition)],
    show: tagged("invariant", goals, substituter(common.changes!)),
    reserve: () => peers(views, belongsToThread(it), false),
  };
}
