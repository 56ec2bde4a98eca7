// Every folder under automata/ with a study.yaml is tested here, with no change to any code.
import { describe, expect, test } from "vitest";
import { prove } from "../dist/index.js";
import { expectConfirmed } from "./support/native.js";
import { scratch } from "./support/project.js";
import { overlayOf, someOf, tested } from "./support/studies.js";

describe.each(tested)("$name", (target) => {
  const { name, study } = target;

  test.runIf(study.expect === "proved")("is proved, and no native solver disagrees", async () => {
    const result = await prove(name, { cwd: scratch(), explore: false });
    expect(result.diagnostics).toEqual([]);
    expect(result.obligations.filter((o) => o.status !== "proved").map((o) => o.name)).toEqual([]);
    expect(result.verdict).toBe("proved");
    await expectConfirmed(result.obligations);
  });

  test.runIf(study.expect === "failed")("is not proved, and the report blames the algorithm", async () => {
    const { verdict, models } = await prove(name, { cwd: scratch() });
    expect([verdict, models[0].diagnosis.finding]).toEqual(["failed", "algorithm"]);
  });

  test.runIf(study.expect !== "failed")("has a faulty twin", () => {
    expect(study.variants.filter((v) => (study.expect === "proved" ? v.step : v.run))).not.toEqual([]);
  });

  test.each(someOf(study.variants.filter((variant) => variant.step)))("fails at $step if $fault", async (variant) => {
    const only = `*-${variant.step},*-${variant.step}-*`;
    const result = await prove(name, {
      cwd: scratch(),
      overlay: overlayOf(target, variant),
      only,
      explore: false,
      jobs: 1,
    });
    expect(result.diagnostics.filter((d) => d.severity === "error")).toEqual([]);
    expect(result.obligations.filter((o) => o.status === "failed").map((o) => o.step?.name ?? o.from)).toContain(
      variant.step,
    );
    expect(result.verdict).toBe("failed");
  });
});
