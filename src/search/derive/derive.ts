/** The routine parts of a proof, which users need not write. The obligations prove them like any other. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Proposals } from "../../core/automaton/proposals.js";
import { heapClaims } from "./heap.js";
import { linearizationClaims } from "./linearization.js";

export function derive(automaton: Automaton): Proposals {
  return { ...heapClaims(automaton), abstractions: linearizationClaims(automaton) };
}
