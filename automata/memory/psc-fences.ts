// PSC with store fences in traces. psc.ts alone asks that a model keep step with the fences of its specification.
// If both import this, the specification may catch up at the fence itself, and `explore` shows a run with a wrong one.
import { self, separable, system, tabulate, volatile, waitFor } from "steplocal";
import type { Tid } from "steplocal";
import { fenced } from "./psc.js";

separable();

/** The threads that are at a store fence and have not taken it yet. */
export let fencing: Record<Tid, boolean> = volatile(tabulate((_: Tid) => false));

/** A store fence of this thread. As in the paper, a thread may take one wherever it is, asked for or not. */
export const fence = system((thread: Tid) => {
  waitFor(fenced(thread));
  fencing[thread] = false;
}, "external");

/** The store fence instruction, which cannot be passed without a `fence(self)` in the trace. */
export function sfence(): void {
  F1: atomic: fencing[self] = true;
  F2: atomic: waitFor(!fencing[self]);
}
