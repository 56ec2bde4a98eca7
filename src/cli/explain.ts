import type { Command } from "commander";
import type { ExplainOptions } from "../commands/explain/obligation.js";
import { type CommonFlags, wholeNumber, withCommonFlags } from "./arguments.js";
import { finish } from "./terminal.js";

export function addExplain(program: Command): void {
  withCommonFlags(program.command("explain"))
    .description("decide one obligation, and show its sequent, its step and its counterexample")
    .argument("<study | model.ts>")
    .argument("<obligation>", "its name, such as step-W2-W4")
    .option("--seed <n>", "the solver's random seed", wholeNumber(0, 1_000_000))
    .action(async (target: string, obligation: string, flags: ExplainOptions & CommonFlags) => {
      const { explain } = await import("../commands/explain.js");
      const result = await explain(target, obligation, flags);
      await finish(result, flags.json, async (style) =>
        result.verdict === "error" ? "" : (await import("../report/explain.js")).showExplanation(result, style),
      );
    });
}
