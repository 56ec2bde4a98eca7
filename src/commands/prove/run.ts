/** One run of `prove`. Nothing that a cached run can do without is loaded before it is needed. */

import { join, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { Cache } from "../../host/cache/cache.js";
import type { Files } from "../../host/files/files.js";
import { folded, safeName, writeAtomically } from "../../host/files/output.js";
import { Memory } from "../../host/solver/remembering.js";
import type { Session } from "../../host/solver/session.js";
import type { Remember } from "../../host/study/folder.js";
import { resolveTargets, type Target } from "../../host/study/targets.js";
import { errorResult, usageError } from "../common.js";
import type { RunOptions } from "./options.js";
import type { ProveResult, ScrutinisedResult } from "./result.js";
import type { ProofWriters } from "./writers.js";

export function failure(error: unknown): ProveResult {
  return { ...errorResult(error), partial: false, models: [], obligations: [] };
}

const LEFT_OUT: ProveResult = {
  version: 1,
  verdict: "unknown",
  partial: true,
  models: [],
  obligations: [],
  diagnostics: [],
};

function combine(results: readonly ProveResult[]): ProveResult {
  const verdict =
    (["error", "failed", "unknown"] as const).find((v) => results.some((result) => result.verdict === v)) ??
    results[0]!.verdict;
  return {
    version: 1,
    verdict,
    error: (["broken", "refused"] as const).find((kind) => results.some((result) => result.error === kind)),
    partial: results.some((result) => result.partial),
    models: results.flatMap((result) => result.models),
    obligations: results.flatMap((result) => result.obligations),
    // Models that share a file, or the output folder, would each report its faults.
    diagnostics: [...new Map(results.flatMap((r) => r.diagnostics).map((d) => [JSON.stringify(d), d])).values()],
  };
}

/** Two models of one name would share their output folders. */
function withDistinctNames(targets: readonly Target[]): Target[] {
  const taken = new Set<string>();
  return targets.map((target) => {
    let { name } = target;
    for (let n = 2; taken.has(folded(name)); n++) name = `${target.name}-${n}`;
    taken.add(folded(name));
    return { ...target, name };
  });
}

export class Proving {
  private readonly cwd: string;
  private readonly out: string;
  private readonly cache: Cache<ProveResult>;

  constructor(
    private readonly session: Session,
    private readonly options: RunOptions,
    private readonly writers: ProofWriters,
    /** In place of `options.overlay`. */
    private readonly files: Files,
    /** Called when a model has been read, and so `files` has seen more. */
    private readonly onRead: () => void = () => undefined,
  ) {
    this.cwd = options.cwd ?? process.cwd();
    this.out = resolve(this.cwd, options.out ?? ".");
    this.cache = new Cache(this.out, options.cache !== false);
  }

  private async targets(names: readonly string[]): Promise<Target[]> {
    const remember: Remember = (question, files, make) =>
      this.cache.remember(question, files, (part) => {
        // A file that is new to the cache means that the solvers will be needed.
        this.session.pool();
        return make(part);
      });
    const targets = await Promise.all(names.map((name) => resolveTargets(name, this.cwd, this.files, remember)));
    return withDistinctNames(targets.flat());
  }

  private async afresh(target: Target, settings: unknown): Promise<ProveResult | undefined> {
    const { session, cache, out, options, writers } = this;
    // The solvers start first, and load while the model is read.
    session.pool();
    const [{ loadModel }, { proveModel }] = await Promise.all([import("../load.js"), import("./one-model.js")]);
    session.pool().warm();
    performance.mark("steplocal:load");
    const files = this.files.part();
    const loaded = loadModel(target.file, { files });
    const compose = (): typeof loaded => loadModel(target.file, { files, composed: true });
    this.onRead();
    performance.mark("steplocal:read");
    return cache.withAnswers(target, async (answers) => {
      const memory = new Memory(answers, options.signal);
      const run = await proveModel(loaded, { target, session, memory, out, options, writers, files, compose });
      if (!run) return undefined;
      const repeatable = memory.repeatable && run.result.verdict !== "error";
      cache.keep(target, settings, repeatable ? { ...run, inputs: files.marks } : undefined);
      return run.result;
    });
  }

  private recalled(target: Target, settings: unknown): ProveResult | undefined {
    const run = this.cache.recall(target, settings, this.files);
    if (!run) return undefined;
    const obligations = run.result.obligations.map((o) => ({ ...o, cached: o.smt !== undefined }));
    for (const [i, obligation] of obligations.entries())
      this.options.onProgress?.({ model: target.name, done: i + 1, total: obligations.length, obligation });
    return { ...run.result, obligations };
  }

  private withSolvers(result: ProveResult): ScrutinisedResult {
    return { ...result, solver: this.session.engine.name, crossChecker: this.session.checker?.name };
  }

  /**
   * Gives LEFT_OUT if the filter leaves out the whole model.
   * @throws {Refusal}
   */
  async model(target: Target): Promise<ProveResult> {
    const { only, seed = 0, seeds, timeout, explore = true, diagnose } = this.options;
    const engines = [this.session.engine, this.session.checker].map(
      (engine) => engine && [engine.name, engine.identity],
    );
    const settings = { only, seed, seeds, timeout, explore, diagnose, engines };
    const result = this.recalled(target, settings) ?? (await this.afresh(target, settings));
    if (!result) return LEFT_OUT;
    const report = join(this.out, "solver-out", safeName(target.name), "report.json");
    writeAtomically(report, `${JSON.stringify(this.withSolvers(result), null, 2)}\n`);
    return result;
  }

  private async all(names: readonly string[]): Promise<ProveResult> {
    const { only, signal } = this.options;
    const targets = await this.targets(names);
    performance.mark("steplocal:start");
    const results: ProveResult[] = [];
    for (const target of targets) {
      if (signal?.aborted) throw new Error("cancelled");
      results.push(
        await this.model(target).catch((error) => (signal?.aborted ? Promise.reject(error) : failure(error))),
      );
    }
    if (results.some((result) => result !== LEFT_OUT)) {
      const { diagnostics, ...combined } = combine(results);
      return { ...combined, diagnostics: [...diagnostics, ...(combined.error ? [] : this.files.unusedOverlay)] };
    }
    const hint = "Names look like step-W2-W4; `*` stands for any text.";
    throw usageError(`no obligation matches ${only}`, hint);
  }

  /** Never rejects. */
  async run(names: readonly string[]): Promise<ScrutinisedResult> {
    const { signal } = this.options;
    // Most queries end sooner than a new solver would start.
    let grace: NodeJS.Timeout | undefined;
    const abort = (): void => {
      grace = setTimeout(() => this.session.interrupt(), 200);
    };
    signal?.addEventListener("abort", abort);
    try {
      return this.withSolvers(await this.all(names));
    } catch (error) {
      const cancelled = refusal("cancelled", undefined, "the run was cancelled", "Run it again.");
      return this.withSolvers(failure(signal?.aborted ? cancelled : error));
    } finally {
      signal?.removeEventListener("abort", abort);
      clearTimeout(grace);
    }
  }
}
