/** What lasts of `Sharing` from one step to the next, and what other threads can do to it meanwhile. */
import type { Holder } from "../tree.js";
import { type Parting, Sharing, type Spot } from "./sharing.js";

export function isState(holder: Holder): boolean {
  return holder.kind === "constant" || (holder.kind === "slot" && holder.origin !== "function");
}

function isShared(holder: Holder): boolean {
  return holder.kind === "constant" || (holder.kind === "slot" && holder.shared);
}

/** All other threads' copies of a variable count as one further variable, which no step of this thread replaces. */
export class Threads {
  private readonly lasting = new Sharing();
  private readonly others = new Map<Holder, Holder>();
  private readonly own = new Map<Holder, Holder>();

  get size(): number {
    return this.lasting.size;
  }

  /** The change by which some step leaves a constant, or another thread's variable, behind. */
  spoiling(holder: Holder): Parting | undefined {
    return this.lasting.stale.get(holder);
  }

  /** A place as its own thread names it, and as the others do. */
  private names(spot: Spot): Spot[] {
    if (isShared(spot.holder)) return [spot];
    const holder = this.own.get(spot.holder) ?? spot.holder;
    if (!this.others.has(holder)) this.own.set(this.others.set(holder, { ...holder }).get(holder)!, holder);
    return [holder, this.others.get(holder)!].map((it) => ({ ...spot, holder: it }));
  }

  /** Ends a step and starts the next. Gives the changes that have left state behind, which anything may read. */
  interleave(now: Sharing): Parting[] {
    const isPublic = (holder: Holder): boolean => isShared(holder) || this.own.has(holder);
    const exposed = new Set<Holder>();
    for (const link of now.links) {
      if (!isPublic(link.to.holder) && !(isState(link.to.holder) && isState(link.from.holder))) continue;
      exposed.add(link.from.holder);
      for (const from of this.names(link.from))
        for (const to of this.names(link.to)) this.lasting.add({ ...link, from, to, taken: false });
    }
    const partings: Parting[] = [];
    for (const [holder, parting] of now.stale) {
      if (holder.kind !== "constant" && isState(holder)) partings.push(parting);
      else if (isPublic(holder)) this.lasting.stale.set(this.own.get(holder) ?? holder, parting);
    }
    const isLive = ({ holder }: Spot): boolean => isState(holder) || isPublic(holder) || exposed.has(holder);
    for (const link of this.lasting.links) if (isLive(link.from) && isLive(link.to)) now.add(link);
    for (const holder of exposed) if (this.spoiling(holder)) now.stale.set(holder, this.spoiling(holder)!);
    return partings;
  }
}
