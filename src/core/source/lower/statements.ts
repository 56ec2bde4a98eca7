/** Statements. */
import * as B from "../../logic/build.js";
import { INT } from "../../logic/sort.js";
import type { Statement } from "../../program/program.js";
import { type JumpTarget, placeOf, refuse, type Scope, unsupported } from "../context.js";
import { withoutParentheses, wordCalled } from "../names.js";
import { ts } from "../typescript.js";
import { call } from "./calls.js";
import { coerce, collect, hold, nextId } from "./emit.js";
import { condition, lower, lowerAs, lowerInto } from "./expressions.js";
import { loop } from "./loops.js";
import { arithmetic, comparison } from "./operators.js";
import { assignPattern, declareVariables } from "./patterns.js";
import { load, reference, store } from "./places.js";

const K = ts.SyntaxKind;

export const ATOMIC = "atomic";

/** The words that may stand directly in the body of an operation or procedure, as well as at module level. */
export const ANNOTATIONS: ReadonlySet<string> = new Set(["invariant", "abstraction", "rely"]);

const COMPOUND = new Map<ts.SyntaxKind, ts.SyntaxKind>([
  [K.PlusEqualsToken, K.PlusToken],
  [K.MinusEqualsToken, K.MinusToken],
  [K.AsteriskEqualsToken, K.AsteriskToken],
  [K.SlashEqualsToken, K.SlashToken],
  [K.PercentEqualsToken, K.PercentToken],
]);

export function statements(scope: Scope, nodes: readonly ts.Statement[]): void {
  for (const node of nodes) {
    // What a refused statement leaves behind is incomplete, and would mislead the checks that follow.
    const made = scope.reader.attempt(node, () => collect(scope, (inner) => statement(inner, node)));
    for (const part of made ?? []) scope.out.push(part);
  }
}

export function nested(scope: Scope, node: ts.Statement | undefined): Statement[] {
  return collect(scope, (inner) => statements(inner, node ? [node] : []));
}

/** A block that `break` can leave. */
export function breakable(
  scope: Scope,
  node: ts.Node,
  target: Omit<JumpTarget, "breakTo">,
  fill: (inner: Scope, id: number) => void,
): void {
  const id = nextId(scope, node);
  const body = collect({ ...scope, jumps: [...scope.jumps, { ...target, breakTo: id }] }, (inner) => fill(inner, id));
  scope.out.push({ kind: "block", id, body });
}

export function label(scope: Scope, node: ts.LabeledStatement): void {
  const { labelled } = scope.frame;
  if (!labelled || scope.mode === "formula") {
    const hint = "Labels belong in exported functions and the procedures that they call, outside `atomic:`.";
    throw refuse("misplaced-label", node.label, `the label \`${node.label.text}\` cannot start a step here`, hint);
  }
  scope.out.push({ kind: "label", name: labelled.prefix + node.label.text, place: placeOf(node) });
}

function statement(scope: Scope, node: ts.Statement): void {
  if (ts.isBlock(node)) statements(scope, node.statements);
  else if (ts.isVariableStatement(node) && !node.modifiers) declareVariables(scope, node.declarationList);
  else if (ts.isExpressionStatement(node)) {
    const directly = node.parent.parent === scope.frame.labelled?.owner;
    if (!directly || !ANNOTATIONS.has(wordCalled(scope.reader, scope.unit, node.expression) ?? ""))
      effect(scope, node.expression);
  } else if (ts.isIfStatement(node)) {
    const test = condition(scope, node.expression);
    if (wordCalled(scope.reader, scope.unit, node.expression) === "starting") {
      scope.out.push(...nested(scope, test === B.TRUE ? node.thenStatement : node.elseStatement));
      return;
    }
    scope.out.push({
      kind: "if",
      test,
      yes: nested(scope, node.thenStatement),
      no: nested(scope, node.elseStatement),
      place: placeOf(node.expression),
    });
  } else if (ts.isLabeledStatement(node)) labelled(scope, node);
  else if (ts.isIterationStatement(node, false)) loop(scope, node, []);
  else if (ts.isSwitchStatement(node)) switchStatement(scope, node);
  else if (ts.isBreakOrContinueStatement(node)) jump(scope, node);
  else if (ts.isReturnStatement(node) && scope.frame.onReturn) scope.frame.onReturn(scope, node);
  else if (ts.isThrowStatement(node)) throwStatement(scope, node);
  else if (ts.isFunctionDeclaration(node))
    throw unsupported(node, "a function inside a function", "Declare it at module level.");
  else if (!ts.isEmptyStatement(node) && !ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node)) {
    throw unsupported(node, `\`${node.getFirstToken()?.getText()}\``);
  }
}

function labelled(scope: Scope, node: ts.LabeledStatement): void {
  const labels: ts.LabeledStatement[] = [];
  let inner: ts.Statement = node;
  for (; ts.isLabeledStatement(inner) && inner.label.text !== ATOMIC; inner = inner.statement) labels.push(inner);
  const body = inner;
  if (ts.isIterationStatement(body, false)) {
    loop(scope, body, labels);
    return;
  }
  for (const each of labels) label(scope, each);
  const atomic = ts.isLabeledStatement(body);
  const names = [...labels.map((each) => each.label.text), ...(atomic ? [ATOMIC] : [])];
  breakable(scope, node, { names, nearest: false }, (block) => {
    if (atomic) block.out.push({ kind: "atomic", body: nested(block, body.statement), place: placeOf(body) });
    else statement(block, body);
  });
}

