/** Loops. A label marks the test of `while` and `for`, the start of a `do` body, and the pick of `for…of`. */
import * as B from "../../logic/build.js";
import { BOOL, payload, type Sort, tupleOf } from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import { completes } from "../control.js";
import { mismatch } from "../meaning/conversions.js";
import { isEmpty, without, withoutFirst } from "../meaning/lists.js";
import { after, apply, bind, compute, negation, plain, read, set, statements, when } from "../nodes.js";
import { refuse, textOf } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { meaningOf, methodCalled, withoutParentheses } from "../resolve/names.js";
import { make, type Node, type Of, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import { condition } from "./expressions.js";
import { checkArity, load, presentPlace } from "./places.js";
import { hidden, type Scope } from "./scope.js";
import { block, breakable, effect, label } from "./statements.js";
import { assignTo, bindNames, declare, declareVariables } from "./variables.js";

interface Shape {
  readonly before?: Node;
  /** Before and after each run of the body. */
  readonly head?: Node;
  readonly tail?: Node;
  readonly over?: Of<"loop">["over"];
}

function unlabelledLoop(node: ts.Node): Error {
  return refuse(
    "loop-without-label",
    node,
    "this loop can go round without passing a label",
    "Put a label on the loop, so that each round is a step.",
  );
}

export function loop(scope: Scope, node: ts.IterationStatement, marks: readonly ts.LabeledStatement[]): Node {
  const { failures } = scope.reader;
  const continueTo = scope.reader.blockId();
  const target = { names: marks.map((each) => each.label.text), nearest: true, continueTo };
  return breakable(scope, node, target, (inner, id) => {
    const nothing = statements(node);
    const labels = statements(
      node,
      marks.map((each) => label(scope, each)),
    );
    const {
      before = nothing,
      head = nothing,
      tail = nothing,
      over,
    } = shapeOf(scope, node, make("break", node, VOID, { id }));
    const body = make("block", node, VOID, { id: continueTo, body: block(inner, node, [node.statement]) });
    if (completes(statements(node, [labels, head, body, tail]), true))
      throw scope.reader.failures > failures ? new AlreadyRefused() : unlabelledLoop(node);
    return statements(node, [before, make("loop", node, VOID, { labels, head, body, tail, over })]);
  });
}

function shapeOf(scope: Scope, node: ts.IterationStatement, leave: Node): Shape {
  const testing = (test: ts.Expression | undefined): Node | undefined => {
    const kind = test && withoutParentheses(test).kind;
    if (!test || kind === ts.SyntaxKind.TrueKeyword) return undefined;
    return kind === ts.SyntaxKind.FalseKeyword ? leave : when(condition(scope, test), statements(node), leave);
  };
  if (ts.isWhileStatement(node)) return { head: testing(node.expression) };
  if (ts.isDoStatement(node)) return { tail: testing(node.expression) };
  if (ts.isForOfStatement(node)) return forOf(scope, node, leave);
  const { initializer, condition: test, incrementor } = node as ts.ForStatement;
  const before =
    initializer &&
    (ts.isVariableDeclarationList(initializer) ? declareVariables(scope, initializer) : effect(scope, initializer));
  return { before, head: testing(test), tail: incrementor && effect(scope, incrementor) };
}

/** The collection that a `for…of` loop runs over, and which side of a map's entries it takes. */
export function iterated(
  { reader, unit }: Scope,
  node: ts.ForOfStatement,
): { collection: ts.Expression; view?: string } {
  const source = withoutParentheses(node.expression);
  const method =
    ts.isCallExpression(source) && !methodCalled(reader, source) ? withoutParentheses(source.expression) : undefined;
  return method &&
    ts.isPropertyAccessExpression(method) &&
    !meaningOf(reader, unit, method) &&
    /^(keys|values|entries)$/.test(method.name.text)
    ? { collection: method.expression, view: method.name.text }
    : { collection: source };
}

/** The loop copies the collection, then takes entries out of the copy: those of a set or map in any order. */
function forOf(scope: Scope, node: ts.ForOfStatement, leave: Node): Shape {
  const { collection: syntax, view } = iterated(scope, node);
  const collection = load(syntax, presentPlace(scope, syntax));
  const { sort } = collection;
  if (sort.kind !== "list" && (sort.kind !== "table" || sort.form === "total"))
    throw mismatch(syntax, sort, "an array, Set or Map");
  if (view) checkArity(scope, withoutParentheses(node.expression) as ts.CallExpression, view);
  const isMap = sort.kind === "table" && sort.form === "map";
  if (!isMap && (view === "entries" || (view === "keys" && sort.kind === "list")))
    throw mismatch(syntax, sort, "a Map");
  const rest = declare(scope, node, collection, `remaining.${textOf(syntax).replace(/[^\p{ID_Continue}]+/gu, "_")}`);
  if (rest.kind !== "slot") throw unlabelledLoop(node);
  const remaining = read(syntax, rest);
  const isPair = isMap && view !== "keys" && view !== "values";
  const take = (entry: Sort, get: (...args: Term[]) => Term, next: (...args: Term[]) => Term, ...key: Node[]): Node => {
    const taken = hidden(scope, { sort: entry, guessed: collection.guessed });
    const value = apply(node, entry, plain(get, [isPair ? "items" : "part"]), [remaining, ...key]);
    return after(
      [bind(node, taken, value), set(node, rest, apply(node, sort, plain(next, ["whole"]), [remaining, ...key]))],
      read(node, taken),
    );
  };
  const pick = (): Node => {
    if (sort.kind === "list") return take(sort.item, (items) => B.at(items!, B.ZERO), withoutFirst);
    const [bound, key] = [hidden(scope, { sort: sort.index }, "key"), hidden(scope, { sort: sort.index }, "key")];
    const such = compute(node, BOOL, B.has, remaining, read(node, bound));
    const picked = bind(node, key, make("choose", node, sort.index, { bound, such, origin: "choose" }));
    const then = (entry: Sort, get: (table: Term, k: Term) => Term): Node =>
      after([picked], take(entry, get, without, read(node, key)));
    if (sort.form === "set" || view === "keys") return then(sort.index, (_, k) => k);
    const valueAt = (table: Term, k: Term): Term => B.unwrap(B.select(table, k));
    const pair = tupleOf([sort.index, payload(sort.entry)]);
    return view === "values"
      ? then(payload(sort.entry), valueAt)
      : then(pair, (table, k) => B.construct(pair, 0, [k, valueAt(table, k)]));
  };
  const { initializer } = node;
  const named = ts.isVariableDeclarationList(initializer)
    ? bindNames(scope, initializer.declarations[0]!, pick(), false)
    : [assignTo(scope, initializer, pick())];
  const head = statements(node, [
    when(negation(compute(syntax, BOOL, isEmpty, remaining)), statements(node), leave),
    ...named,
  ]);
  return { before: bind(syntax, rest, collection), head, over: { collection, rest } };
}
