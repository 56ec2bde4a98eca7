// The long mode of the second reading: npm run second-reading -- [count] [first seed] [--build checkout] [--shrink attempts]
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { loadBuild } from "../test/second-reading/build.js";
import { Campaign } from "../test/second-reading/campaign.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    build: { type: "string", default: fileURLToPath(new URL("..", import.meta.url)) },
    shrink: { type: "string", default: "600" },
  },
});
const [count, first, attempts] = [
  positionals[0] ?? process.env.STEPLOCAL_ROUNDS ?? 1000,
  positionals[1] ?? 1,
  values.shrink,
].map(Number);
if (![count, first, attempts].every((n) => Number.isInteger(n) && n >= 0)) {
  console.error("The count, the first seed and the attempts at shrinking are whole numbers.");
  process.exit(2);
}

const campaign = new Campaign(await loadBuild(values.build));
const differing = [];
for (let seed = first; seed < first + count; seed++) {
  const result = campaign.examine(seed);
  if (result.difference) {
    differing.push(seed);
    console.log(`${campaign.describe(result, attempts)}\n`);
  }
  if ((seed - first + 1) % 500 === 0) console.error(`${seed - first + 1} models, ${differing.length} differ`);
}
const { counts, refusals, endings } = campaign;
for (const [title, table] of Object.entries({ models: counts, refusals, runs: endings }))
  console.log(
    `${title}: ${Object.entries(table)
      .map(([key, n]) => `${n} ${key}`)
      .join(", ")}`,
  );
console.log(`seeds that differ: ${differing.join(" ") || "none"}`);
process.exitCode = differing.length > 0 ? 1 : 0;
