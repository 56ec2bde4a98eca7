/** Searches instances, from small to large, for a run without progress. */
import type { StudyBounds } from "../../../host/study/study.js";
import { type Bounds, DEFAULT_BOUNDS, sortsOfModel } from "../bounds.js";
import { type Coverage, coverageOf } from "../coverage.js";
import type { Outcome, Subject } from "../plan.js";
import type { Run } from "../replay.js";
import { type Limit, type Limits, limitBehind, Warden } from "../search.js";
import type { Space } from "../space.js";
import { StateGraph, spaceOf } from "./graph.js";
import { allStuckAt, blockedAt, type Lasso, loopIn } from "./lassos.js";
import { runAlong } from "./replay.js";

/** Threads, and values of each sort, with their shares of the work. */
const INSTANCES = [
  { threads: 1, size: 2, share: 1 },
  { threads: 2, size: 1, share: 2 },
  { threads: 2, size: 2, share: 2 },
  { threads: 3, size: 1, share: 3 },
  { threads: 3, size: 2, share: 1 },
  { threads: 4, size: 1, share: 1 },
] as const;
const PERIOD = 64;
/** Loops are looked for when there are this many states, and each time there are `GROWTH` times as many. */
const [FIRST_LOOK, GROWTH] = [1000, 4];
/** Every edge is kept, so fewer states fit than in other searches. */
const MAX_STATES = 2_000_000;

interface Searched {
  readonly coverage: Coverage;
  readonly work: number;
  readonly run?: Run;
}

/** One pass over an instance, in the order of depth. */
class Sweep {
  readonly graph: StateGraph;
  depth = 0;
  limit: Limit | undefined;
  lasso: Lasso | undefined;

  constructor(space: Space) {
    space.restart();
    this.graph = new StateGraph(space);
  }

  private stuckAt(state: number): Lasso | undefined {
    const { graph } = this;
    const { progress } = graph.space.setup.automaton;
    return progress.length === 0
      ? allStuckAt(graph, state)
      : progress.flatMap((it) => blockedAt(graph, it, state) ?? [])[0];
  }

  /** Gives false if a run asks for an entry of a function that the worlds lack, so that it has to start again. */
  run(warden: Warden): boolean {
    const { graph } = this;
    const { rows, space } = graph;
    const { automaton, bounds } = space.setup;
    const { entries } = space.worlds;
    try {
      graph.start();
      for (let [look, levelEnd] = [FIRST_LOOK, rows.count]; !this.lasso && !this.limit; ) {
        if (graph.expanded === levelEnd && space.worlds.entries > entries) return false;
        if (graph.expanded === rows.count) break;
        if (graph.expanded === levelEnd) [this.depth, levelEnd] = [this.depth + 1, rows.count];
        graph.expand();
        this.lasso = this.stuckAt(graph.expanded - 1);
        if (graph.expanded === look)
          [this.lasso, look] = [this.lasso ?? loopIn(graph, automaton.progress), look * GROWTH];
        if (graph.expanded % PERIOD === 0) warden.pause();
        if (rows.count > Math.min(bounds.states, MAX_STATES)) this.limit = "states";
      }
    } catch (error) {
      this.limit = limitBehind(error);
    }
    this.lasso ??= loopIn(graph, automaton.progress);
    return true;
  }
}

/** With no claim of progress, it looks for a state in which all started threads are stuck. */
export function searchInstance({ automaton, theory }: Subject, bounds: Bounds, limits: Limits): Searched {
  const space = spaceOf(automaton, theory, bounds);
  const warden = new Warden(space, limits);
  let sweep = new Sweep(space);
  while (!sweep.run(warden)) sweep = new Sweep(space);
  warden.leave();
  const { graph, depth, limit, lasso } = sweep;
  const seen = { space, rows: graph.rows, depth, limit: lasso ? undefined : limit };
  const coverage = coverageOf(seen, { checks: "progress", composed: false });
  return { coverage, work: space.instance.work, run: lasso && runAlong(graph, lasso) };
}

/** Within the bounds if any are given, and else in the instances that `work` allows. */
export function searchProgress(
  subject: Subject,
  given: StudyBounds | undefined,
  work: number,
  limits: Limits,
): Outcome {
  const hasSorts = sortsOfModel(subject.automaton, subject.theory).some(({ heap }) => !heap);
  const isNew = ({ threads, size }: (typeof INSTANCES)[number], i: number): boolean =>
    hasSorts || size === 2 || INSTANCES[i + 1]?.threads !== threads;
  const instances = given ? [{ ...given, share: 1 }] : INSTANCES.filter(isNew);
  const searches: Coverage[] = [];
  let left = work;
  for (const [i, { share, ...own }] of instances.entries()) {
    const part = (left * share) / instances.slice(i).reduce((sum, it) => sum + it.share, 0);
    const calls = Math.max(DEFAULT_BOUNDS.calls, own.threads ?? 0);
    const found = searchInstance(subject, { ...DEFAULT_BOUNDS, calls, ...own }, { ...limits, work: part });
    if (found.run) return { searches: [found.coverage], random: [], run: found.run };
    searches.push(found.coverage);
    left -= found.work;
    if (left <= 0 || found.coverage.limit === "time" || found.coverage.limit === "memory") break;
  }
  // A complete search has the runs of every smaller one.
  const isCovered = (it: Coverage, i: number): boolean =>
    searches.slice(i + 1).some(({ limit, bounds }) => !limit && (!hasSorts || bounds.size >= it.bounds.size));
  return { searches: searches.filter((it, i) => !isCovered(it, i)), random: [] };
}
