/**
 * All states of an instance with the steps between them, and what each thread can do in each. Threads are not renamed,
 * since fairness is about each by itself, and calls are not counted, since a count would keep states from repeating.
 */
import type { Automaton } from "../../../core/automaton/automaton.js";
import { forChoices, sequentialExcuses } from "../../../core/automaton/waiting.js";
import * as B from "../../../core/logic/build.js";
import { unfolder } from "../../../core/logic/substitute.js";
import { type Assertion, IDLE, type Theory } from "../../../core/program/program.js";
import type { Graph } from "../../components.js";
import type { Bounds } from "../bounds.js";
import { BROKEN, NOBODY, type Runner } from "../machine.js";
import { Rows } from "../rows.js";
import { Space } from "../space.js";
import type { Watch } from "../system.js";
import { COST } from "../work.js";

/** What is certain of a thread in a state. What rests on a value beyond the bounds is not. */
export interface Standing {
  readonly label: string;
  readonly blocked: boolean;
  readonly unexcused: boolean;
}

/** Two for each label. The first is broken where a thread is blocked, and the second where it has no excuse. */
function probesOf({ steps, excuses }: Automaton): Watch[] {
  const unfold = unfolder();
  return steps
    .filter(({ kind }) => kind === "label")
    .flatMap((step) => {
      const excused = excuses.filter(({ labels }) => labels!.has(step.name)).map(({ term }) => term);
      return [forChoices("some", step, step.pre), B.or(...excused)].map(
        (term): Watch => ({
          ...{ kind: "progress", of: "state", labels: new Set([step.name]), annotation: false },
          claim: { term, text: "", place: step.place },
          query: { picks: [], fresh: new Map(), conditions: [B.not(unfold(term))] },
        }),
      );
    });
}

export function spaceOf(automaton: Automaton, theory: Theory, bounds: Bounds): Space {
  const inclusion = sequentialExcuses(automaton).length > 0;
  return new Space({
    ...{ automaton, theory, bounds, inclusion, symmetry: false, accompanied: false },
    ...{ watching: () => false, probes: probesOf(automaton) },
  });
}

export class StateGraph {
  readonly rows: Rows;
  /** By edge. */
  readonly targets: number[] = [];
  readonly threads: number[] = [];
  readonly runners: Runner[] = [];
  /** Where the edges of each expanded state start, and where those of the last end. */
  private readonly starts = [0];
  private readonly standings: Standing[] = [];
  private readonly known = new Map<string, Standing>();
  private readonly sequential: readonly (Assertion & { readonly holds: (thread: number) => number })[];

  constructor(readonly space: Space) {
    const excuses = sequentialExcuses(space.setup.automaton);
    const compiled = this.space.inclusion?.machine.compileTerms(excuses.map(({ term }) => term));
    this.sequential = excuses.map((it, i) => ({ ...it, holds: compiled![i]! }));
    this.rows = new Rows(this.space.width);
  }

  /** How many states have their edges. They come first. */
  get expanded(): number {
    return this.starts.length - 1;
  }

  first(state: number): number {
    return this.starts[state]!;
  }

  edgesOf(state: number): number[] {
    return Array.from({ length: this.first(state + 1) - this.first(state) }, (_, i) => this.first(state) + i);
  }

  /** The expanded states, with the edges that pass. */
  restricted(passes: (edge: number) => boolean): Graph {
    const { targets, expanded } = this;
    const target = (edge: number): number => (targets[edge]! < expanded && passes(edge) ? targets[edge]! : -1);
    return { size: expanded, first: (state) => this.first(state), target };
  }

  standing(state: number, thread: number): Standing {
    return this.standings[state * this.space.machine.threads + thread]!;
  }

  private stateOf(parent: number): number {
    const { rows, space } = this;
    const known = rows.indexOf(space.row);
    if (known < 0) rows.add(space.row, parent);
    return known < 0 ? rows.count - 1 : known;
  }

  start(): void {
    for (const world of this.space.worlds.all()) this.space.initial(world, () => void this.stateOf(-1));
  }

  /** Whether the sequential object, in some state that the history allows, keeps this thread waiting. */
  private mayWait(state: number, thread: number, label: string): boolean {
    const excuse = this.sequential.find(({ labels }) => labels!.has(label));
    const { inclusion, machine, instance } = this.space;
    const set = this.rows.data[state * this.rows.width + machine.width]!;
    return excuse !== undefined && inclusion!.mayMeet(set, () => excuse.holds(thread) !== 0 || instance.doubt !== 0);
  }

  /** Of the loaded state. */
  private look(state: number, thread: number): Standing {
    const { machine } = this.space;
    const [blocks, lacks] = machine.at(machine.stateWatchers, thread);
    const [label = IDLE] = blocks?.watch.labels ?? [];
    const blocked = blocks?.run(thread) === BROKEN;
    const unexcused = lacks?.run(thread) === BROKEN && !this.mayWait(state, thread, label);
    const key = `${blocked} ${unexcused} ${label}`;
    return this.known.get(key) ?? this.known.set(key, { label, blocked, unexcused }).get(key)!;
  }

  /** Gives the next state its edges. */
  expand(): void {
    const { space, rows, expanded: state } = this;
    space.load(rows.data, state * rows.width);
    space.instance.spend(COST.standing * space.machine.threads);
    for (let thread = 0; thread < space.machine.threads; thread++) this.standings.push(this.look(state, thread));
    space.expand((runner, thread) => {
      this.targets.push(this.stateOf(state));
      this.threads.push(thread);
      this.runners.push(runner);
    });
    this.starts.push(this.targets.length);
  }

  /** Whether an edge ends an operation. An action is a whole one. */
  returns(edge: number): boolean {
    return this.threads[edge] !== NOBODY && this.runners[edge]!.move.to === IDLE;
  }
}
