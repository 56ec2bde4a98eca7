/** From the path that a search found to a run in the model's terms. */

import type { Step } from "../../core/automaton/automaton.js";
import type { Term } from "../../core/logic/term.js";
import { wordsOf } from "../describe/term.js";
import { culpritOf } from "./culprit.js";
import { NOBODY, type Runner } from "./machine.js";
import type { Search } from "./search.js";
import { Narrator, type Snapshot, snapshot, without } from "./snapshot.js";
import type { Fault, Space, Successor } from "./space.js";
import type { Move } from "./system.js";
import type { TraceStep, Violation } from "./violation.js";

export interface Run {
  readonly violation: Violation;
  /** Whether the broken claim is part of the proof only. */
  readonly annotation: boolean;
  /** The state before each step and, unless the last step cannot be taken, the one after it. */
  readonly states: readonly Snapshot[];
}

/** A step as it was taken. `args` holds the arguments of its events, then its parameters. */
interface Taken extends Pick<Move, "events"> {
  readonly step: Step;
  readonly thread: number;
  readonly args: readonly number[];
}

function traceStep({ instance }: Space, narrator: Narrator, taken: Taken, before: Snapshot, after = before): TraceStep {
  const { step, thread, events } = taken;
  const values = [...taken.args];
  const next = ({ sort }: Pick<Term, "sort">): string => narrator.show(instance.decode(sort, values.shift()!));
  const actions = events.map((event) => `${event.name}(${event.args.map(next).join(", ")})`);
  const given = step.parameters.map((v) => ({ name: v.short.split(".").at(-1)!, value: next(v) }));
  return {
    thread: thread === NOBODY ? undefined : thread,
    ...{ step: step.name, kind: step.kind, routine: step.routine, arguments: given, actions },
    changes: without(narrator.changes(before, after, thread), step.kind === "call" ? given : []),
    ...step.place,
  };
}

/** The one way to take a step with these parameters from the loaded state, if there is just one. */
function onlyWay(
  { machine, instance, row }: Space,
  from: Int32Array,
  { step, thread, args }: Taken,
): Successor | undefined {
  const ways: Successor[] = [];
  for (const runner of machine.at(machine.runners, thread).filter(({ move }) => move.step === step)) {
    const skipped = runner.move.events.flatMap((event) => event.args).length;
    instance.doubt = 0;
    runner.run(thread, () => {
      if (step.parameters.some((_, i) => machine.args[skipped + i] !== args[i])) return;
      row.set(from);
      machine.pack(runner, thread, row);
      ways.push({ move: runner.move, thread, args: [...machine.args], row: row.slice() });
    });
  }
  return ways.length === 1 ? ways[0] : undefined;
}

/** The path holds states that stand for others, so it is walked again through states that really follow each other. */
function walk({ space, rows, worlds, found }: Search): Successor[] | undefined {
  const path: number[] = [];
  for (let state = found!.state; state >= 0; state = rows.parents[state]!) path.push(state);
  const walked: Successor[] = [];
  for (const [i, target] of path.reverse().entries()) {
    const { length } = walked;
    const receive = ({ move }: Runner, thread: number): boolean => {
      if (walked.length > length) return true;
      const successor = space.successor(move, thread);
      space.reduce();
      if (rows.indexOf(space.row) === target) walked.push(...space.between, successor);
      return walked.length > length;
    };
    if (i > 0) space.expand(receive, space.setup.merging);
    else for (const world of worlds) if (walked.length === 0) space.initial(world, receive);
    if (walked.length === length) return undefined;
    space.load(walked.at(-1)!.row, 0);
  }
  return walked;
}

function claimOf(
  space: Space,
  { watch, runner, thread }: Fault,
  last?: TraceStep,
): Omit<Violation, "initial" | "trace"> {
  if (watch) {
    const whose = watch.of === "state" && thread !== NOBODY && space.machine.threads > 1 ? `, for Tid#${thread}` : "";
    return { kind: watch.kind, text: wordsOf(watch.claim) + whose, ...watch.claim.place };
  }
  const { specification, place } = space.setup.automaton.refinement!;
  const { step } = runner!.move;
  if (!step) return { kind: "trace", text: `${specification.name} has no initial state`, ...place };
  return { kind: "trace", text: `${specification.name} does not allow ${last!.actions.join(" ")} here`, ...step.place };
}

/** Gives nothing if the run cannot be made again, which can happen where a model depends on an unspecified value. */
export function replay(search: Search): Run | undefined {
  const { space, found } = search;
  const walked = walk(search);
  if (walked?.length === 0) space.machine.loadWorld(found!.world);
  space.fault = found!.fault;
  return walked && runOf(space, walked);
}

interface Story extends Pick<Violation, "initial" | "trace">, Pick<Run, "states"> {
  /** Puts in the names of objects. */
  shown(text: string): string;
}

/** A path in the model's terms, in the loaded world. `untaken` is a last step that leads to no state. */
export function storyOf(space: Space, walked: readonly Successor[], untaken?: Taken): Story {
  const narrator = new Narrator(space, snapshot(space).constants);
  const states = walked.map(({ row }) => {
    space.load(row, 0);
    return snapshot(space);
  });
  const taken = walked.slice(1).map(({ move, ...rest }): Taken => ({ ...rest, step: move.step!, events: move.events }));
  if (untaken) taken.push(untaken);
  const trace = taken.map((it, i) => traceStep(space, narrator, it, states[i]!, states[i + 1]));
  const initial = [...narrator.constants(), ...(states[0] ? narrator.initial(states[0]) : [])];
  return { initial, trace, states, shown: (text) => narrator.named(text) };
}

/** The run along a path to a state with a fault. If the path is empty, the space has the fault and its world. */
export function runOf(space: Space, path: readonly Successor[]): Run | undefined {
  const walked = [...path];
  if (walked.length > 0) {
    space.fault = undefined;
    space.load(walked.at(-1)!.row, 0);
    space.check();
    if (!space.fault) space.expand(() => undefined);
  }
  const { fault } = space;
  if (!fault) return undefined;

  const culprit = culpritOf(space, fault);
  const { watch, runner, thread, args } = fault;
  const step = typeof watch?.of === "object" ? watch.of : runner?.move.step;
  const faulty = step && { step, thread, args, events: runner?.move.events ?? [] };
  const effect = faulty && watch?.kind === "rely" ? onlyWay(space, walked.at(-1)!.row, faulty) : undefined;
  if (effect) walked.push(effect);
  const { initial, trace, states, shown } = storyOf(space, walked, effect ? undefined : faulty);
  const failsAt = culprit?.failsAt.length
    ? culprit.failsAt.map((it) => ({ ...it, value: shown(it.value) }))
    : undefined;
  return {
    violation: {
      ...claimOf(space, fault, trace.at(-1)),
      failsAt,
      part: culprit?.part && shown(culprit.part),
      initial,
      trace,
    },
    annotation: watch?.annotation ?? false,
    states,
  };
}
