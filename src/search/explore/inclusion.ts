/**
 * Trace inclusion: the set of the states that the specification can be in after a trace, closed under its silent steps.
 * A set is a tuple of sorted states. Its first item says whether bounds may have kept some states out.
 */
import * as B from "../../core/logic/build.js";
import { convert } from "../../core/logic/convert.js";
import { variable } from "../../core/logic/term.js";
import type { Event } from "../../core/program/program.js";
import { Doubt } from "./instance.js";
import { type ByLabel, type Machine, NOBODY, type Runner } from "./machine.js";
import { ABSENT, Memo } from "./words.js";
import { COST } from "./work.js";

/** The specification has no such trace. */
export const IMPOSSIBLE = -1;
/** It has none within the bounds, but may have one beyond them. */
export const OUT_OF_REACH = -2;

const MAX_CLOSURE = 20_000;

/** Takes the specification along one kind of event. */
export interface Matcher {
  readonly index: number;
  readonly runners: ByLabel<Runner>;
  readonly values: Int32Array;
  /** Whether the specification has a step that takes this action along with another, which is not followed. */
  readonly partial: boolean;
}

export class Inclusion {
  private readonly silent: ByLabel<Runner>;
  private readonly matchers = new Map<string, Matcher>();
  /** Tuples of a doubt and the states that follow, by action and state. The silent action is 0. */
  private readonly successors = new Memo();
  /** The sets that follow, by action and set. The first one is under the silent action and its world. */
  private readonly transitions = new Memo();
  private readonly from: Int32Array;
  private readonly row: Int32Array;
  private readonly action = new Int32Array(64);

  constructor(readonly machine: Machine) {
    this.silent = machine.runners.map((runners) => runners.filter((runner) => runner.move.events.length === 0));
    this.from = new Int32Array(machine.width);
    this.row = new Int32Array(machine.width);
  }

  matcher({ name, args }: Event): Matcher {
    const key = JSON.stringify([name, args.map((arg) => arg.sort.key)]);
    if (!this.matchers.has(key)) {
      const given = args.map((arg, i) => variable(`given\\${i}`, arg.sort));
      const named = this.machine.system.moves.filter((move) => move.events[0]?.name === name);
      const moves = named.flatMap((move) => {
        const [own, more] = move.events;
        const converted = own!.args.map((arg, i) => given[i] && convert(given[i], args[i]!.sort, arg.sort));
        if (more || own!.args.length !== args.length || converted.includes(undefined)) return [];
        return { move, conditions: converted.flatMap((it, i) => [it!.fits, B.eq(own!.args[i]!.term, it!.term)]) };
      });
      const values = new Int32Array(args.length);
      const runners = this.machine.runnersByLabel(this.machine.compileMoves(moves, given, values));
      const partial = named.some((move) => move.events.length > 1);
      this.matchers.set(key, { index: this.matchers.size, runners, values, partial });
    }
    return this.matchers.get(key)!;
  }

  /** The set before any action. */
  initial(world: number): number {
    const { machine } = this;
    const known = this.transitions.get(0, world, 0);
    if (known !== ABSENT) return known;
    const states: number[] = [];
    machine.loadWorld(world);
    machine.instance.doubt = 0;
    machine.start.run(NOBODY, () => states.push(this.packed(machine.start, NOBODY)));
    return this.transitions.set(0, world, 0, this.close(states, machine.instance.doubt));
  }

  /** The set after an event, whose arguments start at `args[at]`. */
  after(set: number, matcher: Matcher, thread: number, args: Int32Array, at: number): number {
    const { instance } = this.machine;
    const { values } = matcher;
    this.action[0] = matcher.index;
    this.action[1] = thread;
    for (let i = 0; i < values.length; i++) this.action[2 + i] = values[i] = args[at + i]!;
    const action = instance.tuples.intern(this.action, 0, 2 + values.length);
    let result = this.transitions.get(action, set, 0);
    if (result === ABSENT) {
      const { doubt } = instance;
      result = this.transitions.set(action, set, 0, this.follow(set, matcher, thread, action));
      instance.doubt = doubt;
    }
    return result;
  }

  /** Whether some state of a set passes a test, which finds it loaded. One that bounds kept out might. */
  mayMeet(set: number, test: () => boolean): boolean {
    const { instance } = this.machine;
    const [open, ...states] = instance.tuples.items(set);
    instance.spend(COST.member * states.length);
    const passes = (state: number): boolean => {
      instance.tuples.load(state, this.from, 0);
      this.machine.load(this.from, 0);
      instance.doubt = 0;
      return test();
    };
    return open !== 0 || states.some(passes);
  }

  private follow(set: number, matcher: Matcher, thread: number, action: number): number {
    const { tuples } = this.machine.instance;
    const states: number[] = [];
    let doubt = tuples.get(set, 0) | (matcher.partial ? Doubt.closure : 0);
    for (let i = 1; i < tuples.length(set); i++) {
      const next = this.step(tuples.get(set, i), action, matcher.runners, thread, thread);
      doubt |= tuples.get(next, 0);
      for (let k = 1; k < tuples.length(next); k++) states.push(tuples.get(next, k));
    }
    return this.close(states, doubt);
  }

  private packed(runner: Runner, thread: number): number {
    this.row.set(this.from);
    this.machine.pack(runner, thread, this.row);
    return this.machine.instance.tuples.intern(this.row, 0, this.row.length);
  }

  private step(state: number, action: number, runners: ByLabel<Runner>, first: number, last: number): number {
    const found = this.successors.get(action, state, 0);
    if (found !== ABSENT) return found;
    const { machine } = this;
    const { instance } = machine;
    instance.tuples.load(state, this.from, 0);
    machine.load(this.from, 0);
    const result = [0];
    for (let thread = first; thread <= last; thread++) {
      for (const runner of machine.at(runners, thread)) {
        instance.doubt = 0;
        instance.spend(COST.call);
        runner.run(thread, () => result.push(this.packed(runner, thread)));
        result[0]! |= instance.doubt;
      }
    }
    return this.successors.set(action, state, 0, instance.tuples.list(result));
  }

  private close(states: readonly number[], initialDoubt: number): number {
    const { tuples } = this.machine.instance;
    const all = new Set(states);
    let doubt = initialDoubt;
    for (const state of all) {
      if (all.size > MAX_CLOSURE) {
        doubt |= Doubt.closure;
        break;
      }
      const next = this.step(state, 0, this.silent, NOBODY, this.machine.threads - 1);
      doubt |= tuples.get(next, 0);
      for (let k = 1; k < tuples.length(next); k++) all.add(tuples.get(next, k));
    }
    this.machine.instance.spend(COST.member * all.size);
    if (all.size === 0) return doubt === 0 ? IMPOSSIBLE : OUT_OF_REACH;
    return this.setOf(all, doubt === 0 ? 0 : 1);
  }

  private setOf(states: Iterable<number>, open: number): number {
    const items = Int32Array.from([-1, ...states]).sort();
    items[0] = open;
    return this.machine.instance.tuples.intern(items, 0, items.length);
  }
}
