/** Reads what a solver prints. */
import type { Sexp } from "../../core/smt/sexp.js";

/** Every expression in a text, or nothing if its parentheses do not match. */
export function parseSexps(text: string): Sexp[] | undefined {
  const stack: Sexp[][] = [[]];
  for (const [token] of text.matchAll(/;[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s();]+/g)) {
    if (token === "(") stack.push([]);
    else if (token === ")" && stack.length === 1) return undefined;
    else if (token === ")") stack.at(-2)!.push(stack.pop()!);
    else if (!token.startsWith(";")) stack.at(-1)!.push(token);
  }
  return stack.length === 1 ? stack[0] : undefined;
}
