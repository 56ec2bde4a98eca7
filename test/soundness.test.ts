// Models that an unsound reader, rule or encoding gets wrong. The first line of each says why its claim is true or false.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decide, refusalsOf } from "./support/models.js";
import { root } from "./support/project.js";

const models = join(root, "test/models/soundness");
const casesOf = (group) => readdirSync(join(models, group)).map((name) => [name, join(models, group, name)]);
const open = async (file) => (await decide(file)).filter(({ status }) => status !== "proved");

test.each(casesOf("proved"))("proved: %s", async (_, file) => {
  expect((await open(file)).map(({ obligation }) => obligation.name)).toEqual([]);
});

test.each(casesOf("unproved"))("not proved: %s", async (_, file) => {
  const codes = refusalsOf(file).map(({ code }) => code);
  expect(codes).not.toContain("type-error");
  if (codes.length > 0) return;
  // An undecided vacuity check is only a warning, and a broken solver says nothing of the model.
  const objections = (await open(file)).filter(
    ({ status, broken, obligation }) => status === "failed" || (!broken && obligation.kind !== "vacuity"),
  );
  expect(objections).not.toEqual([]);
});

test("a label under `if (starting())` is refused", () => {
  const codes = refusalsOf(join(models, "unusual/label-under-starting.ts")).map(({ code }) => code);
  expect(codes).toEqual(["misplaced-label"]);
});

test("a lemma's optional argument may be left out", async () => {
  expect(await open(join(models, "unusual/lemma-with-optional-parameter.ts"))).toEqual([]);
});

test("a repeated label is the only fault that is reported", () => {
  const diagnostics = refusalsOf(join(models, "messages/label-in-two-operations.ts"));
  expect(diagnostics.map(({ code, line }) => `${code}:${line}`)).toEqual(["duplicate-label:11"]);
});
