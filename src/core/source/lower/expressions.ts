/** Expressions. Each gives a term, after whatever statements its effects, accesses and side conditions need. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { BOOL, enumOf, hasForm, INT, listOf, NEVER, recordOf, type Sort, TID, tupleOf } from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import { SELF } from "../../program/program.js";
import { refuse, type Scope, textOf, unsupported, type Value } from "../context.js";
import { meaningOf, withoutParentheses } from "../names.js";
import { NULL, UNDEFINED } from "../types.js";
import { ts } from "../typescript.js";
import { concatenate } from "./arrays.js";
import { call, construct } from "./calls.js";
import { coerce, holding, isMutable, joinAll, mismatch, widen } from "./emit.js";
import { binary, conditional, prefix } from "./operators.js";
import { computed, isMapLookup, load, property, reference } from "./places.js";

/** `expected` guides literals and `arbitrary()`; the result may still be of another sort. */
export function lower(scope: Scope, expression: ts.Expression, expected?: Sort): Value {
  const node = withoutParentheses(expression);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { term: B.TRUE, sort: BOOL };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { term: B.FALSE, sort: BOOL };
  if (node.kind === ts.SyntaxKind.NullKeyword) return { term: B.none(NULL), sort: NULL };
  if (node.kind === ts.SyntaxKind.ThisKeyword) return receiver(scope, node);
  if (ts.isNumericLiteral(node)) return { term: B.int(integer(node)), sort: INT };
  if (ts.isStringLiteralLike(node)) return { term: B.construct(enumOf([node.text]), 0), sort: enumOf([node.text]) };
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) {
    const meaning = meaningOf(scope.reader, scope.unit, node);
    if (meaning?.kind === "vocabulary" && meaning.name === "self") return { term: SELF, sort: TID };
    if (!meaning && ts.isIdentifier(node) && node.text === "undefined")
      return { term: B.none(UNDEFINED), sort: UNDEFINED };
    if (meaning ? meaning.kind !== "declaration" : ts.isIdentifier(node))
      throw unsupported(node, `using \`${textOf(node)}\` as a value`);
    return load(scope, node, reference(scope, node));
  }
  if (ts.isElementAccessExpression(node) || ts.isNonNullExpression(node) || isMapLookup(scope, node))
    return load(scope, node, reference(scope, node));
  if (ts.isBinaryExpression(node)) return binary(scope, node, expected);
  if (ts.isPrefixUnaryExpression(node)) return prefix(scope, node);
  if (ts.isConditionalExpression(node)) return conditional(scope, node, expected);
  if (ts.isArrayLiteralExpression(node)) return arrayLiteral(scope, node, expected && splitAbsent(expected).core);
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(scope, node, expected && splitAbsent(expected).core);
  if (ts.isNewExpression(node)) return construct(scope, node, expected && splitAbsent(expected).core);
  if (ts.isCallExpression(node)) {
    const value = call(scope, node, expected);
    if (value) return value;
    throw refuse(
      "type-error",
      node,
      `\`${textOf(node.expression)}\` gives no value`,
      "Call it as a statement of its own.",
    );
  }
  if (ts.isAsExpression(node) || ts.isTypeAssertionExpression(node) || ts.isSatisfiesExpression(node)) {
    throw refuse(
      "cast",
      node,
      "a cast could hide a value that does not belong to its type",
      "Declare the variable with the type that you mean.",
    );
  }
  if (ts.isPostfixUnaryExpression(node))
    throw unsupported(node, "an assignment inside an expression", "Make it a statement of its own.");
  throw unsupported(node, `\`${textOf(node).slice(0, 40)}\``);
}

/** The expression as a term of the declared sort. */
export function lowerAs(scope: Scope, node: ts.Expression, sort: Sort): Term {
  return lowerInto(scope, node, sort).term;
}

export function lowerInto(scope: Scope, node: ts.Expression, sort: Sort): Value {
  const value = lower(scope, node, sort);
  return { term: coerce(scope, node, value, sort), sort, borrowed: value.borrowed };
}

export function condition(scope: Scope, node: ts.Expression): Term {
  const value = lower(scope, node, BOOL);
  if (value.sort === BOOL) return value.term;
  throw refuse(
    "not-boolean",
    node,
    `\`${textOf(node)}\` is not a boolean`,
    "Compare it explicitly, as in `x !== null` or `n !== 0`.",
  );
}

function receiver(scope: Scope, node: ts.Node): Value {
  if (!scope.frame.receiver) throw unsupported(node, "`this` outside a class");
  const { parent } = node;
  const field =
    ts.isPropertyAccessExpression(parent) &&
    !(ts.isCallExpression(parent.parent) && parent.parent.expression === parent);
  // Filling an object in counts as no access, so it must stay private meanwhile, unless there is nothing to fill in.
  if (scope.frame.constructing && !field && scope.reader.heaps.get(scope.frame.receiver.sort)?.fields.size !== 0) {
    throw unsupported(node, "passing `this` on from a constructor", "A constructor may only read and set fields.");
  }
  return scope.frame.receiver;
}

