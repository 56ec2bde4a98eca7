// All that the second reading takes from a build of steplocal.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

/** `root` is a built checkout. Builds from before `src/core/` have the same modules in other folders. */
export async function loadBuild(root) {
  const from = (...paths) =>
    import(pathToFileURL(paths.map((path) => join(resolve(root), "dist", path)).find(existsSync)).href);
  const { loadModel } = await from("commands/load.js");
  const { Evaluator } = await from("search/values/evaluate.js", "logic/evaluate.js");
  const { Refusal } = await from("core/program/diagnostic.js", "program/diagnostic.js");
  const { SELF, columnOf, oldOf } = await from("core/program/program.js", "program/program.js");
  return { loadModel, Evaluator, Refusal, SELF, columnOf, oldOf };
}
