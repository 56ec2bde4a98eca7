// The bundled studies and their faulty variants.
import { bundledStudies, bundledTarget } from "../../dist/host/study/targets.js";

export { overlayOf } from "../../dist/host/study/variants.js";

export const studies = await Promise.all(bundledStudies().map(bundledTarget));
