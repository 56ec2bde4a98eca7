/** The states between merged steps, while one state is being expanded. */

import type { Runner } from "./machine.js";
import type { Merge } from "./merging.js";

export interface Halfway {
  readonly row: Int32Array;
  readonly args: Int32Array;
  /** The move that led here. */
  entry: { readonly runner: Runner; readonly merge: Merge | undefined };
  thread: number;
  before: Halfway | undefined;
  depth: number;
}

/** No more steps are merged, in a row and from one state. So a thread that loops by itself keeps nobody else out. */
const [LONGEST_MERGE, MOST_HALFWAY] = [12, 2000];

export class Halfways {
  /** The first `count` are in use. The rest are kept for their arrays. */
  readonly all: Halfway[] = [];
  count = 0;
  /** The one that is being gone on from. */
  present: Halfway | undefined;

  /** Keeps a copy of a successor of the present state, unless too many steps have been merged. */
  add(entry: Halfway["entry"], thread: number, row: Int32Array, args: Int32Array): boolean {
    const before = this.present;
    const depth = before ? before.depth + 1 : 1;
    if (depth > LONGEST_MERGE || this.count === MOST_HALFWAY) return false;
    this.all[this.count] ??= { row: row.slice(), args: args.slice(), entry, thread, before, depth };
    const it = this.all[this.count++]!;
    for (let i = 0; i < row.length; i++) it.row[i] = row[i]!;
    for (let i = 0; i < args.length; i++) it.args[i] = args[i]!;
    it.entry = entry;
    it.thread = thread;
    it.before = before;
    it.depth = depth;
    return true;
  }

  /** Up to the present one. */
  get path(): Halfway[] {
    const path: Halfway[] = [];
    for (let it = this.present; it; it = it.before) path.unshift(it);
    return path;
  }
}
