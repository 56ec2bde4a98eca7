/** `prove`. */
import { resolve } from "node:path";
import { type Refusal, refusal } from "../core/program/diagnostic.js";
import { writeNamedFile } from "../host/files/output.js";
import type { ObligationResult, ProveResult } from "../report/result.js";
import type { Scrutiny } from "../search/prover/scrutiny.js";
import { type CommonOptions, errorResult } from "./options.js";
import { failure, Proving } from "./proving.js";
import { Session } from "./session.js";

export type ScrutinisedObligation = ObligationResult & Scrutiny;

export interface ScrutinisedResult extends ProveResult {
  readonly obligations: readonly ScrutinisedObligation[];
  /** The solver's name and version, and those of the one that cross-checked it. */
  readonly solver?: string;
  readonly crossChecker?: string;
}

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
  /** Whether a failure is followed by a short search for a run that shows it. By default it is. */
  readonly explore?: boolean;
  /** Also writes the failures and refusals to this file, as SARIF. */
  readonly sarif?: string;
  readonly onProgress?: (progress: ProveProgress) => void;
}

/** @throws {Refusal} */
export function checkUsage(names: readonly string[], options: ProveOptions): void {
  if (names.length === 0)
    throw refusal("usage", undefined, "there is nothing to prove", "Name a study, a model or a folder.");
  const wrong = (key: string, wanted: string): Refusal =>
    refusal("usage", undefined, `${key} must be ${wanted}`, "Leave it out for the default.");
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

/** Writes the SARIF file, if one is wanted. */
export async function reported(result: ScrutinisedResult, options: ProveOptions): Promise<ScrutinisedResult> {
  const { sarif, cwd = process.cwd() } = options;
  if (sarif === undefined) return result;
  try {
    const { toSarif } = await import("../report/sarif.js");
    writeNamedFile(resolve(cwd, sarif), toSarif(result, cwd));
    return result;
  } catch (error) {
    const { diagnostics, ...how } = errorResult(error);
    return { ...result, ...how, diagnostics: [...result.diagnostics, ...diagnostics] };
  }
}

/** Proves bundled studies, models and folders of them. It never rejects: a refusal or a breakdown is in the result. */
export async function prove(what: string | readonly string[], options: ProveOptions = {}): Promise<ScrutinisedResult> {
  const names = [what].flat();
  let session: Session | undefined;
  let result: ScrutinisedResult;
  try {
    checkUsage(names, options);
    session = await Session.open(options);
    result = await new Proving(session, options).run(names);
  } catch (error) {
    result = failure(error);
  } finally {
    session?.close();
  }
  return reported(result, options);
}
