// What is particular to the durable studies. studies.test.ts proves them, and checks their faulty variants.
import { describe, expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { scratch } from "../support/project.js";
import { overlayOf, studies } from "../support/studies.js";

const [library, composed] = ["durable-library", "dnorec-composed"].map((name) => studies.find((s) => s.name === name));
const stepsOf = (result) => result.trace.map(({ step }) => step);
const crashesIn = (result) => stepsOf(result).filter((step) => step === "crash").length;

describe("the chain of dnorec-composed", () => {
  test("says what each link rests on, and assumes only when threads call", async () => {
    const result = await prove(composed.name, { cwd: scratch(), explore: false, jobs: 1 });
    expect(result.verdict).toBe("proved");
    const [{ chain, assumptions }] = result.models;
    expect(chain.map(({ by, claim }) => [by, claim])).toEqual([
      ["obligations", "CM is durably linearizable to AM"],
      ["composition", "dnorec-composed calling CM refines dnorec-composed calling AM"],
      ["obligations", "dnorec-composed refines dTMS2"],
      ["publication", "every trace of dTMS2 is durably opaque"],
    ]);
    expect(new Set(assumptions.map(({ kind }) => kind))).toEqual(new Set(["requires", "policy"]));
    expect(result.obligations.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["CM.callable-writeSet", "CM.same-crash", "dTMS2.step-crash", "same-crash"]),
    );
  });

  test("has the library's precondition as an obligation where it is called", async () => {
    const overlay = overlayOf(composed, {
      find: "E4: AM.acquire();",
      replace: "E4: {}",
      also: [{ find: 'invariant("E5, E6", () => AM.owns === self);', replace: "" }],
    });
    const result = await prove(composed.name, { cwd: scratch(), overlay, only: "side-E5", explore: false, jobs: 1 });
    expect(result.obligations.map(({ name, status }) => [name, status])).toEqual([["side-E5", "failed"]]);
  });
});

test.each([
  { threads: 3, calls: 4, crashes: 1 },
  { threads: 2, calls: 3, crashes: 2 },
  { threads: 2, calls: 6, crashes: 0 },
])("the composed system agrees within %j", async (bounds) => {
  const result = await explore(composed.name, { ...bounds, composed: true, annotations: false });
  expect(result.verdict).toBe("no-violation");
  const [whole, bySpecification] = result.searches;
  expect(whole).toMatchObject({ composed: true, specification: "dTMS2", bounds });
  expect(whole.states).toBeGreaterThan(bySpecification.states);
});

describe.each(library.study.variants)("if $fault", (variant) => {
  const options = { overlay: overlayOf(library, variant), annotations: false };
  const crashes = variant.explore?.crashes ?? 1;

  test("the library has a wrong trace with a crash, and none without", async () => {
    const result = await explore(library.name, { ...options, ...variant.explore });
    expect(result.violation.kind).toBe("trace");
    expect(crashesIn(result)).toBe(crashes);
    expect((await explore(library.name, { ...options, crashes: 0 })).verdict).toBe("no-violation");
  });

  test("so has the composed system, in which a transaction reads what it must not", async () => {
    const result = await explore(composed.name, { ...options, crashes, calls: 4, composed: true });
    expect(result.searches).toMatchObject([{ composed: true }]);
    expect(result.violation.kind).toBe("trace");
    expect(crashesIn(result)).toBe(crashes);
    expect(stepsOf(result)).toContain("E5.W4");
    expect(result.trace.at(-1).actions).toEqual([expect.stringMatching(/^retRead\(/)]);
  });
});
