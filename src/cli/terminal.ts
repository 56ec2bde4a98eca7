/** Standard output and error. Results go to the first; progress and diagnostics go to the second. */
import type { ErrorResult } from "../commands/common.js";
import { exitCode } from "../report/exit-code.js";
import { harmless, Style } from "../report/style.js";

export function styleFor(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
  return new Style(wanted && !NO_COLOR, process.cwd());
}

/** How often progress is written when it cannot be written over. */
const PLAIN_INTERVAL = 5000;

/** One line that is written over on a terminal, and a plain line now and then elsewhere. */
export class Progress {
  private readonly live = process.stderr.isTTY === true && process.env.TERM !== "dumb";
  private last: number | undefined = performance.now();
  private shown = false;

  update(text: string): void {
    const now = performance.now();
    this.last ??= now;
    if (now - this.last < (this.live ? 50 : PLAIN_INTERVAL)) return;
    this.last = now;
    this.shown = this.live;
    process.stderr.write(
      this.live ? `\r\x1b[2K${harmless(text).slice(0, (process.stderr.columns || 80) - 1)}` : `${harmless(text)}\n`,
    );
  }

  clear(): void {
    if (this.shown) process.stderr.write("\r\x1b[2K");
    this.shown = false;
    this.last = undefined;
  }
}

interface Result {
  readonly verdict: string;
  readonly error?: string;
  readonly diagnostics: ErrorResult["diagnostics"];
}

/** JSON leaves some characters as they are that a terminal takes for commands. */
export function jsonText(result: Result, indent: number): string {
  const escaped = (c: string): string => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = JSON.stringify({ obligations: [], ...result }, null, indent);
  return `${text.replace(/[\x7f-\x9f\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, escaped)}\n`;
}

/** Prints a command's result, as one JSON document or by `show`, and sets the exit code. */
export async function finish(
  result: Result,
  json: boolean | undefined,
  show: (style: Style) => string | Promise<string> = () => "",
): Promise<void> {
  process.exitCode = exitCode(result);
  if (json) {
    process.stdout.write(jsonText(result, 2));
    return;
  }
  if (result.diagnostics.length > 0) {
    const { showDiagnostic } = await import("../report/diagnostics.js");
    for (const diagnostic of result.diagnostics)
      process.stderr.write(`${showDiagnostic(diagnostic, styleFor(process.stderr))}\n`);
  }
  process.stdout.write(await show(styleFor(process.stdout)));
}
