/** `prove --watch`: one process and one set of solvers, and a new run whenever something that the last one read changes. */

import { type FSWatcher, watch as watchFolder } from "node:fs";
import { Files } from "../host/files/files.js";
import { Session } from "../host/solver/session.js";
import { checkUsage, type ProveOptions } from "./prove/options.js";
import type { ScrutinisedResult } from "./prove/result.js";
import { failure, Proving } from "./prove/run.js";
import { withSarifFile } from "./prove/sarif-file.js";
import type { ProofWriters } from "./prove/writers.js";

/** Milliseconds for an editor to finish a save that takes several steps. */
const SETTLE = 10;
/** Some file systems send no events, so the files are also compared this often. */
const POLL = 1000;

/** Aborts as soon as the files are not as a run saw them. An event only says when to compare. */
class Lookout {
  readonly changed = new AbortController();
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private settling: NodeJS.Timeout | undefined;
  private readonly poll = setInterval(() => this.stir(), POLL);

  constructor(
    private readonly files: Files,
    private readonly options: ProveOptions,
  ) {}

  /** The run may yet see more. It watches folders, since many editors save by replacing the file. */
  follow(): void {
    for (const folder of this.files.seen.folders) {
      if (this.watchers.has(folder)) continue;
      this.watchers.set(folder, undefined);
      try {
        this.watchers.set(
          folder,
          watchFolder(folder, () => this.stir()).on("error", () => undefined),
        );
      } catch {
        // The poll covers it.
      }
    }
    this.stir();
  }

  compare(): void {
    if (!Files.now(this.options).confirm(this.files.seen.marks)) this.changed.abort();
  }

  private stir(): void {
    this.settling ??= setTimeout(() => {
      this.settling = undefined;
      this.compare();
    }, SETTLE);
  }

  close(): void {
    clearInterval(this.poll);
    clearTimeout(this.settling);
    for (const watcher of this.watchers.values()) watcher?.close();
  }
}

/**
 * Yields the result of `prove`, and again after each change, until `options.signal` aborts or the caller stops. A run
 * that a change overtakes is dropped. It ends by itself only if the options are wrong.
 */
export async function* watch(
  what: string | readonly string[],
  options: ProveOptions,
  writers: ProofWriters,
): AsyncGenerator<ScrutinisedResult, void> {
  const names = [what].flat();
  let session: Session;
  let files: Files;
  try {
    checkUsage(names, options);
    files = Files.now(options);
    session = await Session.open(options);
  } catch (error) {
    yield await withSarifFile(failure(error), options, writers);
    return;
  }
  try {
    // Even if the first run is cached, the first edit should find everything loaded.
    session.pool();
    await import("./load.js");
    for (; !options.signal?.aborted; files = Files.now(options)) {
      const lookout = new Lookout(files, options);
      const { signal } = lookout.changed;
      const stop = (): void => lookout.changed.abort();
      options.signal?.addEventListener("abort", stop);
      try {
        const over = new Promise((resolve) => signal.addEventListener("abort", resolve));
        const proving = new Proving(session, { ...options, signal }, writers, files, () => lookout.follow());
        const result = await proving.run(names);
        lookout.follow();
        lookout.compare();
        if (!signal.aborted) yield await withSarifFile(result, options, writers);
        await over;
      } finally {
        options.signal?.removeEventListener("abort", stop);
        lookout.close();
      }
    }
  } finally {
    session.close();
  }
}
