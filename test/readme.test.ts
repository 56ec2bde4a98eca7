// The README's commands run, and the manual's links lead somewhere.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/project.js";
import { runTranscript } from "./support/transcript.js";

test("the README's commands print what it says", async () => {
  expect(await runTranscript("README.md")).toBe(2);
});

test("the manual's index has every page", () => {
  const index = readFileSync(join(root, "docs/README.md"), "utf8");
  const pages = readdirSync(join(root, "docs")).filter((name) => /(?<!README)\.md$/.test(name));
  expect(pages.filter((name) => !index.includes(`(${name})`))).toEqual([]);
});

test("every link between the pages leads to a file", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(root, "docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [...readFileSync(join(root, page), "utf8").matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(links.length).toBeGreaterThan(30);
  expect(links.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});
