/** What became of a study's faulty twins. */
import type { VariantsResult } from "../commands/variants.js";
import { plural } from "../search/describe/plural.js";
import { harmless, type Style } from "./style.js";

const MARKS = { caught: ["green", "✓"], missed: ["red", "✗"], unknown: ["yellow", "?"] } as const;

export function showVariants({ study, variants }: VariantsResult, style: Style): string {
  const lines = variants.flatMap(({ fault, checks }) => [
    harmless(fault),
    ...checks.map(
      ({ by, status, detail }) => `  ${style.paint(MARKS[status][0], MARKS[status][1])} ${by}: ${harmless(detail)}`,
    ),
  ]);
  const caught = variants.filter(({ checks }) => checks.every(({ status }) => status === "caught")).length;
  return [...lines, "", `${harmless(study)}: ${caught} of ${plural(variants.length, "variant")} caught`, ""].join("\n");
}
