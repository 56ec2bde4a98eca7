// The bundled studies and their faulty variants.
import { readFileSync } from "node:fs";
import { bundledStudies, bundledTarget } from "../../dist/host/study/targets.js";

export { overlayOf } from "../../dist/host/study/variants.js";

export const studies = await Promise.all(bundledStudies().map(bundledTarget));

export const isLong = Boolean(process.env.STEPLOCAL_LONG);

/** Those on a memory model take long, as does the elimination stack. They are left to `npm run test:long`. */
const isSlow = ({ name, file }) =>
  name === "elimination-stack" || readFileSync(file, "utf8").includes("steplocal/memory/");
export const tested = studies.filter((target) => isLong || !isSlow(target));

/** So are all faulty twins but the first. */
export const someOf = (variants) => (isLong ? variants : variants.slice(0, 1));
