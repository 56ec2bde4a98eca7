/** The routine parts of a proof, which users need not write. The obligations prove them like any other. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Proposals } from "../../core/automaton/proposals.js";
import type { Theory } from "../../core/program/program.js";
import { heapClaims } from "./heap.js";
import { linearizationClaims } from "./linearization.js";
import { passageClaims } from "./passages.js";
import { policyClaims } from "./policies.js";
import { argumentFor } from "./progress/argument.js";

export function derive(written: Automaton, theory: Theory): Proposals {
  const passages = passageClaims(written, theory);
  const automaton = { ...written, invariants: [...passages, ...written.invariants] };
  const [policies, heap] = [policyClaims(automaton), heapClaims(automaton)];
  const reasons = automaton.progress.map((claim) => argumentFor(automaton, claim));
  return {
    invariants: [...passages, ...[policies, heap, ...reasons].flatMap(({ invariants }) => invariants)],
    relies: [...policies.relies, ...heap.relies],
    abstractions: [...policies.abstractions, ...linearizationClaims(automaton)],
    reasons,
  };
}
