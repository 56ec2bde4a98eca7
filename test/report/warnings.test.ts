import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { WasmSolver } from "../../dist/host/solver/wasm.js";
import { warningsOf } from "../../dist/search/warnings/warnings.js";
import { scratch } from "../support/project.js";
import { model, proved } from "./models.js";

const solver = new WasmSolver();
afterAll(() => solver.close());

function written(body) {
  const head =
    'import { forall, invariant } from "steplocal";\nimport type { Nat } from "steplocal";\nlet x: Nat = 0;\n';
  return join(scratch({ "m.ts": head + body }), "m.ts");
}

function warnings(file, asked = solver) {
  const { automaton, theory } = loadModel(file);
  return warningsOf(automaton, theory, asked, []);
}

test("dead steps and contradictions are warned of once each, and the verdict stays", async () => {
  const result = await proved(model("report/idle"));
  expect(result.verdict).toBe("proved");
  expect(result.diagnostics.map(({ severity, code, line }) => [severity, code, line])).toEqual([
    ["warning", "contradictory-assertions", 29],
    ["warning", "dead-step", 9],
    ["warning", "dead-step", 18],
    ["warning", "dead-step", 22],
  ]);
  expect(result.diagnostics[0].message).toContain("at A7: `x <= 5` (line 27) and `x > 7` (line 29)");
});

test("a contradiction under a quantifier is found where a step fails", async () => {
  const file = written(`let seen: Set<Nat> = new Set();
    export function run(): void { L1: x = 1; L2: x = 2; }
    invariant("L2", () => x >= 1 && seen.has(x) && forall((n: Nat) => !seen.has(n)));`);
  const { diagnostics } = await proved(file);
  expect(diagnostics).toMatchObject([{ code: "contradictory-assertions" }]);
  expect(diagnostics[0].message).not.toContain("x >= 1");
});

test("a procedure's step is dead only if it is so at every call", async () => {
  const calling = (first) =>
    written(`function bump(n: Nat): void { invariant("P1", () => n === 0 || n === ${first}); P1: if (n > 0) { P2: x = n; } }
      export function run(): void { L1: bump(${first}); L2: bump(0); }
      invariant("L2.P1", () => localOf<Nat>(bump, "n") === 0);
      import { localOf } from "steplocal";`);
  expect(await warnings(calling(1))).toEqual([]);
  expect(await warnings(calling(0))).toMatchObject([{ code: "dead-step", line: 4 }]);
});

test("different quantified formulas are never taken for the same", async () => {
  const file = written(`let xs: Nat[] = [];
    export function run(): void { L1: x = 1; }
    invariant("L1", () => !forall((i: Nat) => i >= xs.length || xs[i] > 0));`);
  expect(await warnings(file)).toEqual([]);
});

test.each(["unknown", "error"])("a solver that answers %s gives none", async (status) => {
  const file = written(`export function run(): void { L1: if (x > 1) { L2: x = 1; } }\ninvariant(() => x < 1);`);
  expect(await warnings(file, { ask: async () => ({ status, details: "" }) })).toEqual([]);
});

test("a model that deserves none costs one query", async () => {
  let queries = 0;
  const counting = {
    ask(query, milliseconds) {
      queries++;
      return solver.ask(query, milliseconds);
    },
  };
  expect(await warnings(model("examples/tml"), counting)).toEqual([]);
  expect(queries).toBe(1);
});
