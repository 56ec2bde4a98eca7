// What ten times the labels and ten times the variables cost, with and without a rely.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { manyLabels, manyVariables } from "./generated.js";
import { against, CLI, inSeconds, measure, newFolder, table } from "./measure.js";

async function cost(text) {
  const file = join(newFolder(), "model.ts");
  writeFileSync(file, text);
  const { seconds } = await measure([CLI, "prove", file]);
  return { seconds, megabytes: (await measure([CLI, "prove", file], { memory: true })).megabytes };
}

export async function growth() {
  const rows = [];
  for (const [what, model] of Object.entries({ labels: manyLabels, variables: manyVariables })) {
    for (const withRely of [true, false]) {
      const [small, large] = [await cost(model(20, withRely)), await cost(model(200, withRely))];
      rows.push([
        `From 20 to 200 ${what}, ${withRely ? "with" : "without"} a rely`,
        `${inSeconds(small.seconds)} to ${inSeconds(large.seconds)}`,
        against(large.seconds / small.seconds, 15, "×")[0],
        against(large.megabytes / small.megabytes, 15, "×")[0],
      ]);
    }
  }
  table(["A generated model", "Time", "Growth of the time (limit 15)", "Of the memory (limit 15)"], rows);
}
