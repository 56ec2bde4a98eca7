/** The model's own functions: their bodies, and their calls. A definition is read once for each list of type arguments. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { containsSort, erase, NEVER, opaque, type Sort } from "../../logic/sort.js";
import { completes } from "../control.js";
import { effectsOfCallee } from "../effects.js";
import { MAX_CALL_DEPTH, MAX_FUNCTION_SIZE } from "../limits.js";
import { includes, joinAll } from "../meaning/conversions.js";
import { definedIf, orUndefined, UNDEFINED } from "../meaning/parts.js";
import { after, anyValue, apply, bind, given, plain, read, set, statements } from "../nodes.js";
import { refuse, unsupported } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { callSite, hasLabels } from "../resolve/labels.js";
import { declarationOf, nameOf, walk, withoutParentheses } from "../resolve/names.js";
import { type Callee, type Local, make, type Node, type Slot, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { FunctionNode, Hint, Lambda, Unit } from "../unit.js";
import { converted, hasLiterals, isGuessedJoin, widen } from "./convert.js";
import { anything, expression, into } from "./expressions.js";
import { hidden, newFrame, type Scope } from "./scope.js";
import { covers } from "./second-opinion.js";
import { block, effect } from "./statements.js";
import { declaredSort, matchSort, sortOf } from "./types.js";
import { declare, parametersOf } from "./variables.js";

/** Returning one's own variable hands over only what that variable shares. */
function handedOver(scope: Scope, node: Node): Node {
  if (node.kind === "apply" && node.args.length === 1 && node.operator.keeps?.[0] === "whole")
    return { ...node, args: [handedOver(scope, node.args[0]!)] };
  const root = node.kind === "read" ? node.path.root : undefined;
  const own =
    root?.kind === "local"
      ? root.owner === scope.frame
      : root?.kind === "slot" && root.origin === "function" && scope.frame.labelled;
  return own && node.kind === "read" && !node.path.forProof ? { ...node, moved: true } : node;
}

function declaredResult(scope: Scope, { type }: FunctionNode): Sort | undefined {
  if (type?.kind === ts.SyntaxKind.VoidKeyword || type?.kind === ts.SyntaxKind.NeverKeyword) return VOID;
  return type && sortOf(scope, type);
}

/** Whether TypeScript finds that a function can give `undefined`. It knows when a `switch` leaves no case out. */
function mayGiveUndefined({ reader }: Scope, node: FunctionNode): boolean {
  const type = reader.compiled.checker.getSignatureFromDeclaration(node)?.getReturnType();
  return (type?.isUnion() ? type.types : type ? [type] : []).some((it) => it.flags & ts.TypeFlags.VoidLike);
}

export interface Reading {
  readonly hint?: Hint;
  /** Whether it runs for its effects alone. */
  readonly effects?: boolean;
  /** For an operation: what ends it, with its result if it has one. */
  readonly finish?: (at: ts.Node, result?: Node) => Node;
}

