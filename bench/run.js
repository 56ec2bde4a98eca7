// The benchmark. It prints Markdown, and fails if a figure is past its limit.
// Usage: npm run bench [-- [--repeats N] [--studies [NAME...]] [--explore] [--no-loop]]
import { parseArgs } from "node:util";
import { growth } from "./growth.js";
import { loop } from "./loop.js";
import { floor, hardware, median } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    repeats: { type: "string", default: "5" },
    studies: { type: "boolean" },
    explore: { type: "boolean" },
    "no-loop": { type: "boolean" },
  },
});
const repeats = Number(values.repeats);
if (!(Number.isInteger(repeats) && repeats > 0)) throw new Error("--repeats must be a whole number from 1");

console.log(`Measured on ${hardware()}. The floor, cold runs and reruns are medians of ${repeats}.\n`);
const floors = [];
if (values["no-loop"]) while (floors.length < repeats) floors.push(await floor());
else floors.push(await loop(repeats));
if (!values["no-loop"]) await growth();
if (values.studies) await (await import("./studies.js")).studies(median(floors), positionals);
if (values.explore) {
  await (await import("./search.js")).effort(median(floors));
  await (await import("./race.js")).race();
  await (await import("./exploration.js")).exploration();
}
