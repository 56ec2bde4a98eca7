/** The file formats, to hand to the commands. Each is loaded when it is first wanted. */
import type { RunWriters } from "../commands/explore.js";
import type { ProofWriters } from "../commands/prove/writers.js";

export const WRITERS: ProofWriters & RunWriters = {
  sarif: async (result, cwd) => (await import("./sarif.js")).toSarif(result, cwd),
  itf: async (run, source) => `${JSON.stringify((await import("./itf.js")).itfOf(run, source), null, 2)}\n`,
  html: async (report) => {
    const [{ reportData }, { reportPage }] = await Promise.all([import("./html/data.js"), import("./html/page.js")]);
    return reportPage(reportData(report));
  },
};
