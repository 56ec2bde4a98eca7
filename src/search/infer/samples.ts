/** Reachable states of a small instance: those near the start, and others from seeded random walks. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Term } from "../../core/logic/term.js";
import type { Theory } from "../../core/program/program.js";
import { DEFAULT_BOUNDS, sortsOfModel } from "../explore/bounds.js";
import { type Search, search } from "../explore/search.js";
import { Circuit } from "./circuit.js";
import type { Block } from "./hitter.js";
import type { Vocabulary } from "./vocabulary.js";

/** Three threads can show a step that disturbs a clause about two others. */
export const SAMPLED = { threads: 3, size: 2, calls: 30 } as const;
/** An instance has room for one object of each class for each call, and a large heap makes every step slow. */
const HEAP_CALLS = 6;
const NEAR = 300;
const WALK = 60;

function seeded(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export class Samples {
  /** Has `found` once a state or step has broken a claim. */
  search: Search;
  private readonly random = seeded(1);
  /** The states, by their shared part. A walk is as likely to start from a rare one as from a common one. */
  private readonly byShared = new Map<number, number[]>();
  private readonly groups: number[][] = [];
  /** For each formula, its truth in each state. */
  private readonly columns = new Map<Term, Int32Array>();

  constructor(
    automaton: Automaton,
    theory: Theory,
    private readonly deadline: number,
  ) {
    const allocates = sortsOfModel(automaton, theory).some((sort) => sort.heap);
    this.search = search(
      {
        ...{ automaton, theory, symmetry: false, inclusion: false },
        bounds: { ...DEFAULT_BOUNDS, ...SAMPLED, ...(allocates ? { calls: HEAP_CALLS } : {}), states: NEAR },
        accompanied: automaton.refinement?.direction === "forward",
        watching: () => true,
        keep: (state) => state.origin !== "function",
      },
      { deadline },
    );
    for (let state = 0; state < this.count; state++) this.file(state);
  }

  get count(): number {
    return this.search.rows.count;
  }

  /** The successors of a state, by the thread that moves and then by the step. A fault in it is noted. */
  private successors(state: number): Map<number, Map<unknown, Int32Array[]>> {
    const { space, rows } = this.search;
    const threads = new Map<number, Map<unknown, Int32Array[]>>();
    space.load(rows.data, state * rows.width);
    space.check();
    space.expand(({ move }, thread) => {
      const steps = threads.get(thread) ?? threads.set(thread, new Map()).get(thread)!;
      steps.get(move)?.push(space.row.slice()) ?? steps.set(move, [space.row.slice()]);
    });
    if (space.fault) this.search = { ...this.search, found: { fault: space.fault, state, world: 0 } };
    return threads;
  }

  private file(state: number): void {
    const { rows, space } = this.search;
    const shared = space.instance.tuples.intern(rows.data, state * rows.width + 1, space.machine.shared.length);
    if (!this.byShared.has(shared)) this.groups.push(this.byShared.set(shared, []).get(shared)!);
    this.byShared.get(shared)!.push(state);
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.random(items.length)]!;
  }

  /** Each walk has its own habits, in how long a thread runs undisturbed and in which steps it favours. */
  private walk(from: number): void {
    const { rows } = this.search;
    const { random } = this;
    const pick = this.pick.bind(this);
    const patience = pick([1, 2, 5, 15]);
    const weights = new Map<unknown, number>();
    const weight = (move: unknown): number => weights.get(move) ?? weights.set(move, pick([1, 4, 16])).get(move)!;
    let [state, thread] = [from, 0];
    for (let n = 0; n < WALK && performance.now() < this.deadline; n++) {
      const threads = this.successors(state);
      if (threads.size === 0 || this.search.found) return;
      if (!threads.has(thread) || random(patience) === 0) thread = pick([...threads.keys()]);
      const steps = [...threads.get(thread)!];
      let lot = random(steps.reduce((sum, [move]) => sum + weight(move), 0));
      const row = pick(
        steps.find(([move]) => {
          lot -= weight(move);
          return lot < 0;
        })![1],
      );
      if (rows.indexOf(row) < 0) {
        rows.add(row, state);
        this.file(rows.count - 1);
      }
      state = rows.indexOf(row);
    }
  }

  /** Walks from initial states and from others, until it has about this many states or few of them are new. */
  grow(wanted: number): void {
    const { rows, limit } = this.search;
    for (let n = 0; limit && rows.count > 0 && rows.count < wanted && n < (6 * wanted) / WALK; n++) {
      if (this.search.found || performance.now() > this.deadline) break;
      this.walk(n % 4 === 0 ? this.random(Math.min(NEAR, rows.count)) : this.pick(this.pick(this.groups)));
    }
    this.columns.clear();
  }

  blocks(vocabulary: Vocabulary, tick: () => void): Block[] {
    const { space, rows } = this.search;
    const circuit = new Circuit(vocabulary, (sort) => space.instance.count(sort));
    const words = (rows.count + 31) >>> 5;
    const missing = circuit.leaves.filter((leaf) => !this.columns.has(leaf));
    const compiled = space.machine.compileTerms(missing);
    const made = missing.map((leaf) => this.columns.set(leaf, new Int32Array(words)).get(leaf)!);
    for (let bit = 0; bit < 32 * words && missing.length > 0; bit++) {
      if (bit % 32 === 0) tick();
      space.load(rows.data, (bit % rows.count) * rows.width);
      for (let i = 0; i < made.length; i++) if (compiled[i]!(0)) made[i]![bit >>> 5]! |= 1 << bit;
    }
    const columns = circuit.leaves.map((leaf) => this.columns.get(leaf)!);
    return Array.from({ length: words }, (_, word) => circuit.run(columns.map((column) => column[word]!))).flat();
  }
}
