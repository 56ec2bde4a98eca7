import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Vitest starts with the largest files. The files of the studies are small and take longest, so they go first. */
class StudiesFirst extends BaseSequencer {
  async sort(files) {
    const isLongest = ({ moduleId }) => moduleId.endsWith("/studies.test.ts");
    return (await super.sort(files)).sort((a, b) => isLongest(b) - isLongest(a));
  }
}

/** These are left to `npm run test:long`. */
const LONG = [
  "studies/durable",
  "studies/progress",
  "properties/mutations",
  "loop/limits",
  "infer/serializability",
  "memory/views-studies",
  "memory/views-outcomes",
  "memory/psc-pairs",
];

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: process.env.STEPLOCAL_LONG ? [] : LONG.map((name) => `test/${name}.test.ts`),
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    sequence: { sequencer: StudiesFirst },
  },
});
