// Every bundled study: what it claims, and what its proof, its inference and its exploration cost.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { bundledStudies, bundledTarget } from "../dist/host/study/targets.js";
import { against, CLI, inSeconds, measure, table } from "./measure.js";
import { proofLines } from "./proof-lines.js";

const INFERRED = /\.inferred\.ts$/;

/** `base` is the floor in seconds. With no `names`, it takes all. */
export async function studies(base, names) {
  const targets = await Promise.all((names.length > 0 ? names : bundledStudies()).map(bundledTarget));
  const proofs = [];
  const others = [];
  for (const { name, file, study, studyFile } of targets) {
    const folder = dirname(studyFile);
    const own = readdirSync(folder)
      .map((entry) => join(folder, entry))
      .filter((path) => path.endsWith(".ts"));
    const inferred = own.find((path) => INFERRED.test(path));
    const title = [`\`${name}\``, study.claim];
    if (study.expect === "proved") {
      const { seconds, stdout } = await measure([CLI, "prove", name, "--json"]);
      const { verdict, obligations } = JSON.parse(stdout);
      const lines = inferred ? `${proofLines([inferred])}, inferred` : proofLines(own.includes(file) ? own : [file]);
      proofs.push([...title, verdict, obligations.length, lines, against(seconds / base, 5, "×")[0]]);
      if (inferred) {
        const inference = await measure([CLI, "infer", inferred.replace(INFERRED, ".ts")]);
        others.push([
          `\`infer ${name}\``,
          inSeconds(inference.seconds),
          ...against(
            inference.seconds / base,
            proofLines([inferred.replace(INFERRED, ".ts")]) > 0 ? 15 : 7,
            "× the floor",
          ),
        ]);
      }
    } else {
      const wrong = study.expect === "failed";
      const { seconds } = await measure([CLI, "explore", name], { exits: [wrong ? 1 : 0] });
      const verdict = wrong ? "wrong: `explore` finds a run" : "explored only, not proved";
      proofs.push([...title, verdict, "", "", `${(seconds / base).toFixed(2)} ×`]);
      if (wrong)
        others.push([`\`explore ${name}\``, inSeconds(seconds), ...against(seconds / base, 15, "× the floor")]);
    }
  }
  table(["Study", "Claim", "Verdict", "Obligations", "Lines of proof", "Cold time, to the floor (limit 5)"], proofs);
  if (others.length > 0) table(["Run", "Time", "Figure", "Limit"], others);
}
