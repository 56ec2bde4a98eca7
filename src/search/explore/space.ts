/** The states of a finite instance and the steps between them. */
import type { Automaton, Step } from "../../core/automaton/automaton.js";
import { readsSpecification } from "../../core/automaton/translate.js";
import type { StateVariable, Theory } from "../../core/program/program.js";
import { type Bounds, extentOf, hasOperations, termsOfModel } from "./bounds.js";
import type { Dice } from "./dice.js";
import { type Dispatch, dispatchOf } from "./dispatch.js";
import { type Halfway, Halfways } from "./halfway.js";
import { IMPOSSIBLE, Inclusion, type Matcher, OUT_OF_REACH } from "./inclusion.js";
import { Instance } from "./instance.js";
import { BROKEN, type ByLabel, HOLDS, Machine, NOBODY, type Runner, UNDECIDED, type Watcher } from "./machine.js";
import { type Merge, mergesOf } from "./merging.js";
import { sliceOf } from "./slice.js";
import { Symmetry } from "./symmetry.js";
import { type Move, systemOf, type Watch } from "./system.js";
import { COST } from "./work.js";
import { Worlds } from "./worlds.js";

export interface Setup {
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly bounds: Bounds;
  readonly symmetry: boolean;
  /** Whether a search takes invisible steps together with their neighbours. */
  readonly merging?: boolean;
  /** For random runs. */
  readonly dice?: Dice;
  /** Whether traces are checked against the specification. */
  readonly inclusion: boolean;
  /** Whether the specification's state goes along by the annotated abstract steps. */
  readonly accompanied: boolean;
  readonly watching: (watch: Watch) => boolean;
  /** Variables to keep in the state even where nothing can depend on them. */
  readonly keep?: (state: StateVariable) => boolean;
  /** For runs without end: what is asked of each state. Calls are then not counted, and only what can matter is kept. */
  readonly probes?: readonly Watch[];
}

/** A claim that is broken in a state, or by a step from it. With a runner, the specification lacks that step's action. */
export interface Fault {
  readonly thread: number;
  readonly watch?: Watch;
  readonly runner?: Runner;
  readonly args: readonly number[];
}

/** Receives a successor, whose row is in `Space.row`. With `true`, it wants no more of this move. */
export type Receiver = (runner: Runner, thread: number) => unknown;

/** A state, and the move that led to it. `args` holds the arguments of the move's events, then its parameters. */
export interface Successor {
  readonly move: Move;
  readonly thread: number;
  readonly args: readonly number[];
  readonly row: Int32Array;
}

export interface Entry {
  readonly runner: Runner;
  readonly matchers: readonly Matcher[];
  readonly counts: "calls" | "crashes" | undefined;
  readonly merge: Merge | undefined;
  readonly emit: () => unknown;
  taken: boolean;
}

export class Space {
  readonly instance: Instance;
  readonly worlds: Worlds;
  readonly machine: Machine;
  /** A row is the machine's, then the specification's set, the calls since the last crash, and the crashes. Where those stay 0, its width leaves them out. */
  readonly width: number;
  readonly row: Int32Array;
  /** The reasons for which steps were not taken. */
  doubt = 0;
  readonly stopped = { calls: false, crashes: false };
  /** Claims that looked broken, but only for want of values beyond the bounds. `undefined` is trace inclusion. */
  readonly undecided = new Set<Watch | undefined>();
  /** The first fault that was met since this was cleared. */
  fault: Fault | undefined;
  /** The bound on calls. It may be less than the one that the instance has room for. */
  calls: number;
  readonly reachedAsserts = new Set<Watch>();
  /** The most threads that were inside a call, or could take a step, in one state. */
  active = 0;
  inclusion: Inclusion | undefined;
  readonly watchesStates: boolean;
  /** Whether there is any step to merge. */
  readonly merges: boolean;
  readonly symmetry: Symmetry | undefined;
  private readonly entries: ByLabel<Entry>;
  private readonly current: Int32Array;
  private readonly dispatches: ByLabel<Dispatch | undefined>;
  private thread = NOBODY;
  private receiver: Receiver = () => undefined;
  private emitted = 0;
  private merging = false;
  private readonly halfways = new Halfways();

