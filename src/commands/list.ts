/** `list`. */
import type { Diagnostic } from "../core/program/diagnostic.js";
import type { Study } from "../host/study/study.js";
import { bundledStudies, bundledTarget } from "../host/study/targets.js";
import { type ErrorResult, errorResult } from "./common.js";

export interface ListResult {
  readonly version: 1;
  readonly verdict: "listed";
  readonly studies: readonly (Pick<Study, "title" | "claim" | "source" | "expect"> & {
    readonly name: string;
    readonly file: string;
  })[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The bundled case studies. */
export async function list(): Promise<ListResult | ErrorResult> {
  try {
    const targets = await Promise.all(bundledStudies().map(bundledTarget));
    const studies = targets.map(({ name, file, study }) => ({
      name,
      title: study!.title,
      claim: study!.claim,
      source: study!.source,
      expect: study!.expect,
      file,
    }));
    return { version: 1, verdict: "listed", studies, diagnostics: [] };
  } catch (error) {
    return errorResult(error);
  }
}
