// Proves the bundled studies under 10 seeds. It prints Markdown, and fails unless each is proved under all of them.
// Usage: node bench/seeds.js [NAME...]

import { bundledStudies, bundledTarget } from "../dist/host/study/targets.js";
import { prove } from "../dist/index.js";
import { newFolder, table } from "./measure.js";

const SEEDS = 10;

const names = process.argv.length > 2 ? process.argv.slice(2) : bundledStudies();
const rows = [];
for (const { name, study } of await Promise.all(names.map(bundledTarget))) {
  if (study.expect !== "proved") continue;
  const { verdict, obligations } = await prove(name, { cwd: newFolder(), seeds: SEEDS, explore: false });
  const costs = obligations.flatMap((o) => (o.seeds ?? []).map(({ cost }) => [cost, o.name]));
  const [cost = 0, dearest] = costs.sort(([a], [b]) => b - a)[0] ?? [];
  const unstable = obligations.filter((o) => o.unstable).map((o) => `\`${o.name}\` (${o.unstable})`);
  rows.push([`\`${name}\``, verdict, `${cost.toLocaleString("en")} (\`${dearest}\`)`, unstable.join(", ") || "none"]);
  console.error(`${name}: ${verdict}`);
  if (verdict !== "proved") process.exitCode = 1;
}
table(["Study", `Under ${SEEDS} seeds`, "Highest cost", "Unstable"], rows);
