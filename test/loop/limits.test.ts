// The stated limits, tried under a cap on memory and on processor time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { manyLabels } from "../../bench/generated.js";
import { loadModel } from "../../dist/commands/load.js";
import { MAX_TERM_DEPTH } from "../../dist/core/logic/term.js";
import { generateObligations } from "../../dist/core/obligations/generate.js";
import { scriptOf } from "../../dist/core/smt/query.js";
import * as limits from "../../dist/core/source/limits.js";
import { MAX_FILE_BYTES } from "../../dist/host/files/text.js";
import { root, run, scratch } from "../support/project.js";
import { beyond, faulty, within } from "./extremes.js";

const results = {};
beforeAll(async () => {
  const capped = 'ulimit -t 90; exec "$0" --max-old-space-size=600 "$1"';
  const args = ["-c", capped, process.execPath, join(root, "test/loop/run-extremes.js")];
  const { exit, stdout, stderr } = await run("sh", args, { cwd: scratch() });
  expect([exit, stderr]).toEqual([0, ""]);
  Object.assign(results, JSON.parse(stdout));
});

test.each(Object.keys(beyond))("%s is refused, with a line and a hint", (name) => {
  const { verdict, errors } = results[`beyond: ${name}`];
  expect(verdict).toBe("error");
  expect(errors[0]).toMatchObject({ code: "limit", line: expect.any(Number), hint: expect.any(String) });
});

test.each(Object.keys(within))("%s is proved", (name) => {
  expect(results[`within: ${name}`]).toEqual({ verdict: "proved", errors: [] });
});

test.each(Object.keys(faulty))("a fault behind %s is found", (name) => {
  expect(results[`faulty: ${name}`]).toEqual({ verdict: "failed", errors: [] });
});

function withoutRely(labels) {
  const each = (make) => Array.from({ length: labels }, (_, i) => make(`L${i}`)).join("\n");
  return `import { invariant, type Nat } from "steplocal";
let x: Nat = 0;
export function work(): void {
let seen: Nat = 0;
${each((label) => `invariant("${label}", () => seen <= x);`)}
${each((label) => `${label}: atomic: { x = x + 1; }`)}
}`;
}

test.each([
  ["with a rely", (labels) => manyLabels(labels, true)],
  ["with one assertion at all of them and no rely", withoutRely],
])("ten times the labels give about ten times the text for the solver, %s", (_, model) => {
  const bytes = (labels) => {
    const { automaton, theory } = loadModel(join(scratch({ "model.ts": model(labels) }), "model.ts"));
    return generateObligations(automaton, theory).reduce((sum, o) => sum + scriptOf(o, o, theory).body.length, 0);
  };
  expect(bytes(200) / bytes(20)).toBeLessThan(13);
});

test("the manual states every limit", () => {
  const page = readFileSync(join(root, "docs/diagnostics.md"), "utf8");
  for (const limit of [...Object.values(limits), MAX_TERM_DEPTH])
    expect(page).toContain(`| ${limit.toLocaleString("en")} |`);
  expect(page).toContain(`| ${MAX_FILE_BYTES / 1024 / 1024} MiB |`);
});
