/** The edits of a faulty twin. */
import { dirname, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { readText } from "../files/text.js";
import type { Variant } from "./study.js";
import type { Target } from "./targets.js";

/**
 * The files of a variant, to be read in place of the study's own.
 * @throws {Refusal}
 */
export function overlayOf(
  { file: model, studyFile = model }: Target,
  variant: Variant,
  base: ReadonlyMap<string, string> = new Map(),
): Map<string, string> {
  const overlay = new Map(base);
  for (const { file, find, replace } of [variant, ...variant.also]) {
    const path = file ? resolve(dirname(studyFile), file) : model;
    const parts = (overlay.get(path) ?? readText(path)).replace(/\r\n?/g, "\n").split(find);
    if (parts.length !== 2) {
      const lines = readText(studyFile).split(/\r\n?|\n/);
      const line = lines.findIndex((text) => text.includes(variant.fault)) + 1 || 1;
      throw refusal(
        "bad-study",
        { file: studyFile, line, column: 1 },
        `${JSON.stringify(find)} occurs ${parts.length - 1} times in ${path}`,
        "A variant's `find` must occur exactly once.",
      );
    }
    overlay.set(path, parts.join(replace));
  }
  return overlay;
}
