/** Statements. */
import * as B from "../../logic/build.js";
import { INT } from "../../logic/sort.js";
import { after, bind, given, read, statements, when } from "../nodes.js";
import { noEffect, refuse, unsupported } from "../positions.js";
import { ATOMIC, hasLabelsIn, isStepLabel } from "../resolve/labels.js";
import { withoutParentheses, wordCalled } from "../resolve/names.js";
import { make, type Node, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import { converted, like } from "./convert.js";
import { anything, comparison, condition, expression, into, onNumbers } from "./expressions.js";
import { ANY_TUPLE } from "./literals.js";
import { loop } from "./loops.js";
import { hintOf, load, type Place, placeOf } from "./places.js";
import { hidden, type JumpTarget, type Scope } from "./scope.js";
import { assign, assignTo, declareVariables, isPattern, targetOf } from "./variables.js";

const K = ts.SyntaxKind;

/** The words that may stand directly in the body of an operation or procedure, as well as at module level. */
export const ANNOTATIONS: ReadonlySet<string> = new Set(
  "invariant abstraction rely progress mayWait rank helpful".split(" "),
);

const ADJUSTING = new Map<ts.SyntaxKind, ts.SyntaxKind>([
  [K.PlusEqualsToken, K.PlusToken],
  [K.PlusPlusToken, K.PlusToken],
  [K.MinusEqualsToken, K.MinusToken],
  [K.MinusMinusToken, K.MinusToken],
  [K.AsteriskEqualsToken, K.AsteriskToken],
  [K.PercentEqualsToken, K.PercentToken],
]);

/** A statement that is refused is left out, so that those after it are read and checked too. */
export function block(scope: Scope, source: ts.Node, nodes: readonly (ts.Statement | undefined)[]): Node {
  return statements(
    source,
    nodes.flatMap((node) => (node && scope.reader.attempt(node, () => statement(scope, node))) ?? []),
  );
}

/** A block that `break` can leave. */
export function breakable(
  scope: Scope,
  source: ts.Node,
  target: Omit<JumpTarget, "breakTo">,
  fill: (inner: Scope, id: number) => Node,
): Node {
  const id = scope.reader.blockId();
  return make("block", source, VOID, {
    id,
    body: fill({ ...scope, jumps: [...scope.jumps, { ...target, breakTo: id }] }, id),
  });
}

export function label({ frame }: Scope, node: ts.LabeledStatement): Node {
  const hint = "Labels belong in exported functions and the procedures that they call, outside `atomic:`.";
  if (!frame.labelled)
    throw refuse("misplaced-label", node.label, `the label \`${node.label.text}\` cannot start a step here`, hint);
  return make("label", node, VOID, { name: frame.labelled.prefix + node.label.text });
}

function statement(scope: Scope, node: ts.Statement): Node {
  const { reader, unit, frame } = scope;
  if (ts.isBlock(node)) return block(scope, node, node.statements);
  if (ts.isVariableStatement(node)) return declareVariables(scope, node.declarationList);
  if (ts.isExpressionStatement(node)) {
    // The annotations of an operation or procedure are read once all its variables are known.
    const annotation =
      node.parent.parent === frame.labelled?.owner && ANNOTATIONS.has(wordCalled(reader, unit, node.expression) ?? "");
    return annotation ? statements(node) : effect(scope, node.expression);
  }
  if (ts.isIfStatement(node)) {
    const test = condition(scope, node.expression);
    if (wordCalled(reader, unit, withoutParentheses(node.expression)) !== "starting")
      return when(test, block(scope, node, [node.thenStatement]), block(scope, node, [node.elseStatement]));
    if (frame.labelled && hasLabelsIn(reader, unit, frame.labelled.owner, node.thenStatement))
      throw refuse(
        "misplaced-label",
        node,
        "`if (starting())` holds a label",
        "A step never takes that branch; move the label out.",
      );
    return block(scope, node, [scope.context.starting ? node.thenStatement : node.elseStatement]);
  }
  if (ts.isLabeledStatement(node)) return labelled(scope, node);
  if (ts.isIterationStatement(node, false)) return loop(scope, node, []);
  if (ts.isSwitchStatement(node)) return switchStatement(scope, node);
  if (ts.isBreakOrContinueStatement(node)) return jump(scope, node);
  if (ts.isReturnStatement(node)) return scope.onReturn!(scope, node);
  if (ts.isThrowStatement(node)) return throwStatement(scope, node);
  if (ts.isEmptyStatement(node) || ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node))
    return statements(node);
  throw unsupported(node, "this statement");
}

