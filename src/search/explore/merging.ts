/**
 * The steps that no other thread and no claim can see. Such a step commutes with all others, so a search may take it
 * together with the thread's step before or after, and need not keep the state between.
 *
 * A call or return can be seen by a specification, unless that is linearizability: there, a later call and an earlier
 * return leave fewer orders to choose from, so a history that is not linearizable stays so.
 */
import { belongsToThread, localsOf, type Step } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { freeInAll, type Term, type Variable } from "../../core/logic/term.js";
import { columnOf, IDLE } from "../../core/program/program.js";
import type { Machine } from "./machine.js";
import type { Move } from "./system.js";

/**
 * `eager`: the next step is invisible, and is taken at once. `deferred`: this call is invisible, and is made only
 * together with the next step.
 */
export type Merge = "eager" | "deferred";

/** The moves after which the same thread goes on. `traced` says whether a specification looks at calls and returns. */
export function mergesOf({ system, slice, shared }: Machine, traced: boolean): Map<Move, Merge> {
  const { automaton, moves, watches } = system;
  const above = automaton.refinement?.specification;
  const locals = [...localsOf(automaton), ...(system.accompanied ? localsOf(above!) : [])];
  const trimmed = new Map(moves.map((move) => [move, slice.trim(move)]));
  const termsOf = (move: Move): Term[] => {
    const { query, writes } = trimmed.get(move)!;
    return [...query.conditions, ...writes.values(), ...move.events.flatMap(({ args }) => args.map((it) => it.term))];
  };
  const writtenBy = (some: readonly Move[]): Set<Variable> =>
    new Set(some.flatMap((move) => [...trimmed.get(move)!.writes.keys()]));
  const read = freeInAll([...moves.flatMap(termsOf), ...watches.flatMap(({ query }) => query.conditions)]);
  const crashes = moves.filter(({ step }) => step!.kind === "crash");
  const [reset, written] = [writtenBy(crashes), writtenBy(moves.filter((move) => !crashes.includes(move)))];
  const common = new Set([...shared, ...locals.map(columnOf), ...locals.filter((v) => written.has(columnOf(v)))]);
  const atIdle = slice.live[B.variantNamed(slice.control.sort, IDLE)];
  const outlivesCrash = (v: Variable): boolean => crashes.length > 0 && atIdle!.has(v) && !reset.has(columnOf(v));
  const isPrivate = (terms: readonly Term[]): boolean => ![...freeInAll(terms)].some((v) => common.has(v));

  const isInvisible = (move: Move): boolean =>
    isPrivate(termsOf(move)) &&
    [...trimmed.get(move)!.writes.keys()].every((v) => !common.has(v) && !read.has(columnOf(v)) && !outlivesCrash(v)) &&
    (move.events.length === 0 || !traced || (above?.canonical !== undefined && move.events.length === 1));
  const isWatched = (label: string): boolean => watches.some(({ of, labels }) => of === "state" && labels?.has(label));
  const isEager = (label: string): boolean => {
    const isHere = (step: Step): boolean => belongsToThread(step) && step.from === label;
    return (
      moves.every((move) => !isHere(move.step!) || isInvisible(move)) &&
      watches.every(({ of, query }) => typeof of === "string" || !isHere(of) || isPrivate(query.conditions))
    );
  };

  const unwatched = new Set(moves.map(({ to }) => to).filter((label) => label !== IDLE && !isWatched(label)));
  const eager = new Set([...unwatched].filter(isEager));
  const merges = new Map<Move, Merge>();
  for (const move of moves.filter(({ step, to }) => belongsToThread(step!) && unwatched.has(to))) {
    if (move.step!.kind === "call" && isInvisible(move)) merges.set(move, "deferred");
    else if (eager.has(move.to)) merges.set(move, "eager");
  }
  return merges;
}
