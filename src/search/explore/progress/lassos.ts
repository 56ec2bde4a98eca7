/** The runs that break a claim of progress: to a state that stays, or into a loop. */

import { isFair, isGlobal } from "../../../core/automaton/waiting.js";
import { IDLE, type Progress } from "../../../core/program/program.js";
import { componentsOf } from "../../components.js";
import { upTo } from "../instance.js";
import { NOBODY } from "../machine.js";
import { COST } from "../work.js";
import type { StateGraph } from "./graph.js";

export interface Lasso {
  /** Absent if nothing is claimed, and all threads are stuck. */
  readonly claim?: Progress;
  readonly waiter: number;
  readonly state: number;
  /** The edges that lead back to the state. With none, it stays as it is. */
  readonly loop: readonly number[];
}

function isDue(graph: StateGraph, { labels }: Progress, state: number, thread: number): boolean {
  const { label, unexcused } = graph.standing(state, thread);
  return unexcused && labels.has(label);
}

/** Fairness asks nothing of such a thread. */
function rests(graph: StateGraph, state: number, thread: number): boolean {
  const { label, blocked } = graph.standing(state, thread);
  return blocked || label === IDLE;
}

/** Without fairness one blocked thread is enough. With it, no other may be able to step. */
export function blockedAt(graph: StateGraph, claim: Progress, state: number): Lasso | undefined {
  const threads = upTo(graph.space.machine.threads);
  const waiter = threads.find((it) => graph.standing(state, it).blocked && isDue(graph, claim, state, it));
  if (waiter === undefined || (isFair(claim.kind) && !threads.every((it) => rests(graph, state, it)))) return undefined;
  return { claim, waiter, state, loop: [] };
}

/** All started threads are blocked, none is excused, and no system step changes anything. */
export function allStuckAt(graph: StateGraph, state: number): Lasso | undefined {
  const started = upTo(graph.space.machine.threads).filter((it) => graph.standing(state, it).label !== IDLE);
  const isStuck = (it: number): boolean => graph.standing(state, it).blocked && graph.standing(state, it).unexcused;
  if (started.length === 0 || !started.every(isStuck)) return undefined;
  const moves = (edge: number): boolean =>
    graph.runners[edge]!.move.step!.kind === "system" && graph.targets[edge] !== state;
  return graph.edgesOf(state).some(moves) ? undefined : { waiter: started[0]!, state, loop: [] };
}

/** The fewest edges, at least one, that lead from a state to an edge that is wanted. */
function pathFrom(
  graph: StateGraph,
  from: number,
  passes: (edge: number) => boolean,
  wanted: (edge: number) => boolean,
): number[] {
  const reached = new Map<number, readonly [edge: number, from: number] | undefined>([[from, undefined]]);
  for (const state of reached.keys()) {
    for (const edge of graph.edgesOf(state).filter(passes)) {
      if (!reached.has(graph.targets[edge]!)) reached.set(graph.targets[edge]!, [edge, state]);
      if (!wanted(edge)) continue;
      const path = [edge];
      for (let it = reached.get(state); it; it = reached.get(it[1])) path.push(it[0]);
      return path.reverse();
    }
  }
  throw new Error("a component has no such edge");
}

/** A loop from a state, in which each of the threads steps or, under fairness, rests at some point. */
function loopFrom(
  graph: StateGraph,
  start: number,
  passes: (edge: number) => boolean,
  threads: readonly number[],
  fair: boolean,
): number[] {
  const loop: number[] = [];
  const end = (): number => (loop.length === 0 ? start : graph.targets[loop.at(-1)!]!);
  for (const thread of threads) {
    const serves = (edge: number): boolean =>
      graph.threads[edge] === thread || (fair && rests(graph, graph.targets[edge]!, thread));
    if (!(fair && rests(graph, start, thread)) && !loop.some(serves))
      loop.push(...pathFrom(graph, end(), passes, serves));
  }
  return end() === start ? loop : [...loop, ...pathFrom(graph, end(), passes, (edge) => graph.targets[edge] === start)];
}

/** A component has a fair loop exactly if each thread steps or rests somewhere in it, since one loop can visit it all. */
function loopOf(graph: StateGraph, claim: Progress, waiter: number): Lasso | undefined {
  const { expanded, targets, space } = graph;
  const [fair, global] = [isFair(claim.kind), isGlobal(claim.kind)];
  const threads = fair ? upTo(space.machine.threads) : [waiter];
  const due = Uint8Array.from({ length: expanded }, (_, state) => Number(isDue(graph, claim, state, waiter)));
  const waiting = graph.restricted((edge) => due[targets[edge]!] === 1 && !(global && graph.returns(edge)));
  const component = componentsOf(waiting);
  space.instance.spend(COST.edge * targets.length);
  const served = Array.from({ length: space.machine.threads }, () => new Uint8Array(expanded));
  const cyclic = new Uint8Array(expanded);
  for (let state = 0; state < expanded; state++) {
    const own = component[state]!;
    for (let edge = graph.first(state); due[state] && edge < graph.first(state + 1); edge++) {
      if (component[waiting.target(edge)] !== own) continue;
      cyclic[own] = 1;
      if (graph.threads[edge] !== NOBODY) served[graph.threads[edge]!]![own] = 1;
    }
    for (const thread of fair && due[state] ? threads : []) if (rests(graph, state, thread)) served[thread]![own] = 1;
  }
  const state = component.findIndex((own) => cyclic[own] === 1 && threads.every((it) => served[it]![own] === 1));
  if (state < 0) return undefined;
  const passes = (edge: number): boolean => component[waiting.target(edge)] === component[state];
  return { claim, waiter, state, loop: loopFrom(graph, state, passes, threads, fair) };
}

/** The loop that starts soonest, among the states expanded so far. */
export function loopIn(graph: StateGraph, claims: readonly Progress[]): Lasso | undefined {
  const found = claims.flatMap((claim) =>
    upTo(graph.space.machine.threads).flatMap((it) => loopOf(graph, claim, it) ?? []),
  );
  return found.sort((a, b) => a.state - b.state || a.loop.length - b.loop.length)[0];
}
