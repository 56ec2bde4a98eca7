/** What to say of syntax that the core's `accepted.ts` does not list. Nothing here decides whether it is refused. */
import type { Refusal } from "../../core/program/diagnostic.js";
import type { Position } from "../../core/source/accepted.js";
import {
  assignmentInExpression,
  hostCode,
  noEffect,
  refuse,
  textOf,
  unsupported,
  unsupportedType,
} from "../../core/source/positions.js";
import { ts } from "../../core/source/typescript.js";

const K = ts.SyntaxKind;

const LOOSE = ["loose comparison", "Use `===` or `!==`."] as const;

/** By the kind of the node, or of its operator. */
const KNOWN = new Map<ts.SyntaxKind, readonly [what: string, hint?: string]>([
  [K.QuestionDotToken, ["`?.`", "Compare with `null` first."]],
  [K.VariableDeclarationList, ["`var` or `using`", "Use `let` or `const`."]],
  [K.ForInStatement, ["this kind of loop", "Use `for…of`."]],
  [K.SpreadElement, ["spreading here", "Write each value out."]],
  [K.EqualsEqualsToken, LOOSE],
  [K.ExclamationEqualsToken, LOOSE],
]);
const ASSIGNING = [K.EqualsToken, K.PlusEqualsToken, K.MinusEqualsToken, K.PlusPlusToken, K.MinusMinusToken];

export function unaccepted(node: ts.Node, position: Position | undefined): Refusal {
  const { parent } = node;
  const operator = ts.isBinaryExpression(node)
    ? node.operatorToken.kind
    : ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)
      ? node.operator
      : undefined;
  if (ts.isFunctionDeclaration(node))
    return position === "module"
      ? unsupported(node, "an overload, or an uninterpreted function without a result type")
      : unsupported(node, "a function inside a function", "Declare it at module level.");
  if (position === "module" && !ts.isClassDeclaration(node)) return hostCode(node);
  if (position === "field type" || ts.isPropertySignature(parent)) {
    const hint = "Write `name: T | null` for one that may be absent.";
    return refuse("unsupported-type", node, "a record has plain, required fields only", hint);
  }
  if (position === "type" || ts.isTypeNode(parent)) return unsupportedType(position === "type" ? node : parent);
  if (ts.isAsExpression(node) || ts.isTypeAssertionExpression(node) || ts.isSatisfiesExpression(node)) {
    const hint = "Declare the variable with the type that you mean.";
    return refuse("cast", node, "a cast could hide a value that does not belong to its type", hint);
  }
  if (operator === K.SlashToken || operator === K.SlashEqualsToken)
    return refuse("real-division", node, "`/` gives fractions", "Use `div(a, b)`, which rounds down.");
  if (operator && ASSIGNING.includes(operator)) return assignmentInExpression(node);
  const known = KNOWN.get(operator ?? node.kind);
  if (known) return unsupported(node, ...known);
  const assigns = operator !== undefined && operator >= K.FirstAssignment && operator <= K.LastAssignment;
  if ((position === "effect" || position === "for") && !assigns) return noEffect(node);
  if (operator) return unsupported(node, `the operator \`${ts.tokenToString(operator)}\``);
  if (ts.isParameter(parent) || ts.isBindingElement(parent) || ts.isShorthandPropertyAssignment(parent))
    return unsupported(node, `a rest, a default or \`${textOf(node)}\` in a parameter or pattern`);
  if (position === "member" || ts.isClassDeclaration(parent))
    return unsupported(
      node,
      `\`${textOf(node).slice(0, 40)}\` in a class`,
      "A class has fields, methods and one constructor.",
    );
  return unsupported(
    node,
    `\`${(ts.isStatement(node) ? node.getFirstToken()!.getText() : textOf(node)).slice(0, 40)}\``,
  );
}
