/** Where the result of inference is kept. */
import { existsSync } from "node:fs";
import { refusal } from "../../core/program/diagnostic.js";
import { isFile } from "../../host/files/paths.js";
import { readText } from "../../host/files/text.js";

/** How every saved file starts. No file that starts otherwise is overwritten, or taken to be a saved result. */
export const SIGNATURE = "// Inferred by steplocal";

export function savedPathOf(model: string): string {
  return model.replace(/\.(m?ts)$/, ".inferred.$1");
}

export function isSaved(file: string): boolean {
  return isFile(file) && readText(file).startsWith(SIGNATURE);
}

/** The model that a saved result is for; any other file is its own. */
export function modelOf(file: string): string {
  const model = file.replace(/\.inferred\.(m?ts)$/, ".$1");
  return model !== file && isSaved(file) && isFile(model) ? model : file;
}

/** @throws {Refusal} if there is a file that is not a saved result. */
export function refuseToOverwrite(file: string): void {
  if (existsSync(file) && !isSaved(file))
    throw refusal("not-ours", { file }, "this file was not written by `infer`, so it is left alone", "Move it away.");
}
