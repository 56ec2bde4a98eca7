/**
 * A system, compiled. It works on one state at a time, spread out in `state`. Packed, a state is a row: the world, each
 * shared variable, and a tuple of each thread's locals, unless those can never differ.
 */
import { belongsToThread } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { type DataSort, type Sort, type TableSort, TID } from "../../core/logic/sort.js";
import { unfolder } from "../../core/logic/substitute.js";
import type { Term, Variable } from "../../core/logic/term.js";
import { columnOf, IDLE, SELF } from "../../core/program/program.js";
import { type Addressing, type Code, Unit } from "./code.js";
import { Doubt, type Instance, upTo } from "./instance.js";
import { type Query, solutions } from "./loops.js";
import type { Slice } from "./slice.js";
import type { Move, System, Watch } from "./system.js";
import type { Worlds } from "./worlds.js";

/** The thread of a step that belongs to none. */
export const NOBODY = -1;

/** A compiled move. `run` calls `emit` for each way to take it, with `next` and `args` filled in, until that gives `true`. */
export interface Runner {
  readonly move: Move;
  readonly run: (thread: number, emit: () => unknown) => void;
  readonly writesLocals: boolean;
  readonly writesColumns: boolean;
}

/** A compiled watch. If the claim is certainly broken it gives `BROKEN`, with the step's parameters and then its picks in `args`. */
export interface Watcher {
  readonly watch: Watch;
  readonly run: (thread: number) => number;
  /** For an assert that a step can skip: gives `BROKEN` if the step gets to it. */
  readonly reaches?: (thread: number) => number;
}
export const [HOLDS, BROKEN, UNDECIDED] = [0, 1, 2];

/** Things by label, for threads, and last those that belong to no thread. */
export type ByLabel<T> = readonly (readonly T[])[];

/** The variables whose values a broken watch leaves in `args`. */
export function shownBy({ of, query }: Watch): Variable[] {
  return [...(typeof of === "string" ? [] : of.parameters), ...query.picks];
}

export class Machine {
  readonly threads: number;
  readonly shared: readonly Variable[];
  readonly locals: readonly Variable[];
  readonly state: Int32Array;
  readonly next: Int32Array;
  /** The arguments of a move's events, then the step's parameters. */
  readonly args: Int32Array;
  /** The length of a row. */
  readonly width: number;
  /** Where the threads start in a row. */
  readonly threadsAt: number;
  /** For each class with few objects, where a row has the set of those that exist. */
  readonly heaps: ReadonlyMap<Sort, number>;
  /** The same for each position of a row that holds a field of such a class, and -1 for the others and the next. */
  readonly allocatedAt: Int32Array;
  readonly start: Runner;
  readonly runners: ByLabel<Runner>;
  readonly startWatchers: readonly Watcher[];
  readonly stepWatchers: ByLabel<Watcher>;
  readonly stateWatchers: ByLabel<Watcher>;
  /** For each value of the control variable, the positions of the locals that do not matter there. */
  readonly dead: readonly (readonly number[])[];
  readonly controlAt: number;
  private readonly pcAt: number;
  private readonly idle: number;
  private readonly addressing: Addressing;
  private readonly columns: ReadonlyMap<Variable, number>;
  private loadedWorld = -1;

  constructor(
    readonly system: System,
    readonly slice: Slice,
    readonly instance: Instance,
    readonly worlds: Worlds,
  ) {
    this.threads = instance.count(TID);
    [this.shared, this.locals] = [slice.shared, slice.locals];
    this.columns = new Map(this.locals.map((local, i) => [columnOf(local), i]));
    this.state = new Int32Array(this.base(this.threads));
    this.next = new Int32Array(this.state.length);
    const counts = system.moves.map((move) => move.events.flatMap((e) => e.args).length + move.step!.parameters.length);
    const picked = system.watches.map((watch) => shownBy(watch).length);
    this.args = new Int32Array(Math.max(0, ...counts, ...picked));
    this.threadsAt = 1 + this.shared.length;
    const differ = this.locals.length > 1 || (system.automaton.pc.sort as DataSort).variants.length > 1;
    this.width = this.threadsAt + (differ ? this.threads : 0);
    this.heaps = new Map(this.ofHeaps("allocated"));
    this.allocatedAt = new Int32Array(this.width + 1).fill(-1);
    for (const [sort, at] of this.ofHeaps("field")) this.allocatedAt[at] = this.heaps.get(sort) ?? -1;
    this.pcAt = this.locals.indexOf(system.automaton.pc);
    this.idle = B.variantNamed(system.automaton.pc.sort, IDLE);
    this.controlAt = this.locals.indexOf(slice.control);
    this.dead = slice.live.map((live) => upTo(this.locals.length).filter((i) => !live.has(this.locals[i]!)));
    this.addressing = {
      read: (v) => this.read(v),
      column: (v, thread) => (this.columns.has(v) ? `s[${this.slot(thread, this.columns.get(v)!)}]` : undefined),
      tableOf: (symbol) => worlds.addressing.tableOf(symbol),
    };

    const moves = [system.start, ...system.moves];
    const [start, ...runners] = this.compileMoves(moves.map((move) => ({ move })));
    const unit = this.unit();
    const define = (watch: Watch, query?: Query): string =>
      query ? unit.define([], (code) => this.watch(code, query, shownBy(watch))) : "undefined";
    const names = system.watches.flatMap((watch) => [define(watch, watch.query), define(watch, watch.reach)]);
    const runs = unit.link<Watcher["run"]>(names);
    const watchers = system.watches.map((watch, i) => ({ watch, run: runs[2 * i]!, reaches: runs[2 * i + 1] }));
    this.start = start!;
    this.runners = this.runnersByLabel(runners);
    this.startWatchers = watchers.filter(({ watch }) => watch.of === "start");
    this.stepWatchers = this.byLabel(watchers, ({ watch: { of } }) =>
      typeof of === "string" ? [] : belongsToThread(of) ? [of.from] : undefined,
    );
    this.stateWatchers = this.byLabel(watchers, ({ watch }) => (watch.of === "state" ? watch.labels : []));
  }

