/** The work of `explain`, which is loaded while its solver starts. */

import { join, resolve } from "node:path";
import { isSettled } from "../../core/obligations/finish.js";
import { generateObligations } from "../../core/obligations/generate.js";
import type { Formula, Obligation } from "../../core/obligations/obligation.js";
import { type Diagnostic, fault } from "../../core/program/diagnostic.js";
import { Trial } from "../../core/verdict.js";
import type { Files } from "../../host/files/files.js";
import { distinctNames, prepareFolder, safeName, writeAtomically } from "../../host/files/output.js";
import type { Pool } from "../../host/solver/pool.js";
import type { Target } from "../../host/study/targets.js";
import { type StepText, showStep } from "../../search/describe/automaton.js";
import { type FormulaText, showGoals, showSequent } from "../../search/describe/obligation.js";
import { discharge, type Outcome, type Status } from "../../search/prover/discharge.js";
import { DEFAULT_TIMEOUT } from "../../search/prover/ladder.js";
import { neededHypotheses } from "../../search/prover/needed.js";
import { fileText } from "../../search/prover/text.js";
import type { CommonOptions, ErrorResult } from "../common.js";
import { loadModel } from "../load.js";
import type { ProveOptions } from "../prove/options.js";
import type { ObligationResult } from "../prove/result.js";
import { decided } from "../prove/tally.js";
import { findObligation } from "./find.js";

export interface ExplainOptions extends CommonOptions, Pick<ProveOptions, "out" | "timeout" | "seed"> {}

export interface Explanation {
  /** What the obligation guards against. */
  readonly risk: string;
  /** `needed` is given if the obligation is proved and the solver says which hypotheses it used. */
  readonly hypotheses: readonly (FormulaText & { readonly needed?: boolean })[];
  /** Those that simplification left. `formula` has the step's effect put in; `open` marks the one at fault. */
  readonly goals: readonly (FormulaText & { readonly formula: string; readonly open: boolean })[];
  /** Long subterms that the goals' formulas refer to by name. */
  readonly where: readonly string[];
  readonly step?: StepText;
}

export interface ExplainResult {
  readonly version: 1;
  /** The status of this one obligation. It is no verdict on the model. */
  readonly verdict: Status;
  readonly partial: true;
  /** `obligations` counts all of the model's. */
  readonly model: {
    readonly name: string;
    readonly argument: string;
    readonly file: string;
    readonly obligations: number;
  };
  readonly obligations: readonly [ObligationResult];
  readonly explanation: Explanation;
  readonly diagnostics: readonly Diagnostic[];
}

function explanationOf(obligation: Obligation, outcome?: Outcome, needed?: ReadonlySet<Formula>): Explanation {
  const sequent = outcome?.sequent ?? { assume: obligation.assume, show: obligation.goals };
  const { hypotheses, goals } = showSequent(obligation, sequent);
  const { formulas, where } = showGoals(sequent);
  return {
    risk: obligation.risk,
    hypotheses: hypotheses.map((text, i) => ({ ...text, needed: needed?.has(sequent.assume[i]!) })),
    goals: goals.map((text, i) => ({ ...text, formula: formulas[i]!, open: sequent.show[i] === outcome?.goal })),
    where,
    step: obligation.step && showStep(obligation.step),
  };
}

export async function explainObligation(
  target: Target,
  name: string,
  pool: Pool,
  files: Files,
  options: ExplainOptions & { readonly cwd: string },
): Promise<ExplainResult | ErrorResult> {
  const { automaton, theory, warnings } = loadModel(target.file, { files });
  const all = generateObligations(automaton, theory);
  const obligation = findObligation(all, name);
  const milliseconds = 1000 * (options.timeout ?? target.study?.limits.timeout ?? DEFAULT_TIMEOUT);
  const settings = { theory, seed: options.seed ?? 0, milliseconds };
  const [solved] = await pool.map(isSettled(obligation) ? [] : [obligation], async (_, solver) => {
    const outcome = await discharge(obligation, solver, settings);
    const hasCore = outcome.status === "proved" && obligation.expects === "unsat";
    const isVacuous = outcome.status === "failed" && obligation.expects === "sat";
    const needed =
      hasCore || isVacuous ? await neededHypotheses(obligation, outcome.sequent, solver, settings) : undefined;
    return { outcome, needed };
  });
  const { outcome, needed } = solved ?? {};

  const folder = join(resolve(options.cwd, options.out ?? "."), "obligations", safeName(target.name));
  const open = all.filter((each) => !isSettled(each));
  const smt = join(folder, `${distinctNames(open.map((each) => each.name))[open.indexOf(obligation)]}.smt2`);
  if (outcome) {
    prepareFolder(folder);
    writeAtomically(smt, fileText(obligation, outcome.sequent, theory));
  }
  if (outcome?.broken) {
    const hint = "Run it again; if it stays, please report it with that file.";
    const broke = fault("solver-error", undefined, `the solver broke on ${smt}: ${outcome.reason}`, hint);
    return { version: 1, verdict: "error", error: "broken", diagnostics: [broke] };
  }
  const { result } = decided(target, outcome?.trial ?? new Trial(obligation, theory), outcome, outcome && smt);
  return {
    version: 1,
    verdict: result.status,
    partial: true,
    model: { name: target.name, argument: target.argument, file: target.file, obligations: all.length },
    obligations: [result],
    explanation: explanationOf(obligation, outcome, needed),
    diagnostics: [...warnings, ...files.unusedOverlay],
  };
}
