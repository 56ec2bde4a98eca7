/** `--sarif`. */
import { resolve } from "node:path";
import { writeNamedFile } from "../../host/files/output.js";
import { errorResult } from "../common.js";
import type { ProveOptions } from "./options.js";
import type { ScrutinisedResult } from "./result.js";
import type { ProofWriters } from "./writers.js";

/** Writes the SARIF file, if one is wanted. */
export async function withSarifFile(
  result: ScrutinisedResult,
  options: ProveOptions,
  writers: ProofWriters,
): Promise<ScrutinisedResult> {
  const { sarif, cwd = process.cwd() } = options;
  if (sarif === undefined) return result;
  try {
    writeNamedFile(resolve(cwd, sarif), await writers.sarif(result, cwd));
    return result;
  } catch (error) {
    const { diagnostics, ...how } = errorResult(error);
    return { ...result, ...how, diagnostics: [...result.diagnostics, ...diagnostics] };
  }
}