  /** The classes and positions of the variables with this origin. */
  private ofHeaps(origin: "allocated" | "field"): [Sort, number][] {
    const { automaton } = this.system;
    return [automaton, automaton.refinement?.specification]
      .flatMap((it) => it?.shared ?? [])
      .filter((it) => it.origin === origin && this.shared.includes(it.variable))
      .filter(({ variable }) => this.instance.isDense(variable.sort as TableSort))
      .map(({ variable }) => [(variable.sort as TableSort).index, 1 + this.shared.indexOf(variable)]);
  }

  private byLabel<T>(items: readonly T[], labelsOf: (item: T) => Iterable<string> | undefined): ByLabel<T> {
    const { sort } = this.system.automaton.pc;
    const groups = upTo((sort as DataSort).variants.length + 1).map((): T[] => []);
    for (const item of items) {
      const labels = labelsOf(item);
      if (!labels) groups.at(-1)!.push(item);
      for (const label of labels ?? []) groups[B.variantNamed(sort, label)]!.push(item);
    }
    return groups;
  }

  runnersByLabel(runners: readonly Runner[]): ByLabel<Runner> {
    return this.byLabel(runners, ({ move: { step } }) => (belongsToThread(step!) ? [step!.from] : undefined));
  }

  /** Where a thread's locals start in `state`. */
  base(thread: number): number {
    return this.shared.length + thread * this.locals.length;
  }

  /** Those of the things that apply to a thread in the present state, or to `NOBODY`. */
  at<T>(things: ByLabel<T>, thread: number): readonly T[] {
    return things[thread === NOBODY ? things.length - 1 : this.state[this.base(thread) + this.pcAt]!]!;
  }

  isIdle(thread: number): boolean {
    return this.state[this.base(thread) + this.pcAt] === this.idle;
  }

  private slot(thread: string | number, local: number): string {
    return `${this.shared.length + local}+${this.locals.length}*${thread}`;
  }

  private read(v: Variable): string {
    if (v === SELF) return "t";
    if (this.shared.includes(v)) return `s[${this.shared.indexOf(v)}]`;
    if (this.locals.includes(v)) return `s[${this.slot("t", this.locals.indexOf(v))}]`;
    if (!this.columns.has(v)) return this.worlds.addressing.read(v);
    return `T.record([${upTo(this.threads).map((thread) => `s[${this.slot(thread, this.columns.get(v)!)}]`)}])`;
  }

  /** For more functions over this state. */
  unit(extra: Readonly<Record<string, unknown>> = {}): Unit {
    return new Unit(this.instance, this.addressing, { s: this.state, n: this.next, a: this.args, ...extra });
  }

  private showParameters(code: Code, parameters: readonly Variable[], { picks }: Query, from: number): void {
    for (const [i, v] of parameters.entries()) code.line(`a[${from + i}]=${picks.includes(v) ? code.value(v) : 0};`);
  }

  private watch(code: Code, query: Query, shown: readonly Variable[]): void {
    code.line(`let result=${HOLDS};R.doubt=0;`);
    solutions(code, query, [], () => {
      this.showParameters(code, shown, query, 0);
      code.line(`if(R.doubt===0)return ${BROKEN};result=${UNDECIDED};`);
    });
    code.line("return result;");
  }

