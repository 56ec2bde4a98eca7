import type { Command } from "commander";
import type { InferOptions } from "../commands/infer.js";
import { WRITERS } from "../report/writers.js";
import { type CommonFlags, withCommonFlags } from "./arguments.js";
import { finish, Progress } from "./terminal.js";

export function addInfer(program: Command): void {
  withCommonFlags(program.command("infer"))
    .description("find the assertions that a model lacks, and prove it with them")
    .argument("<study | model.ts>")
    .option("--save", "write the result beside the model, as NAME.inferred.ts, once it is proved")
    .action(async (target: string, flags: InferOptions & CommonFlags) => {
      const [{ infer }, report] = await Promise.all([import("../commands/infer.js"), import("../report/infer.js")]);
      const progress = new Progress();
      const result = await infer(
        target,
        { ...flags, onProgress: (now) => progress.update(report.showProgress(now)) },
        WRITERS,
      );
      progress.clear();
      await finish(result, flags.json, (style) =>
        result.verdict === "error" ? "" : report.showInferResult(result, style),
      );
    });
}
