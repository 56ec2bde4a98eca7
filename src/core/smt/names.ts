/**
 * Names for SMT-LIB text. Each is one plain symbol, and is handed out once. Whatever a model names begins with `$`,
 * as no keyword or theory symbol does, so no list of reserved words is needed.
 */

/** The words with which the names of a query's own parts begin. */
export type Part = "pre" | "pcstep" | "gstep" | "lstep" | "astep" | "given" | "goal";

export class Names {
  private readonly taken = new Set<string>();

  /** For a sort, constructor, variable or function. */
  fresh(wanted: string): string {
    return this.unique(`$${wanted.replace(/^\$/, "").replaceAll(".$", ".")}`);
  }

  /** For a part of the query, such as `gstep.x`. */
  part(word: Part, detail?: string): string {
    return this.unique(detail === undefined ? word : `${word}.${detail}`);
  }

  private unique(wanted: string): string {
    const plain = wanted.replace(/[^A-Za-z0-9_.$]/gu, (c) => (c < "\x7f" ? "_" : `u${c.codePointAt(0)!.toString(16)}`));
    let name = plain;
    for (let n = 2; this.taken.has(name); n++) name = `${plain}.${n}`;
    this.taken.add(name);
    return name;
  }
}

/** A comment that no text can break out of. */
export function comment(text: string): string {
  return `; ${text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ")}`.trimEnd();
}
