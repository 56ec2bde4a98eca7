/** What a run of `prove` can be told. */

import type { Refusal } from "../../core/program/diagnostic.js";
import type { CommonOptions } from "../common.js";
import { usageError } from "../common.js";
import type { ObligationResult } from "./result.js";

export interface ProveProgress {
  readonly model: string;
  readonly done: number;
  readonly total: number;
  readonly obligation: ObligationResult;
}

/** What is needed of an `AbortSignal`, a type that the compiler of a model does not know. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface ProveOptions extends CommonOptions {
  /** The folder that gets `obligations/` and `solver-out/`. */
  readonly out?: string;
  /** Decides only the obligations whose names match this glob. Such a run is partial, and never `proved`. */
  readonly only?: string;
  /** Seconds for one obligation. It is a backstop: the solver's work is limited by a resource count. */
  readonly timeout?: number;
  readonly jobs?: number;
  /** With `false`, nothing is taken from the cache. */
  readonly cache?: boolean;
  readonly seed?: number;
  /** Decides each obligation under this many seeds, from `seed` upwards. It is proved only if it is under all. */
  readonly seeds?: number;
  /** In place of the bundled Z3: `z3`, `cvc5` or the path of a program. */
  readonly solver?: string;
  /** Whether a second solver decides each obligation again. */
  readonly crossCheck?: boolean;
  /** Ends the run early, with the verdict `error`. What was solved stays in the cache. */
  readonly signal?: Signal;
  /** Whether a short search for a run follows: to show a failure, or to check a proof. By default it does. */
  readonly explore?: boolean;
  /** Also writes the failures and refusals to this file, as SARIF. */
  readonly sarif?: string;
  readonly onProgress?: (progress: ProveProgress) => void;
}

/** What another command can ask of a run besides. */
export interface RunOptions extends ProveOptions {
  /** With `false`, only a proof is followed by a search, and a failure is not. */
  readonly diagnose?: boolean;
}

/** @throws {Refusal} */
export function checkUsage(names: readonly string[], options: ProveOptions): void {
  if (names.length === 0) throw usageError("there is nothing to prove", "Name a study, a model or a folder.");
  const wrong = (key: string, wanted: string): Refusal =>
    usageError(`${key} must be ${wanted}`, "Leave it out for the default.");
  if (!((options.timeout ?? 1) > 0)) throw wrong("timeout", "positive");
  for (const [key, least] of [
    ["jobs", 1],
    ["seeds", 1],
    ["seed", 0],
  ] as const) {
    const value = options[key] ?? least;
    if (!Number.isInteger(value) || value < least) throw wrong(key, `a whole number from ${least}`);
  }
}
