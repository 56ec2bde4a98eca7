// Proof against exploration, on random models.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { not } from "../../dist/core/logic/build.js";
import { substitute } from "../../dist/core/logic/substitute.js";
import { writeScript } from "../../dist/core/smt/script.js";
import { explore } from "../../dist/index.js";
import { searchScope } from "../../dist/search/counterexample/search.js";
import { termOf } from "../../dist/search/values/value.js";
import { ask, decide, writeModel } from "../support/models.js";
import { randomProof } from "./programs.js";

const FAMILIES = [
  "lemma",
  "init",
  "side",
  "assert",
  "step",
  "rely",
  "reflexivity",
  "stable",
  "interference",
  "simulation-init",
  "same",
  "other",
];
const cases = [];

beforeAll(async () => {
  const streams = fc.sample(fc.array(fc.noBias(fc.nat()), { minLength: 30, maxLength: 30 }), {
    seed: 1,
    numRuns: Number(process.env.STEPLOCAL_RUNS ?? 150),
  });
  const models = new Map(
    streams.map((numbers) => randomProof((n) => numbers.pop() % n)).map((files) => [JSON.stringify(files), files]),
  );
  for (const files of models.values()) {
    const file = writeModel(files);
    const open = (await decide(file)).filter(({ status }) => status !== "proved");
    const { verdict } = await explore(file, { threads: 2, calls: 2, simulation: true });
    expect(verdict).toMatch(/failed|no-violation/);
    cases.push({ file, text: files["model.ts"], open, violated: verdict === "failed" });
  }
});

/** The models that exploration shows wrong, although every obligation outside the omitted family is proved. */
function wronglyProved(omitted) {
  return cases
    .filter(({ open, violated }) => violated && open.every(({ obligation }) => obligation.kind === omitted))
    .map(({ text }) => text);
}

test("what is proved, exploration cannot violate", () => {
  expect(cases.filter(({ open }) => open.length === 0).length).toBeGreaterThan(10);
  expect(wronglyProved(undefined)).toEqual([]);
});

test.each(FAMILIES)("that test bites: it fails if the family `%s` is left out", (family) => {
  expect(wronglyProved(family)).not.toEqual([]);
});

test("every counterexample meets the hypotheses and falsifies the goal, as Z3 confirms", async () => {
  let confirmed = 0;
  for (const { file, open } of cases.filter((_, i) => i % 3 === 0)) {
    const { theory } = loadModel(file);
    for (const { status, sequent, counterexample } of open) {
      expect([status, typeof counterexample]).toEqual(["failed", "object"]);
      const { environment, world, goal } = await searchScope(sequent, 2, theory, (body) => ask(body, "model"));
      const values = new Map([...environment].map(([v, value]) => [v, termOf(value, v.sort)]));
      const show = [...sequent.assume, { ...goal, term: not(goal.term) }].map((line) => ({
        ...line,
        term: substitute(line.term, values),
      }));
      expect(
        (await ask(writeScript({ assume: [], show, sortNames: theory.sortNames, sizes: world.size }).body)).status,
      ).toBe("unsat");
      confirmed++;
    }
  }
  expect(confirmed).toBeGreaterThan(20);
});