function labelled(scope: Scope, node: ts.LabeledStatement): Node {
  const labels: ts.LabeledStatement[] = [];
  let inner: ts.Statement = node;
  for (; isStepLabel(inner); inner = inner.statement) labels.push(inner);
  const body = inner as ts.Statement;
  if (ts.isIterationStatement(body, false)) return loop(scope, body, labels);
  const marks = labels.map((each) => label(scope, each));
  const names = [...labels.map((each) => each.label.text), ...(ts.isLabeledStatement(body) ? [ATOMIC] : [])];
  const rest = breakable(scope, node, { names, nearest: false }, (inside) =>
    ts.isLabeledStatement(body)
      ? make("atomic", body, VOID, { body: block(inside, body, [body.statement]) })
      : block(inside, body, [body]),
  );
  return statements(node, [...marks, rest]);
}

function jump(scope: Scope, node: ts.BreakOrContinueStatement): Node {
  const name = node.label?.text;
  const to = (target: JumpTarget): number | undefined =>
    ts.isBreakStatement(node) ? target.breakTo : target.continueTo;
  const target = scope.jumps.findLast(
    (t) => to(t) !== undefined && (name === undefined ? t.nearest : t.names.includes(name)),
  );
  if (!target) throw unsupported(node, "this jump");
  return make("break", node, VOID, { id: to(target)! });
}

function throwStatement({ context }: Scope, node: ts.ThrowStatement): Node {
  const thrown = withoutParentheses(node.expression);
  if (!ts.isStringLiteralLike(thrown) || !/^\p{ID_Start}\p{ID_Continue}*$/u.test(thrown.text))
    throw unsupported(
      node,
      "throwing anything but a name",
      'Write `throw "abort"`, which ends the operation with `retAbort`.',
    );
  if (!context.onThrow || context.formula) throw unsupported(node, "`throw` outside an operation");
  return context.onThrow(thrown.text, node);
}

/** Each clause follows a block that the test for it leaves, so clauses fall through as in JavaScript. */
function switchStatement(scope: Scope, node: ts.SwitchStatement): Node {
  const subject = expression(scope, node.expression);
  const held = hidden(scope, subject);
  const { clauses } = node.caseBlock;
  const ids = clauses.map(() => scope.reader.blockId());
  return breakable(scope, node, { names: [], nearest: true }, (inner, end) => {
    const tests = clauses.flatMap((clause, i) => {
      if (ts.isDefaultClause(clause)) return [];
      const test = comparison(
        clause.expression,
        read(node.expression, held),
        expression(scope, clause.expression, like(subject)),
      );
      return [when({ ...test, source: node.expression }, make("break", clause, VOID, { id: ids[i]! }))];
    });
    const otherwise = make("break", node, VOID, { id: ids[clauses.findIndex(ts.isDefaultClause)] ?? end });
    return clauses.reduce(
      (body, clause, i) =>
        statements(clause, [
          make("block", clause, VOID, { id: ids[i]!, body }),
          block(inner, clause, clause.statements),
        ]),
      statements(node, [bind(node, held, subject), ...tests, otherwise]),
    );
  });
}

export function assignment(scope: Scope, target: ts.Expression, source: ts.Expression): Node {
  if (isPattern(target))
    return assignTo(
      scope,
      target,
      expression(scope, source, ts.isArrayLiteralExpression(target) ? ANY_TUPLE : undefined),
    );
  const place = targetOf(scope, target);
  return assign(target, place, expression(scope, source, hintOf(place)));
}

/** An expression that stands for its effect. */
export function effect(scope: Scope, syntax: ts.Expression): Node {
  const node = withoutParentheses(syntax);
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return anything(scope, node);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    if (ADJUSTING.has(node.operator)) return adjust(scope, node, node.operand, node.operator, () => given(node, B.ONE));
  } else if (ts.isBinaryExpression(node)) {
    const { left, right, operatorToken } = node;
    if (operatorToken.kind === K.EqualsToken) return assignment(scope, left, right);
    if (operatorToken.kind === K.CommaToken) return statements(node, [effect(scope, left), effect(scope, right)]);
    if (ADJUSTING.has(operatorToken.kind))
      return adjust(scope, node, left, operatorToken.kind, () => into(scope, right, INT));
  }
  throw noEffect(node);
}

/** `target += amount` and the like: a read and then a write, of a place whose operands are evaluated once. */
function adjust(scope: Scope, node: ts.Node, target: ts.Expression, operator: ts.SyntaxKind, amount: () => Node): Node {
  const place = placeOf(scope, target);
  const held = new Map(
    place.steps.flatMap((step) => step.operands).map((operand) => [operand, hidden(scope, operand)]),
  );
  const along = (use: (operand: Node) => Node): Place => ({
    ...place,
    steps: place.steps.map((step) => ({ ...step, operands: step.operands.map(use) })),
    unset: undefined,
  });
  const again = (operand: Node): Node => read(operand.source, held.get(operand)!);
  const first = (operand: Node): Node => after([bind(operand.source, held.get(operand)!, operand)], again(operand));
  return assign(
    target,
    along(first),
    onNumbers(node, ADJUSTING.get(operator)!, converted(load(target, along(again)), INT), amount()),
  );
}