function jump(scope: Scope, node: ts.BreakOrContinueStatement): void {
  const name = node.label?.text;
  const to = (target: JumpTarget): number | undefined =>
    ts.isBreakStatement(node) ? target.breakTo : target.continueTo;
  const target = scope.jumps.findLast(
    (t) => to(t) !== undefined && (name === undefined ? t.nearest : t.names.includes(name)),
  );
  if (!target) throw unsupported(node, "this jump");
  scope.out.push({ kind: "break", id: to(target)!, place: placeOf(node) });
}

function throwStatement(scope: Scope, node: ts.ThrowStatement): void {
  const thrown = withoutParentheses(node.expression);
  if (!ts.isStringLiteralLike(thrown) || !/^\p{ID_Start}\p{ID_Continue}*$/u.test(thrown.text)) {
    throw unsupported(
      node,
      "throwing anything but a name",
      'Write `throw "abort"`, which ends the operation with `retAbort`.',
    );
  }
  if (!scope.onThrow || scope.mode === "formula") throw unsupported(node, "`throw` outside an operation");
  scope.onThrow(scope, thrown.text, node);
}

/** Each clause follows a block that the test for it leaves, so clauses fall through as in JavaScript. */
function switchStatement(scope: Scope, node: ts.SwitchStatement): void {
  const subject = lower(scope, node.expression);
  const value = { ...subject, term: hold(scope, node.expression, subject.term) };
  const { clauses } = node.caseBlock;
  breakable(scope, node, { names: [], nearest: true }, (outer, end) => {
    const ids = clauses.map((clause) => nextId(scope, clause));
    let body = collect(outer, (tests) => {
      for (const [i, clause] of clauses.entries()) {
        if (ts.isDefaultClause(clause)) continue;
        const test = comparison(clause.expression, value, lower(tests, clause.expression, value.sort));
        tests.out.push({
          kind: "if",
          test,
          yes: [{ kind: "break", id: ids[i]!, place: placeOf(clause) }],
          no: [],
          place: placeOf(node.expression),
        });
      }
      tests.out.push({ kind: "break", id: ids[clauses.findIndex(ts.isDefaultClause)] ?? end, place: placeOf(node) });
    });
    for (const [i, clause] of clauses.entries()) {
      body = [{ kind: "block", id: ids[i]!, body }, ...collect(outer, (inner) => statements(inner, clause.statements))];
    }
    outer.out.push(...body);
  });
}

export function assignment(scope: Scope, target: ts.Expression, source: ts.Expression): void {
  if (ts.isArrayLiteralExpression(target) || ts.isObjectLiteralExpression(target)) {
    const value = lower(scope, source);
    assignPattern(scope, target, { ...value, term: hold(scope, source, value.term) });
    return;
  }
  // `x! = e` and `x = e` assign the same place.
  const bare = withoutParentheses(target);
  const place = reference(scope, ts.isNonNullExpression(bare) ? bare.expression : bare);
  store(scope, target, place, lowerInto(scope, source, place.sort));
}

/** An expression that stands for its effect. */
export function effect(scope: Scope, expression: ts.Expression): void {
  const node = withoutParentheses(expression);
  const operator = ts.isBinaryExpression(node)
    ? node.operatorToken.kind
    : ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)
      ? node.operator
      : undefined;
  if (ts.isCallExpression(node)) call(scope, node);
  else if (ts.isNewExpression(node)) lower(scope, node);
  else if (ts.isBinaryExpression(node) && operator === K.EqualsToken) assignment(scope, node.left, node.right);
  else if (ts.isBinaryExpression(node) && operator === K.CommaToken)
    for (const side of [node.left, node.right]) effect(scope, side);
  else if (ts.isBinaryExpression(node) && COMPOUND.has(operator!))
    adjust(scope, node, node.left, COMPOUND.get(operator!)!, node.right);
  else if (operator === K.PlusPlusToken || operator === K.MinusMinusToken) {
    adjust(
      scope,
      node,
      (node as ts.PostfixUnaryExpression).operand,
      operator === K.PlusPlusToken ? K.PlusToken : K.MinusToken,
    );
  } else {
    lower(scope, node);
    throw refuse(
      "no-effect",
      node,
      "this expression is not used",
      "Assign it, or wrap it in `assert`, `requires` or `waitFor`.",
    );
  }
}

/** `target += amount` and the like: a read and then a write. */
function adjust(
  scope: Scope,
  node: ts.Node,
  target: ts.Expression,
  operator: ts.SyntaxKind,
  amount?: ts.Expression,
): void {
  const place = reference(scope, target);
  const before = coerce(scope, target, load(scope, target, place), INT);
  const term = arithmetic(scope, node, operator, before, amount ? lowerAs(scope, amount, INT) : B.ONE, amount ?? node);
  store(scope, target, place, { term: coerce(scope, node, { term, sort: INT }, place.sort), sort: place.sort });
}
