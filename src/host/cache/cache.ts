/** What `prove` keeps between runs, under `solver-out/.cache/`. `docs/performance.md` describes it. */
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { codeIdentity, dependencyVersion, digest } from "../files/identity.js";
import type { Inputs } from "../files/locate.js";
import { readIfThere, safeName } from "../files/output.js";
import { isFile, readText } from "../files/text.js";
import { isFolder, listing, type Target } from "../study/targets.js";
import { Journal } from "./journal.js";

/** How much is kept of what the last run did not use. */
const SPARE_ANSWERS = 2 * 1024 * 1024;
const SPARE_PARSED = 256 * 1024;

/** A digest of what is at each path. */
export type Marks = Map<string, string>;

function markOf(path: string, text: string | null): string {
  try {
    // Where a link leads matters, since a file's imports start from there.
    return isFolder(path) ? digest(listing(path)) : digest(text, isFile(path) ? realpathSync(path) : null);
  } catch {
    return "unreadable";
  }
}

export function markNow(path: string, overlay?: ReadonlyMap<string, string>): string {
  try {
    return markOf(path, overlay?.get(path) ?? (isFile(path) ? readText(path) : null));
  } catch {
    return markOf(path, null);
  }
}

/** By the texts that were read, so that an edit during the run counts as a change. */
export function marksOf(inputs: Inputs, overlay?: ReadonlyMap<string, string>): Marks {
  return new Map([...inputs].map(([path, text]) => [path, markOf(path, overlay?.get(path) ?? text)]));
}

export function unchanged(marks: Iterable<readonly [string, string]>, overlay?: ReadonlyMap<string, string>): boolean {
  return [...marks].every(([path, mark]) => markNow(path, overlay) === mark);
}

/** One model's whole run. */
export interface Run<Result> {
  readonly result: Result;
  readonly inputs: readonly (readonly [path: string, mark: string])[];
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
  async parsed<T>(file: string, text: string, parse: (text: string) => Promise<T>): Promise<T> {
    const key = digest(codeIdentity(), file, text);
    const kept = this.texts.get<T>(key);
    if (kept) return kept;
    const made = await parse(text);
    if (readText(file) === text) this.texts.set(key, made);
    return made;
  }

  /** Lends out the solvers' answers to a model's queries. */
  async withAnswers<T>(target: Target, use: (answers: Journal) => Promise<T>): Promise<T> {
    const answers = this.journal(target, "answers");
    const result = await use(answers);
    answers.trim(SPARE_ANSWERS);
    this.texts.trim(SPARE_PARSED);
    return result;
  }

  private keyOf(target: Target, settings: unknown): string {
    return digest(codeIdentity(), dependencyVersion("ts-morph"), this.folder, target, settings);
  }

  /** The last run, if it had these settings, nothing that it read has changed, and all that it wrote is still there. */
  recall(target: Target, settings: unknown, overlay?: ReadonlyMap<string, string>): Run<Result> | undefined {
    const run = this.journal(target, "run").get<Run<Result> & { readonly key: string }>("last");
    const valid =
      run?.key === this.keyOf(target, settings) &&
      unchanged(run.inputs, overlay) &&
      run.outputs.every(([path, written]) => digest(readIfThere(path)) === written);
    return valid ? run : undefined;
  }

  /** Without a run, it forgets the last one. */
  keep(target: Target, settings: unknown, run: Run<Result> | undefined): void {
    const journal = this.journal(target, "run");
    journal.set("last", run ? { ...run, key: this.keyOf(target, settings) } : {});
    journal.trim(0);
  }
}
