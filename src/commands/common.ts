/** What the commands have in common. */
import { type Diagnostic, fault, Refusal, refusal } from "../core/program/diagnostic.js";

export { packageVersion } from "../host/package.js";

export interface CommonOptions {
  /** The folder that paths are relative to, and that output goes under. By default the working directory. */
  readonly cwd?: string;
  /** Texts to use in place of the files at these paths, such as an editor's unsaved ones. One that is not read is a warning. */
  readonly overlay?: ReadonlyMap<string, string>;
}

/** What every command gives when it cannot do its work. */
export interface ErrorResult {
  readonly version: 1;
  readonly verdict: "error";
  readonly error: "refused" | "broken";
  readonly diagnostics: readonly Diagnostic[];
}

export function usageError(message: string, hint: string): Refusal {
  return refusal("usage", undefined, message, hint);
}

export function errorResult(error: unknown): ErrorResult {
  if (error instanceof Refusal)
    return { version: 1, verdict: "error", error: "refused", diagnostics: error.diagnostics };
  if (process.env.STEPLOCAL_DEBUG) throw error;
  const message = `steplocal broke: ${error instanceof Error ? error.message : String(error)}`;
  const hint = "This is a bug. STEPLOCAL_DEBUG=1 prints the stack; please report it with the model.";
  return {
    version: 1,
    verdict: "error",
    error: "broken",
    diagnostics: [fault("internal-error", undefined, message, hint)],
  };
}
