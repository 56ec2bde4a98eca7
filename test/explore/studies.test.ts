// Every folder under automata/ with a study.yaml is explored here, with no change to any code.
import { describe, expect, test } from "vitest";
import { explore } from "../../dist/index.js";
import { isLong, overlayOf, someOf, tested } from "../support/studies.js";

const outcome = ({ verdict, finding, violation, diagnostics }) => ({
  verdict,
  finding,
  broken: violation?.text,
  diagnostics: diagnostics.filter((d) => d.severity === "error" || d.code === "beyond-bounds").map((d) => d.message),
});
const WRONG = { verdict: "failed", finding: "algorithm", diagnostics: [] };

describe.each(tested)("$name", (target) => {
  const { name, study } = target;

  test.runIf(study.expect === "proved")("has no short run that breaks a claim or an annotation", async () => {
    const result = await explore(name, { states: 3000, simulation: true });
    expect(outcome(result)).toMatchObject({ finding: undefined, broken: undefined, diagnostics: [] });
    expect(result.states).toBeGreaterThan(1);
  });

  test.runIf(isLong && study.expect === "proved")(
    "reaches every label, assert and operation within its own bounds",
    async () => {
      const { diagnostics } = await explore(name, { annotations: false, composed: false, effort: 0.06 });
      expect(diagnostics.filter(({ code }) => code === "not-reached").map(({ message }) => message)).toEqual([]);
    },
  );

  test.runIf(study.expect === "explored")("has no violation within its bounds", async () => {
    expect(outcome(await explore(name))).toEqual({ verdict: "no-violation", diagnostics: [] });
  });

  test.runIf(study.expect === "failed")("has a run that shows it wrong", async () => {
    expect(outcome(await explore(name))).toMatchObject(WRONG);
  });

  test.each(someOf(study.variants.filter((variant) => variant.run)))(
    "has a violating run if $fault",
    async (variant) => {
      const result = await explore(name, {
        ...variant.explore,
        overlay: overlayOf(target, variant),
        annotations: false,
      });
      expect(outcome(result)).toMatchObject(WRONG);
    },
  );
});
