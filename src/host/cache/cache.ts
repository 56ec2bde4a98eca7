/** What `prove` keeps between runs, under `solver-out/.cache/`. `docs/solving.md` describes it. */
import { join } from "node:path";
import type { Files, Mark } from "../files/files.js";
import { codeIdentity, dependencyVersion, digest } from "../files/identity.js";
import { packageFolders } from "../files/locate.js";
import { readIfThere, safeName } from "../files/output.js";
import type { Remember } from "../study/folder.js";
import type { Target } from "../study/targets.js";
import { Journal } from "./journal.js";

/** How much is kept of what the last run did not use. */
const SPARE_ANSWERS = 2 * 1024 * 1024;
const SPARE_PARSED = 256 * 1024;

/** Covers all that reading depends on, apart from the files. */
function keyOf(...question: readonly unknown[]): string {
  return digest(codeIdentity(), dependencyVersion("ts-morph"), packageFolders("/model.ts"), question);
}

/** One model's whole run. */
export interface Run<Result> {
  readonly result: Result;
  readonly inputs: readonly Mark[];
  readonly outputs: readonly (readonly [path: string, digest: string])[];
}

export class Cache<Result> {
  private readonly folder: string;
  private readonly texts: Journal;

  /** Unless `trusted`, it only learns. */
  constructor(
    out: string,
    private readonly trusted: boolean,
  ) {
    this.folder = join(out, "solver-out", ".cache");
    this.texts = new Journal(join(this.folder, "parsed"), trusted);
  }

  private journal(target: Target, ending: string): Journal {
    return new Journal(join(this.folder, `${safeName(target.name)}.${ending}`), this.trusted);
  }

  /** Spares a rerun the loading of the parsers. */
  readonly remember: Remember = async <T>(
    question: readonly string[],
    files: Files,
    make: (files: Files) => Promise<T>,
  ) => {
    const key = keyOf(question);
    const kept = this.texts.get<{ readonly inputs: readonly Mark[]; readonly made: T }>(key);
    if (kept && files.confirm(kept.inputs)) return kept.made;
    const part = files.part();
    const made = await make(part);
    this.texts.set(key, { inputs: part.marks, made });
    return made;
  };

  /** Lends out the solvers' answers to a model's queries. */
  async withAnswers<T>(target: Target, use: (answers: Journal) => Promise<T>): Promise<T> {
    const answers = this.journal(target, "answers");
    const result = await use(answers);
    answers.trim(SPARE_ANSWERS);
    this.texts.trim(SPARE_PARSED);
    return result;
  }

  /** The last run, if it had these settings, nothing that it read has changed, and all that it wrote is still there. */
  recall(target: Target, settings: unknown, files: Files): Run<Result> | undefined {
    const run = this.journal(target, "run").get<Run<Result> & { readonly key: string }>("last");
    const valid =
      run?.key === keyOf(this.folder, target, settings) &&
      run.outputs.every(([path, written]) => digest(readIfThere(path)) === written) &&
      files.confirm(run.inputs);
    return valid ? run : undefined;
  }

  /** Without a run, it forgets the last one. */
  keep(target: Target, settings: unknown, run: Run<Result> | undefined): void {
    const journal = this.journal(target, "run");
    journal.set("last", run ? { ...run, key: keyOf(this.folder, target, settings) } : {});
    journal.trim(0);
  }
}
