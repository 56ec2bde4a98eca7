/** One model in the course of its proof, as the searches around that proof need it. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Theory } from "../../core/program/program.js";
import type { Pool } from "../../host/solver/pool.js";
import type { Target } from "../../host/study/targets.js";
import type { RunOptions } from "./options.js";

export interface ProofContext {
  readonly target: Target;
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly pool: Pool;
  readonly options: RunOptions;
}
