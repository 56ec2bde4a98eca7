// What a report says is assumed.
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { prove } from "../../dist/index.js";
import { writeModel } from "../support/models.js";

test("a library that an implementation assumes is an assumption of its client", async () => {
  const counter = "export let n: Nat = 0;\nexport function next(): Nat { n = n + 1; return n; }";
  const file = writeModel({
    "spec.ts": counter,
    "cell.ts": counter,
    "code.ts": `import * as Spec from "./spec";
import * as Cell from "./cell";
linearizable(Spec);
uses(Cell);
export function next(): Nat {
  let mine: Nat = 0;
  N1: { mine = Cell.next(); linearize(); }
  N2: return mine;
}
abstraction(() => Spec.n === Cell.n);`,
    "model.ts": `import * as Spec from "./spec";
import * as Code from "./code";
uses(Spec, Code);
export function take(): void {
  let ticket: Nat = 0;
  T1: ticket = Spec.next();
  T2: return;
}`,
  });
  const { models, diagnostics } = await prove(file, { cwd: dirname(file), jobs: 1, explore: false });
  expect(diagnostics).toEqual([]);
  expect(models[0].assumptions).toMatchObject([{ kind: "library", text: "calls of cell.ts are atomic", line: 4 }]);
});
