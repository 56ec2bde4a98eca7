/** Operators. Side conditions and accesses follow short-circuit evaluation. */
import * as B from "../../logic/build.js";
import { convert, isAbsent, splitAbsent } from "../../logic/convert.js";
import { BOOL, hasForm, INT, NEVER, type Sort, showSort } from "../../logic/sort.js";
import { boundVariable, type Term } from "../../logic/term.js";
import type { Typed } from "../../program/program.js";
import { placeOf, refuse, type Scope, textOf, unsupported, type Value } from "../context.js";
import { withoutParentheses } from "../names.js";
import { ts } from "../typescript.js";
import { assignTo, checkAt, demand, joinAll, mostBorrowed, temporary, widen } from "./emit.js";
import { condition, lower, lowerAs } from "./expressions.js";
import { into, load, presentReference } from "./places.js";

const K = ts.SyntaxKind;

export function truth(term: Term): Value {
  return { term, sort: BOOL };
}

/** `test ? yes : no`, where only the chosen side is evaluated. */
export function branches(
  scope: Scope,
  node: ts.Node,
  test: Term,
  yes: (scope: Scope) => Value,
  no: (scope: Scope) => Value,
): Value {
  const scopes: [Scope, Scope] = [
    { ...scope, out: [] },
    { ...scope, out: [] },
  ];
  const values = [yes(scopes[0]), no(scopes[1])] as const;
  const sort = joinAll(
    node,
    values.map((value) => value.sort),
  );
  const borrowed = mostBorrowed(values.map((value) => value.borrowed));
  const terms = values.map((value) => widen(value, sort)) as [Term, Term];
  if (scopes.every((side) => side.out.length === 0)) return { term: B.ite(test, ...terms), sort, borrowed };
  const result = temporary(scope, node, terms[0].sort);
  for (const [i, side] of scopes.entries()) assignTo(side, node, result, terms[i]!);
  scope.out.push({ kind: "if", test, yes: scopes[0].out, no: scopes[1].out, place: placeOf(node) });
  return { term: result, sort, borrowed };
}

export function conditional(scope: Scope, node: ts.ConditionalExpression, expected?: Sort): Value {
  const side =
    (branch: ts.Expression) =>
    (inner: Scope): Value =>
      lower(inner, branch, expected);
  return branches(scope, node, condition(scope, node.condition), side(node.whenTrue), side(node.whenFalse));
}

export function implication(scope: Scope, premise: ts.Expression, conclusion: ts.Expression): Value {
  const test = condition(scope, premise);
  const inner: Scope = { ...scope, out: [] };
  const holds = condition(inner, conclusion);
  if (inner.out.length === 0) return truth(B.implies(test, holds));
  const evaluated = (side: Scope): Value => {
    side.out.push(...inner.out);
    return truth(holds);
  };
  return branches(scope, conclusion, test, evaluated, () => truth(B.TRUE));
}

export function prefix(scope: Scope, node: ts.PrefixUnaryExpression): Value {
  if (node.operator === K.ExclamationToken) return truth(B.not(condition(scope, node.operand)));
  if (node.operator === K.MinusToken) return { term: B.sub(B.ZERO, lowerAs(scope, node.operand, INT)), sort: INT };
  if (node.operator === K.PlusToken) return { term: lowerAs(scope, node.operand, INT), sort: INT };
  if (node.operator === K.TildeToken)
    throw unsupported(node, "the operator `~`", "Numbers are unbounded and have no bits.");
  throw unsupported(node, "an assignment inside an expression", "Make it a statement of its own.");
}

export function equality(node: ts.Node, a: Typed, b: Typed): Term {
  const sort = joinAll(node, [a.sort, b.sort]);
  return B.eq(widen(a, sort), widen(b, sort));
}

/** `equality`, refusing literals that the other side's declared type rules out: that is a slip of the pen. */
export function comparison(node: ts.Node, a: Typed, b: Typed): Term {
  const [x, y] = [splitAbsent(a.sort).core, splitAbsent(b.sort).core];
  if (hasForm(x, "enum") && hasForm(y, "enum") && !x.variants.some((v) => B.variantNamed(y, v.name) >= 0)) {
    throw refuse(
      "type-error",
      node,
      `${showSort(x)} and ${showSort(y)} have no values in common`,
      "Check the spelling.",
    );
  }
  return equality(node, a, b);
}

/** Both operands; a literal on the right takes its sort from the left. */
export function operands(scope: Scope, left: ts.Expression, right: ts.Expression): [Value, Value] {
  const first = lower(scope, left);
  return [first, lower(scope, right, first.sort)];
}

