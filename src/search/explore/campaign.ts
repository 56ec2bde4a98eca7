/**
 * Spends a fixed amount of work on one plan. Its courses and its random runs take turns: the next is the one that will
 * have used the least of its share once its present search is over. So the instances come from small to large.
 */
import { isDeepStrictEqual } from "node:util";
import { type Bounds, DEFAULT_BOUNDS } from "./bounds.js";
import { Axes, type Course } from "./courses.js";
import { type Coverage, coverageOf, type Reached } from "./coverage.js";
import { seeded } from "./dice.js";
import type { Finding, Outcome, Plan, Request } from "./plan.js";
import { replay, runOf } from "./replay.js";
import { type Limits, type Search, searching } from "./search.js";
import { shorten } from "./shorten.js";
import { Space } from "./space.js";
import type { Visits } from "./visits.js";
import { Walker } from "./walker.js";

interface Task {
  readonly share: number;
  spent: number;
  /** What its next search, or the rest of this one, is expected to take. */
  ahead: number;
  /** The instance that it is in the middle of. */
  busy?: Bounds;
  /** Its last instance, which may have room for the next. */
  space?: Space;
  turns?: Generator<void, Finding | undefined>;
}

interface Done {
  readonly bounds: Bounds;
  readonly coverage: Coverage;
  /** Apart from compiling. */
  readonly work: number;
}

/** Parts of the whole: the longest turn, the most for one state or one run, and the most for shortening a run. */
const [TURN, STRIDE, SHORTENING] = [1 / 500, 1 / 16, 1 / 4];
const WIDENINGS = 3;

/** Compiling costs more than a small search, so an instance serves for several bounds on calls. */
function hasRoom({ setup }: Space, bounds: Bounds): boolean {
  return (
    bounds.calls <= setup.bounds.calls && isDeepStrictEqual(setup.bounds, { ...bounds, calls: setup.bounds.calls })
  );
}

class Campaign {
  spent = 0;
  private readonly axes: Axes;
  private readonly tasks = new Set<Task>();
  private readonly complete: Done[] = [];
  /** The searches that found no initial state, or met a limit. */
  private readonly others: Coverage[] = [];
  private readonly walkers: Walker[] = [];
  /** Every bound that has held some search back. */
  private readonly reached = new Set<Reached>();
  private compiling = 0;
  private states = 0;
  private isOver = false;

  constructor(
    private readonly plan: Plan,
    private readonly request: Request,
    private readonly budget: number,
    private readonly visits: Visits,
  ) {
    this.axes = new Axes(plan.automaton, plan.theory);
  }

  private get limits(): Limits {
    const { deadline, onProgress } = this.request;
    const report = (states: number, depth: number): void =>
      onProgress?.({ automaton: this.plan.automaton.name, states: this.states + states, depth });
    return { deadline, isOver: () => this.isOver, stride: this.budget * STRIDE, onProgress: report };
  }

  /** Charges a task for the work on a space beyond `from`. */
  private *charging<T>(task: Task, { instance }: Space, from: number, pauses: Generator<void, T>): Generator<void, T> {
    for (let charged = from; ; yield) {
      const next = pauses.next();
      const work = instance.work - charged;
      charged += work;
      [task.spent, task.ahead, this.spent] = [task.spent + work, Math.max(0, task.ahead - work), this.spent + work];
      if (next.done) return next.value;
    }
  }

  private *search(task: Task, bounds: Bounds, symmetry: boolean): Generator<void, Done | Finding> {
    const kept = symmetry === task.space?.setup.symmetry && hasRoom(task.space, bounds) ? task.space : undefined;
    const roomy = { ...bounds, calls: this.axes.roomFor(bounds.calls) };
    const space = kept ?? new Space({ ...this.plan, bounds: roomy, symmetry, merging: symmetry });
    const before = space.instance.work;
    if (!kept) this.compiling = before;
    space.calls = bounds.calls;
    task.space = space;
    task.busy = bounds;
    const found: Search = yield* this.charging(task, space, kept ? before : 0, searching(space, this.limits));
    task.busy = undefined;
    const coverage = coverageOf(found, this.plan);
    const run = found.found && replay(found);
    if (run) return { run, coverage, bounds, shortest: !space.merges };
    if (found.found && !symmetry) throw new Error("a run that was found cannot be made again");
    if (found.found) return yield* this.search(task, bounds, false);
    this.visits.add(space);
    this.states += coverage.states;
    for (const bound of coverage.reached) this.reached.add(bound);
    const done = { bounds, coverage, work: space.instance.work - before };
    if (coverage.limit || coverage.states === 0) this.others.push(coverage);
    else this.complete.push(done);
    return done;
  }

  /** Searches an instance, unless another search has its runs or is about to. */
  private *cover(task: Task, bounds: Bounds): Generator<void, Done | Finding | undefined> {
    for (; ; yield) {
      const known = this.complete.find((it) => this.axes.covers(it.bounds, it.coverage.reached, bounds));
      if (known) return known;
      if (![...this.tasks].some(({ busy }) => busy && this.axes.covers(busy, [...this.reached], bounds))) break;
      task.ahead += this.budget * TURN;
    }
    if (task.ahead > 2 * (this.budget - this.spent)) return undefined;
    return yield* this.search(task, bounds, this.request.symmetry);
  }

