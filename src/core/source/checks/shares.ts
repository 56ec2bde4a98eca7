/** What a value would share with variables in JavaScript, where collections and records are references. */
import type { Keys, Write } from "../effects.js";
import type { Holder, Keep, Node } from "../tree.js";

/** A value holds the place at `keys` in `holder`, so many levels deep inside it. */
export interface Share {
  readonly holder: Holder;
  readonly keys: Keys;
  readonly depth: number;
  /** The variables that index the way there, so that another value of one leads to another place. */
  readonly indices?: readonly Holder[];
  /** Whether the value was there first, and has been stored into that place. */
  readonly lent?: boolean;
}

export function isState(holder: Holder): boolean {
  return holder.kind === "constant" || (holder.kind === "slot" && holder.origin !== "function");
}

export function mayMeet(a: Keys, b: Keys): boolean {
  return a.every((key, i) => key === b[i] || key === undefined || b[i] === undefined);
}

/** Whether a write changes the inside of a shared place. */
export function hits({ holder, keys }: Pick<Write, "holder" | "keys">, share: Share): boolean {
  return holder === share.holder && keys.length > share.keys.length && mayMeet(keys, share.keys);
}

/** The variable that a node reads whole, through any conversions. */
export function variableIn(node: Node | undefined): Holder | undefined {
  if (node?.kind === "apply" && node.args.length === 1 && node.operator.keeps?.[0] === "whole")
    return variableIn(node.args[0]);
  const root = node?.kind === "read" && node.path.steps.length === 0 ? node.path.root : undefined;
  return root?.kind === "local" && !root.changed ? root : undefined;
}

export function carried(keep: Keep, shares: readonly Share[], key?: string, index?: Holder): Share[] {
  const by = index && keep === "part" ? [index] : [];
  const part = (it: Share): Share =>
    it.depth > 0
      ? { ...it, depth: it.depth - 1 }
      : { ...it, keys: [...it.keys, key], indices: [...(it.indices ?? []), ...by] };
  const deeper = (it: Share): Share => ({ ...it, depth: it.depth + 1 });
  const ways = { whole: (it: Share) => it, part, item: deeper, items: (it: Share) => deeper(part(it)) };
  return keep ? shares.map(ways[keep]) : [];
}
