/** Places: variables, and paths into them. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { enumOf, hasForm, INT, isScalar, NAT, type Sort, type TableSort } from "../../logic/sort.js";
import { mismatch } from "../meaning/conversions.js";
import { definedIf, field, fieldOfObject, item, mapEntry, present, totalEntry } from "../meaning/parts.js";
import { given, plain, read } from "../nodes.js";
import { refuse, textOf, unsupported } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { meaningOf, methodCalled, nameOf, withoutParentheses, wordCalled } from "../resolve/names.js";
import {
  type Change,
  type Holder,
  isHolder,
  type Local,
  make,
  type Node,
  type Path,
  type Slot,
  type Step,
  VOID,
} from "../tree.js";
import { ts } from "../typescript.js";
import type { Hint, Unit } from "../unit.js";
import { expression, into } from "./expressions.js";
import { isForeign, isLibrarys, type Scope } from "./scope.js";

export interface Place extends Path {
  readonly sort: Sort;
  readonly guessed?: boolean;
  /** For a field that may not be set yet: the place to assign, and the variable that notes it. */
  readonly unset?: { readonly place: Place; readonly isSet: Local };
}

export function placeAt(scope: Scope, root: Holder | Node): Place {
  const forProof = root.kind === "slot" && isForeign(scope.context, root);
  return { root, steps: [], sort: root.sort, guessed: root.guessed, forProof };
}

export function extend(base: Place, step: Step, guessed: boolean | undefined = base.guessed): Place {
  return { ...base, steps: [...base.steps, step], sort: step.sort, guessed, unset: undefined };
}

/** `many` says that the read spans more than one word, if the place's sort does not. */
export function load(source: ts.Node, path: Place, many: boolean = !isScalar(path.sort)): Node {
  const moved = path.root.kind === "local" && path.root.hidden;
  return make("read", source, path.sort, { path, many, guessed: path.guessed, moved });
}

/** The hint that a part of this place gives. */
export function hintOf(place: Place, sort: Sort = place.sort): Hint {
  return { sort, firm: !place.guessed && !("inferred" in place.root && place.root.inferred) };
}

export function withoutAbsent(source: ts.Node, base: Place): Place {
  return splitAbsent(base.sort).core === base.sort ? base : extend(base, present(source, base.sort));
}

export function presentPlace(scope: Scope, node: ts.Expression): Place {
  return withoutAbsent(node, placeOf(scope, node));
}

function isLookup(scope: Scope, node: ts.Node): node is ts.CallExpression {
  const target = ts.isCallExpression(node) ? withoutParentheses(node.expression) : undefined;
  if (!target || !ts.isPropertyAccessExpression(target) || target.name.text !== "get") return false;
  return !methodCalled(scope.reader, node as ts.CallExpression) && !meaningOf(scope.reader, scope.unit, target);
}

export function isPath(scope: Scope, node: ts.Node): boolean {
  const { Identifier, PropertyAccessExpression, ElementAccessExpression, NonNullExpression, ThisKeyword } =
    ts.SyntaxKind;
  return (
    [Identifier, PropertyAccessExpression, ElementAccessExpression, NonNullExpression, ThisKeyword].includes(
      node.kind,
    ) || isLookup(scope, node)
  );
}

/** Any other expression is a path from its value. */
export function placeOf(scope: Scope, syntax: ts.Expression): Place {
  const node = withoutParentheses(syntax);
  const meaning = meaningOf(scope.reader, scope.unit, node);
  if (meaning?.kind === "declaration") {
    const place = placeAt(scope, holderOf(scope, node, meaning.node, meaning.unit));
    const isHidden = scope.reader.objects.has(meaning.node) && isLibrarys(scope.context, meaning.node);
    return isHidden ? { ...place, forProof: true } : place;
  }
  if (node.kind === ts.SyntaxKind.ThisKeyword) return placeAt(scope, receiver(scope, node));
  if (ts.isNonNullExpression(node)) return presentPlace(scope, node.expression);
  if (ts.isPropertyAccessExpression(node) && !meaning) {
    const own = node.expression.kind === ts.SyntaxKind.ThisKeyword && scope.frame.constructing;
    return own ? ownField(scope, node) : property(scope, node, presentPlace(scope, node.expression), node.name.text);
  }
  if (ts.isElementAccessExpression(node)) return element(scope, node, presentPlace(scope, node.expression));
  if (!isLookup(scope, node)) return placeAt(scope, expression(scope, node));
  const owner = (withoutParentheses(node.expression) as ts.PropertyAccessExpression).expression;
  const base = presentPlace(scope, owner);
  if (base.sort.kind !== "table" || base.sort.form === "set") throw mismatch(owner, base.sort, "a Map");
  checkArity(scope, node, "get");
  return entry(scope, base, base.sort, node.arguments[0]!);
}

