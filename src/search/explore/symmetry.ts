/**
 * Symmetry. States that differ by a renaming of points behave alike, so one of them stands for all. The points are
 * coloured by the facts about them, and then by their neighbours' colours, and renamed in the order of their colours.
 * Points of one colour that can be swapped need no order. Of any others each is tried first, and the least row wins.
 */
import { Facts } from "./facts.js";
import type { Inclusion } from "./inclusion.js";
import type { Instance } from "./instance.js";
import type { Machine } from "./machine.js";
import { Points, type Range } from "./points.js";
import { Renaming } from "./renaming.js";
import { mix } from "./words.js";
import { COST } from "./work.js";

/** Past this many orders for one state, the least so far stands for it. That can only cost states. */
const MOST_ORDERS = 720;

export class Symmetry {
  private readonly instance: Instance;
  private readonly ranges: readonly Range[];
  private readonly facts: Facts;
  private readonly renaming: Renaming;
  /** The row that is being reduced, with the specification's set. */
  private readonly original: Int32Array;
  /** For each range, where its points that exist end. */
  private readonly ends: Int32Array;
  /** The points of each range, by their colours. */
  private readonly order: Int32Array;
  private readonly colours: Int32Array;
  private readonly sums: Int32Array;
  private orders = 0;

  constructor(
    private readonly machine: Machine,
    inclusion: Inclusion | undefined,
  ) {
    const points = new Points(machine, inclusion?.machine);
    this.instance = machine.instance;
    this.ranges = [...points.ranges.values()];
    this.facts = new Facts(points, machine);
    this.renaming = new Renaming(points, machine, inclusion);
    this.original = new Int32Array(machine.width + 1);
    this.ends = new Int32Array(this.ranges.length);
    this.order = this.renaming.image.slice();
    this.colours = new Int32Array(points.count);
    this.sums = new Int32Array(points.count);
  }

  /** Replaces a row, which the specification's set follows, by the one that stands for it. */
  reduce(row: Int32Array): void {
    const { original, ranges, colours } = this;
    if (ranges.length === 0) return;
    const { tuples } = this.instance;
    const { allocatedAt } = this.machine;
    for (let i = 0; i < original.length; i++)
      original[i] = row[i] =
        allocatedAt[i]! < 0 ? row[i]! : tuples.truncated(row[i]!, tuples.length(row[allocatedAt[i]!]!));
    for (let k = 0; k < ranges.length; k++) {
      const { first, count, shift, allocatedAt: at } = ranges[k]!;
      this.ends[k] = at < 0 ? first + count : Math.max(first, tuples.length(row[at]!) + shift);
    }
    for (let point = 0; point < colours.length; point++) colours[point] = 0;
    this.facts.gather(row);
    this.orders = 0;
    this.settle(row, 0);
  }

  /** Gives each point a new colour, from its facts and the colours of the other points in them. */
  private refine(): void {
    const { colours, sums } = this;
    const { data, lists } = this.facts;
    let count = 0;
    for (let point = 0; point < sums.length; point++) sums[point] = 0;
    for (let k = 0; k < lists.length; k++) {
      for (let at = lists[k]! + 1, end = data[at - 1]!; at < end; count++) {
        const [first, last] = [at + 2, at + 2 + data[at + 1]!];
        let hash = data[at]!;
        for (let i = first; i < last; i++) hash = mix(hash, colours[data[i]!]!);
        for (let i = first; i < last; i++) sums[data[i]!] = (sums[data[i]!]! + mix(mix(hash, i - at), 1)) | 0;
        at = last;
      }
    }
    for (let point = 0; point < sums.length; point++) colours[point] = mix(mix(colours[point]!, 1), sums[point]!);
    this.instance.spend(COST.fact * (count + sums.length));
  }

  /** Sorts `order`, and counts the colours. */
  private sort(): number {
    const { order, colours, ranges, ends } = this;
    let cells = 0;
    for (let k = 0; k < ranges.length; k++) {
      const { first, count } = ranges[k]!;
      for (let point = first; point < first + count; point++) {
        let i = point;
        for (; point < ends[k]! && i > first && colours[order[i - 1]!]! > colours[point]!; i--)
          order[i] = order[i - 1]!;
        order[i] = point;
      }
      for (let i = first; i < ends[k]!; i++) if (i === first || colours[order[i]!] !== colours[order[i - 1]!]) cells++;
    }
    return cells;
  }

  /** Whether the state stays the same if these two are swapped. */
  private areTwins(a: number, b: number): boolean {
    const { renaming, original } = this;
    const { image } = renaming;
    for (let point = 0; point < image.length; point++) image[point] = point === a ? b : point === b ? a : point;
    renaming.use(-1 - Math.min(a, b) * image.length - Math.max(a, b));
    for (let i = 0; i < original.length; i++) if (renaming.item(original, i) !== original[i]) return false;
    return true;
  }

  /** The first colour that has points which are not twins. */
  private tied(): number[] | undefined {
    const { order, colours, ranges, ends } = this;
    for (let k = 0; k < ranges.length; k++) {
      const { first } = ranges[k]!;
      for (let i = first + 1; i < ends[k]!; i++) {
        const colour = colours[order[i]!];
        if (colour === colours[order[i - 1]!] && !this.areTwins(order[i - 1]!, order[i]!))
          return [...order.subarray(first, ends[k]!)].filter((point) => colours[point] === colour);
      }
    }
    return undefined;
  }

  private settle(row: Int32Array, depth: number): void {
    let tied: number[] | undefined;
    for (let before = -1, cells = 0; cells > before; ) {
      this.refine();
      [before, cells] = [cells, this.sort()];
      tied = this.tied();
      if (!tied) {
        this.offer(row);
        return;
      }
    }
    const saved = this.colours.slice();
    const tried: number[] = [];
    for (const point of tied!) {
      if (this.orders >= MOST_ORDERS || tried.some((other) => this.areTwins(other, point))) continue;
      tried.push(point);
      this.colours.set(saved);
      this.colours[point] = mix(saved[point]!, depth + 2);
      this.settle(row, depth + 1);
    }
  }

  /** Renames the points in their present order, and keeps the result in `row` if it is the first or the least. */
  private offer(row: Int32Array): void {
    const { order, renaming, original } = this;
    let moves = false;
    for (let i = 0; i < order.length; i++) {
      renaming.image[order[i]!] = i;
      moves ||= order[i] !== i;
    }
    let sign = this.orders++ === 0 ? -1 : 0;
    if (!moves && sign < 0) return;
    renaming.use(this.instance.tuples.intern(order, 0, order.length));
    for (let i = 0; i < original.length && sign <= 0; i++) {
      const item = renaming.item(original, i);
      if (sign === 0) sign = item - row[i]!;
      if (sign < 0) row[i] = item;
    }
  }
}
