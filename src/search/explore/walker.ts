/** Random runs. They go deep in an instance that is too large to search, and seldom switch threads within a call. */
import type { Step } from "../../core/automaton/automaton.js";
import { type Dice, pick } from "./dice.js";
import { upTo } from "./instance.js";
import { NOBODY } from "./machine.js";
import { type Limit, type Limits, limitBehind, Warden } from "./search.js";
import { type Entry, type Setup, Space, type Successor } from "./space.js";
import { ABSENT, hashOf, Memo } from "./words.js";
import { COST } from "./work.js";

/** Each run draws its own, so that some run has those that a bug needs. A rate is the steps between two events. */
interface Habits {
  readonly length: number;
  /** How many of the threads take part. */
  readonly threads: number;
  readonly switchInCall: number;
  readonly switchBetweenCalls: number;
  readonly systemStep: number;
  readonly crash: number;
  readonly favourites?: readonly number[];
  /** How often each operation, action and system step is tried first. */
  readonly weights: Map<Step, number>;
}

const WEIGHTS = [1, 1000, 6000, 6000, 6000, 18_000];
const NEVER = 1e6;
const RUNS_IN_A_WORLD = 16;
const TRIES_FOR_A_WORLD = 2000;
/** It stops if this many runs in a row have found next to no new state. */
const FRUITLESS = 200;

export class Walker {
  readonly space: Space;
  runs = 0;
  /** How many different states it has seen, by their hashes. */
  states = 0;
  limit: Limit | undefined;
  private readonly dice: Dice;
  /** The last run that each state was in. */
  private readonly seen = new Memo(1 << 19);
  private path: Successor[] = [];
  private world: number | undefined;
  /** In some runs a thread nearly always picks the same, since a bug may need one case many times over. */
  private favourite: number | undefined;
  private readonly picking: Dice = (below) =>
    this.favourite === undefined || this.dice(32) === 0 ? this.dice(below) : this.favourite % Math.max(1, below);

  constructor(setup: Setup & { readonly dice: Dice }) {
    this.space = new Space({ ...setup, dice: this.picking });
    this.dice = setup.dice;
  }

  /** A run never comes back to a state, so a thread that spins counts as blocked. */
  private readonly receive = ({ move }: Entry["runner"], thread: number): boolean => {
    const { space, seen } = this;
    if (space.fault) return true;
    const hash = hashOf(space.row, 0, space.width);
    const last = seen.get(0, hash, 0);
    if (last === this.runs) return false;
    if (last === ABSENT) this.states++;
    seen.set(0, hash, 0, this.runs);
    this.path.push(space.successor(move, thread));
    return true;
  };

  /** Takes one of these. Gives the one that it took. */
  private takeAny(entries: readonly Entry[], thread: number, { weights }: Habits): Entry | undefined {
    const { space, dice, path } = this;
    const { length } = path;
    const lots = entries.map(({ runner: { move } }) => {
      if (move.step!.kind === "label") return 1;
      return weights.get(move.step!) ?? weights.set(move.step!, pick(dice, WEIGHTS)).get(move.step!)!;
    });
    for (let total = lots.reduce((sum, lot) => sum + lot, 0); total > 0 && !space.fault; ) {
      let i = 0;
      for (let lot = dice(total); lot >= lots[i]!; i++) lot -= lots[i]!;
      space.take(entries[i]!, thread, this.receive);
      if (path.length > length) return entries[i];
      total -= lots[i]!;
      lots[i] = 0;
    }
    return undefined;
  }

  private stepOf(thread: number, habits: Habits, crash = false): Entry | undefined {
    const { space } = this;
    const entries = space.entriesOf(thread);
    this.favourite = habits.favourites?.[thread];
    if (entries.length === 0 || space.brokenSteps(thread)) return undefined;
    const wanted = thread === NOBODY ? entries.filter(({ counts }) => (counts === "crashes") === crash) : entries;
    return this.takeAny(wanted, thread, habits);
  }

  private walk(habits: Habits): void {
    const { space, dice, path } = this;
    const { threads } = habits;
    let [thread, holds] = [dice(threads), false];
    while (path.length <= habits.length) {
      space.instance.spend(COST.randomStep);
      space.load(path.at(-1)!.row, 0);
      space.check();
      if (space.fault) return;
      if (path.length % 1024 === 0) space.instance.onBusy();
      if (!holds) {
        if (dice(habits.crash) === 0 && this.stepOf(NOBODY, habits, true)) continue;
        if (dice(habits.systemStep) === 0 && this.stepOf(NOBODY, habits)) continue;
        const rate = space.machine.isIdle(thread) ? habits.switchBetweenCalls : habits.switchInCall;
        if (dice(rate) === 0) thread = (thread + 1 + dice(threads - 1)) % threads;
      }
      let taken = this.stepOf(thread, habits);
      const [blocked, shift] = [thread, dice(threads - 1)];
      for (let i = 0; i < threads - 1 && !taken && !space.fault; i++) {
        thread = (blocked + 1 + ((shift + i) % (threads - 1))) % threads;
        taken = this.stepOf(thread, habits);
      }
      taken ??= this.stepOf(NOBODY, habits) ?? this.stepOf(NOBODY, habits, true);
      if (!taken) return;
      holds = taken.merge !== undefined;
    }
  }

  private run(): void {
    const { space, dice } = this;
    [this.path, this.favourite] = [[], undefined];
    if (this.runs++ % RUNS_IN_A_WORLD === 0) this.world = space.worlds.all(1, TRIES_FOR_A_WORLD)[0];
    if (this.world !== undefined) space.initial(this.world, this.receive);
    if (this.path.length === 0) return;
    const { threads, calls } = space.setup.bounds;
    this.walk({
      length: Math.max(calls, 16) * pick(dice, calls > 1000 ? [1, 2, 4] : [2, 4, 8, 16]),
      threads: dice(3) === 0 ? 1 + dice(threads) : threads,
      switchInCall: pick(dice, [2, 4, 8, 16, 16, 4 * calls]),
      switchBetweenCalls: pick(dice, [2, 3, 6, calls]),
      systemStep: pick(dice, [2, 6, 24, NEVER]),
      crash: pick(dice, [8, 20, 60]) * Math.ceil(calls / 24),
      favourites: dice(4) === 0 ? upTo(threads).map(() => dice(5040)) : undefined,
      weights: new Map(),
    });
  }

  /** Pauses after each run. Gives a path to a state that has a fault, which is empty if an initial state has. */
  *walking(limits: Limits): Generator<void, readonly Successor[] | undefined> {
    const warden = new Warden(this.space, limits);
    try {
      for (let known = 0; ; yield) {
        this.run();
        if (this.space.fault) return this.path;
        warden.pause();
        if (this.runs % FRUITLESS !== 0) continue;
        if (this.states - known < FRUITLESS / 10) return undefined;
        known = this.states;
      }
    } catch (error) {
      this.limit = limitBehind(error);
      return undefined;
    } finally {
      this.favourite = undefined;
      warden.leave();
    }
  }
}
