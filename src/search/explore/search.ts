/** Breadth-first search. */
import { isHeapNearlyFull } from "../../host/memory.js";
import { Rows } from "./rows.js";
import { type Fault, type Setup, Space } from "./space.js";
import { hashOf, OutOfMemory } from "./words.js";
import { COST } from "./work.js";

export interface Limits {
  /** On the clock of `performance.now`. */
  readonly deadline?: number;
  /** The most work, apart from compiling; and the most between two pauses. */
  readonly work?: number;
  readonly stride?: number;
  /** Whether the work that several searches share is used up. */
  readonly isOver?: () => boolean;
  /** The limits are compared, and the search pauses, after this many states. */
  readonly period?: number;
  /** Whether the search goes on after the first violation. */
  readonly keepGoing?: boolean;
  /** Stops after runs of this many steps. */
  readonly depth?: number;
  readonly onProgress?: (states: number, depth: number) => void;
}

/** What can end a search before it has seen every state. */
export type Limit = "states" | "work" | "time" | "memory";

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
class Interruption extends Error {
  constructor(readonly limit: Limit) {
    super();
  }
}

/** The limit that an error stands for. Any other error is thrown on. */
export function limitBehind(error: unknown): Limit {
  if (error instanceof Interruption) return error.limit;
  if (error instanceof OutOfMemory) return "memory";
  throw error;
}

/** Asking for the size of the heap takes a few microseconds. */
const WORK_BETWEEN_LOOKS = 2_000_000;

/** Keeps the work on a space within limits. */
export class Warden {
  private paused: number;
  private looked = 0;

  constructor(
    private readonly space: Space,
    private readonly limits: Limits,
    private readonly start: number = space.instance.work,
  ) {
    this.paused = start;
    space.instance.onBusy = () => this.check();
  }

  /** Throws if a limit is passed. */
  check(): void {
    const { deadline = Infinity, work = Infinity, stride = Infinity } = this.limits;
    const done = this.space.instance.work;
    if (performance.now() > deadline) throw new Interruption("time");
    if (done - this.start > work || done - this.paused > stride || this.limits.isOver?.())
      throw new Interruption("work");
    if (done - this.looked < WORK_BETWEEN_LOOKS) return;
    this.looked = done;
    if (isHeapNearlyFull()) throw new Interruption("memory");
  }

  pause(): void {
    this.space.instance.spend(COST.pause);
    this.paused = this.space.instance.work;
    this.space.instance.settle();
    this.check();
  }

  leave(): void {
    this.space.instance.onBusy = () => undefined;
  }
}

/** Successors are looked up this many at a time. */
const BATCH = 64;

class Attempt {
  private readonly rows: Rows;
  private worlds: readonly number[] = [];
  private depth = 0;
  private limit: Limit | undefined;
  private found: Search["found"];
  private parent = -1;
  private readonly batch: Int32Array;
  private readonly hashes = new Int32Array(BATCH);
  private readonly parents = new Int32Array(BATCH);
  private waiting = 0;

  constructor(
    private readonly space: Space,
    private readonly limits: Limits,
    private readonly warden: Warden,
  ) {
    this.rows = new Rows(space.width);
    this.batch = new Int32Array(BATCH * space.width);
  }

  get result(): Search {
    const { space, rows, worlds, depth, limit, found } = this;
    return { space, rows, worlds, depth, limit, found };
  }

  private readonly receive = (): void => {
    const { space, batch, waiting } = this;
    const { row, width } = space;
    space.reduce();
    const hash = hashOf(row, 0, width);
    if (this.rows.isRecent(row, hash)) return;
    for (let i = 0; i < width; i++) batch[waiting * width + i] = row[i]!;
    this.hashes[waiting] = hash;
    this.parents[waiting] = this.parent;
    if (++this.waiting === BATCH) this.flush();
  };

  private flush(): void {
    const { rows, batch, hashes, waiting } = this;
    this.waiting = 0;
    rows.prefetch(hashes, waiting);
    for (let i = 0, from = 0; i < waiting; i++, from += rows.width) {
      if (rows.indexOf(batch, from, hashes[i]) >= 0) continue;
      if (rows.count >= this.space.setup.bounds.states) throw new Interruption("states");
      rows.add(batch, this.parents[i]!, from, hashes[i]);
    }
  }

  /** Does something for each number in a range. Says whether neither a fault nor a limit has ended that. */
  private stretch(first: number, end: number, visit: (i: number) => void, initial: boolean): boolean {
    const { space } = this;
    let i = first;
    const isOver = (): boolean => {
      if (space.fault)
        this.found ??= { fault: space.fault, state: initial ? -1 : i, world: this.worlds[initial ? i : 0]! };
      return this.found !== undefined && !this.limits.keepGoing;
    };
    try {
      for (; i < end; i++) {
        visit(i);
        if (space.fault && isOver()) break;
      }
      this.flush();
      if (isOver()) return false;
      this.warden.pause();
      return true;
    } catch (error) {
      const limit = limitBehind(error);
      if (!isOver()) this.limit ??= limit;
      return false;
    }
  }

  /** The same, with pauses. Says whether the search goes on. */
  private *sweep(first: number, end: number, visit: (i: number) => void, initial = false): Generator<void, boolean> {
    const { period = 128, keepGoing, onProgress } = this.limits;
    for (let from = first; from < end; from += period) {
      if (!this.stretch(from, Math.min(end, from + period), visit, initial))
        return this.limit === "states" && (!this.found || keepGoing === true);
      onProgress?.(this.rows.count, this.depth);
      yield;
    }
    return true;
  }

  /** Gives false if a run asks for an entry of a function that the worlds lack, so that it has to start again. */
  *run(): Generator<void, boolean> {
    const { space, rows, receive } = this;
    const { entries } = space.worlds;
    const merging = space.setup.merging === true;
    const check = (state: number): void => {
      space.load(rows.data, state * rows.width);
      space.check();
    };
    const expand = (state: number): void => {
      this.parent = state;
      space.load(rows.data, state * rows.width);
      space.expand(receive, merging);
    };
    if (!(yield* this.sweep(0, 1, () => (this.worlds = space.worlds.all())))) return true;
    if (!(yield* this.sweep(0, this.worlds.length, (i) => space.initial(this.worlds[i]!, receive), true))) return true;
    for (let [first, end, level] = [0, rows.count, 0]; ; [first, end, level] = [end, rows.count, level + 1]) {
      if (!(yield* this.sweep(first, space.watchesStates ? end : first, check)) || this.limit) return true;
      if (space.worlds.entries > entries) return false;
      if (first === end) return true;
      this.depth = level;
      if (level === this.limits.depth || !(yield* this.sweep(first, end, expand))) return true;
    }
  }
}

/** A search that pauses now and then. */
export function* searching(space: Space, limits: Limits): Generator<void, Search> {
  const warden = new Warden(space, limits);
  for (;;) {
    space.restart();
    const attempt = new Attempt(space, limits, warden);
    if (yield* attempt.run()) {
      warden.leave();
      return attempt.result;
    }
  }
}

export function search(setup: Setup, limits: Limits = {}): Search {
  const pauses = searching(new Space(setup), limits);
  for (;;) {
    const next = pauses.next();
    if (next.done) return next.value;
  }
}
