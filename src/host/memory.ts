/** How much memory this process may still take. */
import { freemem } from "node:os";
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";

/** What V8 sets aside for young objects, out of the heap's limit. */
const YOUNG_BYTES = 48 * 2 ** 20;

/** Whether one array of this size fits. Arrays lie outside the heap, but its limit is what a user can set. */
export function hasRoomFor(bytes: number): boolean {
  const allowed = (process.constrainedMemory() || Infinity) - process.memoryUsage.rss();
  return bytes <= Math.min(getHeapStatistics().heap_size_limit / 2, 0.8 * allowed, 0.8 * freemem());
}

/** Whether V8 is close to aborting the process. */
export function isHeapNearlyFull(): boolean {
  const old = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith("new_"));
  const used = old.reduce((sum, space) => sum + space.space_used_size, 0);
  return used > 0.9 * (getHeapStatistics().heap_size_limit - YOUNG_BYTES);
}
