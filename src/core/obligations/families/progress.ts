/**
 * Progress. Suppose that some thread, the waiter, stays due for ever. The threads' ranks, summed level by level, never
 * rise, and fall whenever a helpful thread steps; and one always does. `docs/obligations.md` has the argument.
 */
import { belongsToThread, type Step, type Transition } from "../../automaton/automaton.js";
import { forChoices, isDue, isFair, isGlobal, sequentialExcuses } from "../../automaton/waiting.js";
import * as B from "../../logic/build.js";
import { TID } from "../../logic/sort.js";
import { substituter } from "../../logic/substitute.js";
import { boundVariable, type Term, type Variable } from "../../logic/term.js";
import { type Argument, type Claim, IDLE, type Progress, SELF, WAITER } from "../../program/program.js";
import { describe, distinctThreads, invariantsAt, labelOf, peers, simulationAt, taken } from "../hypotheses.js";
import { type Formula, type Statement, tagged } from "../obligation.js";
import { underLabel, Views } from "../views.js";
import { about } from "./step.js";

/** How one level of a thread's rank changes. */
interface Change extends Claim {
  readonly stays: Term;
  readonly falls: Term;
}

function atMost(a: Term, b: Term): Term {
  if (a.sort.kind !== "table") return B.le(a, b);
  const key = boundVariable("key", a.sort.index, [a, b]);
  return B.forall([key], B.implies(B.has(a, key), B.has(b, key)));
}

/** A set counts by its size, and all negative numbers count alike. */
export function falls(before: Term, after: Term): Term {
  if (before === after) return B.FALSE;
  if (before.sort.kind !== "table") return B.and(B.lt(after, before), B.le(B.ZERO, before));
  return B.and(atMost(after, before), B.not(atMost(before, after)));
}

function change(level: Claim, before: Term, after: Term): Change {
  return { ...level, stays: atMost(after, before), falls: falls(before, after) };
}

/** No level rises, unless an earlier one falls: of this thread, or of the acting one. */
function noRise(role: string, levels: readonly Change[], acting: readonly Change[]): Formula[] {
  return levels.flatMap(({ stays, text, place }, i) => {
    const term = B.or(...[...acting.slice(0, i), ...levels.slice(0, i)].map((it) => it.falls), stays);
    return term === B.TRUE ? [] : [{ role, term, text, place }];
  });
}

export class ProgressRule {
  readonly views: Views;
  private readonly argument: Argument;
  private readonly due: Term;
  /** Whether an excuse mentions the specification. */
  private readonly simulated: boolean;

  constructor(
    plain: Views,
    private readonly claim: Progress,
  ) {
    const { automaton, theory } = plain;
    const sequential = sequentialExcuses(automaton);
    const proposed = claim.argument ?? { levels: [], helpful: B.FALSE, witnesses: [] };
    // Without fairness, all that is known is that the waiter itself goes on stepping.
    this.argument = isFair(claim.kind) ? proposed : { ...proposed, helpful: B.eq(SELF, WAITER) };
    this.due = isDue(automaton, claim, [...automaton.excuses, ...sequential]);
    this.simulated = sequential.length > 0;
    const { levels, helpful } = this.argument;
    this.views = new Views(automaton, theory, [
      plain.ofThread(WAITER)(this.due),
      helpful,
      ...levels.map((it) => it.term),
    ]);
  }

  private stated(role: string, term: Term, text: string): Formula {
    return { role, term, text, place: this.claim.place };
  }

  private at(label: string | undefined): Map<Variable, Term> {
    const { pc } = this.views.automaton;
    return new Map(label === undefined ? [] : [[pc, B.member(pc.sort, label)]]);
  }

  /** What every obligation about a step may assume, and the waiter's being due before it and after. */
  private given(step: Step, transition?: Transition): Pick<Statement, "assume" | "reserve"> {
    const { views, simulated } = this;
    const waits = this.stated("waiter", views.ofThread(WAITER)(this.due), "the waiter is due");
    const abstract = [...step.facts, ...step.checks].filter((it) => simulated && it.abstract);
    const after = transition && tagged("waiter.after", [waits], substituter(views.after(step, transition)));
    return {
      assume: [
        ...invariantsAt(views, labelOf(step)),
        ...(simulated ? simulationAt(views, labelOf(step)) : []),
        ...[waits, ...(after ? [...taken(step, transition), ...tagged("same", abstract), ...after] : [])],
      ],
      reserve: () => peers(views, belongsToThread(step), simulated),
    };
  }

