/** Calls of the model's own functions. Code expands them in place; a formula refers to them by name. */
import * as B from "../../logic/build.js";
import { BOOL, INT, NEVER, type Sort } from "../../logic/sort.js";
import { unfold } from "../../logic/substitute.js";
import { type Call, type Definition, type Term, variable } from "../../logic/term.js";
import { completes } from "../../program/flow.js";
import { type Statement, statementsIn, type Typed } from "../../program/program.js";
import {
  AlreadyRefused,
  type FunctionNode,
  newFrame,
  placeOf,
  refuse,
  type Scope,
  type Unit,
  unsupported,
  type Value,
} from "../context.js";
import { callSite, hasLabels } from "../labels.js";
import { MAX_CALL_DEPTH, MAX_DEFINITION_SIZE } from "../limits.js";
import { meaningOf, nameOf, walk } from "../names.js";
import { declaredSort, matchType, sortOf, UNDEFINED } from "../types.js";
import { ts } from "../typescript.js";
import { call } from "./calls.js";
import { refuseCopyFor } from "./copies.js";
import {
  assignTo,
  checkAt,
  coerce,
  collect,
  demand,
  effectIn,
  folded,
  hold,
  joinAll,
  mostBorrowed,
  nextId,
  temporary,
  widen,
} from "./emit.js";
import { lower, lowerInto } from "./expressions.js";
import { bindParameters, functionVariable } from "./patterns.js";
import { isMapLookup } from "./places.js";
import { proposeArguments } from "./routine-facts.js";
import { effect, statements } from "./statements.js";

export interface Callee {
  readonly node: FunctionNode;
  readonly unit: Unit;
  readonly receiver?: Typed;
  readonly constructing?: boolean;
}

/** One way out of a function: its value, and the statements that are still to say what happens then. */
export interface Return {
  readonly node: ts.Node;
  readonly value?: Value;
  readonly ending: Statement[];
}

/** The declared result: a sort, `"void"`, or nothing if the function does not say. */
function declaredResult(scope: Scope, node: FunctionNode): Sort | "void" | undefined {
  if (!node.type) return undefined;
  return node.type.kind === ts.SyntaxKind.VoidKeyword || node.type.kind === ts.SyntaxKind.NeverKeyword
    ? "void"
    : sortOf(scope, node.type);
}

/** Returning one's own variable hands over only what that variable shares. */
function handedOver(scope: Scope, node: ts.Expression, value: Value): Value {
  const meaning = meaningOf(scope.reader, scope.unit, node);
  const own = meaning?.kind === "declaration" ? scope.frame.bindings.get(meaning.node) : undefined;
  return own ? { ...value, borrowed: scope.reader.borrowed.get(own) } : value;
}

/**
 * Reads a function's block. Gives each way out, with all values in one sort, for the caller to complete;
 * `leave` ends each of them.
 */
export function readReturns(
  scope: Scope,
  node: FunctionNode,
  expected: Sort | undefined,
  leave: (node: ts.Node) => Statement,
): Return[] {
  const declared = declaredResult(scope, node);
  const returns: Return[] = [];
  const exit = (inner: Scope, at: ts.Node, value?: Value): void => {
    const ending: Statement[] = [];
    returns.push({ node: at, value, ending });
    inner.out.push({ kind: "block", id: nextId(inner, at), body: ending }, leave(at));
  };
  const onReturn = (inner: Scope, statement: ts.ReturnStatement): void => {
    const { expression } = statement;
    if (expression && declared === "void") effect(inner, expression);
    if (!expression || declared === "void") exit(inner, statement);
    else if (!declared && ts.isCallExpression(expression) && !isMapLookup(inner, expression))
      exit(inner, statement, call(inner, expression, expected));
    else
      exit(
        inner,
        statement,
        handedOver(
          inner,
          expression,
          declared ? lowerInto(inner, expression, declared) : lower(inner, expression, expected),
        ),
      );
  };
  const inner: Scope = { ...scope, jumps: [], frame: { ...scope.frame, onReturn } };
  const first = scope.out.length;
  const refused = scope.reader.refused.size;
  statements(inner, (node.body as ts.Block).statements);
  if (scope.reader.refused.size > refused && !scope.frame.labelled) throw new AlreadyRefused();
  const end = node.body!.getLastToken() ?? node;
  if (completes(scope.out.slice(first))) exit(inner, end);

  const values = returns.flatMap((r) => r.value ?? []);
  if (declared === "void" || (!declared && values.length === 0)) return returns;
  const sort =
    declared ??
    joinAll(
      node,
      values.map((value) => value.sort),
    );
  return returns.map((r) => {
    if (r.value) return { ...r, value: { ...r.value, term: widen(r.value, sort), sort } };
    if (sort.kind === "data" && sort.variants[0]!.name === "undefined" && sort.form === "option")
      return { ...r, value: { term: B.none(sort), sort } };
    demand({ ...scope, out: r.ending }, checkAt(r.node, "return", B.FALSE, `${nameOf(node)} returns a value`));
    return { ...r, value: { term: B.unspecified(sort), sort } };
  });
}

