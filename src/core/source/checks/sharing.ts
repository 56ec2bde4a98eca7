/**
 * Which places may hold one and the same collection or record in JavaScript, at one point of a run. A link between two
 * places covers all that is inside them. A link from a place to itself is between two of the entries that it stands for.
 */
import { isMutable, partsOf, type Sort } from "../../logic/sort.js";
import type { Holder } from "../tree.js";
import type { ts } from "../typescript.js";

/** The index of one of two different runs of a callback. */
export interface Turn {
  readonly callback: object;
  readonly id: number;
}

/** A field's name, or else `undefined` for any field, index or key. */
export type Key = string | Turn | undefined;

export interface Spot {
  readonly holder: Holder;
  readonly keys: readonly Key[];
}

export interface Link {
  readonly from: Spot;
  readonly to: Spot;
  /** Whether `from` got the value by reading `to`. */
  readonly taken: boolean;
  /** Where the two came to share. */
  readonly source: ts.Node;
}

/** A change in place, which JavaScript would show at the other end of the link as well. */
export interface Parting {
  readonly link: Link;
  readonly change: ts.Node;
}

export function inside({ holder, keys }: Spot, ...more: readonly Key[]): Spot {
  return { holder, keys: [...keys, ...more] };
}

function differ(a: Key, b: Key): boolean {
  if (typeof a === "object" && typeof b === "object") return a.callback === b.callback && a !== b;
  return typeof a === "string" && typeof b === "string" && a !== b;
}

/** Whether one place may be the other, or inside it. */
export function mayMeet(a: readonly Key[], b: readonly Key[]): boolean {
  return !a.some((key, i) => differ(key, b[i]));
}

function meets(a: Spot, b: Spot): boolean {
  return a.holder === b.holder && mayMeet(a.keys, b.keys);
}

const depths = new WeakMap<Sort, number>();

/** How many levels of a sort JavaScript holds by reference. */
function depthOf(sort: Sort): number {
  if (!depths.has(sort)) {
    const own = sort.kind === "data" && sort.form === "option" ? 0 : 1;
    depths.set(sort, isMutable(sort) ? own + Math.max(0, ...partsOf(sort).map(depthOf)) : 0);
  }
  return depths.get(sort)!;
}

const numbers = new WeakMap<Holder, number>();
let numbered = 0;

function nameOf({ holder, keys }: Spot): string {
  if (!numbers.has(holder)) numbers.set(holder, ++numbered);
  return JSON.stringify([numbers.get(holder), ...keys.map((key) => (typeof key === "object" ? key.id : key))]);
}

export class Sharing {
  /** Each pair of places is here in both directions. */
  private readonly pairs = new Map<string, Link>();
  /** The variables that no longer hold what JavaScript's would. */
  readonly stale = new Map<Holder, Parting>();

  /** It grows with everything that `absorb` adds, and has a bound, since no type is recursive. */
  get size(): number {
    return this.pairs.size + this.stale.size;
  }

  get links(): Link[] {
    return [...this.pairs.values()];
  }

  add(link: Link): void {
    const { from, to } = link;
    if ([from, to].some(({ holder, keys }) => keys.length >= depthOf(holder.sort))) return;
    const [a, b] = [nameOf(from), nameOf(to)];
    if (a === b && !from.keys.includes(undefined)) return;
    if (!this.pairs.get(a + b)?.taken) this.pairs.set(a + b, link);
    if (!this.pairs.has(b + a)) this.pairs.set(b + a, { ...link, from: to, to: from, taken: false });
  }

  /** Adds what holds on another path. */
  absorb(other: Sharing | undefined): this {
    for (const link of other?.links ?? []) this.add(link);
    for (const [holder, parting] of other?.stale ?? []) if (!this.stale.has(holder)) this.stale.set(holder, parting);
    return this;
  }

  /** `target` gets the value at `origin`, and so shares all that this does. Without `taken`, the value has left `origin`. */
  copy(target: Spot, origin: Spot, source: ts.Node, taken?: boolean): void {
    const level = origin.keys.length;
    for (const link of this.links.filter(({ from }) => meets(from, origin))) {
      const from = inside(target, ...link.from.keys.slice(level));
      const to = inside(link.to, ...origin.keys.slice(link.from.keys.length));
      this.add({ from, to, source, taken: link.taken });
      if (meets(to, origin) && to.keys.length >= level)
        this.add({ from, to: inside(target, ...to.keys.slice(level)), source, taken: false });
    }
    if (taken !== undefined) this.add({ from: target, to: origin, source, taken });
  }

  /** The place is about to get another value. That ends nothing if it stands for several. */
  forget({ holder, keys }: Spot): void {
    if (keys.includes(undefined)) return;
    if (keys.length === 0) this.stale.delete(holder);
    const isWithin = (it: Spot): boolean => it.holder === holder && keys.every((key, i) => key === it.keys[i]);
    for (const [name, { from, to }] of this.pairs) if (isWithin(from) || isWithin(to)) this.pairs.delete(name);
  }

  /** The links by which others hold the collection or record at a place. */
  holding(spot: Spot): Link[] {
    return this.links.filter(({ to }) => meets(to, spot) && to.keys.length <= spot.keys.length);
  }

  /** After a callback has run, its indices could be any. */
  blur(callback: object): void {
    const blurred = ({ holder, keys }: Spot): Spot => ({
      holder,
      keys: keys.map((key) => (typeof key === "object" && key.callback === callback ? undefined : key)),
    });
    const { links } = this;
    this.pairs.clear();
    for (const link of links) this.add({ ...link, from: blurred(link.from), to: blurred(link.to) });
  }
}
