/** Renames the threads, opaque values and objects in a state. */
import { containsSort, type DataSort, type Sort, type TableSort, TID } from "../../core/logic/sort.js";
import type { Inclusion } from "./inclusion.js";
import { type Instance, unwrap, upTo, wrap } from "./instance.js";
import type { Machine } from "./machine.js";
import type { Points } from "./points.js";
import { ABSENT, grown, Memo } from "./words.js";
import { COST } from "./work.js";

type Rename = (value: number) => number;
/** Gives position `i` of the renamed row. */
type RenameRow = (source: Int32Array, i: number) => number;

const MOST_REMEMBERED = 1 << 20;
const same: Rename = (value) => value;

export class Renaming {
  /** For each point, the one that it is renamed to. */
  readonly image: Int32Array;
  /** The reverse, for threads. */
  private readonly origin: Int32Array;
  /** Tells this image from all others. */
  private key = 0;
  private readonly memo = new Memo(MOST_REMEMBERED);
  private remembered = 0;
  private readonly bySort = new Map<Sort, Rename>();
  private readonly instance: Instance;
  /** The tuples that are being built, innermost last. */
  private stack: Int32Array = new Int32Array(1 << 10);
  private top = 0;
  /** For a row of the machine, which the specification's set follows. */
  readonly item: RenameRow;

  constructor(
    private readonly points: Points,
    machine: Machine,
    inclusion: Inclusion | undefined,
  ) {
    this.instance = machine.instance;
    this.image = Int32Array.from(upTo(points.count));
    this.origin = Int32Array.from(upTo(machine.threads));
    const [own, set] = [this.ofRow(machine), inclusion ? this.ofSet(inclusion) : same];
    this.item = (source, i) => (i < machine.width ? own(source, i) : set(source[i]!));
  }

  /** To be called once `image` is set, with a number that no other image has. */
  use(key: number): void {
    this.key = key;
    const first = this.points.of(TID, 0);
    for (let t = 0; first >= 0 && t < this.origin.length; t++) this.origin[this.image[first + t]! - first] = t;
  }

  private remembering(rename: Rename): Rename {
    const which = this.remembered++;
    const { memo, instance } = this;
    return (value) => {
      instance.spend(COST.renaming);
      const known = memo.get(which, this.key, value);
      return known !== ABSENT ? known : memo.set(which, this.key, value, rename(value));
    };
  }

  /** Gives the start of room for a tuple. `close` frees it. */
  private open(length: number): number {
    if (this.top + length > this.stack.length) this.stack = grown(this.stack, this.top + length);
    this.top += length;
    return this.top - length;
  }

  private put(at: number, item: number): void {
    this.stack[at] = item;
  }

  private close(start: number, trim: boolean): number {
    let end = this.top;
    while (trim && end > start && this.stack[end - 1] === 0) end--;
    this.top = start;
    return this.instance.tuples.intern(this.stack, start, end - start);
  }

  /** Renames each item of a tuple in its own way. */
  private items(id: number, renames: readonly Rename[], trim: boolean): number {
    const start = this.open(renames.length);
    for (let i = 0; i < renames.length; i++) this.put(start + i, renames[i]!(this.instance.tuples.get(id, i)));
    return this.close(start, trim);
  }

  private ofRow(machine: Machine): RenameRow {
    const { instance, worlds, shared, locals, dead, controlAt, threadsAt, allocatedAt } = machine;
    const { tuples } = instance;
    const constants = worlds.sorts.map((sort) => this.of(sort));
    const live = dead.map((positions) => locals.map((v, i) => (positions.includes(i) ? same : this.of(v.sort))));
    const thread = this.remembering((id) => this.items(id, live[tuples.get(id, controlAt)]!, false));
    const moves = constants.some((rename) => rename !== same);
    const renames = [
      moves ? this.remembering((id) => this.items(id, constants, false)) : same,
      ...shared.map((v) => this.of(v.sort)),
    ];
    return (source, i) => {
      if (i >= threadsAt) return thread(source[threadsAt + this.origin[i - threadsAt]!]!);
      const item = renames[i]!(source[i]!);
      // The fields of objects that do not exist yet stay at 0.
      return allocatedAt[i]! < 0 ? item : tuples.truncated(item, tuples.length(source[allocatedAt[i]!]!));
    };
  }

  private ofSet(inclusion: Inclusion): Rename {
    const { tuples } = this.instance;
    const [item, row] = [this.ofRow(inclusion.machine), new Int32Array(inclusion.machine.width)];
    const state = this.remembering((id) => {
      tuples.load(id, row, 0);
      const start = this.open(row.length);
      for (let i = 0; i < row.length; i++) this.put(start + i, item(row, i));
      return this.close(start, false);
    });
    return this.remembering((id) => {
      const length = tuples.length(id);
      const start = this.open(length);
      this.put(start, tuples.get(id, 0));
      for (let i = 1; i < length; i++) this.put(start + i, state(tuples.get(id, i)));
      this.stack.subarray(start + 1, start + length).sort();
      return this.close(start, false);
    });
  }

  private of(sort: Sort): Rename {
    if (!this.bySort.has(sort)) this.bySort.set(sort, this.build(sort));
    return this.bySort.get(sort)!;
  }

  private build(sort: Sort): Rename {
    const { points, image } = this;
    const { tuples } = this.instance;
    const range = points.ranges.get(sort);
    if (range) {
      const { fixed, shift } = range;
      return (value) => (value < fixed ? value : image[value + shift]! - shift);
    }
    if (!containsSort(sort, (part) => points.ranges.has(part))) return same;
    if (sort.kind === "data") return this.ofData(sort);
    if (sort.kind === "table") return this.remembering(this.ofTable(sort));
    const item = this.of((sort as Sort & { kind: "list" }).item);
    return this.remembering((id) => {
      const start = this.open(tuples.length(id));
      for (let i = 0; i < tuples.length(id); i++) this.put(start + i, item(tuples.get(id, i)));
      return this.close(start, false);
    });
  }

  private ofData({ form, variants }: DataSort): Rename {
    const renames = variants.map(({ fields }) => [same, ...fields.map((field) => this.of(field.sort))]);
    if (form !== "option")
      return this.remembering((id) => this.items(id, renames[this.instance.tuples.get(id, 0)]!, true));
    const inner = renames[1]![1]!;
    return (value) => (value === 0 ? 0 : wrap(inner(unwrap(value))));
  }

  private ofTable(sort: TableSort): Rename {
    const { instance } = this;
    const [index, entry] = [this.of(sort.index), this.of(sort.entry)];
    if (!instance.isDense(sort))
      return (id) => {
        const [keys, entries, otherwise] = instance.entries(sort, id);
        instance.spend(COST.newFact * keys.length);
        return instance.table(sort, keys.map(index), entries.map(entry), entry(otherwise));
      };
    const count = instance.count(sort.index);
    return (id) => {
      const start = this.open(count);
      for (let key = 0; key < count; key++) this.put(start + index(key), entry(instance.tuples.get(id, key)));
      return this.close(start, true);
    };
  }
}
