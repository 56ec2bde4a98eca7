// Small models written in the tests. Each gets the whole vocabulary imported on its first line.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { isSettled } from "../../dist/core/obligations/finish.js";
import { generateObligations } from "../../dist/core/obligations/generate.js";
import { Refusal } from "../../dist/core/program/diagnostic.js";
import { WasmSolver } from "../../dist/host/solver/wasm.js";
import { castNet } from "../../dist/search/explore/net.js";
import { discharge } from "../../dist/search/prover/discharge.js";
import { root, scratch } from "./project.js";

const vocabulary = readFileSync(join(root, "src/core/vocabulary.ts"), "utf8");
const words = new Set(
  [...vocabulary.matchAll(/^export (?:declare \w+|type|interface) (\w+)/gm)].map((match) => match[1]),
);
const imports = `import { ${[...words].join(", ")} } from "steplocal";`;

let solver = null;
afterAll(() => solver?.close());

/** Writes a model, given as its text or as texts by file name, and gives the path of its `model.ts`. */
export function writeModel(model) {
  const files = typeof model === "string" ? { "model.ts": model } : model;
  return join(
    scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, imports + text]))),
    "model.ts",
  );
}

export function ask(body, want) {
  solver ??= new WasmSolver();
  return solver.ask({ body, want, resources: 5_000_000, seed: 0, incremental: true }, 60_000);
}

/** Every obligation of a model file, each with its outcome. */
export async function decide(file) {
  const { automaton, theory } = loadModel(file);
  solver ??= new WasmSolver();
  const decided = [];
  for (const obligation of generateObligations(automaton, theory)) {
    const outcome = isSettled(obligation)
      ? { status: "proved" }
      : await discharge(obligation, solver, { theory, seed: 0, milliseconds: 60_000 });
    decided.push({ obligation, ...outcome });
  }
  return decided;
}

/** The obligations that are not proved: `name` if it fails, and `name?` if it is unknown. */
export async function unproved(model) {
  const stands = ({ status, trial }) => status === "proved" || (status === "unknown" && trial.stands());
  const file = writeModel(model);
  const open = (await decide(file)).filter((outcome) => !stands(outcome));
  if (open.length === 0)
    expect(castNet(loadModel(file), () => loadModel(file, { composed: true })).violation).toBeUndefined();
  return open.map(({ obligation, status }) => obligation.name + (status === "failed" ? "" : "?"));
}

export function refusalsOf(file) {
  try {
    const { automaton, theory } = loadModel(file);
    generateObligations(automaton, theory);
  } catch (error) {
    if (error instanceof Refusal) return error.diagnostics;
    throw error;
  }
  return [];
}

function edited(model, find, replace) {
  const files = typeof model === "string" ? { "model.ts": model } : model;
  expect(Object.values(files).join().split(find), find).toHaveLength(2);
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace(find, () => replace)]));
}

/**
 * The model is proved, and each twin `[find, replace, expected]` is not. `expected` lists exactly the obligations that
 * fail, or is the code with which the twin is refused.
 */
export function holds(name, model, ...twins) {
  test(name, async () => expect(await unproved(model)).toEqual([]));
  for (const [find, replace, expected] of twins) {
    test(`${name}, but not with \`${replace.trim()}\` for \`${find.trim()}\``, async () => {
      const twin = edited(model, find, replace);
      if (typeof expected === "string") expect(refusalsOf(writeModel(twin)).map((d) => d.code)).toContain(expected);
      else expect(await unproved(twin)).toEqual(expected);
    });
  }
}

export function fails(name, model, ...expected) {
  test(name, async () => expect(await unproved(model)).toEqual(expected));
}

/** The model is refused with this code, on exactly the lines that end in `// here`. */
export function refused(name, code, model) {
  test(name, () => {
    const files = typeof model === "string" ? { "model.ts": model } : model;
    const marked = Object.values(files).flatMap((text) =>
      text.split("\n").flatMap((line, i) => (line.endsWith("// here") ? [`${code}:${i + 1}`] : [])),
    );
    const diagnostics = refusalsOf(writeModel(files));
    expect([...new Set(diagnostics.map((d) => `${d.code}:${d.line}`))]).toEqual(marked);
    expect(marked).not.toEqual([]);
    for (const { hint, column } of diagnostics) expect(hint && column).toBeTruthy();
  });
}

/** A model whose one action, `check`, has these parameters and this body. */
export function action(parameters, body, declarations = "") {
  return `${declarations}\nexport const check = internal((${parameters}) => {\n${body}\n});`;
}