  /** With `given`, a move is taken only where the conditions hold of the values that are then in `values`. */
  compileMoves(
    moves: readonly { move: Move; conditions?: readonly Term[] }[],
    given: readonly Variable[] = [],
    values: Int32Array = new Int32Array(0),
  ): Runner[] {
    const unit = this.unit({ g: values });
    const compiled = moves.map(({ move, conditions = [] }) => {
      const { query, writes } = this.slice.trim(move);
      const fill = (code: Code): void => {
        const names = given.map((_, i) => code.hold(`g[${i}]`));
        const narrowed = { ...query, conditions: [...conditions, ...query.conditions] };
        code.block("", () => this.move(code, move, narrowed, writes), given, names);
      };
      const written = [...writes.keys()];
      return {
        move,
        name: unit.define(["emit"], fill),
        writesLocals: written.some((v) => this.locals.includes(v)),
        writesColumns: !move.step || written.some((v) => this.columns.has(v)),
      };
    });
    const functions = unit.link<Runner["run"]>(compiled.map(({ name }) => name));
    return compiled.map(({ move, writesLocals, writesColumns }, i) => ({
      ...{ move, writesLocals, writesColumns },
      run: functions[i]!,
    }));
  }

  private move(code: Code, move: Move, query: Query, writes: ReadonlyMap<Variable, Term>): void {
    const args = move.events.flatMap((event) => event.args.map((arg) => arg.term));
    const [wide, own] = [true, false].map((whole) => [...writes].filter(([v]) => this.columns.has(v) === whole));
    const slots = [
      ...wide!.flatMap(([v, term]) =>
        upTo(this.threads).map((t) => [this.slot(t, this.columns.get(v)!), B.select(term, B.element(TID, t))] as const),
      ),
      ...own!.map(
        ([v, term]) =>
          [this.shared.includes(v) ? this.shared.indexOf(v) : this.slot("t", this.locals.indexOf(v)), term] as const,
      ),
    ];
    // Only the parts that `pack` looks at are carried over.
    const copy = (from: string, count: number): string => `for(let i=${from},end=i+${count};i<end;i++)n[i]=s[i];`;
    const copies =
      !move.step || wide!.length > 0
        ? [copy("0", this.state.length)]
        : [
            ...this.shared.flatMap((v, i) => (writes.has(v) ? [] : [`n[${i}]=s[${i}];`])),
            ...(own!.some(([v]) => this.locals.includes(v)) ? [copy(this.slot("t", 0), this.locals.length)] : []),
          ];
    solutions(code, query, [...writes.values(), ...args], () => {
      // An initial condition is believed as far as it was tried. Nothing else that rests on a doubtful value is taken.
      const believed = code.hold(move.step ? "0" : `R.doubt&${Doubt.quantifier}`);
      code.line(`R.doubt^=${believed};${copies.join("")}`);
      for (const [slot, term] of slots) code.line(`n[${slot}]=${code.stored(term)};`);
      for (const [i, term] of args.entries()) code.line(`a[${i}]=${code.stored(term)};`);
      this.showParameters(code, move.step?.parameters ?? [], query, args.length);
      code.line(`if(R.doubt===0&&emit()===true){R.doubt|=${believed};return}R.doubt|=${believed};`);
    });
  }

  /** Functions that give the terms' values in the present state, for a thread. */
  compileTerms(
    terms: readonly Term[],
    given: readonly Variable[] = [],
  ): ((thread: number, ...values: number[]) => number)[] {
    const [unit, unfold] = [this.unit(), unfolder()];
    const parameters = given.map((_, i) => `p${i}`);
    const define = (term: Term): string =>
      unit.define(parameters, (code) =>
        code.block("", () => code.line(`return ${code.value(unfold(term))};`), given, parameters),
      );
    return unit.link(terms.map(define));
  }

  /** Makes the row that starts at `from` the present state. */
  load(rows: Int32Array, from: number): void {
    const { tuples, world } = this.instance;
    const { state, threadsAt } = this;
    this.loadedWorld = rows[from]!;
    tuples.load(this.loadedWorld, world, 0);
    for (let i = 1; i < threadsAt; i++) state[i - 1] = rows[from + i]!;
    for (let i = threadsAt; i < this.width; i++) tuples.load(rows[from + i]!, state, this.base(i - threadsAt));
  }

  /** Prepares for `start`. */
  loadWorld(world: number): void {
    this.loadedWorld = world;
    this.instance.tuples.load(world, this.instance.world, 0);
    this.state.fill(0);
  }

  /** Packs `next` into `row`, which on entry holds the row of the present state. */
  pack(runner: Runner, thread: number, row: Int32Array): void {
    const { next, threadsAt, width } = this;
    row[0] = this.loadedWorld;
    for (let i = 1; i < threadsAt; i++) row[i] = next[i - 1]!;
    if (runner.writesColumns) for (let i = threadsAt; i < width; i++) row[i] = this.packThread(i - threadsAt);
    else if (runner.writesLocals && width > threadsAt) row[threadsAt + thread] = this.packThread(thread);
  }

  private packThread(thread: number): number {
    const { next } = this;
    const base = this.base(thread);
    const dead = this.dead[next[base + this.controlAt]!]!;
    for (let i = 0; i < dead.length; i++) next[base + dead[i]!] = 0;
    return this.instance.tuples.intern(next, base, this.locals.length);
  }
}
