/** Carries out a model's plans: within the bounds that are given, or else by a campaign. */
import { type Automaton, automataOf } from "../../core/automaton/automaton.js";
import type { StudyBounds } from "../../host/study/study.js";
import { type Bounds, DEFAULT_BOUNDS, hasOperations } from "./bounds.js";
import { campaign } from "./campaign.js";
import { type Coverage, coverageOf } from "./coverage.js";
import { type Finding, type Outcome, type Plan, plansFor, type Request, type Subject } from "./plan.js";
import { searchProgress } from "./progress/search.js";
import { replay } from "./replay.js";
import { type Limits, search } from "./search.js";
import { type Unreached, Visits } from "./visits.js";

export interface Examination {
  readonly outcomes: readonly Outcome[];
  readonly run?: Outcome["run"];
  /** Whether a search ended before its bounds were exhausted, or had no initial state. A campaign's work always ends so. */
  readonly isCut: boolean;
  /** What no run got to, if none breaks a claim. */
  readonly unreached: readonly Unreached[];
}

/** The work of `explore` without bounds. */
const EFFORT = 8e9;
/** The parts of it for progress, for the other claims before that, and for a stuck state. */
const [FOR_PROGRESS, BEFORE_PROGRESS, FOR_STUCK] = [1 / 2, 1 / 16, 1 / 16];
/** Where bounds are given but none on calls, each of these is tried for as long as the searches stay small. */
const CALLS = [1, 2, 3, 4, 5, 6];
const [LONG_RUN, FEW_NOTABLE] = [100, 12];
const WORK_PER_STATE = 20_000;
/** The search for a shorter run may take this much, and a multiple of the work that found the first. */
const SHORTER = { least: 1e8, afterCampaign: 1 / 8, withinBounds: 20 };

type Attempted = { readonly coverage: Coverage; readonly work: number } & (Finding | { readonly run?: undefined });

class Examiner {
  private readonly visits = new Visits();
  /** Labels go by other names in the composed system, and the other plans visit the same text. */
  private visitsOf = (plan: Plan): Visits => (plan.composed ? new Visits() : this.visits);

  constructor(private readonly request: Request) {}

  private get isBounded(): boolean {
    const { sizes = {}, ...others } = this.request.bounds;
    return this.request.keepGoing || [...Object.values(others), ...Object.values(sizes)].some((it) => it !== undefined);
  }

  private once(
    plan: Plan,
    bounds: Bounds,
    limits: Limits,
    merging: boolean,
    symmetry = this.request.symmetry,
  ): Attempted {
    const { deadline, keepGoing, onProgress } = this.request;
    const report = (states: number, depth: number): void =>
      onProgress?.({ automaton: plan.automaton.name, states, depth });
    const found = search(
      { ...plan, bounds, symmetry, merging },
      { deadline, keepGoing, onProgress: report, ...limits },
    );
    const attempted = { coverage: coverageOf(found, plan), work: found.space.instance.work };
    this.visitsOf(plan).add(found.space);
    if (!found.found) return attempted;
    const run = replay(found);
    if (run) return { ...attempted, run, bounds, shortest: !found.space.merges };
    if (!symmetry) throw new Error("a run that was found cannot be made again");
    return this.once(plan, bounds, limits, false, false);
  }