export function arithmetic(
  scope: Scope,
  node: ts.Node,
  operator: ts.SyntaxKind,
  a: Term,
  b: Term,
  divisor: ts.Node,
): Term {
  if (operator === K.PlusToken) return B.add(a, b);
  if (operator === K.MinusToken) return B.sub(a, b);
  if (operator === K.AsteriskToken) return B.mul(a, b);
  if (operator === K.SlashToken)
    throw refuse("real-division", node, "`/` gives fractions", "Use `div(a, b)`, which rounds down.");
  if (operator !== K.PercentToken)
    throw unsupported(node, "this operator", "Numbers have `+`, `-`, `*`, `%` and `div`.");
  nonZero(scope, divisor, b);
  return B.rem(a, b);
}

export function nonZero(scope: Scope, node: ts.Node, divisor: Term): void {
  demand(scope, checkAt(node, "divisor", B.not(B.eq(divisor, B.ZERO)), `the divisor ${textOf(node)} is not zero`));
}

export function binary(scope: Scope, node: ts.BinaryExpression, expected?: Sort): Value {
  const { left, right } = node;
  const operator = node.operatorToken.kind;
  const second = (inner: Scope): Value => truth(condition(inner, right));
  const emptiness = sizeTest(scope, node);
  if (emptiness) return truth(emptiness);
  switch (operator) {
    case K.AmpersandAmpersandToken:
      return branches(scope, node, condition(scope, left), second, () => truth(B.FALSE));
    case K.BarBarToken:
      return branches(scope, node, condition(scope, left), () => truth(B.TRUE), second);
    case K.QuestionQuestionToken:
      return fallback(scope, node, expected);
    case K.EqualsEqualsEqualsToken:
      return truth(comparison(node, ...operands(scope, left, right)));
    case K.ExclamationEqualsEqualsToken:
      return truth(B.not(comparison(node, ...operands(scope, left, right))));
    case K.EqualsEqualsToken:
    case K.ExclamationEqualsToken:
      throw unsupported(node.operatorToken, "loose comparison", "Use `===` or `!==`.");
  }
  if (operator >= K.FirstAssignment && operator <= K.LastAssignment) {
    throw unsupported(node, "an assignment inside an expression", "Make it a statement of its own.");
  }
  if (operator === K.CommaToken || operator === K.InKeyword || operator === K.InstanceOfKeyword) {
    throw unsupported(node.operatorToken, `the operator \`${node.operatorToken.getText()}\``);
  }
  const [a, b] = [lowerAs(scope, left, INT), lowerAs(scope, right, INT)];
  if (operator === K.LessThanToken) return truth(B.lt(a, b));
  if (operator === K.LessThanEqualsToken) return truth(B.le(a, b));
  if (operator === K.GreaterThanToken) return truth(B.lt(b, a));
  if (operator === K.GreaterThanEqualsToken) return truth(B.le(b, a));
  return { term: arithmetic(scope, node, operator, a, b, right), sort: INT };
}

function fallback(scope: Scope, node: ts.BinaryExpression, expected?: Sort): Value {
  const first = lower(scope, node.left, expected);
  const { core } = splitAbsent(first.sort);
  const absent = B.or(isAbsent(first.term, "null"), isAbsent(first.term, "undefined"));
  const term = core === NEVER ? B.unspecified(core) : convert(first.term, first.sort, core)!.term;
  return branches(
    scope,
    node,
    absent,
    (inner) => lower(inner, node.right, expected ?? core),
    () => ({ ...first, term, sort: core }),
  );
}

export function isEmpty(table: Term): Term {
  if (table.sort.kind !== "table") return B.eq(B.length(table), B.ZERO);
  const key = boundVariable("k", table.sort.index, [table]);
  return B.forall([key], B.not(B.has(table, key)));
}

/** `s.size === 0` and its opposites: the only uses of a size that need no counting. It is one access, like a length. */
function sizeTest(scope: Scope, node: ts.BinaryExpression): Term | undefined {
  const [size, zero] = [withoutParentheses(node.left), withoutParentheses(node.right)];
  const operator = node.operatorToken.kind;
  if (!ts.isPropertyAccessExpression(size) || size.name.text !== "size" || zero.getText() !== "0") return undefined;
  if (
    operator !== K.EqualsEqualsEqualsToken &&
    operator !== K.ExclamationEqualsEqualsToken &&
    operator !== K.GreaterThanToken
  )
    return undefined;
  const declaration = scope.reader.compiled.checker.getSymbolAtLocation(size)?.valueDeclaration;
  if (!declaration?.getSourceFile().isDeclarationFile) return undefined;
  const base = presentReference(scope, size.expression);
  const empty = load(scope, size, into(base, isEmpty(base.term), BOOL)).term;
  return operator === K.EqualsEqualsEqualsToken ? empty : B.not(empty);
}
