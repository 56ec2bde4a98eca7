// Examines generated models, one for each seed, and keeps count.
import { examine } from "./examine.js";
import { generate } from "./generator/model.js";
import { shrink } from "./shrink.js";

function count(counts, key, amount = 1) {
  counts[key] = (counts[key] ?? 0) + amount;
}

export class Campaign {
  /** How many models had each status, and how many steps and values of annotations were compared. */
  counts = { same: 0, different: 0, exempt: 0, refused: 0, steps: 0, formulas: 0 };
  /** How many models were refused with each code. */
  refusals = {};
  /** How many runs ended in each way. */
  endings = {};

  constructor(build) {
    this.build = build;
  }

  examine(seed) {
    const { files } = generate(seed);
    const result = examine(this.build, files, { seed });
    count(this.counts, result.status);
    for (const key of ["steps", "formulas"]) count(this.counts, key, result[key] ?? 0);
    for (const ending of result.endings ?? []) count(this.endings, ending);
    if (result.status === "refused")
      for (const code of new Set(result.diagnostics.map((it) => it.code))) count(this.refusals, code);
    return { ...result, seed, files };
  }

  /** A difference, with its model shrunk in at most that many attempts. */
  describe({ seed, files, difference }, attempts) {
    const differs = (model) => examine(this.build, model, { seed }).difference;
    const small = shrink(files, (model) => differs(model)?.kind === difference.kind, attempts);
    const { kind, message, trace } = differs(small);
    const texts = Object.entries(small).map(([name, text]) => `// ${name}\n${text.trim()}`);
    return [`seed ${seed}: ${kind}`, message, `after: ${trace.join("; ") || "the start"}`, ...texts].join("\n");
  }
}
