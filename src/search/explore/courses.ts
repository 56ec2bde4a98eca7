/**
 * Which instances are tried when no bounds are given. No one instance suits all bugs: one needs a third thread, the next
 * seven calls, another a large number. So there are several courses, each from a small instance along axes of its own.
 */
import type { Automaton } from "../../core/automaton/automaton.js";
import { functionSymbol } from "../../core/logic/build.js";
import type { Theory } from "../../core/program/program.js";
import { type Bounds, DEFAULT_BOUNDS, hasOperations, notableIn, sortsOfModel, usesThreads } from "./bounds.js";
import type { Reached } from "./coverage.js";

/** An axis is a bound, or the size of one sort. */
type Axis =
  "threads" | "calls" | "crashes" | "size" | "numbers" | "notable" | "room" | "growth" | { readonly sort: string };

export interface Course {
  readonly from: Bounds;
  /** They take turns. */
  readonly along: readonly Axis[];
  /** Its part of the work, against the others'. */
  readonly share: number;
}

const UNLIMITED: Bounds = { ...DEFAULT_BOUNDS, states: 100_000_000, objects: 64 };
const MOST = { threads: 8, calls: 4096, crashes: 5, size: 8, numbers: 64, room: 64, growth: 4 } as const;
const ALL_NOTABLE = 48;

/** What a model has that an instance can have more of. */
export class Axes {
  private readonly sorts: readonly string[];
  private readonly threaded: boolean;
  private readonly allocates: boolean;
  private readonly crashes: boolean;
  private readonly notable: number;
  private readonly leastNumbers: number;

  constructor(
    private readonly automaton: Automaton,
    theory: Theory,
  ) {
    this.sorts = sortsOfModel(automaton, theory).flatMap((sort) => (sort.heap ? [] : [sort.name]));
    this.allocates = automaton.steps.some(({ choices }) => choices.some(({ origin }) => origin === "fresh"));
    this.crashes = automaton.steps.some((step) => step.kind === "crash");
    this.threaded = usesThreads(automaton, theory);
    // An axiom about a function of numbers is checked at the small ones. With fewer, or far ones, it would rule out less.
    const takesNumber = theory.functions
      .map(functionSymbol)
      .some(({ parameters }) => parameters.some(({ kind }) => kind === "int"));
    const isSampled = takesNumber && theory.axioms.length > 0;
    this.leastNumbers = isSampled ? DEFAULT_BOUNDS.numbers : 0;
    this.notable = isSampled ? 0 : Math.min(ALL_NOTABLE, notableIn(automaton, theory).length);
  }

  private readonly course = (share: number, given: Partial<Bounds>, ...along: Axis[]): Course => {
    const from = { ...UNLIMITED, ...given };
    const numbers = Math.max(from.numbers, this.leastNumbers);
    return {
      share,
      from: { ...from, numbers, unsigned: from.unsigned && numbers === from.numbers },
      along: [...along, "room"],
    };
  };

  get smallest(): Course {
    return { ...this.course(1, { threads: 1, size: 1, numbers: 0, calls: 1, crashes: 0 }), along: [] };
  }

  /** The calls to compile an instance for. Room for more objects makes each step slower. */
  roomFor(calls: number): number {
    return this.allocates ? calls + 1 : 2 * calls + 6;
  }

  /** The courses that are searched in every way. */
  get courses(): Course[] {
    const { automaton, sorts, notable, crashes, course } = this;
    const ofSort = (sort: string): Course =>
      course(2 / sorts.length, { calls: 2, sizes: { [sort]: 3 } }, "calls", { sort });
    const few = { numbers: 1, unsigned: true };
    // What goes wrong in a crash seldom needs a second thread.
    const alone = crashes ? 3 : 1;
    return [
      course(3, { calls: 1 }, "calls"),
      course(2, { ...few, size: 1, calls: 2, crashes: 0 }, "calls"),
      course(1, { ...few, threads: 3 }, "calls"),
      course(1, { ...few, threads: 3, size: 1, crashes: 0 }, "calls", "threads"),
      course(alone, { ...few, threads: 1, calls: 1 }, "calls", "growth"),
      course(1, { size: 3, numbers: 3, calls: 1 }, "calls", "size", "numbers"),
      ...(notable > 0 ? [course(1, { numbers: 1, notable: 3, calls: 1 }, "calls", "notable", "growth")] : []),
      ...(crashes ? [course(alone, { ...few, threads: 1, calls: 1, crashes: 2 }, "calls", "crashes")] : []),
      ...(sorts.length > 1 ? sorts.map(ofSort) : []),
      ...(hasOperations(automaton) ? [] : [course(1, { threads: 3, size: 3 }, "threads", "size", "numbers")]),
    ];
  }