  /** Looks for a run of fewer steps: in the same instance, and then with more calls and threads, if those are open. */
  private shortest(plan: Plan, first: Finding, work: number): Outcome {
    const { calls } = this.request.bounds;
    let best = first;
    const attempt = (bounds: Bounds, depth = best.run.violation.trace.length - 1): boolean => {
      const other = depth < 0 ? undefined : this.once(plan, bounds, { depth, work: SHORTER.least + work }, false);
      if (other?.run && other.run.violation.trace.length <= depth) best = other;
      return best === other;
    };
    const steps = first.run.violation.trace;
    if (first.coverage.runs) {
      // As long a run in a smaller instance is easier to read.
      const made = Math.max(1, steps.filter(({ kind }) => kind === "call").length);
      const threads = steps.reduce((most, { thread = 0 }) => Math.max(most, thread + 1), 1);
      const crashes = steps.filter(({ kind }) => kind === "crash").length;
      const used = { ...first.bounds, threads, calls: made, crashes, room: 1 };
      const smaller = [1, 2].filter((size) => size < used.size).map((size) => ({ ...used, size, numbers: size }));
      [...smaller, used].some((it) => attempt(it, steps.length));
    } else if (!first.shortest) attempt(first.bounds);
    // A few calls with large arguments may do what many did.
    if (!this.isBounded && best.run.violation.trace.length > LONG_RUN)
      attempt({ ...best.bounds, threads: 1, calls: CALLS.length, notable: FEW_NOTABLE });
    const { bounds } = best;
    const most = Math.min(CALLS.length, best.run.violation.trace.length - 1);
    const more = {
      threads: this.isBounded ? bounds.threads : Math.max(bounds.threads, DEFAULT_BOUNDS.threads),
      calls: calls === undefined && hasOperations(plan.automaton) ? Math.max(bounds.calls, most) : bounds.calls,
    };
    if (!this.request.keepGoing && (more.threads > bounds.threads || more.calls > bounds.calls))
      attempt({ ...bounds, ...more });
    return { searches: [best.coverage], random: [], run: best.run };
  }

  private within(plan: Plan, given: StudyBounds): Attempted {
    const { bounds, budget, brief, symmetry, keepGoing } = this.request;
    const work = brief && bounds.states === undefined ? budget * WORK_PER_STATE : undefined;
    return this.once(
      plan,
      { ...DEFAULT_BOUNDS, states: budget, ...bounds, ...given },
      { work },
      symmetry && !keepGoing,
    );
  }

  private deepening(plan: Plan): Attempted {
    const { bounds, budget } = this.request;
    if (bounds.calls !== undefined || !hasOperations(plan.automaton)) return this.within(plan, {});
    let last: Attempted | undefined;
    for (const calls of CALLS) {
      const next = this.within(plan, { calls });
      const { states, limit, reached } = next.coverage;
      if (next.run) return next;
      if (limit) return last && (limit === "work" || (limit === "states" && bounds.states === undefined)) ? last : next;
      const expected = (states * states) / (last?.coverage.states ?? states);
      if (!reached.includes("calls") || (bounds.states === undefined && expected > budget * 2)) return next;
      last = next;
    }
    return last!;
  }

  private bounded(plan: Plan): Outcome {
    const last = this.deepening(plan);
    if (last.run) return this.shortest(plan, last, last.work * SHORTER.withinBounds);
    return { searches: [{ ...last.coverage, ...this.fewerThreads(plan, last.coverage) }], random: [] };
  }

  /** Where there is no initial state, the most threads that have one. */
  private fewerThreads(plan: Plan, { states, limit, bounds: { threads } }: Coverage): Pick<Coverage, "admitted"> {
    for (let fewer = threads - 1; states === 0 && !limit && fewer > 0; fewer--) {
      const bounds = { ...DEFAULT_BOUNDS, ...this.request.bounds, threads: fewer, states: 1 };
      const found = search({ ...plan, bounds, symmetry: false }, { depth: 0, work: SHORTER.least });
      if (found.rows.count > 0) return { admitted: fewer };
    }
    return {};
  }

  private claiming({ automaton }: Subject): Automaton[] {
    return automataOf(automaton).filter((it) => this.request.progress && it.progress.length > 0);
  }