/** A function's body, whose value is its result. */
export function bodyOf(scope: Scope, node: FunctionNode, { hint, effects, finish }: Reading = {}): Node {
  const body = node.body!;
  const declared = effects && !ts.isBlock(body) ? VOID : declaredResult(scope, node);
  const returned = (inner: Scope, syntax: ts.Expression): Node =>
    declared === VOID
      ? statements(syntax, [effect(inner, syntax)])
      : handedOver(inner, declared ? into(inner, syntax, declared) : anything(inner, syntax, hint));
  if (!ts.isBlock(body)) return returned(scope, body);
  const [only, more] = body.statements;
  if (only && !more && ts.isReturnStatement(only) && only.expression && !finish && declared !== VOID)
    return returned(scope, only.expression);

  const id = scope.reader.blockId();
  const exits: { at: ts.Node; value: Node; ending: Node[] }[] = [];
  const exit = (at: ts.Node, value: Node = statements(at)): Node => {
    exits.push({ at, value, ending: [] });
    return statements(at, [statements(at, exits.at(-1)!.ending), make("break", at, VOID, { id })]);
  };
  const { failures } = scope.reader;
  const onReturn: Scope["onReturn"] = (inner, at) => exit(at, at.expression && returned(inner, at.expression));
  const items = [block({ ...scope, jumps: [], onReturn }, body, body.statements)];
  if (scope.reader.failures > failures && !scope.frame.labelled) throw new AlreadyRefused();
  const bare = exits.some(({ value }) => value.sort === VOID);
  if (completes(items[0]!)) items.push(exit(body.getLastToken() ?? body));

  const values = exits.map(({ value }) => value).filter((value) => value.sort !== VOID);
  let sort =
    declared ??
    (values.length === 0
      ? VOID
      : joinAll(
          node,
          values.map((value) => value.sort),
        ));
  if (!declared && sort !== VOID && (bare || (values.length < exits.length && mayGiveUndefined(scope, node))))
    sort = orUndefined(sort);
  const result: Local = {
    ...hidden(scope, { sort, guessed: !declared && isGuessedJoin(values, sort) }, nameOf(node)),
    changed: true,
  };
  for (const { at, value, ending } of exits) {
    const given =
      sort === VOID ? undefined : value.sort === VOID ? after([value], noResult(at, node, sort)) : widen(value, sort);
    if (!given) ending.push(value);
    if (finish) ending.push(finish(at, given));
    else if (given) ending.push(set(at, result, given));
  }
  const whole = make("block", body, VOID, { id, body: statements(body, items) });
  if (node.type?.kind === ts.SyntaxKind.NeverKeyword && !finish) return after([whole], noResult(node, node, NEVER));
  return sort === VOID || finish
    ? whole
    : after([bind(node, result, given(node, B.unspecified(sort), sort)), whole], read(node, result));
}

function noResult(at: ts.Node, node: FunctionNode, sort: Sort): Node {
  if (splitAbsent(sort).absent.includes("undefined")) return given(at, B.none(sort), sort);
  const domain = definedIf(
    "return",
    at,
    () => `${nameOf(node)} returns a value`,
    () => B.FALSE,
  );
  return apply(at, sort, { ...plain(() => B.unspecified(sort)), domain }, []);
}

export function lambdaOf(argument: ts.Expression): Lambda {
  const node = withoutParentheses(argument);
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node))
    throw refuse(
      "not-a-function",
      node,
      "a function must be written out here",
      "Write `() => …`, calling a definition if you like.",
    );
  if (node.typeParameters) throw unsupported(node, "a generic function here");
  return node;
}

/** A function written in place, called on `args`. Those that it does not name are dropped, as in JavaScript. */
export function callback(outer: Scope, lambda: Lambda, args: readonly Node[], hint?: Hint | "effects"): Node {
  const receiver = ts.isArrowFunction(lambda) ? outer.frame.receiver : undefined;
  const scope: Scope = { ...outer, frame: { ...outer.frame, labelled: undefined, rigid: false, receiver } };
  const passed = lambda.parameters.map((parameter, i) => {
    if (!args[i]) throw refuse("type-error", parameter, "nothing is passed for this parameter", "Remove it.");
    const isUse = (it: ts.Node): boolean =>
      declarationOf(scope.reader, scope.unit, it) === parameter || ts.forEachChild(it, isUse) === true;
    if (parameter.type?.kind === ts.SyntaxKind.UnknownKeyword) return { ...args[i], guessed: true };
    return parameter.type && (nameOf(parameter) !== "_" || isUse(lambda.body))
      ? converted({ ...args[i], source: parameter }, declaredSort(scope, parameter))
      : args[i];
  });
  const { parameters, prologue } = parametersOf(scope, lambda, passed);
  const body = after(prologue, bodyOf(scope, lambda, hint === "effects" ? { effects: true } : { hint }));
  const callee: Callee = { name: "callback", parameters, body, owner: scope.frame, kind: "callback" };
  return make("call", lambda, body.sort, { callee, args: passed, guessed: body.guessed });
}