  /** The instances that are run at random. */
  get walks(): Course[] {
    const far = { room: 2, growth: 3, crashes: 3, objects: 16 };
    const { notable, crashes, course } = this;
    return [
      course(2, { ...far, threads: 2, size: 3, numbers: 2, calls: 24 }),
      course(2, { ...far, threads: 3, size: 2, numbers: 1, calls: 16 }),
      course(2, { ...far, threads: 4, size: 4, numbers: 4, calls: 24, objects: 32 }),
      ...(crashes ? [course(4, { ...far, threads: 1, numbers: 1, unsigned: true, calls: 3, objects: 24 })] : []),
      // A counter with a limit in the text may have to get there.
      ...(notable > 0
        ? [
            course(1, { ...far, threads: 3, size: 3, calls: 16, notable }),
            course(1, { ...far, threads: 2, numbers: 1, calls: 100 }),
            course(1, { ...far, threads: 3, numbers: 1, calls: 5000 }),
          ]
        : []),
    ];
  }

  /** Whether `a` has every run that `b` has, given the bounds that hold it back. */
  covers(a: Bounds, reached: readonly Reached[], b: Bounds): boolean {
    const has = (axis: Exclude<Axis, object>, ...why: Reached[]): boolean =>
      (a[axis] ?? 0) >= (b[axis] ?? 0) || !why.some((it) => reached.includes(it));
    return (
      (!this.threaded || a.threads >= b.threads) &&
      this.sorts.every((sort) => (a.sizes[sort] ?? a.size) >= (b.sizes[sort] ?? b.size)) &&
      has("calls", "calls", "heap", "growth") &&
      has("crashes", "crashes") &&
      has("size", "collections", "heap") &&
      has("numbers", "numbers", "quantifier") &&
      has("notable", "numbers") &&
      (!a.unsigned || b.unsigned === true || !reached.includes("numbers")) &&
      has("room", "heap") &&
      has("growth", "growth")
    );
  }

  /** The next instance along an axis, unless that has no more runs. With `boldly`, it has twice the calls. */
  grown(bounds: Bounds, axis: Axis, reached: readonly Reached[], boldly = false): Bounds | undefined {
    if (typeof axis === "object") {
      const size = bounds.sizes[axis.sort]! + 1;
      return size > MOST.size ? undefined : { ...bounds, sizes: { ...bounds.sizes, [axis.sort]: size } };
    }
    const now = bounds[axis] ?? 0;
    const [matters, next] = (
      {
        threads: [this.threaded, now + 1],
        calls: [reached.includes("calls"), boldly ? 2 * now : now + 1],
        crashes: [reached.includes("crashes"), now + 1],
        size: [this.sorts.length > 0 || reached.includes("collections"), now + 1],
        numbers: [reached.includes("numbers"), now + 1 + (now >> 1)],
        notable: [reached.includes("numbers") && now < this.notable, Math.min(this.notable, 4 * Math.max(now, 1))],
        room: [reached.includes("heap"), 2 * Math.max(now, 1)],
        growth: [reached.includes("growth"), now + 1],
      } as const
    )[axis];
    return matters && (axis === "notable" || next <= MOST[axis]) ? { ...bounds, [axis]: next } : undefined;
  }

  /** For an instance without an initial state: one with more values, of which the axioms may ask for more. */
  widened(bounds: Bounds, reached: readonly Reached[]): Bounds | undefined {
    const steps: readonly Axis[] = ["size", "numbers", "notable"];
    const wider = steps.reduce((it, axis) => this.grown(it, axis, reached) ?? it, bounds);
    return wider === bounds ? undefined : wider;
  }
}