  constructor(readonly setup: Setup) {
    const { automaton, theory, bounds } = setup;
    this.instance = new Instance(extentOf(automaton, theory, bounds), setup.dice);
    this.calls = bounds.calls;
    this.worlds = new Worlds(this.instance, theory, termsOfModel(automaton, theory));
    const compile = (
      it: Automaton,
      accompanied: boolean,
      watching: Setup["watching"],
      keep: Setup["keep"],
    ): Machine => {
      const whole = systemOf(it, bounds.threads, accompanied);
      const system = {
        ...whole,
        watches: [...whole.watches.filter(watching), ...((it === automaton && setup.probes) || [])],
      };
      // The states of a model of actions are exactly the values of its variables, so that they can be counted.
      const exact = (state: StateVariable): boolean => state.origin === "module" && !hasOperations(automaton);
      const real = (state: StateVariable): boolean =>
        !state.ghost &&
        !setup.probes &&
        (exact(state) || state.origin === "allocated" || (it === automaton && it.shared.includes(state)));
      const slice = sliceOf(system, (state) => real(state) || keep?.(state) === true);
      return new Machine(system, slice, this.instance, this.worlds);
    };
    const accompanied = setup.accompanied || (!setup.inclusion && readsSpecification(automaton) !== undefined);
    this.machine = compile(automaton, accompanied, setup.watching, setup.keep);
    const specification = setup.inclusion ? automaton.refinement?.specification : undefined;
    this.inclusion = specification && new Inclusion(compile(specification, false, () => false, undefined));
    this.symmetry = setup.symmetry && this.worlds.symmetric ? new Symmetry(this.machine, this.inclusion) : undefined;
    const { width } = this.machine;
    this.width = this.inclusion || automaton.steps.some((step) => this.countOf(step)) ? width + 3 : width;
    [this.row, this.current] = [new Int32Array(width + 3), new Int32Array(width + 3)];
    const merges = setup.merging ? mergesOf(this.machine, this.inclusion !== undefined) : new Map<Move, Merge>();
    this.merges = merges.size > 0;
    this.watchesStates = this.machine.stateWatchers.some((watchers) => watchers.length > 0);
    this.entries = this.machine.runners.map((runners) =>
      runners.map((runner) => {
        const entry: Entry = {
          runner,
          matchers: this.inclusion ? runner.move.events.map((event) => this.inclusion!.matcher(event)) : [],
          counts: this.countOf(runner.move.step!),
          merge: merges.get(runner.move),
          emit: () => this.emit(entry),
          taken: false,
        };
        return entry;
      }),
    );
    this.dispatches = this.entries.map((entries, label) => {
      const isPlain = entries.length > 2 && entries.every(({ counts }) => counts === undefined);
      const watchers = this.machine.stepWatchers[label]!;
      const probes = watchers.some(({ reaches }) => reaches);
      return [isPlain && !probes ? dispatchOf(this.machine, watchers, entries) : undefined];
    });
  }

  /** Forgets what held the last search back. */
  restart(): void {
    [this.doubt, this.stopped.calls, this.stopped.crashes, this.fault] = [0, false, false, undefined];
    this.undecided.clear();
  }

  /** The moves that have been taken. */
  readonly taken = (): Move[] => this.entries.flat().flatMap(({ taken, runner }) => (taken ? [runner.move] : []));

  /** For a receiver: a copy of the successor. */
  successor(move: Move, thread: number): Successor {
    const args: number[] = [];
    for (const arg of this.machine.args) args.push(arg);
    return { move, thread, args, row: this.row.slice() };
  }

  /** For a receiver: the states that merged steps went through on the way to the successor. */
  get between(): Successor[] {
    return this.halfways.path.map(({ entry, thread, args, row }) => ({
      move: entry.runner.move,
      thread,
      args: [...args],
      row: row.slice(),
    }));
  }

  /** Replaces `row` by the row that stands for it. */
  reduce(): void {
    this.symmetry?.reduce(this.row);
  }

  /** Gives the initial states of a world. */
  initial(world: number, receiver: Receiver): void {
    const { machine, instance, row } = this;
    const set = this.inclusion?.initial(world) ?? 0;
    machine.loadWorld(world);
    for (const watcher of machine.startWatchers) if (this.isBroken(watcher, NOBODY)) return;
    instance.doubt = 0;
    machine.start.run(NOBODY, () => {
      instance.spend(COST.successor);
      row.fill(0);
      machine.pack(machine.start, NOBODY, row);
      row[machine.width] = set;
      if (set === IMPOSSIBLE) this.fault ??= { thread: NOBODY, runner: machine.start, args: [] };
      else if (set === OUT_OF_REACH) this.undecided.add(undefined);
      else return receiver(machine.start, NOBODY);
      return false;
    });
    this.worlds.doubt |= instance.doubt;
  }

  load(rows: Int32Array, from: number): void {
    for (let i = 0; i < this.width; i++) this.current[i] = rows[from + i]!;
    this.machine.load(this.current, 0);
  }

  private isBroken({ watch, run }: Watcher, thread: number): boolean {
    this.instance.spend(COST.call);
    const result = run(thread);
    if (result === UNDECIDED) this.undecided.add(watch);
    if (result === BROKEN) this.fault ??= { thread, watch, args: [...this.machine.args] };
    return result === BROKEN;
  }

  /** Checks the claims about the loaded state. */
  check(): void {
    const { machine } = this;
    for (let thread = NOBODY; thread < machine.threads; thread++)
      for (const watcher of machine.at(machine.stateWatchers, thread)) this.isBroken(watcher, thread);
  }

  private countOf({ kind, routine }: Step): Entry["counts"] {
    if (kind === "call") return routine === this.setup.automaton.recovery || this.setup.probes ? undefined : "calls";
    return kind === "crash" ? "crashes" : undefined;
  }

