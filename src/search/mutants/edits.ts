/** The mechanical edits of a piece of code. They need not be well-formed: the reader has the last word. */

import type { Place } from "../../core/program/diagnostic.js";
import { type Compiled, placeAt } from "../../core/source/compiler.js";
import { ts } from "../../core/source/typescript.js";
import { declarationOf, wordOf } from "./code.js";

export interface Mutation extends Place {
  /** The text at that place, and what stands for it in the mutant. */
  readonly find: string;
  readonly replace: string;
}

export interface Edit extends Mutation {
  /** The whole file, edited. */
  readonly text: () => string;
}

const OPERATORS: Readonly<Record<string, readonly string[]>> = {
  "===": ["!=="],
  "!==": ["==="],
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "+": ["-"],
  "-": ["+"],
  "*": ["+"],
  "%": ["+"],
  "+=": ["-="],
  "-=": ["+="],
};

function isOf({ checker }: Compiled, node: ts.Node, flags: ts.TypeFlags): boolean {
  return (checker.getTypeAtLocation(node).flags & flags) !== 0;
}

function enclosed(node: ts.Node): string {
  return ts.isBinaryExpression(node) || ts.isConditionalExpression(node) ? `(${node.getText()})` : node.getText();
}

function ofOperator(compiled: Compiled, node: ts.Node): string[] {
  if (ts.isPostfixUnaryExpression(node) || ts.isPrefixUnaryExpression(node)) {
    const operand = node.operand.getText();
    if (node.operator === ts.SyntaxKind.PlusPlusToken) return [`${operand}--`];
    return [node.operator === ts.SyntaxKind.MinusMinusToken ? `${operand}++` : operand];
  }
  if (!ts.isBinaryExpression(node)) return [];
  const [left, operator, right] = [node.left.getText(), node.operatorToken.getText(), node.right.getText()];
  if (operator === "&&" || operator === "||") return [left, right];
  const orders = operator === "===" && isOf(compiled, node.left, ts.TypeFlags.NumberLike) ? ["<=", ">="] : [];
  return [...(OPERATORS[operator] ?? []), ...orders].map((other) => `${left} ${other} ${right}`);
}

function ofLiteral(node: ts.Node): string[] {
  if (node.kind === ts.SyntaxKind.TrueKeyword) return ["false"];
  if (node.kind === ts.SyntaxKind.FalseKeyword) return ["true"];
  if (!ts.isNumericLiteral(node) || !/^\d+$/.test(node.text)) return [];
  return [1n, -1n].map((step) => BigInt(node.text) + step).map((n) => (n < 0n ? `(${n})` : `${n}`));
}

function ofStatement(node: ts.Node): string[] {
  if (ts.isSourceFile(node.parent)) return [];
  const jumps = ts.isBreakOrContinueStatement(node) || ts.isThrowStatement(node);
  return jumps || ts.isExpressionStatement(node) || (ts.isReturnStatement(node) && !node.expression) ? ["{}"] : [];
}

function hasCall(node: ts.Node): boolean {
  return ts.isCallExpression(node) || ts.forEachChild(node, hasCall) === true;
}

/** The test is made all the same if it may have an effect, and its result is ignored. */
function ofCondition(node: ts.Node): string[] {
  const { parent } = node;
  const isTest =
    ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)
      ? parent.expression === node
      : (ts.isForStatement(parent) || ts.isConditionalExpression(parent)) && parent.condition === node;
  if (!isTest) return [];
  return hasCall(node) ? [`${enclosed(node)} || true`, `${enclosed(node)} && false`] : ["true", "false"];
}

/** Whether it is returned, stored, passed on, or used as an index. */
function isValue(compiled: Compiled, node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (ts.isReturnStatement(parent) || ts.isArrayLiteralExpression(parent)) return ts.isExpression(node);
  if (ts.isBinaryExpression(parent)) return parent.right === node && parent.operatorToken.getText() === "=";
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent)) return parent.initializer === node;
  if (ts.isElementAccessExpression(parent)) return parent.argumentExpression === node;
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return false;
  const isPlace = ["cas", "assign"].includes(wordOf(compiled, parent) ?? "") && parent.arguments![0] === node;
  return !isPlace && parent.expression !== node;
}

/** The variable or parameter of the same type that is declared nearest before or after this one. */
function neighbour(compiled: Compiled, node: ts.Identifier): string[] {
  const { checker } = compiled;
  const own = declarationOf(compiled, node);
  if (!own || !(ts.isVariableDeclaration(own) || ts.isParameter(own))) return [];
  const others = checker
    .getSymbolsInScope(node, ts.SymbolFlags.Variable)
    .flatMap(({ valueDeclaration }) => valueDeclaration ?? [])
    .filter((it) => it !== own && ts.findAncestor(it, ts.isFunctionLike) === ts.findAncestor(own, ts.isFunctionLike))
    .filter((it) => it.getSourceFile() === own.getSourceFile())
    .filter((it) => checker.getTypeAtLocation(it) === checker.getTypeAtLocation(own))
    .sort((a, b) => Math.abs(a.pos - own.pos) - Math.abs(b.pos - own.pos));
  return others.slice(0, 1).map((it) => ts.getNameOfDeclaration(it)!.getText());
}

function ofValue(compiled: Compiled, node: ts.Node): string[] {
  if (!isValue(compiled, node) || ofLiteral(node).length > 0 || node.kind === ts.SyntaxKind.NullKeyword) return [];
  if (["local", "persistent", "volatile"].includes(wordOf(compiled, node) ?? "")) return [];
  const wanted = compiled.checker.getContextualType(node);
  const nullable = wanted?.isUnion() && wanted.types.some(({ flags }) => flags & ts.TypeFlags.Null);
  return [
    ...(isOf(compiled, node, ts.TypeFlags.NumberLike) ? [`${enclosed(node)} + 1`] : []),
    ...(isOf(compiled, node, ts.TypeFlags.BooleanLike) ? [`!${enclosed(node)}`] : []),
    ...(nullable ? ["null"] : []),
    ...(ts.isIdentifier(node) ? neighbour(compiled, node) : []),
  ];
}

export function editsOf(compiled: Compiled, node: ts.Node): Edit[] {
  const [file, start] = [node.getSourceFile(), node.getStart()];
  return [
    ...ofStatement(node),
    ...ofCondition(node),
    ...ofOperator(compiled, node),
    ...ofLiteral(node),
    ...ofValue(compiled, node),
  ].map((replace) => ({
    ...placeAt(file, start),
    find: node.getText(),
    replace,
    text: () => file.text.slice(0, start) + replace + file.text.slice(node.end),
  }));
}
