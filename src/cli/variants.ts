import type { Command } from "commander";
import type { VariantsOptions } from "../commands/variants.js";
import { WRITERS } from "../report/writers.js";
import { type CommonFlags, withCommonFlags } from "./arguments.js";
import { finish, Progress } from "./terminal.js";

export function addVariants(program: Command): void {
  withCommonFlags(program.command("variants"))
    .description("check that each faulty twin in a study.yaml fails")
    .argument("<study>")
    .action(async (target: string, flags: VariantsOptions & CommonFlags) => {
      const { variants } = await import("../commands/variants.js");
      const progress = new Progress();
      const result = await variants(
        target,
        {
          ...flags,
          onProgress: ({ fault, done, total }) => progress.update(`${done}/${total} ${fault}`),
        },
        WRITERS,
      );
      progress.clear();
      await finish(result, flags.json, async (style) =>
        result.verdict === "error" ? "" : (await import("../report/variants.js")).showVariants(result, style),
      );
    });
}