/** Reads a function's body in place, its parameters being bound, and gives its result if it has one. */
export function functionBody(scope: Scope, node: FunctionNode, expected?: Sort): Value | undefined {
  const declared = declaredResult(scope, node);
  const sort = declared === "void" ? undefined : declared;
  const [only] = ts.isBlock(node.body!) && node.body.statements.length === 1 ? node.body.statements : [];
  const expression = ts.isBlock(node.body!)
    ? only && sort && ts.isReturnStatement(only)
      ? only.expression
      : undefined
    : node.body;
  if (expression && declared === "void") return void effect(scope, expression);
  if (expression)
    return handedOver(
      scope,
      expression,
      sort ? lowerInto(scope, expression, sort) : lower(scope, expression, expected),
    );
  const id = nextId(scope, node);
  let returns: Return[] = [];
  const body = collect(scope, (inner) => {
    returns = readReturns(inner, node, expected, (at) => ({ kind: "break", id, place: placeOf(at) }));
  });
  scope.out.push({ kind: "block", id, body });
  const resultSort = returns[0]?.value?.sort ?? sort;
  if (!resultSort)
    return node.type?.kind === ts.SyntaxKind.NeverKeyword ? { term: B.unspecified(NEVER), sort: NEVER } : undefined;
  const result = temporary(scope, node, B.unspecified(resultSort).sort, nameOf(node));
  for (const r of returns) assignTo({ ...scope, out: r.ending }, r.node, result, r.value!.term);
  return { term: result, sort: resultSort, borrowed: mostBorrowed(returns.map((r) => r.value!.borrowed)) };
}

/** The scope of a callee's body. */
export function enter(scope: Scope, site: ts.Node, callee: Callee, typeArguments: ReadonlyMap<ts.Node, Sort>): Scope {
  const { node, unit, receiver, constructing } = callee;
  if (scope.frame.calls.includes(node)) {
    throw refuse(
      "recursion",
      site,
      `\`${nameOf(node)}\` calls itself`,
      "Use a labelled loop, a quantifier, or an uninterpreted function with axioms.",
    );
  }
  if (scope.frame.calls.length >= MAX_CALL_DEPTH)
    throw refuse("limit", site, `calls nest more than ${MAX_CALL_DEPTH} deep`, "Use fewer levels of definitions.");
  if (node.asteriskToken || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async)
    throw unsupported(node, "an async or generator function");
  if (!node.body) throw unsupported(node, "an overload");
  return {
    ...scope,
    unit,
    jumps: [],
    frame: { ...newFrame([...scope.frame.calls, node]), typeArguments, receiver, constructing },
  };
}

