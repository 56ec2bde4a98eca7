// Counts the accesses of one step to real shared state. Where the count is debatable it takes the lower one.
import { isContainer, isWord, partsOf } from "./values.js";

export class Accesses {
  reads = 0;
  writes = 0;
  ghostReads = 0;
  /** Whether a definition has written a ghost, or done nothing. Its arguments may have been read for ghosts alone. */
  servesGhosts = false;
  /** How often the step has done something that is not ghost code. */
  effects = 0;
  /** Shared containers that the step has got hold of, and whose parts are read only when they are used. */
  borrowed = new Set();

  read(value) {
    if (isWord(value)) this.reads++;
    else this.borrowed.add(value);
  }

  /** All of the value is used. */
  readWhole(value) {
    if (this.borrowed.has(value)) this.reads += Math.max(1, partsOf(value).length);
  }

  write(value) {
    this.writes += isContainer(value) && !isWord(value) ? Math.max(1, partsOf(value).length) : 1;
  }

  /** What has happened since the counts were `before` is one access at most. */
  merge(before) {
    const [read, wrote] = [this.reads > before.reads, this.writes > before.writes];
    this.reads = before.reads + (read && !wrote ? 1 : 0);
    this.writes = before.writes + (wrote ? 1 : 0);
    this.borrowed.clear();
  }
}
