// Gives one model to both readings.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compare } from "./compare.js";

function load(build, files) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "steplocal-")));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return build.loadModel(join(folder, "model.ts"), { allowEmpty: true });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The `status` is `refused`, `exempt` if the reader warns that it copies what JavaScript shares, `same` or `different`. */
export function examine(build, files, { seed = 0, steps = 48 } = {}) {
  let loaded;
  try {
    loaded = load(build, files);
  } catch (error) {
    if (error instanceof build.Refusal) return { status: "refused", diagnostics: error.diagnostics };
    return { status: "different", difference: { kind: "internal-error", message: error.stack, trace: [] } };
  }
  const diagnostics = loaded.warnings.filter(({ code }) => code === "copied-not-shared");
  if (diagnostics.length > 0) return { status: "exempt", diagnostics };
  try {
    const result = compare(build, files, loaded, { seed, steps });
    return { status: result.difference ? "different" : "same", ...result };
  } catch (error) {
    return {
      status: "different",
      difference: { kind: "cannot-run", message: error.stack ?? String(error), trace: [] },
    };
  }
}
