/** Where a piece of syntax stands, and what is said about it. */
import type { Term } from "../logic/term.js";
import { type Place, type Refusal, refusal } from "../program/diagnostic.js";
import type { Claim } from "../program/program.js";
import { placeAt } from "./compiler.js";
import type { ts } from "./typescript.js";

export function placeOf(node: ts.Node): Place {
  return placeAt(node.getSourceFile(), node.getStart());
}

/** A node's text on one line. */
export function textOf(node: ts.Node): string {
  return node
    .getText()
    .replace(/\s*\/\/[^"\n\r]*$/gm, "")
    .replace(/\s+/g, " ");
}

export function claimAt(node: ts.Node, term: Term, text: string = textOf(node)): Claim {
  return { term, text, place: placeOf(node) };
}

export function refuse(code: string, node: ts.Node, message: string, hint: string): Refusal {
  return refusal(code, placeOf(node), message, hint);
}

export function unsupported(
  node: ts.Node,
  what: string,
  hint = "docs/language.md lists what a model can say.",
): Refusal {
  return refuse("unsupported", node, `${what} is not part of the modelling language`, hint);
}
