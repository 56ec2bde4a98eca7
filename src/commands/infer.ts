/** `infer`. */

import { type Diagnostic, Refusal } from "../core/program/diagnostic.js";
import { Files } from "../host/files/files.js";
import { Session } from "../host/solver/session.js";
import { resolveTarget, type Target } from "../host/study/targets.js";
import type { TraceStep, Violation } from "../search/explore/violation.js";
import type { Closest } from "../search/infer/closest.js";
import type { Activity, Outcome, Statistics } from "../search/infer/inference.js";
import type { Form } from "../search/infer/names.js";
import type { Session as SearchSession } from "../search/infer/session.js";
import type { Subject } from "../search/infer/subject.js";
import { type CommonOptions, type ErrorResult, errorResult } from "./common.js";
import { checkUsage, type ProveOptions } from "./prove/options.js";
import type { ModelResult, ObligationResult, ProveResult } from "./prove/result.js";
import { failure, Proving } from "./prove/run.js";
import type { ProofWriters } from "./prove/writers.js";

export type { Closest };

export interface InferProgress extends Statistics {
  readonly model: string;
  readonly activity: Activity;
}

export interface InferOptions extends CommonOptions, Pick<ProveOptions, "out" | "jobs" | "cache"> {
  /** Seconds for the search, and then for each obligation of its result. */
  readonly timeout?: number;
  /** Whether a result that is proved is written beside the model. */
  readonly save?: boolean;
  /** With `copy`, the result is written to go at the end of the model itself. */
  readonly form?: Form;
  readonly onProgress?: (progress: InferProgress) => void;
}

export interface Inferred {
  /** Each a statement of the modelling language. */
  readonly annotations: readonly string[];
  /** Functions by which the annotations name the variables of operations. */
  readonly definitions: readonly string[];
  readonly form: Form;
  /** For a copy: what it has after the model's own text. */
  readonly addition?: string;
  /** The text that was given to `prove`, and where it is or would be saved. */
  readonly source: string;
  readonly file: string;
  readonly saved: boolean;
}

export interface InferResult {
  readonly version: 1;
  /** `proved`: every obligation of `inferred.source` holds. `failed`: a run breaks a claim, or the model is vacuous. */
  readonly verdict: "proved" | "failed" | "unknown";
  readonly model: Pick<ModelResult, "name" | "argument" | "file" | "claim" | "covers" | "assumptions">;
  readonly statistics: Statistics;
  /** Present if the search came to a proposal, whether or not that was proved. */
  readonly inferred?: Inferred;
  /** Those of the proposal. */
  readonly obligations: readonly ObligationResult[];
  /** As for `explore`. */
  readonly finding?: "algorithm" | "annotation";
  readonly violation?: Violation;
  readonly trace?: readonly TraceStep[];
  /** With `unknown`: the time ran out, every template was too weak, or the proposal's obligations were not proved. */
  readonly stopped?: Outcome<ProveResult>["stopped"];
  readonly closest?: Closest;
  readonly diagnostics: readonly Diagnostic[];
}

const DEFAULT_TIMEOUT = 120;

/** A proposal that is refused is our fault, not the model's. */
function raise(proof: ProveResult): never {
  const faults = proof.diagnostics.filter(({ severity }) => severity === "error");
  if (faults.some(({ file }) => file === undefined) && proof.error === "refused") throw new Refusal(faults);
  throw new Error(`the inferred source could not be checked: ${faults.map(({ message }) => message).join("; ")}`);
}

async function resultOf(target: Target, subject: Subject, outcome: Outcome<ProveResult>): Promise<InferResult> {
  const { summarise } = await import("./prove/claim.js");
  const { statistics, proof, run, stopped, closest } = outcome;
  const { name, argument, file, claim, covers, assumptions } = summarise(target, subject.automaton, subject.theory);
  const vacuous = proof?.obligations.some(({ kind, status }) => kind === "vacuity" && status === "failed");
  const verdict = proof?.verdict === "proved" ? proof.verdict : run || vacuous ? "failed" : "unknown";
  const warnings = proof?.diagnostics.filter(({ code }) => code === "vacuity-unknown") ?? [];
  return {
    ...{ version: 1, verdict, model: { name, argument, file, claim, covers, assumptions }, statistics },
    obligations: proof?.obligations ?? [],
    finding: run && (run.annotation ? "annotation" : "algorithm"),
    violation: run?.violation,
    trace: run?.violation.trace,
    stopped: verdict === "unknown" ? stopped : undefined,
    closest,
    diagnostics: [...subject.warnings, ...warnings],
  };
}

async function inferTarget(
  named: Target,
  search: SearchSession,
  solvers: Session,
  files: Files,
  options: InferOptions,
  writers: ProofWriters,
): Promise<InferResult> {
  const [{ readSubject }, { Inference }, { modelOf, savedPathOf, refuseToOverwrite }] = await Promise.all([
    import("../search/infer/subject.js"),
    import("../search/infer/inference.js"),
    import("../search/infer/saved.js"),
  ]);
  const target = { ...named, file: modelOf(named.file) };
  const subject = readSubject(target.file, files);
  const file = savedPathOf(subject.automaton.file);
  if (options.save) refuseToOverwrite(file);
  const { cwd, out, cache, timeout = DEFAULT_TIMEOUT } = options;
  const outcome = await new Inference(subject, {
    session: search,
    form: options.form,
    bounds: target.study?.explore ?? {},
    report: (activity, statistics) => {
      // The prover's processes load while the result is cut down.
      if (activity === "minimising") solvers.pool();
      options.onProgress?.({ model: target.name, activity, ...statistics });
    },
    check: async ({ source }) => {
      const proposed = Files.now({ overlay: files.overlaid(new Map([[file, source]])) });
      const proving = new Proving(solvers, { cwd, out, cache, timeout, diagnose: false }, writers, proposed);
      return proving.model({ ...target, file }).catch(failure);
    },
  }).run();
  if (outcome.proof?.verdict === "error") raise(outcome.proof);
  const result = await resultOf(target, subject, outcome);
  const { written } = outcome;
  const saved = options.save === true && result.verdict === "proved";
  if (saved) (await import("../host/files/output.js")).writeAtomically(file, written!.source);
  const diagnostics = [...result.diagnostics, ...files.unusedOverlay];
  return { ...result, diagnostics, inferred: written && { ...written, file, saved } };
}

/** Finds the annotations that a study or model lacks, and proves it with them. It never rejects. */
export async function infer(
  what: string,
  options: InferOptions,
  writers: ProofWriters,
): Promise<InferResult | ErrorResult> {
  let search: SearchSession | undefined;
  let solvers: Session | undefined;
  try {
    checkUsage([what], { timeout: options.timeout, jobs: options.jobs });
    const { Session: Started } = await import("../search/infer/session.js");
    search = new Started(performance.now() + 1000 * (options.timeout ?? DEFAULT_TIMEOUT));
    solvers = await Session.open({ jobs: options.jobs });
    const files = Files.now(options);
    const target = await resolveTarget(what, options.cwd ?? process.cwd(), files);
    return await inferTarget(target, search, solvers, files, options, writers);
  } catch (error) {
    return errorResult(error);
  } finally {
    search?.close();
    solvers?.close();
  }
}
