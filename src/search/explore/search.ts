/** Breadth-first search. */
import { type Fault, type Setup, Space } from "./space.js";
import { grown, hashOf } from "./tuples.js";

export interface Limits {
  /** On the clock of `performance.now`. */
  readonly deadline?: number;
  /** In rounds of compiled loops: a measure of time that is the same on every machine. */
  readonly work?: number;
  /** The limits are compared after this many states. */
  readonly period?: number;
  /** Whether the search goes on after the first violation. */
  readonly keepGoing?: boolean;
  /** Stops after runs of this many steps. */
  readonly depth?: number;
  readonly onProgress?: (states: number, depth: number) => void;
}

/** What can end a search before it has seen every state. */
export type Limit = "states" | "work" | "time" | "memory";

/** In 32-bit words. */
const MAX_TUPLES = 60_000_000;
/** What one member of one of the specification's sets costs, in rounds of a loop. */
const ROUNDS_PER_MEMBER = 50;

/** The states that were found, in the order of finding. */
export class Rows {
  data: Int32Array = new Int32Array(1 << 12);
  /** The state that each was found from, or -1. */
  parents: Int32Array = new Int32Array(1 << 8);
  count = 0;
  private slots = new Int32Array(1 << 10);

  constructor(readonly width: number) {}

  /** The slot that holds this row, or is free for it. */
  private slotOf(source: Int32Array, from: number): number {
    const { data, slots, width } = this;
    const mask = slots.length - 1;
    for (let slot = hashOf(source, from, width) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot]! - 1) * width;
      let i = 0;
      while (i < width && data[start + i] === source[from + i]) i++;
      if (i === width) return slot;
    }
  }

  /** The number of the state with this row, or -1. */
  indexOf(row: Int32Array): number {
    return this.slots[this.slotOf(row, 0)]! - 1;
  }

  add(row: Int32Array, parent: number): void {
    const { width, count } = this;
    if ((count + 1) * width > this.data.length) this.data = grown(this.data, (count + 1) * width);
    if (count === this.parents.length) this.parents = grown(this.parents, 0);
    for (let i = 0; i < width; i++) this.data[count * width + i] = row[i]!;
    this.parents[count] = parent;
    this.slots[this.slotOf(row, 0)] = ++this.count;
    if (this.count * 2 <= this.slots.length) return;
    this.slots = new Int32Array(this.slots.length * 2);
    for (let i = 0; i < this.count; i++) this.slots[this.slotOf(this.data, i * width)] = i + 1;
  }
}

export interface Search {
  readonly space: Space;
  readonly rows: Rows;
  /** The worlds that it started from. */
  readonly worlds: readonly number[];
  /** Every run of at most this many steps was checked. */
  readonly depth: number;
  readonly limit?: Limit;
  /** The first fault, and the state at which it was met: -1 if it is in making an initial state. */
  readonly found?: { readonly fault: Fault; readonly state: number; readonly world: number };
}

/** Thrown through compiled code, when a limit is met in the middle of a long loop. */
class Interruption extends Error {}

class Attempt {
  private readonly rows: Rows;
  private worlds: readonly number[] = [];
  private depth = 0;
  private limit: Limit | undefined;
  private found: Search["found"];
  private parent = -1;
  private ticks = 0;

  constructor(
    private readonly space: Space,
    private readonly limits: Limits,
  ) {
    this.rows = new Rows(space.width);
  }

  get result(): Search {
    const { space, rows, worlds, depth, limit, found } = this;
    return { space, rows, worlds, depth, limit, found };
  }

  private readonly receive = (): void => {
    const { space, rows } = this;
    space.reduce();
    if (rows.indexOf(space.row) >= 0) return;
    if (rows.count < space.setup.bounds.states) rows.add(space.row, this.parent);
    else this.interrupt("states");
  };

  private interrupt(limit: Limit): never {
    this.limit ??= limit;
    throw new Interruption();
  }

  readonly keepToLimits = (): void => {
    const { deadline = Infinity, work = Infinity, onProgress } = this.limits;
    const { instance, inclusion } = this.space;
    if (performance.now() > deadline) this.interrupt("time");
    if (instance.tuples.end > MAX_TUPLES) this.interrupt("memory");
    if (instance.rounds + (inclusion?.work ?? 0) * ROUNDS_PER_MEMBER > work) this.interrupt("work");
    onProgress?.(this.rows.count, this.depth);
  };

  /** Does something for each number in a range, until a fault or a limit. Says whether the search goes on. */
  private sweep(first: number, end: number, visit: (i: number) => void, initial = false): boolean {
    const { space } = this;
    for (let i = first, interrupted = false; i < end && !interrupted; i++) {
      try {
        visit(i);
        if (++this.ticks % (this.limits.period ?? 64) === 0) this.keepToLimits();
      } catch (error) {
        if (!(error instanceof Interruption)) throw error;
        interrupted = true;
      }
      if (!space.fault) continue;
      this.found ??= { fault: space.fault, state: initial ? -1 : i, world: initial ? this.worlds[i]! : 0 };
      if (!this.limits.keepGoing) return false;
    }
    return this.limit === undefined || this.limit === "states";
  }

  /** Gives false if a run asks for an entry of a function that the worlds lack, so that it has to start again. */
  run(): boolean {
    const { space, rows } = this;
    const { entries } = space.worlds;
    const isStale = (): boolean => space.worlds.entries > entries && !this.limit;
    const check = (state: number): void => {
      space.load(rows.data, state * rows.width);
      space.check();
    };
    const expand = (state: number): void => {
      this.parent = state;
      space.load(rows.data, state * rows.width);
      space.expand(this.receive);
    };
    this.sweep(0, 1, () => (this.worlds = space.worlds.all()));
    if (!this.sweep(0, this.worlds.length, (i) => space.initial(this.worlds[i]!, this.receive), true)) return true;
    for (let [first, end, level] = [0, rows.count, 0]; ; [first, end, level] = [end, rows.count, level + 1]) {
      if (!this.sweep(first, end, check) || this.limit) return true;
      if (isStale()) return false;
      if (first === end) return true;
      this.depth = level;
      if (level === this.limits.depth || !this.sweep(first, end, expand)) return true;
    }
  }
}

export function search(setup: Setup, limits: Limits = {}): Search {
  const space = new Space(setup);
  for (;;) {
    const attempt = new Attempt(space, limits);
    space.instance.onBusy = attempt.keepToLimits;
    const done = attempt.run();
    space.instance.onBusy = () => undefined;
    if (done) return attempt.result;
    space.doubt = 0;
    space.fault = undefined;
    space.undecided.clear();
  }
}
