/** Declaring variables, and destructuring. */
import * as B from "../../logic/build.js";
import { containsSort, erase, hasForm, isScalar, NEVER, type Sort, showSort } from "../../logic/sort.js";
import { type Variable, variable } from "../../logic/term.js";
import { addSlot, placeOf, refuse, type Scope, textOf, unsupported, type Value } from "../context.js";
import { nameOf, walk, withoutParentheses, wordCalled } from "../names.js";
import { declaredSort, nameSort, sortOf } from "../types.js";
import { ts } from "../typescript.js";
import { noteCopy } from "./copies.js";
import { assignTo, checkAt, coerce, isMutable, mostBorrowed, temporary } from "./emit.js";
import { lower, lowerInto } from "./expressions.js";
import { computed, into, load, present, property, reference, store } from "./places.js";

/** A variable of a function: state of the thread in an operation or procedure, and otherwise a temporary. */
export function functionVariable(
  scope: Scope,
  declaration: ts.Node,
  sort: Sort,
  short: string = nameOf(declaration),
): Variable {
  const { labelled, bindings } = scope.frame;
  nameSort(scope, sort, short);
  if (!labelled) {
    bindings.set(declaration, temporary(scope, declaration, sort, short));
    return bindings.get(declaration)!;
  }
  const { unit, reader } = scope;
  if (!unit.declared.has(declaration)) {
    const name = reader.uniqueName(`${unit.prefix}${nameOf(labelled.owner)}.${short}`);
    const made = variable(name, sort, unit.prefix ? name : short);
    addSlot({ variable: made, ghost: false, shared: false, origin: "function", unit, declaration });
  }
  return unit.declared.get(declaration)!.variable;
}

/** Whether a declaration's value is a literal or a `map`, whose parts have no declared type. */
function isBuiltBy(node: ts.Node): boolean {
  const given = (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) && node.initializer;
  if (!given) return false;
  const value = withoutParentheses(given);
  return (
    ts.isArrayLiteralExpression(value) ||
    ts.isObjectLiteralExpression(value) ||
    (ts.isCallExpression(value) &&
      ts.isPropertyAccessExpression(value.expression) &&
      value.expression.name.text === "map")
  );
}

/** The sort of a variable that does not say its type. A number that can change is any number, unless a type argument says `Nat`. */
export function inferredSort(node: ts.Node, value: Value, constant: boolean): Sort {
  const vague = containsSort(value.sort, (s) => s === NEVER || (hasForm(s, "enum") && s.variants.length === 1));
  if (vague && !constant) {
    throw refuse(
      "missing-type",
      node,
      `\`${nameOf(node)}\` needs a type; its value says only ${showSort(value.sort)}`,
      "Write the type after its name.",
    );
  }
  let written = false;
  walk(node, (inner) => {
    written ||= (ts.isCallExpression(inner) || ts.isNewExpression(inner)) && inner.typeArguments !== undefined;
  });
  const changes = isBuiltBy(node) || (isScalar(value.sort) && !constant);
  return changes && !written ? erase(value.sort) : value.sort;
}

