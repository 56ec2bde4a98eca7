/** The edits of a faulty twin. */
import { dirname, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { Files, type Overlay } from "../files/files.js";
import type { Variant } from "./study.js";
import type { Target } from "./targets.js";

/**
 * The files of a variant, to be read in place of the study's own.
 * @throws {Refusal}
 */
export function overlayOf(
  { file: model, studyFile = model }: Target,
  variant: Variant,
  files: Files = Files.now(),
): Overlay {
  const overlay = new Map<string, string>();
  for (const { file, find, replace } of [variant, ...variant.also]) {
    const path = files.real(file ? resolve(dirname(studyFile), file) : model);
    const parts = (overlay.get(path) ?? files.text(path)).replace(/\r\n?/g, "\n").split(find);
    if (parts.length !== 2) {
      const lines = files.text(studyFile).split(/\r\n?|\n/);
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
  return files.overlaid(overlay);
}
