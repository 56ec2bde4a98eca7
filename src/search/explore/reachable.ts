/** The reachable states of a finite instance, for whoever wants to look at them or to evaluate terms in them. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { DataSort, Sort } from "../../core/logic/sort.js";
import type { Term, Variable } from "../../core/logic/term.js";
import type { Theory } from "../../core/program/program.js";
import type { StudyBounds } from "../../host/study/study.js";
import type { Value } from "../values/value.js";
import { DEFAULT_BOUNDS, mergeBounds } from "./bounds.js";
import { type Search, search } from "./search.js";

export interface ReachOptions extends StudyBounds {
  /** By default, one state stands for all that differ from it by a renaming of threads or opaque values. */
  readonly symmetry?: boolean;
  /** Whether ghosts are part of the state. By default they are. */
  readonly ghosts?: boolean;
  /** Whether the specification's state goes along, by the annotated abstract steps. A step that it cannot follow is not taken. */
  readonly specification?: boolean;
  /** Whether a function's variables keep their values where no step can read them any more. By default they are 0 there. */
  readonly deadLocals?: boolean;
  /** In seconds. */
  readonly timeout?: number;
}

/**
 * A term's value in the loaded state, with `self` and the locals those of `thread`. Values are numbers: equal values
 * are equal numbers, booleans are 0 and 1, and integers and the members of enumerations and opaque sorts stand for
 * themselves. `undefined` means that the value depends on something beyond the bounds.
 */
export type Compiled = (thread: number, ...given: number[]) => number | undefined;

/** No claim is checked. One state is loaded at a time, and everything that reads a state reads that one. */
export class Reachable {
  readonly count: number;
  readonly threads: number;
  /** Whether no limit on states or time ended the search. */
  readonly complete: boolean;

  constructor(private readonly found: Search) {
    this.count = found.rows.count;
    this.threads = found.space.machine.threads;
    this.complete = found.limit === undefined;
  }

  /** States are numbered from 0, in breadth-first order. */
  load(state: number): void {
    this.found.space.load(this.found.rows.data, state * this.found.rows.width);
  }

  /** Loads each state in turn, until the visitor gives `false`. */
  forEach(visitor: (state: number) => unknown): void {
    for (let state = 0; state < this.count; state++) {
      this.load(state);
      if (visitor(state) === false) return;
    }
  }

  /** The state that this one was first reached from, or -1 for an initial state. */
  parent(state: number): number {
    return this.found.rows.parents[state]!;
  }

  /** How many crashes lead to a state. */
  crashes(state: number): number {
    const { rows, space } = this.found;
    return rows.width > space.machine.width ? rows.data[(state + 1) * rows.width - 1]! : 0;
  }

  /** Loads each successor of a state in turn. `thread` is -1 for a system step or a crash. */
  forEachSuccessor(state: number, visitor: (step: string, thread: number) => void): void {
    const { space } = this.found;
    const all: [Int32Array, string, number][] = [];
    this.load(state);
    space.expand(({ move }, thread) => all.push([space.row.slice(), move.step!.name, thread]));
    for (const [row, step, thread] of all) {
      space.load(row, 0);
      visitor(step, thread);
    }
  }

  label(thread: number): string {
    const { machine } = this.found.space;
    const { pc } = machine.system.automaton;
    return (pc.sort as DataSort).variants[machine.state[machine.base(thread) + machine.locals.indexOf(pc)]!]!.name;
  }

  /** Whether a variable has its real value for this thread, rather than 0 because nothing can depend on it. */
  isLive(v: Variable, thread = 0): boolean {
    const { machine, worlds } = this.found.space;
    if (machine.shared.includes(v) || worlds.constants.includes(v)) return true;
    return machine.slice.live[machine.state[machine.base(thread) + machine.controlAt]!]!.has(v);
  }

  /** The value of a constant or shared variable, or of a thread's local. A name is looked up among the variables. */
  read(which: Variable | string, thread = 0): Value {
    const { machine, worlds, instance } = this.found.space;
    for (const [variables, values, base] of [
      [machine.shared, machine.state, 0],
      [machine.locals, machine.state, machine.base(thread)],
      [worlds.constants, instance.world, 0],
    ] as const) {
      const i = variables.findIndex((v) => v === which || v.name === which);
      if (i >= 0) return instance.decode(variables[i]!.sort, values[base + i]!);
    }
    throw new Error(`${typeof which === "string" ? which : which.name} is not part of the state`);
  }

  /** Compiles terms, best many at once. The free variables in `given` become parameters after the thread. */
  compile(terms: readonly Term[], given: readonly Variable[] = []): Compiled[] {
    const { machine, instance } = this.found.space;
    return machine.compileTerms(terms, given).map((run) => (thread, ...values) => {
      instance.doubt = 0;
      const value = run(thread, ...values);
      return instance.doubt === 0 ? value : undefined;
    });
  }

  /** The values of a sort within the bounds, as `Compiled` takes and gives them. */
  values(sort: Sort): readonly number[] {
    return this.found.space.instance.values(sort);
  }

  decode(sort: Sort, value: number): Value {
    return this.found.space.instance.decode(sort, value);
  }
}

export function reachable(automaton: Automaton, theory: Theory, options: ReachOptions = {}): Reachable {
  const { symmetry = true, ghosts = true, specification = false, deadLocals = false, timeout = Infinity } = options;
  const found = search(
    {
      ...{ automaton, theory, symmetry },
      bounds: { ...DEFAULT_BOUNDS, ...mergeBounds(options) },
      inclusion: false,
      accompanied: specification,
      watching: () => false,
      keep: (state) => (ghosts || !state.ghost) && (deadLocals || state.origin !== "function"),
    },
    { deadline: performance.now() + timeout * 1000 },
  );
  return new Reachable(found);
}
