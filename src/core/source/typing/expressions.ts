/** Expressions. */
import * as B from "../../logic/build.js";
import { convert, splitAbsent } from "../../logic/convert.js";
import { BOOL, enumOf, hasForm, INT, isMutable, NEVER, type Sort, showSort, TID } from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import { equality, IS_ABSENT, joinAll } from "../meaning/conversions.js";
import { isEmpty } from "../meaning/lists.js";
import { NULL, UNDEFINED } from "../meaning/parts.js";
import { after, apply, bind, compute, given, negation, plain, read, truth } from "../nodes.js";
import { assignmentInExpression, refuse, textOf, unsupported } from "../positions.js";
import { meaningOf, withoutParentheses, wordCalled } from "../resolve/names.js";
import { type Domain, make, type Node, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { Hint } from "../unit.js";
import { call, construct } from "./calls.js";
import { converted, firmly, isGuessedJoin, like, widen } from "./convert.js";
import { arrayLiteral, integer, objectLiteral } from "./literals.js";
import { extend, isPath, load, placeOf, presentPlace } from "./places.js";
import { hidden, type Scope } from "./scope.js";
import { sortOf } from "./types.js";

const K = ts.SyntaxKind;

/** The words whose arguments are all of their type argument. */
const OF_ONE_TYPE = new Set(["equal", "cas", "assign", "resolve", "old", "specified"]);

/** What the type argument of a word says of one of its arguments, as in `equal<Int>(a, b)`. */
function writtenFor(scope: Scope, { parent }: ts.Expression): Hint | undefined {
  const [type] = (ts.isCallExpression(parent) && parent.typeArguments) || [];
  const isAbout = type && OF_ONE_TYPE.has(wordCalled(scope.reader, scope.unit, parent) ?? "");
  return isAbout ? firmly(sortOf(scope, type)) : undefined;
}

/** What is `expected` guides literals and `arbitrary()`; the result may still be of another sort. It is `VOID` for some calls. */
export function anything(scope: Scope, syntax: ts.Expression, expected?: Hint): Node {
  const [node, hint] = [withoutParentheses(syntax), writtenFor(scope, syntax) ?? expected];
  const literal = (term: Term): Node => ({ ...given(node, term), guessed: true });
  if (node.kind === K.TrueKeyword || node.kind === K.FalseKeyword) return truth(node, node.kind === K.TrueKeyword);
  if (node.kind === K.NullKeyword) return literal(B.none(NULL));
  if (ts.isNumericLiteral(node)) return given(node, B.int(integer(node)));
  if (ts.isStringLiteralLike(node)) return literal(B.construct(enumOf([node.text]), 0));
  const meaning = meaningOf(scope.reader, scope.unit, node);
  if (meaning?.kind === "vocabulary" && meaning.name === "self") return make("self", node, TID, {});
  if (!meaning && ts.isIdentifier(node) && node.text === "undefined") return literal(B.none(UNDEFINED));
  if (meaning ? meaning.kind !== "declaration" : ts.isIdentifier(node))
    throw unsupported(node, `using \`${textOf(node)}\` as a value`);
  if (isPath(scope, node)) return load(node, placeOf(scope, node));
  if (ts.isBinaryExpression(node)) return binary(scope, node, hint);
  if (ts.isConditionalExpression(node)) {
    const test = condition(scope, node.condition);
    return either(node, test, expression(scope, node.whenTrue, hint), expression(scope, node.whenFalse, hint));
  }
  if (ts.isArrayLiteralExpression(node)) return arrayLiteral(scope, node, hint);
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(scope, node, hint);
  if (ts.isNewExpression(node)) return construct(scope, node, hint);
  if (ts.isCallExpression(node)) return call(scope, node, hint);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) throw unsupported(node, "a function as a value");
  if (ts.isPrefixUnaryExpression(node)) {
    if (node.operator === K.ExclamationToken) return compute(node, BOOL, B.not, condition(scope, node.operand));
    if (node.operator === K.MinusToken)
      return compute(node, INT, (n) => B.sub(B.ZERO, n!), into(scope, node.operand, INT));
    if (node.operator === K.PlusToken) return compute(node, INT, (n) => n!, into(scope, node.operand, INT));
  }
  throw assignmentInExpression(node);
}

export function expression(scope: Scope, syntax: ts.Expression, hint?: Hint): Node {
  const node = anything(scope, syntax, hint);
  if (node.sort !== VOID) return node;
  throw refuse("type-error", syntax, `\`${textOf(syntax)}\` gives no value`, "Call it as a statement of its own.");
}

/** The expression as a value of a sort. */
export function into(scope: Scope, syntax: ts.Expression, to: Sort | Hint): Node {
  const hint = "firm" in to ? to : firmly(to);
  return converted(expression(scope, syntax, hint), hint.sort);
}

export function condition(scope: Scope, syntax: ts.Expression): Node {
  const node = expression(scope, syntax, firmly(BOOL));
  if (node.sort === BOOL) return node;
  const hint = "Compare it explicitly, as in `x !== null` or `n !== 0`.";
  throw refuse("not-boolean", syntax, `\`${textOf(syntax)}\` is not a boolean`, hint);
}

export function either(source: ts.Node, test: Node, yes: Node, no: Node): Node {
  const sort = joinAll(source, [yes.sort, no.sort]);
  return make("if", source, sort, {
    test,
    yes: widen(yes, sort),
    no: widen(no, sort),
    guessed: isGuessedJoin([yes, no], sort),
  });
}

export function implication(source: ts.Node, test: Node, yes: Node): Node {
  return make("if", source, BOOL, { test, yes, no: truth(source, true), connective: "implies" });
}

