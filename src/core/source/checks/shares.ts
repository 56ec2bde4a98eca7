/** What a value would share with variables in JavaScript, where collections and records are references. */
import type { Keys, Write } from "../effects.js";
import { EACH, type Holder, type Keep } from "../tree.js";

/** A value holds the place at `keys` in `holder`, so many levels deep inside it. */
export interface Share {
  readonly holder: Holder;
  readonly keys: Keys;
  readonly depth: number;
  /** Whether the value was there first, and has been stored into that place. */
  readonly lent?: boolean;
}

export function isState(holder: Holder): boolean {
  return holder.kind === "constant" || (holder.kind === "slot" && holder.origin !== "function");
}

export function mayMeet(a: Keys, b: Keys): boolean {
  return a.every((key, i) => key === b[i] || [key, b[i]].some((it) => it === undefined || it === EACH));
}

/** Whether a write changes the inside of a shared place. */
export function hits({ holder, keys }: Pick<Write, "holder" | "keys">, share: Share): boolean {
  return holder === share.holder && keys.length > share.keys.length && mayMeet(keys, share.keys);
}

export function carried(keep: Keep, shares: readonly Share[], key?: string): Share[] {
  const part = (it: Share): Share =>
    it.depth > 0 ? { ...it, depth: it.depth - 1 } : { ...it, keys: [...it.keys, key] };
  const deeper = (it: Share): Share => ({ ...it, depth: it.depth + 1 });
  const ways = { whole: (it: Share) => it, part, item: deeper, items: (it: Share) => deeper(part(it)) };
  return keep ? shares.map(ways[keep]) : [];
}