/** The scope of a function's body. */
export function enter(
  scope: Scope,
  site: ts.Node,
  node: ts.Node,
  unit: Unit,
  more: Partial<Scope["frame"]> = {},
): Scope {
  const { reader, frame, context } = scope;
  if (frame.calls.includes(node))
    throw refuse(
      "recursion",
      site,
      `\`${nameOf(node)}\` calls itself`,
      "Use a labelled loop, a quantifier, or an uninterpreted function with axioms.",
    );
  if (frame.calls.length >= MAX_CALL_DEPTH)
    throw refuse("limit", site, `calls nest more than ${MAX_CALL_DEPTH} deep`, "Use fewer levels of definitions.");
  if (!reader.accepts(ts.findAncestor(node, (it) => ts.isSourceFile(it.parent))!)) throw new AlreadyRefused();
  return { reader, context, unit, jumps: [], frame: { ...newFrame([...frame.calls, node]), ...more } };
}

/** A variable that is declared after a label holds any value from the start of the call, like the others. */
export function lateVariables({ unit }: Scope, node: FunctionNode): Node[] {
  const slots: Slot[] = [];
  let late = false;
  for (const statement of (node.body as ts.Block).statements) {
    const visible = late && ts.isVariableStatement(statement);
    walk(statement, (inner) => {
      late ||= ts.isLabeledStatement(inner);
      if (visible && unit.slotAt(inner)) slots.push(unit.slotAt(inner)!);
    });
  }
  return slots.map((slot) => bind(slot.declaration, slot, anyValue(slot.declaration, slot.name, slot.sort, "unset")));
}

/** Notes that a function has been read, and refuses it if it is too large to follow. */
export function finished(scope: Scope, node: ts.Node, callee: Callee): Callee {
  if (effectsOfCallee(callee).size > MAX_FUNCTION_SIZE) {
    const message = `\`${nameOf(node)}\` has more than ${MAX_FUNCTION_SIZE} nodes once its calls are expanded`;
    throw refuse("limit", node, message, "Look for functions that each call the next one several times.");
  }
  scope.unit.used.add(node);
  if (!scope.context.starting) scope.unit.callees.set(node, [...(scope.unit.callees.get(node) ?? []), callee]);
  return callee;
}

/** `scope` is that of the function's body. A method's first parameter is its receiver. */
export function calleeOf(outer: Scope, node: FunctionNode, receiver?: Sort): Callee {
  const { labelled } = outer.frame;
  const self = receiver && declare(outer, node, { sort: receiver }, "this");
  const scope = { ...outer, frame: Object.assign(outer.frame, { receiver: self }) };
  const { parameters, prologue } = parametersOf(
    scope,
    node,
    node.parameters.map((p) => ({ sort: declaredSort(scope, p) })),
  );
  const rest = bodyOf(scope, node);
  return finished(scope, node, {
    name: scope.unit.prefix + nameOf(node),
    parameters: self ? [self, ...parameters] : parameters,
    body: after([...prologue, ...(labelled ? lateVariables(scope, node) : [])], rest),
    owner: scope.frame,
    kind: labelled ? "procedure" : "definition",
  });
}

/** What `read` makes of a function, which is read once for each `key`. */
export function once({ context }: Scope, node: ts.Node, key: string, read: () => Callee): Callee {
  const known = context.definitions.get(node) ?? context.definitions.set(node, new Map()).get(node)!;
  if (!known.has(key)) known.set(key, undefined).set(key, read());
  const callee = known.get(key);
  if (!callee) throw new AlreadyRefused();
  return callee;
}

/** An argument that is left out is `undefined`. */
export function argumentAt(scope: Scope, site: ts.CallExpression | ts.NewExpression, i: number, sort: Sort): Node {
  const argument = site.arguments?.[i];
  return argument ? into(scope, argument, sort) : converted(given(site, B.none(UNDEFINED)), sort);
}

