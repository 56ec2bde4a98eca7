/** Proves one model: generates its obligations, has them decided, and writes them out. */

import { join } from "node:path";
import { isSettled } from "../../core/obligations/finish.js";
import { Agenda, Trial } from "../../core/verdict.js";
import type { Run } from "../../host/cache/cache.js";
import type { Files } from "../../host/files/files.js";
import { digest } from "../../host/files/identity.js";
import {
  distinctNames,
  prepareFolder,
  removeStale,
  replaceFiles,
  safeName,
  writeAtomically,
} from "../../host/files/output.js";
import type { Engine } from "../../host/solver/engine.js";
import type { Pool } from "../../host/solver/pool.js";
import type { Memory } from "../../host/solver/remembering.js";
import type { Session } from "../../host/solver/session.js";
import type { Target } from "../../host/study/targets.js";
import { discharge } from "../../search/prover/discharge.js";
import { DEFAULT_TIMEOUT } from "../../search/prover/ladder.js";
import { crossChecked, type Scrutinised, underSeeds } from "../../search/prover/scrutiny.js";
import { fileText, SIGNATURE } from "../../search/prover/text.js";
import type { Loaded } from "../load.js";
import { summarise } from "./claim.js";
import { diagnose } from "./diagnosis.js";
import { withNet } from "./net.js";
import type { RunOptions } from "./options.js";
import type { ObligationResult, ProveResult } from "./result.js";
import { conclude, decided } from "./tally.js";
import { withAdvice } from "./unknowns.js";
import { withWarnings } from "./warnings.js";
import type { ProofWriters } from "./writers.js";

/** `*` stands for any text, `?` for one character, and `,` separates alternatives. */
export function globMatcher(glob: string): (name: string) => boolean {
  const source = glob
    .replace(/[.+^${}()|[\]\\]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".")
    .replaceAll(",", "|");
  const pattern = new RegExp(`^(${source})$`, "u");
  return (name) => pattern.test(name);
}

function answersOf(obligations: readonly ObligationResult[]): string {
  const answer = ({ status, expects }: ObligationResult): string =>
    status === "unknown" ? status : (status === "proved") === (expects === "unsat") ? "unsat" : "sat";
  return obligations
    .filter((o) => o.smt)
    .map((o) => `${o.name}\t${answer(o)}\t${o.status}\n`)
    .join("");
}

export interface Job {
  readonly target: Target;
  readonly session: Session;
  readonly memory: Memory;
  /** The folder that gets `obligations/` and `solver-out/`. */
  readonly out: string;
  readonly options: RunOptions;
  readonly writers: ProofWriters;
  readonly files: Files;
  /** Reads the model again, with its libraries' code in place of their specifications. */
  readonly compose: () => Loaded;
}

/** Gives nothing, and writes nothing, if the filter matches none of its obligations. */
export async function proveModel(
  { automaton, theory, warnings }: Loaded,
  { target, session, memory, out, options, writers, files, compose }: Job,
): Promise<Omit<Run<ProveResult>, "inputs"> | undefined> {
  const agenda = new Agenda(automaton, theory);
  const all = agenda.obligations;
  const matches = globMatcher(options.only ?? "*");
  const chosen = all.filter((obligation) => matches(obligation.name));
  performance.mark("steplocal:generate");
  if (chosen.length === 0 && options.only !== undefined) return undefined;

  const [folder, reports] = [
    join(out, "obligations", safeName(target.name)),
    join(out, "solver-out", safeName(target.name)),
  ];
  for (const each of [folder, reports]) prepareFolder(each);
  const open = all.filter((obligation) => !isSettled(obligation));
  const names = new Map(distinctNames(open.map(({ name }) => name)).map((name, i) => [open[i]!, `${name}.smt2`]));
  removeStale(folder, `; ${SIGNATURE} `, new Set(names.values()));

  const poolOf = (engine: Engine): Pool =>
    session.pool(engine).through((solver) => memory.around(solver, engine.identity));
  const pool = poolOf(session.engine);
  const settings = {
    theory,
    seed: options.seed ?? 0,
    milliseconds: 1000 * (options.timeout ?? target.study?.limits.timeout ?? DEFAULT_TIMEOUT),
  };
  const outputs = new Map<string, string>();
  const { engine, checker } = session;
  const checkers = checker && poolOf(checker);
  let done = 0;
  const results = await pool.map(chosen, async (obligation, solver, index) => {
    memory.throwIfCancelled();
    let outcome: Scrutinised | undefined;
    const smt = names.has(obligation) ? join(folder, names.get(obligation)!) : undefined;
    if (smt) {
      outcome = await (options.seeds
        ? underSeeds(obligation, solver, settings, options.seeds)
        : discharge(obligation, solver, settings));
      const text = fileText(obligation, outcome.sequent, theory);
      writeAtomically(smt, text);
      outputs.set(smt, digest(text));
      if (checkers)
        outcome = await crossChecked(obligation, outcome, checkers.solver(index), settings, [
          engine.name,
          checker.name,
        ]);
    }
    if (outcome?.halted) memory.repeatable = false;
    const each = decided(target, outcome?.trial ?? new Trial(obligation, theory), outcome, smt);
    options.onProgress?.({ model: target.name, done: ++done, total: chosen.length, obligation: each.result });
    return each;
  });
  memory.throwIfCancelled();
  performance.mark("steplocal:solve");

  const skipped = all.length - chosen.length;
  const { verdict, obligations, diagnostics } = conclude(agenda, results);
  const concluded: ProveResult = {
    version: 1,
    verdict,
    error: verdict === "error" ? "broken" : undefined,
    partial: skipped > 0,
    models: [{ ...summarise(target, automaton, theory), verdict, skipped }],
    obligations,
    diagnostics: [...warnings, ...diagnostics],
  };
  const context = { target, automaton, theory, pool, options };
  const trials = results.map(({ trial }) => trial);
  const netted = withNet(context, await withAdvice(concluded, trials, options.signal), compose);
  performance.mark("steplocal:net");
  const result = await diagnose(context, await withWarnings(context, netted));
  const textOf = (file: string): string => files.text(file);
  const page = await writers.html({ automaton, obligations: all, result, textOf });
  memory.throwIfCancelled();
  const texts = new Map([
    ["report.html", page],
    ["answers.tsv", answersOf(obligations)],
  ]);
  replaceFiles(reports, texts);
  for (const [name, text] of texts) outputs.set(join(reports, name), digest(text));
  performance.mark("steplocal:follow-up");
  return { result, outputs: [...outputs] };
}
