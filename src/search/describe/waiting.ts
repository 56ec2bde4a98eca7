/** Who waits for what, in words. */
import type { Waiting } from "../explore/violation.js";

export function showWaiting({ thread, routine, does, labels, condition, excused }: Waiting): string {
  const at = labels.join(", ");
  const what = {
    waits: `waits at ${at} in ${routine} for ${condition?.replace(/\s+/g, " ")}`,
    repeats: `goes round ${at} in ${routine}`,
    pauses: `stays at ${at} in ${routine}, though it could go on`,
    returns: "calls and returns again and again",
  }[does];
  return `Tid#${thread} ${what}${excused ? ", and is excused" : ""}`;
}
