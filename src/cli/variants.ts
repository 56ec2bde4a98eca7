import type { Command } from "commander";
import type { VariantsOptions } from "../commands/variants.js";
import { WRITERS } from "../report/writers.js";
import { type CommonFlags, withCommonFlags } from "./arguments.js";
import { finish, Progress } from "./terminal.js";

export function addVariants(program: Command): void {
  withCommonFlags(program.command("variants"))
    .description("check that each faulty twin in a study.yaml fails")
    .argument("<study>", "a study; with --generate, also a model")
    .option("--generate", "make mechanical mutants instead, and list those that the proof does not notice")
    .action(async (target: string, flags: VariantsOptions & CommonFlags & { readonly generate?: boolean }) => {
      const progress = new Progress();
      const options: VariantsOptions = {
        ...flags,
        onProgress: ({ fault, done, total }) => progress.update(`${done}/${total} ${fault}`),
      };
      const result = flags.generate
        ? await (await import("../commands/mutants.js")).mutants(target, options)
        : await (await import("../commands/variants.js")).variants(target, options, WRITERS);
      progress.clear();
      await finish(result, flags.json, async (style) => {
        if (result.verdict === "error") return "";
        return "mutants" in result
          ? (await import("../report/mutants.js")).showMutants(result, style)
          : (await import("../report/variants.js")).showVariants(result, style);
      });
    });
}