  private *follow(task: Task, { from, along }: Course): Generator<void, Finding | undefined> {
    let [bounds, turn, widened]: [Bounds | undefined, number, number] = [from, 0, 0];
    for (let last: Done | undefined; bounds; yield) {
      const done: Done | Finding | undefined = yield* this.cover(task, bounds);
      if (!done || "run" in done) return done;
      const { reached, limit, states }: Coverage = done.coverage;
      if (limit) return undefined;
      const present: Bounds = bounds;
      if (states === 0) {
        bounds = widened++ < WIDENINGS ? this.axes.widened(present, reached) : undefined;
        continue;
      }
      // Where the states grow no faster than the square of the calls, the calls can double.
      const [more, ratio] = [
        done.bounds.calls / (last?.bounds.calls ?? 1),
        states / (last?.coverage.states ?? states / 8),
      ];
      const boldly = present.calls >= 4 && ratio <= 1.1 * more ** 2;
      bounds = undefined;
      for (let i = 0; i < along.length && !bounds; i++)
        bounds = this.axes.grown(present, along[turn++ % along.length]!, reached, boldly);
      const compiling = bounds && task.space && hasRoom(task.space, bounds) ? 0 : this.compiling;
      task.ahead = compiling + (done.bounds === present ? done.work * Math.min(30, Math.max(ratio, 4)) : 0);
      last = done;
    }
    return undefined;
  }

  private *walk(task: Task, bounds: Bounds): Generator<void, Finding | undefined> {
    const walker = new Walker({
      ...this.plan,
      bounds,
      symmetry: false,
      merging: true,
      dice: seeded(this.walkers.length),
    });
    const { space } = walker;
    this.walkers.push(walker);
    const path = yield* this.charging(task, space, 0, walker.walking(this.limits));
    if (!path) return undefined;
    const run = runOf(space, path.length > 0 ? shorten(space, path, this.budget * SHORTENING) : path);
    if (!run) throw new Error("a random run cannot be made again");
    return { run, coverage: this.coverageOf(walker), bounds, shortest: false };
  }

  private coverageOf({ space, states, runs, limit }: Walker): Coverage {
    const cut = limit === "work" ? undefined : limit;
    return { ...coverageOf({ space, rows: { count: states }, depth: 0, limit: cut }, this.plan), runs };
  }

  private add(share: number, ahead: number, turns: (task: Task) => Task["turns"]): void {
    const task: Task = { share, spent: 0, ahead };
    task.turns = turns(task);
    this.tasks.add(task);
  }

  /** A limit on time or memory ends them all. */
  private get cut(): Coverage | undefined {
    const all = [...this.others, ...this.walkers.filter(({ limit }) => limit).map((it) => this.coverageOf(it))];
    return all.find(({ limit }) => limit === "time" || limit === "memory");
  }

  private takeTurns(isOver: () => boolean): Finding | undefined {
    const due = ({ spent, ahead, share }: Task): number => (spent + ahead) / share;
    while (this.tasks.size > 0 && !isOver() && !this.cut) {
      const task = [...this.tasks].reduce((least, it) => (due(it) < due(least) ? it : least));
      const until = this.spent + this.budget * TURN;
      let next: IteratorResult<void, Finding | undefined>;
      do next = task.turns!.next();
      while (!next.done && this.spent < until && (task.busy || task.ahead === 0));
      if (next.value) return next.value;
      if (next.done) this.tasks.delete(task);
    }
    return undefined;
  }

  run(): Finding | undefined {
    this.add(1, 0, (task) => this.follow(task, this.axes.smallest));
    const first = this.takeTurns(() => this.spent > this.compiling + this.budget / 2);
    if (first) return first;
    for (const it of this.axes.courses) this.add(it.share, this.compiling, (task) => this.follow(task, it));
    for (const it of this.axes.walks) this.add(it.share, 2 * this.compiling, (task) => this.walk(task, it.from));
    const found = this.takeTurns(() => this.spent > this.budget);
    // The searches that are under way stop at their next pause, and say how far they got.
    this.isOver = true;
    return [...this.tasks].reduce((it, task) => it ?? (task.busy && (task.turns!.next().value ?? undefined)), found);
  }

  /** The searches that no other has the runs of, the largest first. */
  get covered(): Pick<Outcome, "searches" | "random"> {
    const { complete, axes, cut, walkers } = this;
    for (const { space } of walkers) this.visits.add(space);
    const covers = (a: Done, b: Done): boolean => a !== b && axes.covers(a.bounds, a.coverage.reached, b.bounds);
    const widest = complete
      .filter((it, i) => !complete.some((other, k) => covers(other, it) && (k < i || !covers(it, other))))
      .map(({ coverage }) => coverage)
      .sort((a, b) => b.states - a.states);
    // A claim that an instance with very few numbers cannot decide is no news, if there is one with more.
    const hasNumbers = ({ bounds }: Coverage): boolean => bounds.numbers >= DEFAULT_BOUNDS.numbers;
    const decided = widest.map((it) => (hasNumbers(it) || !widest.some(hasNumbers) ? it : { ...it, undecided: [] }));
    const searches = [...(cut && !cut.runs ? [cut] : []), ...decided];
    const random = walkers.filter(({ states }) => states > 0).map((it) => this.coverageOf(it));
    const [tried] = this.others.toSorted((a, b) => b.states - a.states);
    return { searches: searches.length > 0 || !tried ? searches : [tried], random };
  }
}

export function campaign(
  plan: Plan,
  request: Request,
  budget: number,
  visits: Visits,
): { readonly spent: number } & (Finding | Pick<Outcome, "searches" | "random">) {
  const it = new Campaign(plan, request, budget, visits);
  return { ...(it.run() ?? it.covered), spent: it.spent };
}
