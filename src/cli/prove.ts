import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import type { ProveOptions } from "../commands/prove/options.js";
import type { ScrutinisedResult } from "../commands/prove/result.js";
import { exitCode } from "../report/exit-code.js";
import { WRITERS } from "../report/writers.js";
import { type CommonFlags, wholeNumber, withCommonFlags } from "./arguments.js";
import { finish, jsonText, Progress, styleFor } from "./terminal.js";

type Flags = ProveOptions & CommonFlags & { readonly watch?: boolean };

function show(result: ScrutinisedResult, flags: Flags): Promise<void> {
  return finish(result, flags.json, async (style) => {
    const { showProveResult, showScrutiny } = await import("../report/prove.js");
    return showProveResult(result, style) + showScrutiny(result, flags.seeds);
  });
}

/**
 * Reading a model runs much code once, and V8's optimiser would only take a core from the solvers. It is off at the
 * start of each run, and on again for a long one and for the search that follows a failure.
 */
function optimise(on: boolean): void {
  setFlagsFromString(on ? "--opt" : "--no-opt");
}

async function keepProving(targets: readonly string[], flags: Flags, progress: Progress): Promise<void> {
  const { watch } = await import("../commands/watch.js");
  const reader = new AbortController();
  process.stdout.on("error", () => reader.abort());
  for await (const result of watch(targets, { ...flags, signal: reader.signal }, WRITERS)) {
    progress.clear();
    optimise(false);
    if (flags.json) {
      process.exitCode = exitCode(result);
      process.stdout.write(jsonText(result, 0));
      continue;
    }
    if (process.stdout.isTTY && process.env.TERM !== "dumb") process.stdout.write("\x1b[2J\x1b[H");
    await show(result, flags);
    // Only a run that got as far as choosing a solver is followed by another.
    if (result.solver)
      process.stderr.write(`${styleFor(process.stderr).paint("dim", "Watching for changes; Ctrl-C ends it.")}\n\n`);
  }
}

export function addProve(program: Command): void {
  withCommonFlags(program.command("prove"))
    .description("generate the proof obligations and decide them")
    .argument("<study | model.ts | folder...>")
    .option("--only <glob>", "decide the matching obligations only; such a run proves nothing of the whole")
    .option("--watch", "prove again whenever a file changes; with --json, one line for each run")
    .option("--no-explore", "do not look for a run that shows a failure, or that refutes a proof")
    .option("--sarif <file>", "also write the failures as SARIF, for code scanning")
    .option("--seed <n>", "the solver's random seed", wholeNumber(0, 1_000_000))
    .option("--seeds <n>", "decide each obligation under n seeds, and report the unstable ones", wholeNumber(1, 1000))
    .option("--solver <z3 | cvc5 | path>", "use a native solver in place of the bundled Z3")
    .option("--cross-check", "have a second solver confirm each proof")
    .action(async (targets: string[], given: Flags) => {
      const progress = new Progress();
      const flags: Flags = {
        ...given,
        onProgress: ({ model, done, total, obligation }) => {
          if (done === 150 || obligation.status !== "proved") optimise(true);
          progress.update(`${model}: ${done}/${total} ${obligation.name}`);
        },
      };
      optimise(false);
      if (flags.watch) return keepProving(targets, flags, progress);
      const result = await (await import("../commands/prove.js")).prove(targets, flags, WRITERS);
      progress.clear();
      await show(result, flags);
    });
}
