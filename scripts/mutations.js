// Runs `variants --generate`, and explores each mutant that is still proved: no run may show it wrong.
// Usage: node scripts/mutations.js [study | model.ts]...   By default, every bundled study that is proved.
import { readFileSync } from "node:fs";
import { explore, list, variants } from "../dist/index.js";
import { showMutants } from "../dist/report/mutants.js";
import { Style } from "../dist/report/style.js";

function overlayOf({ file, line, column, find, replace }) {
  const lines = readFileSync(file, "utf8").split(/(?<=\n)/);
  const [text, start] = [lines.join(""), lines.slice(0, line - 1).join("").length + column - 1];
  return new Map([[file, text.slice(0, start) + replace + text.slice(start + find.length)]]);
}

/** The result of `variants --generate`, with the survivors that a run shows wrong. */
export async function sweep(name, { states = 30_000, ...options } = {}) {
  const result = await variants(name, { ...options, generate: true });
  if (result.verdict === "error") throw new Error(result.diagnostics[0].message);
  const wrong = [];
  for (const mutant of result.mutants.filter(({ status }) => status === "survived")) {
    const { verdict, diagnostics } = await explore(name, { overlay: overlayOf(mutant), states });
    if (verdict === "error") throw new Error(diagnostics[0].message);
    if (verdict === "failed") wrong.push(mutant);
  }
  return { ...result, wrong };
}

if (import.meta.filename === process.argv[1]) {
  const bundled = (await list()).studies.filter(({ expect }) => expect === "proved").map(({ name }) => name);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : bundled) {
    const result = await sweep(name);
    console.log(showMutants(result, new Style(false, process.cwd())));
    for (const mutant of result.wrong) console.log("Proved, although a run shows it wrong:", mutant);
    if (result.wrong.length > 0) process.exitCode = 1;
  }
}