  private isSpent(counts: Entry["counts"]): boolean {
    const at = this.machine.width;
    return counts === "calls"
      ? this.current[at + 1]! >= this.calls
      : counts === "crashes" && this.current[at + 2]! >= this.setup.bounds.crashes;
  }

  entriesOf(thread: number): readonly Entry[] {
    return this.machine.at(this.entries, thread);
  }

  /** Checks the claims about a thread's steps from the loaded state. Gives the steps that break one, if any does. */
  brokenSteps(thread: number): Step[] | undefined {
    const watchers = this.machine.at(this.machine.stepWatchers, thread);
    let broken: Step[] | undefined;
    for (let i = 0; i < watchers.length; i++) {
      const { watch, reaches } = watchers[i]!;
      const step = watch.of as Step;
      if (this.isSpent(this.countOf(step))) continue;
      if (reaches && !this.reachedAsserts.has(watch) && reaches(thread) !== HOLDS) this.reachedAsserts.add(watch);
      if (this.isBroken(watchers[i]!, thread)) broken = [...(broken ?? []), step];
    }
    return broken;
  }

  /** Gives the successors of the loaded state by one move. */
  take(entry: Entry, thread: number, receiver: Receiver): void {
    const { instance, stopped } = this;
    const { runner, counts } = entry;
    instance.doubt = 0;
    instance.spend(COST.call);
    if (counts !== undefined && this.isSpent(counts)) {
      if (!stopped[counts]) runner.run(thread, () => (stopped[counts] = true));
      return;
    }
    this.thread = thread;
    this.receiver = receiver;
    runner.run(thread, entry.emit);
    this.doubt |= instance.doubt;
  }

  /** The same by all of a thread's moves. Says whether there was any. */
  private turn(thread: number, receiver: Receiver): boolean {
    this.emitted = 0;
    const dispatch = this.machine.at(this.dispatches, thread)[0];
    if (dispatch !== undefined) {
      this.thread = thread;
      this.receiver = receiver;
      const doubt = dispatch(thread);
      if (doubt > 0) this.doubt |= doubt;
      if (doubt >= 0) return this.emitted > 0;
    }
    const broken = this.brokenSteps(thread);
    const entries = this.entriesOf(thread);
    for (let i = 0; i < entries.length; i++)
      if (!broken?.includes(entries[i]!.runner.move.step!)) this.take(entries[i]!, thread, receiver);
    return this.emitted > 0;
  }

  /** Gives the successors of the loaded state. A step that breaks a claim is not taken. Merging loads other states. */
  expand(receiver: Receiver, merging = false): void {
    const { machine, halfways } = this;
    let active = 0;
    this.merging = merging;
    halfways.count = 0;
    try {
      for (let thread = 0; thread < machine.threads; thread++)
        if (this.turn(thread, receiver) || !machine.isIdle(thread)) active++;
      this.turn(NOBODY, receiver);
      for (let i = 0; i < halfways.count; i++) this.goOn(halfways.all[i]!, receiver);
    } finally {
      this.merging = false;
      this.halfways.present = undefined;
    }
    if (active > this.active) this.active = active;
  }

  /** A state from which the next step breaks a claim, or an eager one cannot be taken, is a successor after all. */
  private goOn(it: Halfway, receiver: Receiver): void {
    const earlier = this.fault;
    this.fault = undefined;
    this.halfways.present = it;
    this.load(it.row, 0);
    let stays = false;
    try {
      stays = (!this.turn(it.thread, receiver) && it.entry.merge === "eager") || this.fault !== undefined;
    } finally {
      this.fault = earlier;
    }
    if (!stays) return;
    this.halfways.present = it.before;
    this.row.set(it.row);
    this.machine.args.set(it.args);
    receiver(it.entry.runner, it.thread);
  }

  private emit(entry: Entry): unknown {
    const { machine, row, current, thread } = this;
    const { runner, matchers, counts } = entry;
    const at = machine.width;
    let set = current[at]!;
    this.instance.spend(COST.successor);
    for (let i = 0, from = 0; i < matchers.length && set >= 0; from += matchers[i++]!.values.length)
      set = this.inclusion!.after(set, matchers[i]!, thread, machine.args, from);
    entry.taken = true;
    if (set === IMPOSSIBLE) this.fault ??= { thread, runner, args: [...machine.args] };
    if (set === OUT_OF_REACH) this.undecided.add(undefined);
    if (set < 0) return false;
    for (let i = machine.threadsAt; i < this.width; i++) row[i] = current[i]!;
    machine.pack(runner, thread, row);
    row[at] = set;
    if (counts === "calls") row[at + 1]!++;
    if (counts === "crashes") row.set([0, row[at + 2]! + 1], at + 1);
    this.emitted++;
    if (this.merging && entry.merge !== undefined && this.halfways.add(entry, thread, row, machine.args)) return false;
    return this.receiver(runner, thread);
  }
}
