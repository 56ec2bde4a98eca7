/** `variants --generate`. */
import { normalize } from "node:path";
import { type Diagnostic, Refusal } from "../core/program/diagnostic.js";
import { compile } from "../core/source/compiler.js";
import { Files } from "../host/files/files.js";
import { isInstalled } from "../host/files/locate.js";
import { sourcesOf } from "../host/files/sources.js";
import type { Solver } from "../host/solver/answer.js";
import { bundledEngine } from "../host/solver/engine.js";
import { Pool } from "../host/solver/pool.js";
import { Memory } from "../host/solver/remembering.js";
import { resolveTarget } from "../host/study/targets.js";
import { behaviourOf } from "../search/mutants/behaviour.js";
import { codeOf } from "../search/mutants/code.js";
import { type Edit, editsOf, type Mutation } from "../search/mutants/edits.js";
import { type Judgement, judge } from "../search/mutants/judge.js";
import { type ErrorResult, errorResult, usageError } from "./common.js";
import { type Loaded, loadModel } from "./load.js";
import { checkUsage } from "./prove/options.js";
import type { VariantsOptions } from "./variants.js";

export interface Mutant extends Mutation {
  /** `survived`: the edited model is proved all the same. `refused`: it is no model. */
  readonly status: "caught" | "survived" | "unknown" | "refused";
  /** The obligation that fails, or the first that is undecided. */
  readonly obligation?: string;
}

export interface MutantsResult {
  readonly version: 1;
  /** `unknown`: some mutant is undecided, so there may be more survivors than are listed. */
  readonly verdict: "listed" | "unknown";
  readonly study: string;
  readonly file: string;
  /** In the order of the text. */
  readonly mutants: readonly Mutant[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Seconds for one obligation of a mutant. Far less than for a proof, since many mutants make a hard one false. */
const TIMEOUT = 30;

/** Each change of one statement, condition, operator or value in the model's own code. */
export function editsOfModel(file: string, { automaton }: Loaded, files: Files): Edit[] {
  const compiled = compile(sourcesOf(file, { files }));
  const root = normalize(compiled.root.fileName);
  const isOwn = (path: string): boolean => path === root || !isInstalled(path, root);
  return codeOf(compiled, automaton, isOwn)
    .flatMap((node) => editsOf(compiled, node))
    .sort((a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column);
}

async function sweep(what: string, options: VariantsOptions, pool: Pool): Promise<MutantsResult> {
  const files = Files.now(options);
  const target = await resolveTarget(what, options.cwd ?? process.cwd(), files);
  const milliseconds = 1000 * (options.timeout ?? target.study?.limits.timeout ?? TIMEOUT);
  const tried = ({ automaton, theory }: Loaded, solver: Solver, edit?: Edit): Promise<Judgement> =>
    judge(automaton, solver, { theory, seed: 0, milliseconds }, edit);

  const original = loadModel(target.file, { files });
  const { status, obligation } = await tried(original, pool.solver(0));
  if (status !== "survived")
    throw usageError(
      `${target.name} is not proved as it stands: ${obligation} ${status === "caught" ? "fails" : "is undecided"}`,
      "Mutants test a proof, so `steplocal prove` must succeed first.",
    );

  const edits = editsOfModel(target.file, original, files);
  const unedited = files.read.map((path) => [path, files.text(path)] as const);
  const seen = new Set([behaviourOf(original.automaton)]);
  let done = 0;
  const mutants = await pool.map(edits, async (edit, solver): Promise<Mutant[]> => {
    const { text, ...mutation } = edit;
    options.onProgress?.({ fault: `line ${edit.line}`, done: done++, total: edits.length });
    try {
      const mutant = loadModel(target.file, { overlay: new Map([...unedited, [edit.file, text()]]) });
      const behaviour = behaviourOf(mutant.automaton);
      if (seen.has(behaviour)) return [];
      seen.add(behaviour);
      return [{ ...mutation, ...(await tried(mutant, solver, edit)) }];
    } catch (error) {
      if (error instanceof Refusal) return [{ ...mutation, status: "refused" }];
      throw error;
    }
  });
  return {
    version: 1,
    verdict: mutants.flat().some((it) => it.status === "unknown") ? "unknown" : "listed",
    study: target.name,
    file: original.automaton.file,
    mutants: mutants.flat(),
    diagnostics: files.unusedOverlay,
  };
}

/** Proves each mechanical mutant of a proved model. No file is changed. */
export async function mutants(what: string, options: VariantsOptions): Promise<MutantsResult | ErrorResult> {
  let pool: Pool | undefined;
  try {
    checkUsage([what], { jobs: options.jobs, timeout: options.timeout });
    const [engine, memory] = [bundledEngine(), new Memory()];
    pool = new Pool(options.jobs, engine.make);
    return await sweep(
      what,
      options,
      pool.through((solver) => memory.around(solver, engine.identity)),
    );
  } catch (error) {
    return errorResult(error);
  } finally {
    pool?.close();
  }
}
