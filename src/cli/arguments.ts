/** Flags that several commands share. */
import { type Command, InvalidArgumentError } from "commander";

export interface CommonFlags {
  readonly json?: boolean;
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}.`,
    );
  };
}

export function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

/** The flags of the command-line contract, which every command that reads a model accepts. */
export function withCommonFlags(command: Command): Command {
  return command
    .option("--json", "print one JSON document and nothing else")
    .option("--out <dir>", "where obligations/ and solver-out/ go (default: the working directory)")
    .option("--timeout <seconds>", "give up on one obligation, or one search, after this long", positive)
    .option("--jobs <n>", "the most solver processes (default: one for each core, up to 8)", wholeNumber(1, 64))
    .option("--no-cache", "solve everything again");
}
