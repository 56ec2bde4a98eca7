// Generated models mean to the reader what they mean to JavaScript. `npm run second-reading` tries many more.
import { beforeAll, expect, test } from "vitest";
import { FORMS, match } from "../../dist/core/source/accepted.js";
import { ts } from "../../dist/core/source/typescript.js";
import { root } from "../support/project.js";
import { loadBuild } from "./build.js";
import { Campaign } from "./campaign.js";
import { STANDARD_LIBRARY, WORDS } from "./listed.js";

const ROUNDS = Number(process.env.STEPLOCAL_ROUNDS ?? 120);
const campaign = new Campaign(await loadBuild(root));
const differing = [];
/** What the models that were accepted and compared have used. */
const used = new Set();
const unused = (names) => names.filter((name) => !used.has(name));

beforeAll(
  () => {
    // A form that is rare may need some more models.
    const isIncomplete = () => unused([...FORMS, ...WORDS, ...STANDARD_LIBRARY]).length > 0;
    for (let seed = 1; seed <= ROUNDS || (seed <= ROUNDS + 400 && isIncomplete()); seed++) {
      const result = campaign.examine(seed);
      if (result.difference) differing.push(result);
      if (result.status !== "same" || result.steps === 0) continue;
      for (const name of [...result.used, ...Object.values(result.files).flatMap((text) => [...formsIn(text)])])
        used.add(name);
    }
  },
  240_000 + ROUNDS * 1000,
);

test("no model is read differently", () => {
  const shown = differing.length > 0 ? campaign.describe(differing[0], 300) : "";
  expect(
    differing.map(({ seed }) => seed),
    shown,
  ).toEqual([]);
});

test("most models are compared, in runs that end in every way", () => {
  const { same, different, exempt, refused, steps, formulas } = campaign.counts;
  expect(same + different, JSON.stringify(campaign.refusals)).toBeGreaterThan(exempt + refused);
  expect(steps).toBeGreaterThan(30 * same);
  expect(formulas).toBeGreaterThan(steps);
  expect(Object.keys(campaign.endings)).toEqual(expect.arrayContaining(["running", "blocked", "failed"]));
});

test.each([
  ["form of the accepted syntax", FORMS],
  ["word of the vocabulary", WORDS],
  ["member of the standard library", STANDARD_LIBRARY],
])("each %s is in a model that was compared", (_, names) => {
  expect(names.length).toBeGreaterThan(40);
  expect(unused(names)).toEqual([]);
});

/** The names of the forms that a module's text uses. */
function formsIn(text) {
  const used = new Set();
  for (const statement of ts.createSourceFile("model.ts", text, ts.ScriptTarget.ES2022, true).statements)
    match(statement, "module", { types: true, accepted: (name) => used.add(name) });
  return used;
}
