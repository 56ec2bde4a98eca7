// The bundled studies and their faulty variants.
import { bundledStudies, bundledTarget } from "../../dist/host/study/targets.js";

export { overlayOf } from "../../dist/host/study/variants.js";

export const studies = await Promise.all(bundledStudies().map(bundledTarget));

/** The first of these faulty twins. `npm run twins` tests them all. */
export const someOf = (variants) => (process.env.STEPLOCAL_TWINS ? variants : variants.slice(0, 1));