/** Read exactly from its text: TypeScript's own value is a rounded double. */
function integer(node: ts.NumericLiteral): bigint {
  const text = node.getText().replaceAll("_", "");
  const decimal = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i.exec(text);
  if (!decimal && /^0[box]/i.test(text)) return BigInt(text);
  if (decimal) {
    const [, whole = "", fraction = "", exponent = "0"] = decimal;
    const [digits, shift] = [BigInt(`0${whole}${fraction}`), BigInt(Number(exponent) - fraction.length)];
    if (shift >= 0n) return digits * 10n ** shift;
    if (digits % 10n ** -shift === 0n) return digits / 10n ** -shift;
  }
  throw refuse("not-an-integer", node, `${text} is not an integer`, "Numbers in a model are unbounded integers.");
}

function isDestructured({ parent }: ts.Node): boolean {
  if (ts.isVariableDeclaration(parent)) return ts.isArrayBindingPattern(parent.name);
  return (
    ts.isBinaryExpression(parent) &&
    parent.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    ts.isArrayLiteralExpression(parent.left)
  );
}

function arrayLiteral(scope: Scope, node: ts.ArrayLiteralExpression, expected: Sort | undefined): Value {
  const spreads = node.elements.some(ts.isSpreadElement);
  if (!spreads && (expected ? hasForm(expected, "tuple") : isDestructured(node))) {
    const fields = expected?.kind === "data" ? expected.variants[0]!.fields : [];
    const parts = node.elements.map((item, i) => lower(scope, item, fields[i]?.sort));
    const sort = tupleOf(parts.map((part) => part.sort));
    return {
      term: B.construct(
        sort,
        0,
        parts.map((part) => part.term),
      ),
      sort,
      borrowed: holding(parts),
    };
  }
  const wanted = expected?.kind === "list" ? expected.item : undefined;
  const parts = node.elements.map((item) => {
    if (!ts.isSpreadElement(item)) return { ...lower(scope, item, wanted), spread: false };
    const { term, sort } = lower(scope, item.expression, expected);
    if (sort.kind !== "list") throw mismatch(item.expression, sort, "an array");
    return { term, sort: sort.item, spread: true, borrowed: isMutable(sort.item) ? ("parts" as const) : undefined };
  });
  const item = joinAll(node, [NEVER, ...parts.map((part) => part.sort)]);
  const term = parts.reduce(
    (items, part) =>
      part.spread
        ? concatenate(items, widen({ term: part.term, sort: listOf(part.sort) }, listOf(item)))
        : B.push(items, widen(part, item)),
    B.list(item, []),
  );
  return { term, sort: listOf(item), borrowed: holding(parts) };
}

function objectLiteral(scope: Scope, node: ts.ObjectLiteralExpression, expected: Sort | undefined): Value {
  const parts = new Map<string, Value>();
  const wanted = (name: string): Sort | undefined => {
    if (expected?.kind === "table") return expected.entry;
    const variants = expected?.kind === "data" ? expected.variants : [];
    const tag = expected?.kind === "data" && expected.tag !== undefined ? parts.get(expected.tag)?.sort : undefined;
    const known = variants.filter((v) => tag === enumOf([v.name]));
    return (known.length > 0 ? known : variants).flatMap((v) => v.fields).find((f) => f.name === name)?.sort;
  };
  for (const member of node.properties) {
    if (ts.isSpreadAssignment(member)) {
      const source = lower(scope, member.expression);
      if (!hasForm(source.sort, "record")) throw mismatch(member.expression, source.sort, "a record");
      for (const { name } of source.sort.variants[0]!.fields)
        parts.set(name, property(scope, member, computed(source), name));
    } else if (ts.isShorthandPropertyAssignment(member)) parts.set(member.name.text, lower(scope, member.name));
    else if (ts.isPropertyAssignment(member) && (ts.isIdentifier(member.name) || ts.isStringLiteral(member.name))) {
      parts.set(member.name.text, lower(scope, member.initializer, wanted(member.name.text)));
    } else throw unsupported(member, "this kind of member", "Write `name: value`.");
  }
  const borrowed = holding([...parts.values()]);
  if (expected?.kind === "table" && expected.form === "total" && hasForm(expected.index, "enum")) {
    const names = expected.index.variants.map((v) => v.name);
    if (names.length !== parts.size || !names.every((name) => parts.has(name)))
      throw unsupported(node, "a Record literal without all its keys");
    const entries = names.map((name) => coerce(scope, node, parts.get(name)!, expected.entry));
    const term = names.reduce(
      (table, name, i) => B.store(table, B.member(expected.index, name), entries[i]!),
      B.constantTable(expected, entries[0]!),
    );
    return { term, sort: expected, borrowed };
  }
  const sort = recordOf([...parts].map(([name, part]) => ({ name, sort: part.sort })));
  return {
    term: B.construct(
      sort,
      0,
      sort.variants[0]!.fields.map((f) => parts.get(f.name)!.term),
    ),
    sort,
    borrowed,
  };
}
