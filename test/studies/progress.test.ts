// Each study that claims progress has a twin that is safe, and fails for progress alone.
import { expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { prove } from "../../dist/index.js";
import { scratch } from "../support/project.js";
import { overlayOf, studies } from "../support/studies.js";

const FAMILIES = ["decreases", "spares", "enabled", "helpful"];
const claiming = studies.filter(({ study }) => /\b(wait|lock|deadlock|starvation)-free\b/.test(study.claim));

test.each(claiming)("$name", async (target) => {
  const [{ kind }] = loadModel(target.file).automaton.progress;
  expect(target.study.claim).toContain(kind);
  const { variants } = target.study;
  // It is listed first or last.
  for (const variant of [variants.at(-1), variants[0]]) {
    const { obligations } = await prove(target.name, {
      cwd: scratch(),
      overlay: overlayOf(target, variant),
      explore: false,
    });
    const open = obligations.filter(({ status }) => status !== "proved");
    if (open.some((it) => !FAMILIES.includes(it.kind))) continue;
    expect(open.map(({ status }) => status)).toContain("failed");
    return;
  }
  expect.unreachable("no twin is safe");
});
