import { expect, test } from "vitest";
import { matches, runTranscript } from "../support/transcript.js";

test("the tutorial's commands print what it says", async () => {
  expect(await runTranscript("docs/tutorial.md")).toBe(6);
});

test("so do those of the page on failures", async () => {
  expect(await runTranscript("docs/failures.md")).toBe(3);
});

test("and those of the page on progress", async () => {
  expect(await runTranscript("docs/progress.md")).toBe(3);
});

test("a transcript matches only the output that it shows, and `…` any", () => {
  expect(matches("a (b)\n…\nd … f\n", "a (b)\nx\ny\nd e f\n")).toBe(true);
  expect(matches("a\n…\nb", "a\nb")).toBe(true);
  expect(matches("a\nb", "a\nb\nc")).toBe(false);
  expect(matches("a.c", "abc")).toBe(false);
  expect(matches("a … c", "a b\nb c")).toBe(false);
  expect(matches("", "a")).toBe(false);
});
