/** The process of one job. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ErrorResult } from "../commands/common.js";
import { Style } from "../report/style.js";
import { WRITERS } from "../report/writers.js";
import type { Job, Outcomes, Page } from "./job.js";

function pageOf({ out, command }: Job, text: string, summary: string = text.split("\n")[0]!): Page {
  const page = join(out, `${command}.txt`);
  mkdirSync(out, { recursive: true });
  writeFileSync(page, text);
  return { page, summary };
}

function refused(job: Job, { diagnostics }: ErrorResult): Page {
  return pageOf(job, diagnostics.map(({ message }) => `${message}\n`).join(""));
}

async function run(job: Job): Promise<Outcomes[keyof Outcomes]> {
  const { command, file, out, overlay, obligation = "" } = job;
  const [options, style] = [{ out, overlay, jobs: 1 }, new Style(false, dirname(file))];
  if (command === "prove") return (await import("../commands/prove.js")).prove(file, options, WRITERS);
  if (command === "explore") {
    const result = await (await import("../commands/explore.js")).explore(file, options, WRITERS);
    if (result.verdict === "error") return refused(job, result);
    return pageOf(job, (await import("../report/explore.js")).showExploreResult(result, style));
  }
  if (command === "infer") {
    const result = await (await import("../commands/infer.js")).infer(file, { ...options, form: "copy" }, WRITERS);
    if (result.verdict === "error") return refused(job, result);
    const text = (await import("../report/infer.js")).showInferResult(result, style);
    if (result.verdict !== "proved") return pageOf(job, text, "infer found no proof");
    return { ...pageOf(job, text, "the model needs no further assertion"), addition: result.inferred?.addition };
  }
  const result = await (await import("../commands/explain.js")).explain(file, obligation, options);
  if (result.verdict === "error") return refused(job, result);
  const page = pageOf(job, (await import("../report/explain.js")).showExplanation(result, style));
  return { ...page, page: (command === "smt" && result.obligations[0]?.smt) || page.page };
}

process.on("disconnect", () => process.exit());
process.once("message", async (job: Job) => process.send!(await run(job), () => process.disconnect()));
