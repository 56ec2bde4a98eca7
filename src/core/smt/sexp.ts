/** S-expressions, and laying them out. */

export type Sexp = string | readonly Sexp[];

const WIDTH = 100;

function flat(sexp: Sexp, room: number): string | undefined {
  if (typeof sexp === "string") return sexp.length <= room ? sexp : undefined;
  let text = "(";
  for (const part of sexp) {
    const next = flat(part, room - text.length - 1);
    if (next === undefined) return undefined;
    text += text.length > 1 ? ` ${next}` : next;
  }
  return `${text})`;
}

export function oneLine(sexp: Sexp): string {
  return flat(sexp, Number.POSITIVE_INFINITY)!;
}

const HEAD_LENGTH: Readonly<Record<string, number>> = { "define-fun": 4, forall: 2, exists: 2, "declare-datatypes": 2 };

/** One line where that fits, and otherwise one argument a line. Indentation stops growing half-way across. */
export function layout(sexp: Sexp, indent = 0): string {
  const line = flat(sexp, WIDTH - indent);
  if (line !== undefined || typeof sexp === "string") return line ?? (sexp as string);
  const head = typeof sexp[0] === "string" && Object.hasOwn(HEAD_LENGTH, sexp[0]) ? HEAD_LENGTH[sexp[0]]! : 1;
  const inner = Math.min(indent + 2, WIDTH / 2);
  const rest = sexp.slice(head).map((part) => `\n${" ".repeat(inner)}${layout(part, inner)}`);
  return `(${sexp.slice(0, head).map(oneLine).join(" ")}${rest.join("")})`;
}