export function isConstant(node: ts.Declaration): boolean {
  return (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
}

function part(scope: Scope, node: ts.Node, whole: Value, key: string | number): Value {
  const base = present(
    node,
    computed({ ...whole, borrowed: isMutable(whole.sort) ? (whole.borrowed ?? "parts") : undefined }),
  );
  if (base.sort.kind !== "list" || typeof key === "string")
    return load(scope, node, property(scope, node, base, String(key)));
  const check = checkAt(node, "index", B.inBounds(base.term, B.int(key)), `the array has an item for ${textOf(node)}`);
  return load(scope, node, into(base, B.at(base.term, B.int(key)), base.sort.item, undefined, check));
}

/** Declares the names of a variable or parameter, with their values taken from `value`. */
export function bind(
  scope: Scope,
  declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
  value: Value,
  sort?: Sort,
): void {
  const { name } = declaration;
  if (ts.isIdentifier(name)) {
    const target = functionVariable(
      scope,
      declaration,
      sort ?? inferredSort(declaration, value, isConstant(declaration)),
    );
    assignTo(scope, declaration, target, value.term);
    noteCopy(scope, declaration, target, value.term);
    const { borrowed } = scope.reader;
    borrowed.set(target, mostBorrowed([borrowed.get(target), ts.isParameter(declaration) ? "whole" : value.borrowed]));
    return;
  }
  for (const [i, element] of name.elements.entries()) {
    if (ts.isOmittedExpression(element)) continue;
    if (element.dotDotDotToken || element.initializer) throw unsupported(element, "a rest or default in a pattern");
    bind(
      scope,
      element,
      part(scope, element, value, ts.isArrayBindingPattern(name) ? i : keyOf(element.propertyName ?? element.name)),
    );
  }
}

function keyOf(name: ts.Node): string {
  if (ts.isIdentifier(name) || ts.isStringLiteral(name)) return name.text;
  throw unsupported(name, "a computed name in a pattern");
}

/** Arguments that a function does not name are dropped, as in JavaScript. */
export function bindParameters(
  scope: Scope,
  parameters: readonly ts.ParameterDeclaration[],
  args: readonly Value[],
): void {
  for (const [i, parameter] of parameters.entries()) {
    const value = args[i];
    if (!value) throw refuse("type-error", parameter, "nothing is passed for this parameter", "Remove it.");
    const unused = ts.isIdentifier(parameter.name) && parameter.name.text === "_";
    const sort = parameter.type && !unused ? declaredSort(scope, parameter) : value.sort;
    const term = sort === value.sort ? value.term : coerce(scope, parameter, value, sort);
    bind(scope, parameter, { ...value, term, sort }, sort);
  }
}

export function declareVariables(scope: Scope, list: ts.VariableDeclarationList): void {
  const flags = list.flags & ts.NodeFlags.BlockScoped;
  if (flags !== ts.NodeFlags.Let && flags !== ts.NodeFlags.Const)
    throw unsupported(list, "`var` or `using`", "Use `let` or `const`.");
  for (const declaration of list.declarations) {
    let sort = declaration.type && declaredSort(scope, declaration);
    let initial = declaration.initializer && withoutParentheses(declaration.initializer);
    const ghost = wordCalled(scope.reader, scope.unit, initial) === "ghost" && ts.isIdentifier(declaration.name);
    if (ghost) {
      const { typeArguments, arguments: args } = initial as ts.CallExpression;
      sort ??= typeArguments && sortOf(scope, typeArguments[0]!);
      initial = args[0];
    }
    if (initial) bind(scope, declaration, sort ? lowerInto(scope, initial, sort) : lower(scope, initial), sort);
    else unset(scope, declaration, sort ?? declaredSort(scope, declaration));
    if (ghost)
      scope.reader.ghostTemporaries.add(
        scope.frame.bindings.get(declaration) ?? scope.unit.declared.get(declaration)!.variable,
      );
  }
}

function unset(scope: Scope, declaration: ts.VariableDeclaration, sort: Sort): void {
  const target = functionVariable(scope, declaration, sort);
  // A definition is a function of its arguments, so there the value is one fixed value rather than any.
  const inDefinition = scope.mode === "formula";
  if (inDefinition) assignTo(scope, declaration, target, B.unspecified(sort));
  else scope.out.push({ kind: "choose", target, such: B.TRUE, origin: "unset", place: placeOf(declaration) });
}

/** Assigns to the places of a pattern such as `[a, b]` or `{ x, y: z }`. The value must already be held. */
export function assignPattern(scope: Scope, pattern: ts.Expression, value: Value): void {
  if (ts.isArrayLiteralExpression(pattern)) {
    for (const [i, target] of pattern.elements.entries()) {
      if (!ts.isOmittedExpression(target)) assignPattern(scope, target, part(scope, target, value, i));
    }
  } else if (ts.isObjectLiteralExpression(pattern)) {
    for (const member of pattern.properties) {
      const plain = ts.isShorthandPropertyAssignment(member) && !member.objectAssignmentInitializer;
      if (!plain && !ts.isPropertyAssignment(member)) throw unsupported(member, "a rest or default in a pattern");
      assignPattern(
        scope,
        ts.isPropertyAssignment(member) ? member.initializer : member.name,
        part(scope, member, value, keyOf(member.name)),
      );
    }
  } else {
    const place = reference(scope, pattern);
    store(scope, pattern, place, { ...value, term: coerce(scope, pattern, value, place.sort) });
  }
}