/** The arguments of a call, each in its parameter's sort, and the scope of the callee's body. */
export function passArguments(
  scope: Scope,
  site: ts.CallExpression | ts.NewExpression,
  callee: Callee,
): { args: Value[]; inner: Scope } {
  const { parameters, typeParameters } = callee.node;
  const given = site.arguments ?? [];
  const typeArguments = new Map<ts.Node, Sort>();
  const inner = enter(scope, site, callee, typeArguments);
  if (given.length > parameters.length || given.some(ts.isSpreadElement))
    throw unsupported(site, "this way of passing arguments");
  for (const [i, type] of (site.typeArguments ?? []).entries())
    typeArguments.set(typeParameters![i]!, sortOf(scope, type));
  const inferring = typeParameters && !site.typeArguments;
  const values = parameters.map((parameter, i): Value => {
    if (!given[i]) return { term: B.none(UNDEFINED), sort: UNDEFINED };
    if (!inferring) return lowerInto(scope, given[i], declaredSort(inner, parameter));
    const value = lower(scope, given[i]);
    if (parameter.type) matchType(inner, parameter.type, value.sort, typeArguments);
    return value;
  });
  const args = values.map((value, i) => {
    const sort = declaredSort(inner, parameters[i]!);
    return sort === value.sort ? value : { ...value, term: coerce(scope, given[i] ?? site, value, sort), sort };
  });
  return { args, inner };
}

export function callFunction(
  scope: Scope,
  site: ts.CallExpression | ts.NewExpression,
  callee: Callee,
): Value | undefined {
  const { args, inner } = passArguments(scope, site, callee);
  if (hasLabels(scope.reader, callee.unit, callee.node)) return callProcedure(inner, scope, site, callee, args);
  if (scope.mode === "formula") return named(inner, site, callee, args);
  let result: Value | undefined;
  const body = collect(inner, (expanded) => {
    bindParameters(expanded, callee.node.parameters, args);
    result = functionBody(expanded, callee.node);
  });
  for (const statement of body) scope.out.push(statement);
  for (const inside of statementsIn(body)) {
    const place = "place" in inside ? inside.place : "claim" in inside ? inside.claim.place : undefined;
    if (place) scope.reader.callers.set(place, placeOf(site));
  }
  callee.unit.effectful.set(callee.node, writesOrBlocks(scope, body));
  if (!result || (result.sort !== BOOL && result.term.sort !== INT) || effectIn(scope, body)) return result;
  // The expansion gives the accesses and side conditions; the name keeps the step as readable as its source.
  const value = temporary(scope, site, result.term.sort);
  assignTo(scope, site, value, result.term);
  assignTo(scope, site, value, named(inner, site, callee, args).term);
  return { term: value, sort: result.sort };
}

export function writesOrBlocks(scope: Scope, body: readonly Statement[]): boolean {
  return statementsIn(body).some(
    (s) =>
      s.kind === "guard" ||
      s.kind === "abstract" ||
      s.kind === "finish" ||
      (s.kind === "assign" && scope.owner.slots.has(s.target)),
  );
}

function callProcedure(
  inner: Scope,
  caller: Scope,
  site: ts.Node,
  callee: Callee,
  args: readonly Value[],
): Value | undefined {
  const { node } = callee;
  if (!caller.frame.labelled || caller.mode === "formula" || callee.unit !== caller.owner || callee.constructing) {
    throw refuse(
      "misplaced-label",
      site,
      `\`${nameOf(node)}\` has labels, so it cannot be called here`,
      "Call a procedure from an operation or another procedure.",
    );
  }
  if (node.typeParameters) throw unsupported(node, "a generic function with labels");
  const prefix = `${caller.frame.labelled.prefix}${callSite(caller.reader, caller.unit, caller.frame.labelled.owner, site)}.`;
  let scope: Scope = { ...inner, frame: { ...inner.frame, labelled: { owner: node, prefix } } };
  if (callee.receiver) {
    const term = functionVariable(scope, node, callee.receiver.sort, "this");
    assignTo(scope, site, term, callee.receiver.term);
    scope = { ...scope, frame: { ...scope.frame, receiver: { term, sort: callee.receiver.sort } } };
  }
  bindParameters(scope, node.parameters, args);
  const first = scope.out.length;
  const result = functionBody(scope, node);
  const passed = node.parameters.map(
    (parameter, i) => [callee.unit.declared.get(parameter)?.variable, args[i]!] as const,
  );
  if (callee.receiver) passed.push([callee.unit.declared.get(node)!.variable, callee.receiver]);
  proposeArguments(scope, site, passed, scope.out.slice(first));
  scope.out.splice(first, 0, ...forgetLateVariables(scope, node));
  callee.unit.effectful.set(node, true);
  // The next call of the procedure takes its variables over.
  return result && { ...result, term: hold(caller, site, result.term) };
}