/** TypeScript checks no call on a receiver that it has narrowed away, so the standard library is asked by name. */
export function checkArity({ reader }: Scope, node: ts.CallExpression, name: string): void {
  const members = reader.compiled.standardLibrary.statements
    .filter(ts.isInterfaceDeclaration)
    .flatMap((it) => it.members);
  const parameters = members.filter(ts.isMethodSignature).find((it) => nameOf(it) === name)?.parameters ?? [];
  const least = parameters.filter((it) => !it.questionToken && !it.dotDotDotToken).length;
  const given = node.arguments.length;
  if (given < least || (given > parameters.length && !parameters.at(-1)?.dotDotDotToken))
    throw unsupported(node, `calling \`${name}\` with these arguments`);
}

export function entry(scope: Scope, base: Place, sort: TableSort, syntax: ts.Expression): Place {
  const key = expression(scope, syntax, hintOf(base, sort.index));
  return extend(base, sort.form === "map" ? mapEntry(sort, key) : totalEntry(sort, key));
}

/** Whether the text alone shows that a field has its value at some point of a class's construction. */
export function isFilledAt(node: ts.Node, name: string): boolean {
  const owner = ts.findAncestor(node, ts.isConstructorDeclaration);
  const isIt = (it: ts.Node): boolean => nameOf(it) === name;
  const fields = ts.findAncestor(node, ts.isClassDeclaration)!.members.filter(ts.isPropertyDeclaration);
  if (fields.some((it) => isIt(it) && it.initializer && (owner || it.end <= node.pos))) return true;
  const parameters = owner?.parameters.filter((it) => ts.isParameterPropertyDeclaration(it, owner)) ?? [];
  for (const it of owner?.body?.statements ?? []) {
    if (it.end > node.pos || !(ts.isExpressionStatement(it) || ts.isVariableStatement(it))) break;
    const { left, operatorToken } = ((it as ts.ExpressionStatement).expression ?? {}) as Partial<ts.BinaryExpression>;
    if (operatorToken?.kind === ts.SyntaxKind.EqualsToken && left!.getText() === `this.${name}`) return true;
  }
  return parameters.some(isIt);
}

/** `this.f` in a constructor. */
function ownField(scope: Scope, node: ts.PropertyAccessExpression): Place {
  const place = { ...property(scope, node, placeAt(scope, scope.frame.receiver!), node.name.text), unseen: true };
  if (isFilledAt(node, node.name.text)) return place;
  const isSet = scope.frame.constructing!.get(place.root as Slot);
  if (!isSet && !ts.findAncestor(node, ts.isConstructorDeclaration))
    throw unsupported(node, "reading a field before it is set", "Declare that field first, with a value.");
  if (!isSet) return place;
  const domain = definedIf(
    "present",
    node,
    () => `${textOf(node)} is set`,
    (_, __, it) => it!.term,
  );
  const step = { ...place.steps[0]!, operands: [...place.steps[0]!.operands, read(node, isSet)], domain };
  return { ...place, steps: [step], unset: { place, isSet } };
}

/** Filling an object in counts as no access, so it must stay private meanwhile, unless there is nothing to fill in. */
function receiver({ frame, reader }: Scope, node: ts.Node): Holder {
  if (!frame.receiver) throw unsupported(node, "`this` outside a class");
  if (frame.constructing && reader.heaps.get(frame.receiver.sort)?.fields.size !== 0)
    throw unsupported(node, "passing `this` on from a constructor", "A constructor may only read and set fields.");
  return frame.receiver;
}

/** Refuses the state of automata that the one being read has nothing to do with. */
export function nearby<H extends Holder>({ context: { owner } }: Scope, node: ts.Node, holder: H): H {
  if (holder.kind !== "slot" || owner.owns(holder) || owner.specification?.owns(holder)) return holder;
  const message = `\`${textOf(node)}\` is state of an automaton further up the chain`;
  throw refuse("foreign-state", node, message, "Relate each model to its own specification only.");
}

