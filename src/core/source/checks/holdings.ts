/** What the variables of functions share at one point of a step, on any of the paths that lead there. */
import type { Write } from "../effects.js";
import type { Holder } from "../tree.js";
import type { Share } from "./shares.js";

/** More shares than this add nothing to a warning, and would make the walk slow. */
export const MAX_SHARES = 24;

export type Change = Pick<Write, "holder" | "keys" | "source">;

export interface Holding {
  readonly shares: readonly Share[];
  /** The change by which the variable has come apart from what it shares. */
  readonly stale?: Change;
  /** Whether other threads have run since it got them. */
  readonly exposed?: boolean;
}

export type Holdings = Map<Holder, Holding>;

export function withShares(holding: Holding | undefined, shares: readonly Share[]): Holding {
  return { ...holding, shares: [...new Set([...shares, ...(holding?.shares ?? [])])].slice(0, MAX_SHARES) };
}

/** Adds to `into` what holds on another path. */
export function meet(into: Holdings, other: Holdings | undefined): Holdings {
  for (const [holder, theirs] of other ?? []) {
    const ours = into.get(holder);
    if (ours !== theirs)
      into.set(holder, {
        ...withShares(ours, theirs.shares),
        stale: ours?.stale ?? theirs.stale,
        exposed: ours?.exposed || theirs.exposed,
      });
  }
  return into;
}
