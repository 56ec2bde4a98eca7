/**
 * What a state says about its points, in a form that a renaming leaves alone but for the points. A fact is a hash, the
 * number of its points, and these: `next[a] = b` is the hash of `next` with `a` and `b`.
 */
import { containsSort, type Sort, TID } from "../../core/logic/sort.js";
import type { Machine } from "./machine.js";
import type { Points } from "./points.js";
import { ABSENT, grown, Memo, mix } from "./words.js";
import { COST } from "./work.js";

/** Adds the facts of a value, which lies where `path` and the points in `around` say. */
type Describe = (value: number, path: number) => void;

const MOST_WORDS = 1 << 22;

export class Facts {
  /** Lists of facts, each after the position at which it ends. */
  data: Int32Array = new Int32Array(1 << 10);
  private end = 0;
  /** The lists of the state that was gathered last. */
  readonly lists: Int32Array;
  private memo = new Memo();
  private readonly around: number[] = [];
  /** For each position of a row that can mention a point. */
  private readonly parts: readonly { at: number; describe: (value: number, objects: number) => void }[];

  constructor(
    private readonly points: Points,
    private readonly machine: Machine,
  ) {
    const { instance, worlds, shared, locals, dead, controlAt, threadsAt, width, allocatedAt } = machine;
    const { tuples } = instance;
    const [constants, own] = [worlds.sorts, locals.map((v) => v.sort)].map((sorts) => sorts.map((it) => this.of(it)));
    const ofWorld = (id: number): void => {
      for (const [i, describe] of constants!.entries()) describe(tuples.get(id, i), mix(1, i));
    };
    const ofThread = (thread: number) => (id: number) => {
      const skipped = dead[tuples.get(id, controlAt)]!;
      const path = this.enter(TID, thread, 2);
      for (const [i, describe] of own!.entries()) if (!skipped.includes(i)) describe(tuples.get(id, i), mix(path, i));
      this.around.length = 0;
    };
    const ofShared = (sort: Sort, at: number): ((id: number, objects: number) => void) => {
      if (allocatedAt[at]! < 0 || sort.kind !== "table") {
        const describe = this.of(sort);
        return (value) => describe(value, mix(3, at));
      }
      const describe = this.of(sort.entry);
      return (id, objects) => {
        for (let object = 0; object < objects; object++, this.around.length = 0)
          describe(tuples.get(id, object), this.enter(sort.index, object, mix(3, at)));
      };
    };
    this.parts = [
      ...(worlds.sorts.some((sort) => this.hasPoints(sort)) ? [{ at: 0, describe: ofWorld }] : []),
      ...shared.flatMap(({ sort }, i) =>
        this.hasPoints(sort) ? [{ at: i + 1, describe: ofShared(sort, i + 1) }] : [],
      ),
      ...Array.from({ length: width - threadsAt }, (_, t) => ({ at: threadsAt + t, describe: ofThread(t) })),
    ];
    this.lists = new Int32Array(this.parts.length);
  }

  gather(row: Int32Array): void {
    const { allocatedAt, instance } = this.machine;
    if (this.end > MOST_WORDS) [this.end, this.memo] = [0, new Memo()];
    for (let i = 0; i < this.parts.length; i++) {
      const { at, describe } = this.parts[i]!;
      const objects = allocatedAt[at]! < 0 ? 0 : instance.tuples.length(row[allocatedAt[at]!]!);
      let list = this.memo.get(at, row[at]!, objects);
      if (list === ABSENT) {
        list = this.memo.set(at, row[at]!, objects, this.end);
        this.push(0);
        describe(row[at]!, objects);
        this.data[list] = this.end;
      }
      this.lists[i] = list;
    }
    instance.spend(COST.renaming * this.parts.length);
  }

  private push(word: number): void {
    if (this.end === this.data.length) this.data = grown(this.data, 0);
    this.data[this.end++] = word;
  }

  /** A fact about the points around. Its hash says which of them are equal. */
  private state(path: number): void {
    const { around } = this;
    if (around.length === 0) return;
    let hash = path;
    for (const point of around) hash = mix(hash, around.indexOf(point));
    this.push(hash);
    this.push(around.length);
    for (const point of around) this.push(point);
    this.machine.instance.spend(COST.newFact);
  }

  private hasPoints(sort: Sort): boolean {
    return containsSort(sort, (part) => this.points.ranges.has(part));
  }

  /** Adds a key's points to those around, and the rest of it to the path. A key that is a table says nothing. */
  private enter(sort: Sort, key: number, path: number): number {
    const { instance } = this.machine;
    if (sort.kind === "opaque") {
      const point = this.points.of(sort, key);
      if (point >= 0) this.around.push(point);
      return mix(path, point >= 0 ? -1 : key);
    }
    if (sort.kind === "list") return instance.tuples.items(key).reduce((to, it) => this.enter(sort.item, it, to), path);
    if (sort.kind !== "data") return sort.kind === "table" ? path : mix(path, key);
    const [variant, items] = instance.destruct(sort, key);
    const { fields } = sort.variants[variant]!;
    return items.reduce((to, item, i) => this.enter(fields[i]!.sort, item, to), mix(path, variant));
  }

  private of(sort: Sort): Describe {
    const { instance } = this.machine;
    const { around } = this;
    if (!this.hasPoints(sort)) return (value, path) => void (value !== 0 && this.state(mix(path, value)));
    if (sort.kind === "list") {
      const item = this.of(sort.item);
      return (id, path) => {
        for (let i = 0; i < instance.tuples.length(id); i++) item(instance.tuples.get(id, i), mix(path, i));
      };
    }
    if (sort.kind === "table") {
      const entry = this.of(sort.entry);
      return (id, path) => {
        const [keys, entries, otherwise] = instance.entries(sort, id);
        const { length } = around;
        for (let i = 0; i < keys.length; i++, around.length = length)
          entry(entries[i]!, this.enter(sort.index, keys[i]!, path));
        if (!instance.isDense(sort)) entry(otherwise, path);
      };
    }
    if (sort.kind === "data" && sort.variants.some(({ fields }) => fields.some((it) => it.sort.kind === "table"))) {
      const variants = sort.variants.map(({ fields }) => fields.map((field) => this.of(field.sort)));
      return (value, path) => {
        const [variant, items] = instance.destruct(sort, value);
        this.state(mix(path, variant));
        for (const [i, item] of items.entries()) variants[variant]![i]!(item, mix(mix(path, variant), i));
      };
    }
    return (value, path) => {
      const { length } = around;
      this.state(this.enter(sort, value, path));
      around.length = length;
    };
  }
}