/** A variable that is declared after a label holds any value from the start of the call, like the others. */
export function forgetLateVariables(scope: Scope, node: FunctionNode): Statement[] {
  const forgotten: Statement[] = [];
  let late = false;
  for (const statement of (node.body as ts.Block).statements) {
    const visible = late && ts.isVariableStatement(statement);
    walk(statement, (inner) => {
      late ||= ts.isLabeledStatement(inner);
      const slot = visible ? scope.unit.declared.get(inner) : undefined;
      if (slot)
        forgotten.push({ kind: "choose", target: slot.variable, such: B.TRUE, origin: "unset", place: slot.place });
    });
  }
  return forgotten;
}

const expandedSizes = new WeakMap<Definition, number>();

function expandedSize(definition: Definition): number {
  if (!expandedSizes.has(definition)) {
    const seen = new Set<Term>();
    const size = (term: Term): number =>
      seen.has(term) || !seen.add(term)
        ? 0
        : term.args.reduce((sum, arg) => sum + size(arg), term.op === "call" ? expandedSize(term.definition) : 1);
    expandedSizes.set(definition, size(definition.body));
  }
  return expandedSizes.get(definition)!;
}

/** A call as a term. A definition that builds a collection is expanded, since solvers do better without its name. */
function named(scope: Scope, site: ts.Node, callee: Callee, args: readonly Value[]): Value {
  const { node, unit, receiver } = callee;
  const key = [...scope.frame.typeArguments.values()].map((sort) => sort.key).join();
  const known = unit.definitions.get(node) ?? unit.definitions.set(node, new Map()).get(node)!;
  const values = receiver ? [receiver, ...args] : args;
  if (!known.has(key)) {
    const shorts = [
      ...(receiver ? ["this"] : []),
      ...node.parameters.map((p, i) => (ts.isIdentifier(p.name) ? nameOf(p) : `argument.${i}`)),
    ];
    const parameters = values.map(({ sort }, i) => ({ term: variable(`${shorts[i]}\\p`, sort, shorts[i]), sort }));
    const frame = { ...scope.frame, bindings: new Map(), receiver: receiver && parameters[0] };
    const { value } = folded(
      { ...scope, frame, mode: "formula", within: "annotation", depth: 0, operation: undefined },
      site,
      (inner) => {
        bindParameters(inner, node.parameters, parameters.slice(receiver ? 1 : 0));
        const result = functionBody(inner, node);
        if (!result)
          throw refuse(
            "effect-in-formula",
            site,
            `\`${nameOf(node)}\` gives no value`,
            "A formula can call only definitions that return one.",
          );
        return result;
      },
    );
    const definition = B.define(
      unit.prefix + nameOf(node),
      parameters.map((p) => p.term),
      value.term,
    );
    if (expandedSize(definition) > MAX_DEFINITION_SIZE) {
      const message = `\`${nameOf(node)}\` has more than ${MAX_DEFINITION_SIZE} nodes once its definitions are expanded`;
      throw refuse("limit", node, message, "Look for definitions that each call the next one several times.");
    }
    known.set(key, { definition, sort: value.sort });
  }
  for (const [i, parameter] of node.parameters.entries()) refuseCopyFor(scope, site, parameter, args[i]!.term);
  const { definition, sort } = known.get(key)!;
  const term = B.call(
    definition,
    values.map((value) => value.term),
  ) as Call;
  const keep = (term.sort === BOOL || term.sort === INT) && !definition.body.pointwise && !term.pointwise;
  return { term: keep ? term : unfold(term), sort };
}
