/** Text for a terminal. */
import { basename, isAbsolute, relative } from "node:path";
import { styleText } from "node:util";

type Format = "red" | "green" | "yellow" | "cyan" | "dim" | "bold";

/** What a model wrote, without the characters that a terminal would take for commands. */
export function harmless(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (c) => (c === "\t" ? c : "\ufffd"));
}

export class Style {
  constructor(
    readonly colour: boolean,
    private readonly cwd: string,
  ) {}

  /** Every text from a model goes through here or through `harmless`. */
  paint(format: Format, text: string): string {
    return this.colour ? styleText(format, harmless(text), { validateStream: false }) : harmless(text);
  }

  /** A path from the working directory, where that is the short way. */
  path(file: string): string {
    const near = relative(this.cwd, file);
    return harmless(near.startsWith("..") || isAbsolute(near) ? file : near);
  }
}

/** One word of a shell command. Double quotes are the only ones that both cmd.exe and PowerShell take. */
export function shellWord(text: string, platform: string = process.platform): string {
  if (platform === "win32")
    return /^[\p{L}\p{N}_./:\\-]+$/u.test(text) ? text : `"${harmless(text).replace(/\\+$/, "$&$&")}"`;
  return /^[\p{L}\p{N}_./-]+$/u.test(text) ? text : `'${harmless(text).replaceAll("'", "'\\''")}'`;
}

/** `line 7` within the model's own file, and `spec.ts:7` elsewhere. */
export function whereIn(modelFile: string, { file, line }: { readonly file: string; readonly line: number }): string {
  return file === modelFile ? `line ${line}` : `${basename(file)}:${line}`;
}

const WIDTH = 100;

/** Titles in a column, and beside each its cells, in as few lines as fit. */
export function showRows(
  rows: readonly { readonly title: string; readonly cells: readonly string[] }[],
  indent: string,
  style: Style,
): string[] {
  const width = Math.max(0, ...rows.map(({ title }) => title.length)) + 2;
  return rows.flatMap(({ title, cells }) => {
    const lines: string[] = [];
    for (const cell of cells) {
      const fits = lines.length > 0 && indent.length + width + lines.at(-1)!.length + cell.length + 3 <= WIDTH;
      lines.push(fits ? `${lines.pop()}   ${cell}` : cell);
    }
    return lines.map((line, i) => indent + style.paint("cyan", (i === 0 ? title : "").padEnd(width)) + harmless(line));
  });
}
