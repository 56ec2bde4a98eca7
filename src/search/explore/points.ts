/** The points of an instance: the threads, opaque values and objects that a model cannot tell apart, numbered together. */
import { containsSort, type OpaqueSort, partsOf, type Sort, TID } from "../../core/logic/sort.js";
import type { Machine } from "./machine.js";

export interface Range {
  /** The sort's first point, and how many it has. */
  readonly first: number;
  readonly count: number;
  /** The values below this are no points: they are the objects that are declared at module level. */
  readonly fixed: number;
  /** From a value to its point. */
  readonly shift: number;
  /** For a class, where a row has the set of its objects. Only those are renamed. */
  readonly allocatedAt: number;
}

function opaqueSortsIn(sort: Sort): OpaqueSort[] {
  return sort.kind === "opaque" ? [sort] : partsOf(sort).flatMap(opaqueSortsIn);
}

export class Points {
  readonly ranges = new Map<Sort, Range>();
  readonly count: number = 0;

  constructor(machine: Machine, specification: Machine | undefined) {
    const { instance, worlds, heaps } = machine;
    const machines = specification ? [machine, specification] : [machine];
    const held = machines.flatMap((it) => [...it.shared, ...it.locals]).map((v) => v.sort);
    const ofThreads = machines.some((it) => it.width > it.threadsAt) ? [TID] : [];
    for (const sort of new Set([...ofThreads, ...held, ...worlds.sorts].flatMap(opaqueSortsIn))) {
      // A world holds only some entries of a function, and none that a renaming of objects would ask for.
      const isArgument = worlds.functions.some((f) => f.parameters.some((it) => containsSort(it, (s) => s === sort)));
      if (sort.heap && (!heaps.has(sort) || isArgument || specification?.heaps.has(sort))) continue;
      const fixed = worlds.objects.filter((object) => object.sort === sort).length;
      const [first, count] = [this.count, instance.count(sort) - fixed];
      if (count < 2) continue;
      this.ranges.set(sort, { first, count, fixed, shift: first - fixed, allocatedAt: heaps.get(sort) ?? -1 });
      this.count += count;
    }
  }

  /** A value's point, or -1. */
  of(sort: Sort, value: number): number {
    const range = this.ranges.get(sort);
    return range && value >= range.fixed ? value + range.shift : -1;
  }
}
