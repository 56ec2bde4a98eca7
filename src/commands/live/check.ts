/** Decides a model's obligations for an editor: at once, and with no files, warnings or searches. It gives no verdict. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { type Automaton, automataOf, type Step } from "../../core/automaton/automaton.js";
import { isSettled } from "../../core/obligations/finish.js";
import { generateObligations } from "../../core/obligations/generate.js";
import type { Obligation } from "../../core/obligations/obligation.js";
import { localAt } from "../../core/obligations/views.js";
import type { Diagnostic, Place } from "../../core/program/diagnostic.js";
import { Trial } from "../../core/verdict.js";
import { Cache } from "../../host/cache/cache.js";
import { Files, type Overlay } from "../../host/files/files.js";
import { digest } from "../../host/files/identity.js";
import { bundledEngine } from "../../host/solver/engine.js";
import { Pool } from "../../host/solver/pool.js";
import { Memory } from "../../host/solver/remembering.js";
import { type StepText, showStep } from "../../search/describe/automaton.js";
import { wordsOf } from "../../search/describe/term.js";
import { discharge } from "../../search/prover/discharge.js";
import { DEFAULT_TIMEOUT } from "../../search/prover/ladder.js";
import { errorResult } from "../common.js";
import { type Loaded, loadModel } from "../load.js";
import type { ObligationResult } from "../prove/result.js";
import { decided } from "../prove/tally.js";

export interface LiveStep extends Place {
  readonly name: string;
  readonly kind: Step["kind"];
  /** The names of its obligations. */
  readonly obligations: readonly string[];
  describe(): { readonly text: StepText; readonly assertions: readonly string[] };
}

export interface Check {
  readonly file: string;
  /** Where other commands on this model can share its answers, and put their files. */
  readonly out: string;
  readonly read: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  readonly steps: readonly LiveStep[];
  /** Those that are decided so far. */
  readonly obligations: ReadonlyMap<string, ObligationResult>;
  /** Whether all that it read is still the same, under this overlay. */
  isCurrent(overlay: Overlay): boolean;
}

/** Most queries end sooner than a new solver would start. */
const GRACE_MILLISECONDS = 200;

function stepsOf(automaton: Automaton, all: readonly Obligation[]): LiveStep[] {
  const names = new Map(automaton.steps.map((step): [string, string[]] => [step.name, []]));
  for (const { step, from, merged = [], name, automaton: owner } of all)
    for (const label of owner === automaton ? [step?.name ?? from, ...merged] : []) names.get(label ?? "")?.push(name);
  return automaton.steps.map((step) => ({
    ...{ ...step.place, name: step.name, kind: step.kind, obligations: names.get(step.name)! },
    describe: () => ({
      text: showStep(step),
      assertions: [automaton.invariants, automaton.abstractions].flatMap((it) => localAt(it, step.from).map(wordsOf)),
    }),
  }));
}

/** It takes one check at a time. */
export class Checker {
  private readonly folder = mkdtempSync(join(tmpdir(), "steplocal-"));
  private readonly engine = bundledEngine();
  private pool: Pool | undefined;

  /** Gives nothing if `signal` ends it. `onFailure` gets what is known each time an obligation is not proved. */
  async check(
    file: string,
    overlay: Overlay,
    signal: AbortSignal,
    onFailure: (check: Check) => void,
  ): Promise<Check | undefined> {
    this.pool ??= new Pool();
    this.pool.warm();
    const files = Files.now({ overlay });
    const obligations = new Map<string, ObligationResult>();
    const known = (diagnostics: Check["diagnostics"], steps: Check["steps"]): Check => ({
      ...{ file, out: join(this.folder, digest(file).slice(0, 12)), read: files.read, diagnostics, steps, obligations },
      isCurrent: (now) => Files.now({ overlay: now }).confirm(files.seen.marks),
    });
    let grace: NodeJS.Timeout | undefined;
    const abort = (): void => {
      grace = setTimeout(() => this.pool!.interrupt(), GRACE_MILLISECONDS);
    };
    signal.addEventListener("abort", abort);
    try {
      const loaded = loadModel(file, { files, allowEmpty: true });
      const all = generateObligations(loaded.automaton, loaded.theory);
      const check = known(
        loaded.warnings,
        automataOf(loaded.automaton).flatMap((it) => stepsOf(it, all)),
      );
      await this.decide(check, loaded, all, signal, (result) => {
        obligations.set(result.name, result);
        if (result.status !== "proved") onFailure(check);
      });
      return check;
    } catch (error) {
      return signal.aborted ? undefined : known(errorResult(error).diagnostics, []);
    } finally {
      signal.removeEventListener("abort", abort);
      clearTimeout(grace);
    }
  }

  private decide(
    { file, out }: Check,
    { theory }: Loaded,
    all: readonly Obligation[],
    signal: AbortSignal,
    report: (result: ObligationResult) => void,
  ): Promise<unknown> {
    const target = { name: basename(file).replace(/\.m?ts$/, ""), argument: file, file };
    const settings = { theory, seed: 0, milliseconds: 1000 * DEFAULT_TIMEOUT };
    return new Cache(out, true).withAnswers(target, (answers) => {
      const memory = new Memory(answers, signal);
      const pool = this.pool!.through((solver) => memory.around(solver, this.engine.identity));
      return pool.map(all, async (obligation, solver) => {
        const outcome = isSettled(obligation) ? undefined : await discharge(obligation, solver, settings);
        memory.throwIfCancelled();
        report(decided(target, outcome?.trial ?? new Trial(obligation, theory), outcome).result);
      });
    });
  }

  close(): void {
    this.pool?.close();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