function holderOf(scope: Scope, node: ts.Node, declaration: ts.Declaration, unit: Unit): Holder {
  const holder = scope.frame.locals.get(declaration) ?? unit.declared.get(declaration);
  const clause = ts.findAncestor(declaration, ts.isVariableStatement)?.parent;
  if (clause && ts.isCaseOrDefaultClause(clause) && !ts.findAncestor(node, (it) => it === clause))
    throw unsupported(node, "a variable of another `case`", "Declare it before the `switch`.");
  if (holder) return nearby(scope, node, holder);
  if (ts.findAncestor(declaration, (it) => scope.reader.refused.has(it))) throw new AlreadyRefused();
  const initial = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const isCode = /^(internal|external|system|lemma|induction)$/.test(wordCalled(scope.reader, unit, initial) ?? "");
  if (!ts.isVariableDeclaration(declaration) || isCode || (initial && ts.isFunctionLike(initial)))
    throw unsupported(
      node,
      `using \`${textOf(node)}\` as a value`,
      "Functions, actions and classes can only be called.",
    );
  const hint = "Declare it before its first use, in a module that the model imports.";
  throw refuse("undeclared", node, `\`${nameOf(declaration)}\` has no value here`, hint);
}

function element(scope: Scope, node: ts.ElementAccessExpression, base: Place): Place {
  const { sort } = base;
  const key = node.argumentExpression;
  if (sort.kind === "list")
    return extend(
      base,
      item(node, sort, into(scope, key, INT), () => `${textOf(node)} is in bounds`),
    );
  if (sort.kind === "table" && sort.form === "total") return entry(scope, base, sort, key);
  if (sort.kind === "data" && (ts.isNumericLiteral(key) || ts.isStringLiteralLike(key)))
    return property(scope, node, base, key.text);
  throw mismatch(node.expression, sort, "an array or Record");
}

export function property(scope: Scope, node: ts.Node, base: Place, name: string): Place {
  const { sort } = base;
  if (sort.kind === "list" && name === "length")
    return extend(base, { ...plain(B.length), operands: [], sort: NAT }, true);
  if (
    sort.kind === "table" &&
    sort.form === "total" &&
    hasForm(sort.index, "enum") &&
    B.variantNamed(sort.index, name) >= 0
  )
    return extend(base, totalEntry(sort, given(node, B.construct(enumOf([name]), 0)), name));
  if (sort.kind === "table" && name === "size")
    throw unsupported(
      node,
      "the size of a set or map",
      "Only `size === 0`, `size !== 0` and `size > 0` are understood.",
    );
  const column = scope.reader.heaps.get(sort)?.fields.get(name);
  if (column) {
    const object = load(ts.isPropertyAccessExpression(node) ? node.expression : node, base);
    return extend(placeAt(scope, nearby(scope, node, column)), fieldOfObject(column.sort as TableSort, object));
  }
  const step = sort.kind === "data" ? field(node, sort, name) : undefined;
  if (step) return extend(base, step);
  const message = `\`${textOf(node)}\` has no field \`${name}\` by its declared type`;
  throw refuse("type-error", node, message, "Types are taken as declared, never as narrowed.");
}

export interface Writing extends Change {
  /** Of the result. */
  readonly sort?: Sort;
  readonly guessed?: boolean;
  readonly many: boolean;
}

/** A write to a place that the model may change. */
export function store(source: ts.Node, path: Place, operands: readonly Node[], writing: Writing): Node {
  const { root, steps } = path;
  const cannot = (code: string, why: string, hint: string): Error =>
    refuse(code, source, `\`${textOf(source)}\` ${why}`, hint);
  if (!isHolder(root) || root.kind === "constant" || steps.some((step) => !step.put))
    throw cannot("not-a-place", "cannot be changed", "Change a `let` variable, or an element, entry or field of one.");
  if (path.forProof)
    throw cannot(
      "foreign-state",
      "belongs to a specification or library",
      "Change it through its actions or functions only.",
    );
  if (root.kind === "local") root.changed = true;
  else if (root.prophecy)
    throw cannot("prophecy", "is a prophecy, and cannot be assigned", "Only `resolve` changes it.");
  else if (root.readonly && !path.unseen) throw cannot("not-a-place", "is read-only", "Only the constructor sets it.");
  const { sort = VOID, guessed, many, ...change } = writing;
  return make("write", source, sort, { path, many, operands, change, guessed });
}

/** State that real code may not depend on, although it is no ghost. */
export function readForProof(scope: Scope, source: ts.Node, holder: Holder): Node {
  return read(source, nearby(scope, source, holder), { forProof: true });
}