  /** Of each automaton that claims it, until a run is found. */
  private progress(subject: Subject): Outcome[] {
    const { bounds, effort = 1, budget, brief, deadline } = this.request;
    const [claiming, { theory }] = [this.claiming(subject), subject];
    const given = this.isBounded ? { states: budget, ...bounds } : undefined;
    const work = !given
      ? (effort * EFFORT * FOR_PROGRESS) / claiming.length
      : brief
        ? budget * WORK_PER_STATE
        : Infinity;
    const outcomes: Outcome[] = [];
    for (const automaton of claiming.toReversed())
      if (!outcomes.at(-1)?.run) outcomes.push(searchProgress({ automaton, theory }, given, work, { deadline }));
    return outcomes;
  }

  /** A run without progress takes its steps unchecked, so one that breaks another claim is preferred. */
  examine(subject: Subject): Examination {
    const { effort = 1 } = this.request;
    if (this.claiming(subject).length === 0) return this.safety(subject, effort);
    const first = this.safety(subject, effort * BEFORE_PROGRESS);
    if (first.run) return first;
    const progress = this.progress(subject);
    const run = progress.at(-1)?.run;
    if (run) return { outcomes: progress.slice(-1), run, isCut: false, unreached: [] };
    const safety = this.isBounded ? first : this.safety(subject, effort * (1 - FOR_PROGRESS - BEFORE_PROGRESS));
    if (safety.run) return safety;
    const isCut = safety.isCut || progress.some((it) => this.isCut(it));
    return { ...safety, outcomes: [...safety.outcomes, ...progress], isCut };
  }

  stuck(subject: Subject): Outcome["run"] {
    const { bounds, effort = 1, deadline } = this.request;
    const { progress, steps } = subject.automaton;
    if (progress.length > 0 || !steps.some(({ kind, guards }) => kind === "label" && guards.length > 0))
      return undefined;
    return searchProgress(subject, this.isBounded ? bounds : undefined, effort * EFFORT * FOR_STUCK, { deadline }).run;
  }

  private isCut({ searches, random }: Outcome): boolean {
    const all = [...searches, ...random];
    const ends = ({ limit, checks }: Coverage): boolean => {
      // Calls do not bound a search for progress, so only a limit that was asked for leaves it incomplete.
      if (checks === "progress" && limit === "states") return this.request.bounds.states !== undefined;
      return limit !== undefined && (limit !== "work" || (this.isBounded && checks !== "progress"));
    };
    return all.every(({ states }) => states === 0) || all.some(ends);
  }

  private safety(subject: Subject, effort: number): Examination {
    const plans = plansFor(subject, this.request);
    // The model's own claim gets the most. What one plan does not use goes to those after it.
    const shares = plans.map(({ checks, composed, automaton }): number =>
      composed || (checks === "algorithm" && automaton === subject.automaton) ? 3 : 1,
    );
    const outcomes: Outcome[] = [];
    let left = effort * EFFORT;
    for (const [i, plan] of plans.entries()) {
      if (this.isBounded) outcomes.push(this.bounded(plan));
      else {
        const budget = (left * shares[i]!) / shares.slice(i).reduce((sum, share) => sum + share);
        const result = campaign(plan, this.request, budget, this.visitsOf(plan));
        left -= Math.min(budget, result.spent);
        outcomes.push("run" in result ? this.shortest(plan, result, result.spent * SHORTER.afterCampaign) : result);
      }
      const { run, searches, random } = outcomes.at(-1)!;
      if (run) return { outcomes, run, isCut: false, unreached: [] };
      if ([...searches, ...random].some(({ limit }) => limit === "time" || limit === "memory")) break;
    }
    return { outcomes, isCut: outcomes.some((it) => this.isCut(it)), unreached: this.visits.unreached };
  }
}

/** Stops at the first search that finds a violation. */
export function examine(subject: Subject, request: Request): Examination {
  return new Examiner(request).examine(subject);
}

/** For a model that claims no progress: a run after which all started threads are blocked, and none is excused. */
export function findStuck(subject: Subject, request: Request): Outcome["run"] {
  return new Examiner(request).stuck(subject);
}
