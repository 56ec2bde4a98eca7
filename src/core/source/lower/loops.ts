/** Loops. A label marks the test of `while` and `for`, the start of a `do` body, and the pick of `for…of`. */
import * as B from "../../logic/build.js";
import { payload, type Sort, tupleOf } from "../../logic/sort.js";
import type { Term, Variable } from "../../logic/term.js";
import { completes } from "../../program/flow.js";
import { type Statement, statementsIn } from "../../program/program.js";
import { AlreadyRefused, placeOf, refuse, type Scope, textOf, unsupported, type Value } from "../context.js";
import { withoutParentheses } from "../names.js";
import { ts } from "../typescript.js";
import { section } from "./arrays.js";
import { assignTo, collect, mismatch, nextId, temporary } from "./emit.js";
import { condition } from "./expressions.js";
import { isEmpty } from "./operators.js";
import { assignPattern, bind, declareVariables, functionVariable } from "./patterns.js";
import { load, presentReference } from "./places.js";
import { type Iteration, proposeIteration } from "./routine-facts.js";
import { breakable, effect, label, nested } from "./statements.js";

interface Shape {
  /** Before each run of the body; `leave` is the statement that ends the loop. */
  head?(scope: Scope, leave: Statement): void;
  tail?(scope: Scope, leave: Statement): void;
  /** A variable that the body must leave alone. */
  readonly frozen?: Variable;
  /** For `for…of`: the collection, and the variable for what remains of it. */
  readonly over?: Pick<Iteration, "source" | "rest">;
}

export function loop(scope: Scope, node: ts.IterationStatement, labels: readonly ts.LabeledStatement[]): void {
  const shape = shapeOf(scope, node);
  const continueTo = nextId(scope, node);
  const place = placeOf(node);
  const faults = scope.reader.refused.size;
  breakable(scope, node, { names: labels.map((each) => each.label.text), nearest: true, continueTo }, (outer, id) => {
    const leave: Statement = { kind: "break", id, place };
    const marks = collect(outer, (inner) => {
      for (const each of labels) label(inner, each);
    });
    const head = collect(outer, (inner) => shape.head?.(inner, leave));
    const round: Statement = { kind: "block", id: continueTo, body: nested(outer, node.statement) };
    const body = [...marks, ...head, round, ...collect(outer, (inner) => shape.tail?.(inner, leave))];
    if (shape.over) proposeIteration(scope, node, { ...shape.over, labels: marks, head, body: [round] });
    if (completes(body, true)) {
      if (scope.reader.refused.size > faults) throw new AlreadyRefused();
      throw refuse(
        "loop-without-label",
        node,
        "this loop can go round without passing a label",
        "Put a label on the loop, so that each round is a step.",
      );
    }
    const change = shape.frozen && statementsIn(body).find((s) => s.kind === "assign" && s.target === shape.frozen);
    if (change?.kind === "assign") {
      scope.reader.report(
        "changed-while-iterated",
        change.place,
        "this changes the collection that the loop runs over",
        "Loop over a copy of it.",
      );
    }
    outer.out.push({ kind: "loop", body, place });
  });
}

function leaveUnless(scope: Scope, node: ts.Node, test: Term, leave: Statement): void {
  if (test === B.FALSE && node.kind === ts.SyntaxKind.FalseKeyword) scope.out.push(leave);
  else if (test !== B.TRUE) scope.out.push({ kind: "if", test, yes: [], no: [leave], place: placeOf(node) });
}

function shapeOf(scope: Scope, node: ts.IterationStatement): Shape {
  const testing =
    (test: ts.Expression | undefined) =>
    (inner: Scope, leave: Statement): void =>
      test && leaveUnless(inner, test, condition(inner, test), leave);
  if (ts.isWhileStatement(node)) return { head: testing(node.expression) };
  if (ts.isDoStatement(node)) return { tail: testing(node.expression) };
  if (ts.isForOfStatement(node) && !node.awaitModifier) return forOf(scope, node);
  if (!ts.isForStatement(node)) throw unsupported(node, "this kind of loop", "Use `for…of`.");
  const { initializer, incrementor } = node;
  if (initializer && ts.isVariableDeclarationList(initializer)) declareVariables(scope, initializer);
  else if (initializer) effect(scope, initializer);
  return { head: testing(node.condition), tail: (inner) => incrementor && effect(inner, incrementor) };
}

/** The collection that a `for…of` loop runs over, and which side of a map's entries it takes. */
export function iterated(node: ts.ForOfStatement): { collection: ts.Expression; view: string } {
  const source = withoutParentheses(node.expression);
  const method =
    ts.isCallExpression(source) && ts.isPropertyAccessExpression(source.expression) ? source.expression : undefined;
  const view = method?.name.text ?? "";
  return ["keys", "values", "entries"].includes(view)
    ? { collection: method!.expression, view }
    : { collection: source, view: "entries" };
}

/** The loop copies the collection, then takes entries out of the copy: those of a set or map in any order. */
function forOf(scope: Scope, node: ts.ForOfStatement): Shape {
  const { collection, view } = iterated(node);
  const source = presentReference(scope, collection);
  const { term, sort } = load(scope, collection, source);
  if (sort.kind !== "list" && (sort.kind !== "table" || sort.form === "total"))
    throw mismatch(collection, sort, "an array, Set or Map");
  const rest = functionVariable(
    scope,
    node,
    sort,
    `remaining.${textOf(collection).replace(/[^\p{ID_Continue}]+/gu, "_")}`,
  );
  scope.unit.remainders.set(node, rest);
  assignTo(scope, collection, rest, term);
  const take = (inner: Scope, entry: Term, entrySort: Sort, next: Term): Value => {
    const taken = temporary(inner, node, entry.sort);
    assignTo(inner, node, taken, entry);
    assignTo(inner, node, rest, next);
    return { term: taken, sort: entrySort, borrowed: "whole" };
  };
  const pick = (inner: Scope): Value => {
    if (sort.kind === "list") return take(inner, B.at(rest, B.ZERO), sort.item, section(rest, B.ONE, B.length(rest)));
    const key = temporary(inner, node, sort.index, "key");
    inner.out.push({ kind: "choose", target: key, such: B.has(rest, key), origin: "choose", place: placeOf(node) });
    const next = B.store(rest, key, sort.form === "set" ? B.FALSE : B.none(sort.entry));
    if (sort.form === "set" || view === "keys") return take(inner, key, sort.index, next);
    const [value, pair] = [B.unwrap(B.select(rest, key)), tupleOf([sort.index, payload(sort.entry)])];
    return view === "values"
      ? take(inner, value, payload(sort.entry), next)
      : take(inner, B.construct(pair, 0, [key, value]), pair, next);
  };
  const head = (inner: Scope, leave: Statement): void => {
    leaveUnless(inner, collection, B.not(isEmpty(rest)), leave);
    const { initializer } = node;
    if (ts.isVariableDeclarationList(initializer)) bind(inner, initializer.declarations[0]!, pick(inner));
    else assignPattern(inner, initializer, pick(inner));
  };
  return { head, frozen: source.root, over: { source: source.term, rest } };
}
