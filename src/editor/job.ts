/** A whole command in a process of its own, so that it neither blocks the server nor outlasts its use. */
import { fork } from "node:child_process";
import type { InferResult } from "../commands/infer.js";
import type { ProveResult } from "../commands/prove/result.js";

export interface Job {
  readonly command: keyof Outcomes;
  readonly file: string;
  readonly out: string;
  readonly overlay: ReadonlyMap<string, string>;
  readonly obligation?: string;
}

/** What a command has printed, in a file. */
export interface Page {
  readonly page: string;
  readonly summary: string;
}

export interface Outcomes {
  readonly prove: ProveResult;
  readonly explain: Page;
  readonly smt: Page;
  readonly explore: Page;
  readonly infer: Page & Pick<Partial<NonNullable<InferResult["inferred"]>>, "addition">;
}

/** Rejects if the process dies, or `signal` ends it. */
export function runJob<C extends keyof Outcomes>(
  job: Job & { readonly command: C },
  signal: AbortSignal,
): Promise<Outcomes[C]> {
  const { WATCH_REPORT_DEPENDENCIES: _, ...env } = process.env;
  const child = fork(new URL("./job-worker.js", import.meta.url), {
    ...{ env, signal, execArgv: [], killSignal: "SIGKILL", serialization: "advanced" },
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  return new Promise((resolve, reject) => {
    child.once("message", (outcome) => resolve(outcome as Outcomes[C])).on("error", reject);
    child.once("close", (code, killed) => reject(new Error(`${job.command} ended with ${killed ?? code}`)));
    child.send(job);
  });
}
