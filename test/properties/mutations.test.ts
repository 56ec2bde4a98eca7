// One study of the sweep that `node scripts/mutations.js` runs whole.
import { expect, test } from "vitest";
import { sweep } from "../../scripts/mutations.js";

test("no mutant of tml is proved although a run shows it wrong", async () => {
  const { mutants, wrong } = await sweep("tml", { jobs: 1, states: 5000 });
  expect(mutants.filter(({ status }) => status === "caught").length).toBeGreaterThan(40);
  expect(mutants.filter(({ status }) => status === "survived").length).toBeGreaterThan(0);
  expect(wrong).toEqual([]);
});