/** Fills in the type arguments that a call leaves out. Gives its arguments, and the sorts that literals have decided. */
function inferTypes(
  scope: Scope,
  inner: Scope,
  site: ts.CallExpression,
  node: FunctionNode,
  bound: Map<ts.Node, Sort>,
): [Node[], Sort[]] {
  const args = site.arguments.map((argument) => expression(scope, argument));
  const placeholders = node.typeParameters!.map((parameter) => opaque(`type ${nameOf(parameter)}`, true));
  for (const [i, parameter] of node.typeParameters!.entries()) bound.set(parameter, placeholders[i]!);
  const matches = args.flatMap(({ sort, guessed }, i) =>
    matchSort(declaredSort(inner, node.parameters[i]!), guessed ? erase(sort) : sort, placeholders).map(
      ([placeholder, part]) => ({ placeholder, part, guessed }),
    ),
  );
  const guesses = node.typeParameters!.flatMap((parameter, i) => {
    const own = matches.filter(({ placeholder }) => placeholder === placeholders[i]);
    const sort = joinAll(site, [NEVER, ...own.map(({ part }) => part)]);
    if (own.length > 0) bound.set(parameter, sort);
    else bound.delete(parameter);
    return own.some(({ part, guessed }) => !guessed && splitAbsent(part).core === splitAbsent(sort).core) ? [] : [sort];
  });
  return [args, guesses];
}

/** `body` is the scope in whose setting the function runs. Its arguments are evaluated in the caller's. */
export function callFunction(
  scope: Scope,
  site: ts.CallExpression,
  node: FunctionNode,
  unit: Unit,
  receiver?: Node,
  body: Scope = scope,
): Node {
  const typeArguments = new Map<ts.Node, Sort>(
    site.typeArguments?.map((type, i) => [node.typeParameters![i]!, sortOf(scope, type)]),
  );
  const labelled =
    hasLabels(scope.reader, unit, node) && !scope.frame.calls.includes(node)
      ? { owner: node, prefix: procedurePrefix(scope, site, node, unit) }
      : undefined;
  const inner = enter(body, site, node, unit, { typeArguments, labelled });
  if (site.arguments.length > node.parameters.length)
    throw unsupported(site, "passing more arguments than there are parameters");
  const [inferred, guesses] =
    node.typeParameters && !site.typeArguments ? inferTypes(scope, inner, site, node, typeArguments) : [[], []];
  const args = node.parameters.map((p, i) =>
    inferred[i] ? converted(inferred[i], declaredSort(inner, p)) : argumentAt(scope, site, i, declaredSort(inner, p)),
  );
  const key = JSON.stringify([
    unit.name,
    ...(node.typeParameters ?? []).map((parameter) => typeArguments.get(parameter)?.key),
  ]);
  const callee = labelled
    ? calleeOf(inner, node, receiver?.sort)
    : once(inner, node, key, () => calleeOf(inner, node, receiver?.sort));
  const ranged = [...effectsOfCallee(callee).ranges];
  const isRanged = (guess: Sort): boolean =>
    ranged.some((sort) => containsSort(sort, (part) => hasLiterals(part) && includes(part, guess)));
  const { checker } = scope.reader.compiled;
  const seen = inferred.length > 0 && ranged.length > 0 ? checker.getResolvedSignature(site)!.parameters : [];
  if (
    guesses.some((guess) => hasLiterals(guess) && isRanged(splitAbsent(guess).core)) ||
    seen.some((it, i) => !covers(checker, args[i]!.sort, checker.getTypeOfSymbol(it)))
  ) {
    const message = `\`${nameOf(node)}\` ranges over a type that is not written here`;
    throw refuse("missing-type", site, message, `Write its type arguments, as in \`${nameOf(node)}<T>(…)\`.`);
  }
  const guessed = callee.body.guessed || guesses.length > 0;
  return make("call", site, callee.body.sort, { callee, args: receiver ? [receiver, ...args] : args, guessed });
}

function procedurePrefix({ reader, frame, context }: Scope, site: ts.Node, node: FunctionNode, unit: Unit): string {
  const name =
    frame.labelled && !context.formula && unit === context.owner && callSite(reader, unit, frame.labelled.owner, site);
  if (!name)
    throw refuse(
      "misplaced-label",
      site,
      `\`${nameOf(node)}\` has labels, so it cannot be called here`,
      "Call a procedure from an operation or another procedure.",
    );
  if (node.typeParameters) throw unsupported(node, "a generic function with labels");
  return `${frame.labelled.prefix}${name}.`;
}
