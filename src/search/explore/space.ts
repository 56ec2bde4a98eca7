/** The states of a finite instance and the steps between them. */
import type { Automaton, Step } from "../../core/automaton/automaton.js";
import { readsSpecification } from "../../core/automaton/translate.js";
import type { StateVariable, Theory } from "../../core/program/program.js";
import { type Bounds, extentOf, hasOperations, termsOfModel } from "./bounds.js";
import { IMPOSSIBLE, Inclusion, type Matcher, OUT_OF_REACH } from "./inclusion.js";
import { Instance } from "./instance.js";
import { BROKEN, type ByLabel, Machine, NOBODY, type Runner, UNDECIDED, type Watcher } from "./machine.js";
import { sliceOf } from "./slice.js";
import { Symmetry } from "./symmetry.js";
import { systemOf, type Watch } from "./system.js";
import { Worlds } from "./worlds.js";

export interface Setup {
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly bounds: Bounds;
  readonly symmetry: boolean;
  /** Whether traces are checked against the specification. */
  readonly inclusion: boolean;
  /** Whether the specification's state goes along by the annotated abstract steps. */
  readonly accompanied: boolean;
  readonly watching: (watch: Watch) => boolean;
  /** Variables to keep in the state even where nothing can depend on them. */
  readonly keep?: (state: StateVariable) => boolean;
}

/** A claim that is broken in a state, or by a step from it. With a runner, the specification lacks that step's action. */
export interface Fault {
  readonly thread: number;
  readonly watch?: Watch;
  readonly runner?: Runner;
  readonly args: readonly number[];
}

/** Receives a successor, whose row is in `Space.row`. */
export type Receiver = (runner: Runner, thread: number) => void;

interface Entry {
  readonly runner: Runner;
  readonly matchers: readonly Matcher[];
  readonly counts: "calls" | "crashes" | undefined;
}

export class Space {
  readonly instance: Instance;
  readonly worlds: Worlds;
  readonly machine: Machine;
  /** A row is the machine's, then the specification's set, the calls since the last crash, and the crashes. */
  readonly width: number;
  readonly row: Int32Array;
  /** The reasons for which steps were not taken. */
  doubt = 0;
  readonly stopped = { calls: false, crashes: false };
  /** Claims that looked broken, but only for want of values beyond the bounds. `undefined` is trace inclusion. */
  readonly undecided = new Set<Watch | undefined>();
  /** The first fault that was met since this was cleared. */
  fault: Fault | undefined;
  inclusion: Inclusion | undefined;
  readonly symmetry: Symmetry | undefined;
  private readonly entries: ByLabel<Entry>;
  private readonly current: Int32Array;
  private entry: Entry | undefined;
  private thread = NOBODY;
  private receiver: Receiver = () => undefined;

