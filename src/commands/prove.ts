/** `prove`. */
import { Files } from "../host/files/files.js";
import { Session } from "../host/solver/session.js";
import { checkUsage, type ProveOptions } from "./prove/options.js";
import type { ScrutinisedResult } from "./prove/result.js";
import { failure, Proving } from "./prove/run.js";
import { withSarifFile } from "./prove/sarif-file.js";
import type { ProofWriters } from "./prove/writers.js";

/** Proves bundled studies, models and folders of them. It never rejects: a refusal or a breakdown is in the result. */
export async function prove(
  what: string | readonly string[],
  options: ProveOptions,
  writers: ProofWriters,
): Promise<ScrutinisedResult> {
  const names = [what].flat();
  let session: Session | undefined;
  let result: ScrutinisedResult;
  try {
    checkUsage(names, options);
    session = await Session.open(options);
    result = await new Proving(session, options, writers, Files.now(options)).run(names);
  } catch (error) {
    result = failure(error);
  } finally {
    session?.close();
  }
  return withSarifFile(result, options, writers);
}