  private *ofTransition(step: Step, transition: Transition): Generator<Statement> {
    const { views } = this;
    const { levels, helpful } = this.argument;
    const [common, given] = [about(views, step, transition), this.given(step, transition)];
    const what = describe(step, transition);
    const [here, own] = [substituter(this.at(labelOf(step))), substituter(common.changes!)];
    const acting = belongsToThread(step) ? levels.map((it) => change(it, here(it.term), own(it.term))) : [];
    const lowers = B.or(...acting.map((it) => it.falls));
    const gains = this.stated("rank", B.implies(here(helpful), lowers), "the step lowers a rank");
    yield {
      ...{ ...common, ...given, name: `decreases-${transition.name}`, kind: "decreases" },
      risk: `${what} may be taken again and again without progress`,
      show: belongsToThread(step) ? [...noRise("rank", acting, []), gains] : [],
    };
    const [before, after] = [substituter(views.ofOther()), substituter(views.ofOtherAfter(step, transition))];
    const others = levels.map((it) => change(it, before(it.term), after(it.term)));
    const stays = B.or(lowers, ...others.map((it) => it.falls), B.implies(before(helpful), after(helpful)));
    const { invariants, pc } = views.automaton;
    const theirs = tagged("other.invariant", underLabel(invariants, pc), before);
    yield {
      ...{ ...common, ...given, name: `spares-${transition.name}`, kind: "spares" },
      risk: `${what} may set ${belongsToThread(step) ? "another" : "a"} thread back again and again`,
      assume: [...given.assume, ...distinctThreads(step), ...theirs],
      show: [
        ...noRise("other.rank", others, acting),
        ...(stays === B.TRUE ? [] : [this.stated("other.rank", stays, "a helpful thread stays helpful")]),
      ],
    };
  }

  /** A helpful thread can step. Under fairness, there is one whenever a thread is due. */
  private *ofLabel(step: Step): Generator<Statement> {
    const { views, claim } = this;
    const { helpful, witnesses } = this.argument;
    const [common, given] = [{ ...about(views, step), effect: undefined, changes: undefined }, this.given(step)];
    const here = substituter(this.at(step.from));
    const term = B.implies(here(helpful), forChoices("all", step, step.pre));
    const [text, place] = [step.guards.map((it) => it.text).join(" && "), (step.guards[0] ?? step).place];
    yield {
      ...{ ...common, ...given, name: `enabled-${step.name}`, kind: "enabled" },
      risk: `a thread may be blocked at ${step.name}`,
      show: term === B.TRUE ? [] : [{ role: "enabled", term, text, place }],
    };
    if (!isFair(claim.kind) || !claim.labels.has(step.name)) return;
    const thread = boundVariable("helper", TID, [helpful]);
    const working = B.and(helpful, B.not(B.isOneOf(views.automaton.pc, new Set([IDLE]))));
    const some = B.or(here(helpful), B.exists([thread], views.ofThread(thread)(working)));
    const own = substituter(new Map([[WAITER, SELF]]));
    yield {
      ...{ ...common, name: `helpful-${step.name}`, kind: "helpful", hints: witnesses },
      risk: `a thread may wait at ${step.name} while no thread can get any further`,
      assume: [...given.assume.map((it) => ({ ...it, term: own(it.term) })), ...given.reserve!()],
      show: [this.stated("helpful", own(some), "some thread can make progress")],
    };
  }

  /** A crash ends the waiter's operation. If any return would do, there is a last one, and then a last call. */
  *statements(): Generator<Statement> {
    for (const step of this.views.automaton.steps.filter(({ kind }) => kind !== "crash")) {
      const isLimited = ({ to }: Transition): boolean =>
        isGlobal(this.claim.kind) && belongsToThread(step) && [step.from, to].includes(IDLE);
      for (const each of step.transitions) if (!isLimited(each)) yield* this.ofTransition(step, each);
      if (step.kind === "label") yield* this.ofLabel(step);
    }
  }
}