  constructor(readonly setup: Setup) {
    const { automaton, theory, bounds } = setup;
    this.instance = new Instance(extentOf(automaton, theory, bounds));
    this.worlds = new Worlds(this.instance, theory, termsOfModel(automaton, theory));
    const compile = (
      it: Automaton,
      accompanied: boolean,
      watching: Setup["watching"],
      keep: Setup["keep"],
    ): Machine => {
      const whole = systemOf(it, bounds.threads, accompanied);
      const system = { ...whole, watches: whole.watches.filter(watching) };
      // The states of a model of actions are exactly the values of its variables, so that they can be counted.
      const exact = (state: StateVariable): boolean => state.origin === "module" && !hasOperations(automaton);
      const real = (state: StateVariable): boolean =>
        !state.ghost &&
        (exact(state) || state.origin === "allocated" || (it === automaton && it.shared.includes(state)));
      const slice = sliceOf(system, (state) => real(state) || keep?.(state) === true);
      return new Machine(system, slice, this.instance, this.worlds);
    };
    const accompanied = setup.accompanied || (!setup.inclusion && readsSpecification(automaton) !== undefined);
    this.machine = compile(automaton, accompanied, setup.watching, setup.keep);
    const specification = setup.inclusion ? automaton.refinement?.specification : undefined;
    this.inclusion = specification && new Inclusion(compile(specification, false, () => false, undefined));
    this.symmetry = setup.symmetry && this.worlds.symmetric ? new Symmetry(this.machine, this.inclusion) : undefined;
    this.width = this.machine.width + 3;
    [this.row, this.current] = [new Int32Array(this.width), new Int32Array(this.width)];
    this.entries = this.machine.runners.map((runners) =>
      runners.map((runner): Entry => {
        return {
          runner,
          matchers: this.inclusion ? runner.move.events.map((event) => this.inclusion!.matcher(event)) : [],
          counts: this.countOf(runner.move.step!),
        };
      }),
    );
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
      row.fill(0);
      machine.pack(machine.start, NOBODY, row);
      row[machine.width] = set;
      if (set === IMPOSSIBLE) this.fault ??= { thread: NOBODY, runner: machine.start, args: [] };
      else if (set === OUT_OF_REACH) this.undecided.add(undefined);
      else receiver(machine.start, NOBODY);
    });
    this.worlds.doubt |= instance.doubt;
  }

  load(rows: Int32Array, from: number): void {
    for (let i = 0; i < this.width; i++) this.current[i] = rows[from + i]!;
    this.machine.load(this.current, 0);
  }

  private isBroken({ watch, run }: Watcher, thread: number): boolean {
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
    if (kind === "call") return routine === this.setup.automaton.recovery ? undefined : "calls";
    return kind === "crash" ? "crashes" : undefined;
  }

  private isSpent(counts: Entry["counts"]): boolean {
    const { calls, crashes } = this.setup.bounds;
    const at = this.machine.width;
    return counts === "calls"
      ? this.current[at + 1]! >= calls
      : counts === "crashes" && this.current[at + 2]! >= crashes;
  }

  /** Gives the successors of the loaded state. A step that breaks a claim is not taken. */
  expand(receiver: Receiver): void {
    const { machine, instance, stopped } = this;
    this.receiver = receiver;
    for (let turn = 0; turn <= machine.threads; turn++) {
      const thread = turn < machine.threads ? turn : NOBODY;
      let broken: Watch["of"][] | undefined;
      for (const watcher of machine.at(machine.stepWatchers, thread)) {
        const step = watcher.watch.of as Step;
        if (!this.isSpent(this.countOf(step)) && this.isBroken(watcher, thread)) broken = [...(broken ?? []), step];
      }
      this.thread = thread;
      for (const entry of machine.at(this.entries, thread)) {
        const { runner, counts } = entry;
        instance.doubt = 0;
        if (this.isSpent(counts)) {
          if (!stopped[counts!]) runner.run(thread, () => (stopped[counts!] = true));
        } else if (!broken?.includes(runner.move.step!)) {
          this.entry = entry;
          runner.run(thread, this.emit);
          this.doubt |= instance.doubt;
        }
      }
    }
  }

  private readonly emit = (): void => {
    const { machine, row, current, thread } = this;
    const { runner, matchers, counts } = this.entry!;
    const at = machine.width;
    let set = current[at]!;
    for (let i = 0, from = 0; i < matchers.length && set >= 0; from += matchers[i++]!.values.length)
      set = this.inclusion!.after(set, matchers[i]!, thread, machine.args, from);
    if (set === IMPOSSIBLE) this.fault ??= { thread, runner, args: [...machine.args] };
    if (set === OUT_OF_REACH) this.undecided.add(undefined);
    if (set < 0) return;
    for (let i = 0; i < row.length; i++) row[i] = current[i]!;
    machine.pack(runner, thread, row);
    row[at] = set;
    if (counts === "calls") row[at + 1]!++;
    if (counts === "crashes") row.set([0, row[at + 2]! + 1], at + 1);
    this.receiver(runner, thread);
  };
}
