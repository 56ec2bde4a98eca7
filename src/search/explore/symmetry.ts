/**
 * Symmetry. A model cannot tell the values of an opaque sort apart, so states that differ by a renaming of threads
 * or of such values behave alike. The least of them, by the numbers in their rows, stands for all.
 */
import { containsSort, type OpaqueSort, partsOf, type Sort, type TableSort, TID } from "../../core/logic/sort.js";
import type { Inclusion } from "./inclusion.js";
import { type Instance, upTo } from "./instance.js";
import { type Machine, THREADS_AT } from "./machine.js";

type Rename = (value: number) => number;

/** Every state is renamed in every way, so more renamings than this cost more than they save. */
const MAX_RENAMINGS = 144;

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, i) => permutations(items.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

function remembering(rename: Rename): Rename {
  const known = new Map<number, number>();
  return (value) => {
    const found = known.get(value);
    if (found !== undefined) return found;
    const result = rename(value);
    known.set(value, result);
    return result;
  };
}

class Renaming {
  private readonly bySort = new Map<Sort, Rename>();
  /** For each thread, the one that is renamed to it. */
  readonly source: readonly number[];
  /** For each position of a row: the world, the shared variables, each thread. */
  readonly parts: readonly Rename[];
  readonly set: Rename;

  constructor(
    private readonly instance: Instance,
    private readonly images: ReadonlyMap<Sort, readonly number[]>,
    machine: Machine,
    inclusion: Inclusion | undefined,
  ) {
    const { tuples } = instance;
    this.source = upTo(machine.threads).map((thread) => images.get(TID)?.indexOf(thread) ?? thread);
    this.parts = this.partsOf(machine);
    const above = inclusion ? this.partsOf(inclusion.machine) : [];
    const state = remembering((id) => tuples.list(above.map((rename, i) => rename(tuples.get(id, this.origin(i))))));
    this.set = remembering((id) => inclusion?.setOf(tuples.items(id).slice(1).map(state), tuples.get(id, 0)) ?? id);
  }

  /** The position of a row whose item is renamed into position `i`. */
  origin(i: number): number {
    return i < THREADS_AT ? i : THREADS_AT + this.source[i - THREADS_AT]!;
  }

  private partsOf(machine: Machine): Rename[] {
    const { tuples } = this.instance;
    const { shared, locals, worlds, dead, controlAt, system } = machine;
    const all = (sorts: readonly Sort[], id: number): number[] => tuples.items(id).map((v, i) => this.of(sorts[i]!)(v));
    const [sharedSorts, localSorts] = [shared, locals].map((variables) => variables.map((v) => v.sort));
    const states = [system.automaton, system.automaton.refinement?.specification].flatMap((a) => a?.shared ?? []);
    const positionsOf = (origin: string): number[] =>
      upTo(shared.length).filter((i) => states.some((s) => s.variable === shared[i] && s.origin === origin));
    const heapAt = (i: number): Sort => (shared[i]!.sort as TableSort).index;
    const fields = positionsOf("field").flatMap((field) =>
      positionsOf("allocated").flatMap((set) => (heapAt(set) === heapAt(field) ? [[field, set] as const] : [])),
    );
    const thread = remembering((id) => {
      const items = all(localSorts!, id);
      for (const i of dead[items[controlAt]!]!) items[i] = 0;
      return tuples.list(items);
    });
    const common = remembering((id) => {
      const items = all(sharedSorts!, id);
      // The fields of objects that do not exist yet stay at 0.
      for (const [field, set] of fields)
        if (this.instance.isDense(shared[field]!.sort as TableSort))
          items[field] = tuples.record(tuples.items(items[field]!).map((v, i) => (tuples.get(items[set]!, i) ? v : 0)));
      return tuples.list(items);
    });
    return [remembering((id) => tuples.list(all(worlds.sorts, id))), common, ...this.source.map(() => thread)];
  }

  private of(sort: Sort): Rename {
    if (!this.bySort.has(sort)) this.bySort.set(sort, this.build(sort));
    return this.bySort.get(sort)!;
  }

  private build(sort: Sort): Rename {
    const { instance } = this;
    const image = this.images.get(sort);
    if (image) return (value) => image[value]!;
    if (!containsSort(sort, (part) => this.images.has(part))) return (value) => value;
    return remembering((value) => {
      if (sort.kind === "list") return instance.tuples.list(instance.tuples.items(value).map(this.of(sort.item)));
      if (sort.kind === "data") {
        const [variant, items] = instance.destruct(sort, value);
        const fields = sort.variants[variant]!.fields.map((f, i) => this.of(f.sort)(items[i]!));
        return instance.construct(sort, variant, fields);
      }
      const table = sort as TableSort;
      const [keys, entries, otherwise] = instance.entries(table, value);
      const entry = this.of(table.entry);
      return instance.table(table, keys.map(this.of(table.index)), entries.map(entry), entry(otherwise));
    });
  }
}

function opaqueSortsIn(sort: Sort): OpaqueSort[] {
  return sort.kind === "opaque" ? [sort] : partsOf(sort).flatMap(opaqueSortsIn);
}

export class Symmetry {
  private readonly renamings: readonly Renaming[];
  private readonly original: Int32Array;
  private readonly width: number;

  constructor(machine: Machine, inclusion: Inclusion | undefined) {
    const { instance } = machine;
    const variables = [machine, ...(inclusion ? [inclusion.machine] : [])].flatMap((m) => [...m.shared, ...m.locals]);
    const sorts = [TID, ...variables.map((v) => v.sort), ...machine.worlds.sorts].flatMap(opaqueSortsIn);
    let group: Map<Sort, readonly number[]>[] = [new Map()];
    // Objects are numbered in the order in which they are made, so they need no renaming.
    for (const sort of new Set(sorts.filter((it) => !it.heap))) {
      let moved = Math.min(instance.count(sort), 5);
      while (group.length * permutations(upTo(moved)).length > MAX_RENAMINGS) moved--;
      const images = permutations(upTo(moved)).map((head) => [...head, ...upTo(instance.count(sort) - moved, moved)]);
      group = group.flatMap((others) =>
        images.map((image, i) => (i === 0 ? others : new Map(others).set(sort, image))),
      );
    }
    this.renamings = group.slice(1).map((images) => new Renaming(instance, images, machine, inclusion));
    this.width = machine.width;
    this.original = new Int32Array(this.width + 1);
  }

  /** Replaces a row, which the specification's set follows, by the one that stands for it. */
  reduce(row: Int32Array): void {
    const { original, width } = this;
    for (let i = 0; i <= width; i++) original[i] = row[i]!;
    // Renaming a set is costly, so it waits until a tie needs it or the winner is known.
    let best: Renaming | undefined;
    for (const renaming of this.renamings) {
      let order = 0;
      for (let i = 0; i < width && order <= 0; i++) {
        const item = renaming.parts[i]!(original[renaming.origin(i)]!);
        if (order === 0) order = item - row[i]!;
        if (order < 0) row[i] = item;
      }
      const set = original[width]!;
      if (order < 0 || (order === 0 && renaming.set(set) < (best ? best.set(set) : set))) best = renaming;
    }
    if (best) row[width] = best.set(original[width]!);
  }
}
