/** The formats that a proof is written in. The layer above knows them, and hands them in. */
import type { Automaton } from "../../core/automaton/automaton.js";
import type { Obligation } from "../../core/obligations/obligation.js";
import type { ProveResult } from "./result.js";

/** All that the report on one model shows. */
export interface ModelReport {
  readonly automaton: Automaton;
  readonly obligations: readonly Obligation[];
  readonly result: ProveResult;
  /** The text that was read from one of the model's files. */
  textOf(file: string): string;
}

export interface ProofWriters {
  /** Paths are given from `cwd`. */
  sarif(result: ProveResult, cwd: string): Promise<string>;
  html(report: ModelReport): Promise<string>;
}
