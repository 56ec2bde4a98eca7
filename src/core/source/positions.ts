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

export function hostCode(node: ts.Node): Refusal {
  const hint = "Declare state, constants, types and functions here, and put code in operations.";
  return refuse("host-code", node, "a model is read and never run, so this has no meaning at module level", hint);
}

export function unsupportedType(node: ts.Node): Refusal {
  const hint = 'Use boolean, Int, Nat, Sort<"Name">, string literals, or collections and records of these.';
  return refuse("unsupported-type", node, `the type \`${textOf(node)}\` has no meaning in a model`, hint);
}

export function assignmentInExpression(node: ts.Node): Refusal {
  return unsupported(node, "an assignment inside an expression", "Make it a statement of its own.");
}

export function noEffect(node: ts.Node): Refusal {
  const hint = "Assign it, or wrap it in `assert`, `requires` or `waitFor`.";
  return refuse("no-effect", node, "this expression is not used", hint);
}
