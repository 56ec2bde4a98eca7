// Store fences in traces: a method that fences orders its caller's writes, and an empty method does not.
import { describe, expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { scratch } from "../support/project.js";

const library = (body, rest) => `
  import { abstraction, advance, alongside, at, forall, implies, invariant, localOf, refines, self } from "steplocal";
  import type { Int, Tid } from "steplocal";
  import { Cell, persist } from "steplocal/memory/psc";
  import { fencing, sfence } from "steplocal/memory/psc-fences";
  export const x = new Cell(0);
  invariant(() => forall((c: Cell) => c === x));
  export function f(): void { ${body} }
  export function get(): Int { G1: return x.read(); }
  ${rest}`;

const files = (specification, implementation, proof) => ({
  "spec.ts": library(specification, "export { fencing, persist };"),
  "model.ts": library(
    implementation,
    `import * as Spec from "./spec.js";
    refines(Spec);
    alongside(persist, () => Spec.persist(Spec.x));
    abstraction(() => Spec.x.stored === x.stored && Spec.x.queue === x.queue);
    abstraction(() => forall((t: Tid) => Spec.x.awaited[t] <= x.awaited[t]) && Spec.x.open === x.open);
    abstraction("idle", () => at(Spec, "idle"));
    abstraction("G1", () => at(Spec, "G1"));
    abstraction("L1", () => at(Spec, "S1"));
    ${proof}`,
  ),
});

const FENCES = "S1: sfence(); S2: return;";
const FLUSHES = "S1: x.write(1); S2: x.flushOpt(); S3: return;";
const FLUSH_PROOF = `abstraction("L2", () => at(Spec, "S2")); abstraction("L3", () => at(Spec, "S3"));`;

const CASES = [
  {
    claim: "a fence refines nothing",
    files: files("S1: return;", "L1: sfence(); L2: return;", `abstraction("f.*", () => at(Spec, "S1"));`),
    failing: [],
  },
  {
    claim: "a fence refines a fence",
    files: files(
      FENCES,
      `L1: { advance("S1"); advance("S1.F1"); } sfence(); advance("S1.F2"); L2: return;`,
      `abstraction("L1.*", () => at(Spec, "S1.F2"));
      abstraction("L1.F2", () => implies(Spec.fencing[self], fencing[self]));
      abstraction("L2", () => at(Spec, "S2"));`,
    ),
    failing: [],
  },
  {
    claim: "nothing does not refine a fence",
    files: files(
      FENCES,
      `L1: { advance("S1"); advance("S1.F1"); advance("S1.F2"); } L2: return;`,
      `abstraction("L2", () => at(Spec, "S2"));`,
    ),
    failing: ["same-L1-L2"],
  },
  {
    claim: "a flush-optimal refines a flush-optimal",
    files: files(
      FLUSHES,
      `L1: { x.write(1); advance("S1"); } L2: { x.flushOpt(); advance("S2"); } L3: return;`,
      FLUSH_PROOF,
    ),
    failing: [],
  },
  {
    claim: "nothing does not refine a flush-optimal, which the caller's fence would wait for",
    files: files(FLUSHES, `L1: { x.write(1); advance("S1"); } L2: advance("S2"); L3: return;`, FLUSH_PROOF),
    failing: ["same-L2-L3"],
  },
];

describe.each(CASES)("$claim", ({ files, failing }) => {
  test("by proof", async () => {
    const result = await prove("model.ts", { cwd: scratch(files), explore: false, jobs: 1 });
    expect(result.diagnostics).toEqual([]);
    expect(result.obligations.filter((o) => o.status !== "proved").map((o) => o.name)).toEqual(failing);
    expect(result.verdict).toBe(failing.length > 0 ? "failed" : "proved");
  });

  test("by search", async () => {
    const result = await explore("model.ts", { cwd: scratch(files), threads: 1, calls: 1, annotations: false });
    expect(result.verdict).toBe(failing.length > 0 ? "failed" : "no-violation");
    expect(result.violation?.kind).toBe(failing.length > 0 ? "trace" : undefined);
  });
});

describe("without psc-fences, a model owes the same", () => {
  const plain = (all) =>
    Object.fromEntries(
      Object.entries(all).map(([name, text]) => [
        name,
        text
          .replace(/import .*psc-fences";/, 'import { sfence } from "steplocal/memory/psc";')
          .replace("fencing, ", "")
          .replace("forall((t: Tid) => Spec.x.awaited[t] <= x.awaited[t]) && ", ""),
      ]),
    );
  const atS2 = `abstraction("L2", () => at(Spec, "S2"));`;
  const noMarks = "abstraction(() => forall((t: Tid) => Spec.x.awaited[t] === 0));";
  const marks = "abstraction(() => forall((t: Tid) => Spec.x.awaited[t] <= x.awaited[t]));";

  test.each([
    [
      "a fence for nothing",
      "S1: return;",
      "L1: sfence(); L2: return;",
      `abstraction("f.*", () => at(Spec, "S1"));`,
      [],
    ],
    ["a fence for a fence", FENCES, `L1: { sfence(); advance("S1"); } L2: return;`, atS2 + noMarks, []],
    ["the same in the other order", FENCES, `L1: { advance("S1"); sfence(); } L2: return;`, atS2 + noMarks, []],
    ["nothing for a fence", FENCES, `L1: advance("S1"); L2: return;`, atS2 + noMarks, ["same-L1-L2"]],
    ["a later fence", FENCES, `L1: advance("S1"); L2: { sfence(); return; }`, atS2 + noMarks, ["same-L1-L2"]],
    [
      "a fence on some paths",
      FENCES,
      `L1: atomic: { if (x.read() === 1) sfence(); advance("S1"); } L2: return;`,
      atS2 + noMarks,
      ["same-L1-L2"],
    ],
    [
      "a flush-optimal for a flush-optimal",
      FLUSHES,
      `L1: { x.write(1); advance("S1"); } L2: { x.flushOpt(); advance("S2"); } L3: return;`,
      FLUSH_PROOF + marks,
      [],
    ],
    [
      "nothing for a flush-optimal",
      FLUSHES,
      `L1: { x.write(1); advance("S1"); } L2: advance("S2"); L3: return;`,
      FLUSH_PROOF,
      ["same-persist", "same-L2-L3"],
    ],
  ])("%s", async (_, specification, implementation, proof, failing) => {
    const result = await prove("model.ts", {
      cwd: scratch(plain(files(specification, implementation, proof))),
      jobs: 1,
    });
    expect(result.diagnostics).toEqual([]);
    expect(
      result.obligations
        .filter((o) => o.status !== "proved")
        .map((o) => o.name)
        .sort(),
    ).toEqual(failing.toSorted());
  });

  test("and cannot escape by doing without the memory model", async () => {
    const cwd = scratch({
      "spec.ts": `import { sfence } from "steplocal/memory/psc"; export function f(): void { ${FENCES} }`,
      "model.ts": `import { crash, refines } from "steplocal"; import * as Spec from "./spec.js";
        refines(Spec); crash(); export function f(): void { L1: return; }`,
    });
    expect((await prove("model.ts", { cwd })).diagnostics).toMatchObject([{ code: "unknown-action", line: 2 }]);
  });
});
