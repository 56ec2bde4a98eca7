/** The command line. Each command loads what it needs when it runs, so that start-up stays short. */
import { Command, CommanderError } from "commander";
import { errorResult, packageVersion, usageError } from "../commands/common.js";
import { addExplain } from "./explain.js";
import { addExplore } from "./explore.js";
import { addInfer } from "./infer.js";
import { addList } from "./list.js";
import { addLsp } from "./lsp.js";
import { addNew } from "./new.js";
import { addProve } from "./prove.js";
import { finish } from "./terminal.js";
import { addTranslate } from "./translate.js";
import { addVariants } from "./variants.js";

const EXIT_CODES = `
Exit codes:
  0  proved, or no violation found
  1  an obligation is refuted, the model is vacuous, or a run violates a claim
  2  bad usage, or the model is refused
  3  nothing refuted, something undecided or left out
  4  steplocal or the solver broke`;

export async function main(): Promise<void> {
  const program = new Command("steplocal")
    .description("Verify concurrent and crash-safe algorithms with thread-local, step-local proof obligations.")
    .version(packageVersion())
    .addHelpText("after", EXIT_CODES)
    .configureOutput({ outputError: () => undefined })
    .exitOverride();

  addProve(program);
  addTranslate(program);
  addExplain(program);
  addExplore(program);
  addInfer(program);
  addVariants(program);
  addList(program);
  addNew(program);
  addLsp(program);

  // A reader that has seen enough closes the pipe; the exit code still gives the verdict.
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "EPIPE" || code === "ECONNRESET" || code === "ERR_STREAM_DESTROYED") return;
    process.stderr.write(`error[unwritable-output]: cannot write to standard output (${code})\n`);
    process.exitCode = 2;
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) {
      const message =
        (error as CommanderError).code === "commander.help"
          ? "no command given"
          : (error as Error).message.replace(/^error: /, "").replaceAll("\n", " ");
      const usage = error instanceof CommanderError ? usageError(message, "See `steplocal --help`.") : error;
      await finish(errorResult(usage), process.argv.includes("--json"));
    }
  }
}
