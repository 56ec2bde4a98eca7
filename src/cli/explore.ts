import type { Command } from "commander";
import type { ExploreOptions, StudyBounds } from "../commands/explore.js";
import { WRITERS } from "../report/writers.js";
import { type CommonFlags, positive, wholeNumber, withCommonFlags } from "./arguments.js";
import { finish, Progress } from "./terminal.js";

type Sizes = Pick<StudyBounds, "size" | "sizes">;
type Flags = Omit<ExploreOptions, "size"> & CommonFlags & { size?: Sizes; internals?: boolean };

/** `3`, `Loc=2`, or several of them with commas; a repeated flag adds to the earlier ones. */
function sizes(text: string, earlier: Sizes = {}): Sizes {
  const all = { size: earlier.size, sizes: { ...earlier.sizes } };
  for (const part of text.split(",")) {
    const at = part.lastIndexOf("=");
    const count = wholeNumber(1)(part.slice(at + 1));
    if (at < 0) all.size = count;
    else all.sizes[part.slice(0, at)] = count;
  }
  return all;
}

export function addExplore(program: Command): void {
  withCommonFlags(program.command("explore"))
    .description("search finite instances for a run that breaks a claim")
    .argument("<study | model.ts>")
    .option("--effort <factor>", "with no bound given, how much work to spend on many instances (default: 1)", positive)
    .option("--threads <n>", "how many threads (default: 2)", wholeNumber(1))
    .option("--size <n | Name=n>", "values of each sort, or of one, and the longest array picked (default: 2)", sizes)
    .option(
      "--numbers <n>",
      "the largest number picked where nothing bounds it, up to 256 (default: 2)",
      wholeNumber(0),
    )
    .option("--calls <n>", "calls by all threads between crashes (default: up to 6, while quick)", wholeNumber(1))
    .option("--crashes <n>", "crashes in a run (default: 1)", wholeNumber(0))
    .option("--states <n>", "give up after this many states", wholeNumber(1))
    .option("--no-symmetry", "count every state: no renaming of threads or values, no merging of steps")
    .option("--no-annotations", "check the algorithm only, not the assertions of its proof")
    .option("--simulation", "also check the abstractions and the abstract steps")
    .option("--progress <kind>", "also check that it is wait-free, lock-free, starvation-free or deadlock-free")
    .option("--composed", "run libraries by their implementations too (default, if the model names them)")
    .option("--no-composed", "run libraries by their specifications only")
    .option("--keep-going", "after a violation, go on to count all states")
    .option("--internals", "show a memory model's own state in the run")
    .option("--itf <file>", "write the violating run in the Informal Trace Format")
    .action(async (target: string, flags: Flags) => {
      const { explore } = await import("../commands/explore.js");
      const progress = new Progress();
      const result = await explore(
        target,
        {
          ...{ ...flags, size: flags.size?.size, sizes: flags.size?.sizes },
          onProgress: ({ automaton, states, depth }) =>
            progress.update(
              `${automaton}: ${states.toLocaleString("en")} states${depth > 0 ? `, runs of ${depth} steps` : ""}`,
            ),
        },
        WRITERS,
      );
      progress.clear();
      await finish(result, flags.json, async (style) =>
        result.verdict === "error"
          ? ""
          : (await import("../report/explore.js")).showExploreResult(result, style, flags.internals),
      );
    });
}