export function areEqual(source: ts.Node, a: Node, b: Node): Node {
  return apply(source, BOOL, { value: equality(source, a.sort, b.sort), tests: true, compares: true }, [a, b]);
}

/** Both sides of a comparison; a literal on the right takes its shape from the left. */
export function sides(scope: Scope, left: ts.Expression, right: ts.Expression): [Node, Node] {
  const first = expression(scope, left);
  return [first, expression(scope, right, like(first))];
}

/** `===`, refusing literals that the other side's declared type rules out: that is a slip of the pen. */
export function comparison(source: ts.Node, a: Node, b: Node): Node {
  const [x, y] = [splitAbsent(a.sort).core, splitAbsent(b.sort).core];
  if (hasForm(x, "enum") && hasForm(y, "enum") && !x.variants.some((v) => B.variantNamed(y, v.name) >= 0))
    throw refuse(
      "type-error",
      source,
      `${showSort(x)} and ${showSort(y)} have no values in common`,
      "Check the spelling.",
    );
  return areEqual(source, a, b);
}

export function quotient(source: ts.Node, divide: typeof B.div, a: Node, b: Node): Node {
  const domain: Domain = {
    ...{ reason: "divisor", source: b.source, text: () => `the divisor ${textOf(b.source)} is not zero` },
    holds: (_, divisor) => B.not(B.eq(divisor!.term, B.ZERO)),
  };
  return apply(source, INT, { ...plain(divide), domain }, [a, b]);
}

const ON_NUMBERS = new Map<ts.SyntaxKind, readonly [Sort, (a: Term, b: Term) => Term]>([
  [K.PlusToken, [INT, B.add]],
  [K.MinusToken, [INT, B.sub]],
  [K.AsteriskToken, [INT, B.mul]],
  [K.LessThanToken, [BOOL, B.lt]],
  [K.LessThanEqualsToken, [BOOL, B.le]],
  [K.GreaterThanToken, [BOOL, (a, b) => B.lt(b, a)]],
  [K.GreaterThanEqualsToken, [BOOL, (a, b) => B.le(b, a)]],
]);

export function onNumbers(source: ts.Node, operator: ts.SyntaxKind, a: Node, b: Node): Node {
  if (operator === K.PercentToken) return quotient(source, B.rem, a, b);
  return compute(source, ...ON_NUMBERS.get(operator)!, a, b);
}

function binary(scope: Scope, node: ts.BinaryExpression, hint?: Hint): Node {
  const { left, right } = node;
  const operator = node.operatorToken.kind;
  const emptiness = sizeTest(scope, node);
  if (emptiness) return emptiness;
  switch (operator) {
    case K.AmpersandAmpersandToken:
      return make("if", node, BOOL, {
        test: condition(scope, left),
        yes: condition(scope, right),
        no: truth(node, false),
        connective: "&&",
      });
    case K.BarBarToken:
      return either(node, condition(scope, left), truth(node, true), condition(scope, right));
    case K.QuestionQuestionToken:
      return fallback(scope, node, hint);
    case K.EqualsEqualsEqualsToken:
      return identity(scope, node);
    case K.ExclamationEqualsEqualsToken:
      return negation(identity(scope, node));
  }
  if (operator !== K.PercentToken && !ON_NUMBERS.has(operator)) throw assignmentInExpression(node);
  return onNumbers(node, operator, into(scope, left, INT), into(scope, right, INT));
}

function identity(scope: Scope, node: ts.BinaryExpression): Node {
  const [a, b] = sides(scope, node.left, node.right);
  if (isMutable(a.sort) && isMutable(b.sort) && !scope.context.formula && scope.unit.role === "model") {
    const message = "this compares contents, where JavaScript would ask whether the two are one object";
    scope.reader.warn(
      "compared-by-contents",
      node,
      message,
      "The proof is about contents. Write `equal(a, b)` to say so.",
    );
  }
  return comparison(node, a, b);
}

function fallback(scope: Scope, node: ts.BinaryExpression, hint?: Hint): Node {
  // What `arbitrary()` gives on the left could be absent, whatever is expected of the whole.
  const first = expression(scope, node.left, hint && { ...hint, firm: false });
  const { core } = splitAbsent(first.sort);
  const held = hidden(scope, first);
  const strip = plain(
    (term) => (core === NEVER ? B.unspecified(core) : convert(term!, first.sort, core)!.term),
    ["whole"],
  );
  const otherwise = expression(scope, node.right, hint ?? like({ ...first, sort: core }));
  const absent = apply(node, BOOL, IS_ABSENT, [read(node.left, held)]);
  const kept = apply(node.left, core, strip, [read(node.left, held)]);
  return after([bind(node, held, first)], either(node, absent, otherwise, kept));
}

/** `s.size === 0` and its opposites: the only uses of a size that need no counting. It is one access, like a length. */
function sizeTest(scope: Scope, node: ts.BinaryExpression): Node | undefined {
  const [size, zero] = [withoutParentheses(node.left), withoutParentheses(node.right)];
  const operator = node.operatorToken.kind;
  if (!ts.isPropertyAccessExpression(size) || size.name.text !== "size" || zero.getText() !== "0") return undefined;
  if (![K.EqualsEqualsEqualsToken, K.ExclamationEqualsEqualsToken, K.GreaterThanToken].includes(operator))
    return undefined;
  if (meaningOf(scope.reader, scope.unit, size)) return undefined;
  const base = presentPlace(scope, size.expression);
  if (base.sort.kind !== "table" || base.sort.form === "total") return undefined;
  const empty = load(size, extend(base, { ...plain(isEmpty), operands: [], sort: BOOL }));
  return operator === K.EqualsEqualsEqualsToken ? empty : negation(empty);
}
