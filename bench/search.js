// `explore` with no bounds: how long its fixed work takes, and which faulty twins of the bundled studies it finds.
// Usage: node bench/search.js [--twins]
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundledStudies, bundledTarget } from "../dist/host/study/targets.js";
import { overlayOf } from "../dist/host/study/variants.js";
import { explore } from "../dist/index.js";
import { against, CLI, floor, inSeconds, measure, median, root, table } from "./measure.js";

const studies = await Promise.all(bundledStudies().map(bundledTarget));
const inFolder = (group) =>
  readdirSync(join(root, "test/models/search", group)).map((name) => join(root, "test/models/search", group, name));

/** A model's file has no bounds, though its study has. */
export async function effort(base) {
  const right = [
    ...inFolder("correct"),
    ...studies.filter(({ study }) => study.expect === "proved").map((it) => it.file),
  ];
  const rows = [];
  for (const [title, files, exit] of [
    ["Right models", right, 0],
    ["Models with a bug", inFolder("buggy"), 1],
  ]) {
    const times = [];
    for (const file of files) times.push((await measure([CLI, "explore", file], { exits: [exit] })).seconds);
    const ratio = (seconds) => `${inSeconds(seconds)}, ${(seconds / base).toFixed(1)} ×`;
    rows.push([title, files.length, ratio(median(times)), ...against(Math.max(...times) / base, 12, "×")]);
  }
  table(["`explore` with no bounds", "Models", "Median, to the floor", "Longest", "Limit"], rows);
}

async function twins() {
  const all = studies.flatMap((target) => target.study.variants.filter(({ run }) => run).map((it) => [target, it]));
  let found = 0;
  for (const [target, variant] of all) {
    const { verdict } = await explore(target.file, { overlay: overlayOf(target, variant), annotations: false });
    if (verdict === "failed") found++;
    else console.log(`Not found: ${target.name}, if ${variant.fault}`);
  }
  console.log(`Found ${found} of ${all.length} faulty twins.`);
}

if (import.meta.filename === process.argv[1])
  await (process.argv.includes("--twins") ? twins() : effort(median([await floor(), await floor(), await floor()])));
