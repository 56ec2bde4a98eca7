/** Declaring a function's variables, and destructuring. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { containsSort, erase, hasForm, isScalar, NEVER, type Sort, showSort } from "../../logic/sort.js";
import { variable } from "../../logic/term.js";
import { gap } from "../meaning/gaps.js";
import { item } from "../meaning/parts.js";
import { anyValue, apply, bind, given, REPLACE, set, statements, truth } from "../nodes.js";
import { refuse, textOf } from "../positions.js";
import { nameOf, walk, withoutParentheses, wordCalled } from "../resolve/names.js";
import type { Local, Node, Slot } from "../tree.js";
import { ts } from "../typescript.js";
import type { FunctionNode } from "../unit.js";
import { converted } from "./convert.js";
import { expression, into } from "./expressions.js";
import { ANY_TUPLE } from "./literals.js";
import { markedSort } from "./marks.js";
import { extend, load, type Place, placeAt, placeOf, property, store, withoutAbsent } from "./places.js";
import { hidden, type Scope } from "./scope.js";
import { declaredSort } from "./types.js";

type Sorted = Pick<Node, "sort" | "guessed" | "inferred">;
type Binding = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

function isConstant(node: ts.Node): boolean {
  const declared = ts.isVariableDeclaration(node) || ts.isBindingElement(node);
  return declared && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
}

export function isGhostDeclaration({ reader, unit }: Scope, node: ts.Node): boolean {
  const initial = ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) ? node.initializer : undefined;
  return wordCalled(reader, unit, initial && withoutParentheses(initial)) === "ghost";
}

/** A variable of a function: state of the thread in an operation or procedure, and otherwise a `Local`. */
export function declare(
  scope: Scope,
  declaration: ts.Node,
  { sort, guessed, inferred }: Sorted,
  name: string = nameOf(declaration),
): Local | Slot {
  const { unit, reader, frame } = scope;
  const ghost = isGhostDeclaration(scope, declaration);
  reader.nameSort(sort, name);
  if (!frame.labelled) {
    frame.locals.set(declaration, { kind: "local", name, sort, guessed, inferred, ghost, owner: frame });
    return frame.locals.get(declaration)!;
  }
  const known = unit.slotAt(declaration);
  if (known) return known;
  const full = reader.uniqueName(`${unit.prefix}${nameOf(frame.labelled.owner)}.${name}`);
  const adapts = isConstant(declaration) || ts.isForOfStatement(declaration);
  const made = variable(full, sort, unit.prefix ? full : name);
  return unit.add({
    variable: made,
    name,
    guessed,
    inferred,
    ghost,
    adapts,
    shared: false,
    origin: "function",
    declaration,
  });
}

/** Whether a declaration's value is a literal or a `map`, whose parts have no declared type. */
function isBuiltBy(node: ts.Node): boolean {
  const given = (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) && node.initializer;
  if (!given) return false;
  const value = withoutParentheses(given);
  const method =
    ts.isCallExpression(value) && ts.isPropertyAccessExpression(value.expression) && value.expression.name.text;
  return ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value) || method === "map";
}

/** The sort of a variable that does not say its type. A number that can change is any number, unless a type argument says `Nat`. */
export function inferred(node: ts.Node, { sort, guessed, kind }: Node): Sorted {
  const constant = isConstant(node);
  if (
    !constant &&
    containsSort(sort, (part) => part === NEVER || (hasForm(part, "enum") && part.variants.length === 1))
  ) {
    const message = `\`${nameOf(node)}\` needs a type; its value says only ${showSort(sort)}`;
    throw refuse("missing-type", node, message, "Write the type after its name.");
  }
  let written: ts.Node | undefined;
  walk(node, (inner) => {
    if ((ts.isCallExpression(inner) || ts.isNewExpression(inner)) && inner.typeArguments) written ??= inner;
  });
  const changes = isBuiltBy(node) || (isScalar(sort) ? !constant : guessed);
  const kept = changes && !written ? erase(sort) : sort;
  // Only the type argument of a built-in that makes the whole value is sure to be about this variable.
  const isUnsure = erase(kept) !== kept && (written?.parent !== node || kind === "call");
  return { sort: kept, guessed: guessed || (changes && isUnsure), inferred: isUnsure };
}

function partOf(scope: Scope, source: ts.Node, whole: Local, key: string | number): Node {
  const base = withoutAbsent(source, placeAt(scope, whole));
  if (base.sort.kind !== "list" || typeof key === "string")
    return load(source, property(scope, source, base, String(key)));
  const text = (): string => `the array has an item for ${textOf(source)}`;
  return load(source, extend(base, item(source, base.sort, given(source, B.int(key)), text)));
}

function bindParts(scope: Scope, pattern: ts.BindingPattern, whole: Local): Node[] {
  return pattern.elements.flatMap((element, i) => {
    if (ts.isOmittedExpression(element)) return [];
    const key = ts.isArrayBindingPattern(pattern) ? i : ((element.propertyName ?? element.name) as ts.Identifier).text;
    return bindNames(scope, element, partOf(scope, element, whole, key), false);
  });
}

/** Declares the names of a variable or pattern. `written` says that the value's sort is the declared one. */
export function bindNames(scope: Scope, declaration: Binding, value: Node, written: boolean): Node[] {
  if (ts.isIdentifier(declaration.name))
    return [bind(declaration, declare(scope, declaration, written ? value : inferred(declaration, value)), value)];
  const whole = hidden(scope, value);
  return [bind(declaration, whole, value), ...bindParts(scope, declaration.name, whole)];
}

/** A function's parameters, and the nodes that take apart those that are patterns. */
export function parametersOf(
  scope: Scope,
  node: FunctionNode,
  sorts: readonly Sorted[],
): { parameters: (Local | Slot)[]; prologue: Node[] } {
  const prologue: Node[] = [];
  const parameters = node.parameters.map((parameter, i) => {
    if (ts.isIdentifier(parameter.name)) return declare(scope, parameter, sorts[i]!);
    const whole = hidden(scope, sorts[i]!, `argument.${i}`);
    prologue.push(...bindParts(scope, parameter.name, whole));
    return whole;
  });
  return { parameters, prologue };
}

/** What a definition's variable holds until it is assigned. */
function unsetValue(source: ts.Node, sort: Sort): Node {
  return apply(source, sort, { value: () => ({ term: B.unspecified(sort), gap: gap("undefined") }) }, []);
}

export function declareVariables(scope: Scope, list: ts.VariableDeclarationList): Node {
  const each = (declaration: ts.VariableDeclaration): Node[] => {
    let sort = declaration.type && declaredSort(scope, declaration);
    let initial = declaration.initializer && withoutParentheses(declaration.initializer);
    if (isGhostDeclaration(scope, declaration)) {
      sort = markedSort(scope, initial as ts.CallExpression, sort);
      initial = (initial as ts.CallExpression).arguments[0];
    }
    if (initial && sort) return bindNames(scope, declaration, into(scope, initial, sort), true);
    const shape = ts.isArrayBindingPattern(declaration.name) ? ANY_TUPLE : undefined;
    if (initial) return bindNames(scope, declaration, expression(scope, initial, shape), false);
    sort ??= declaredSort(scope, declaration);
    const any = scope.frame.labelled && !splitAbsent(sort).absent.includes("undefined");
    return bindNames(
      scope,
      declaration,
      any ? anyValue(declaration, nameOf(declaration), sort, "unset") : unsetValue(declaration, sort),
      true,
    );
  };
  return statements(list, list.declarations.flatMap(each));
}

/** `x! = e` and `x = e` assign the same place. */
export function targetOf(scope: Scope, syntax: ts.Expression): Place {
  const bare = withoutParentheses(syntax);
  return ts.isNonNullExpression(bare) ? targetOf(scope, bare.expression) : placeOf(scope, bare);
}

export function assign(source: ts.Node, place: Place, value: Node): Node {
  const { unset } = place;
  if (unset)
    return statements(source, [assign(source, unset.place, value), set(source, unset.isSet, truth(source, true))]);
  return store(source, place, [converted(value, place.sort)], { ...REPLACE, many: !isScalar(place.sort) });
}

export function isPattern(node: ts.Node): node is ts.ArrayLiteralExpression | ts.ObjectLiteralExpression {
  return ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
}

/** Assigns to a place, or to those of a pattern such as `[a, b]` or `{ x, y: z }`. The value is evaluated first. */
export function assignTo(scope: Scope, target: ts.Expression, value: Node): Node {
  const whole = hidden(scope, value);
  // Inside a pattern, JavaScript finds each place before it takes the part for it.
  const assignPart = (it: ts.Expression, source: ts.Node, key: string | number): Node => {
    const part = partOf(scope, source, whole, key);
    return isPattern(it) ? assignTo(scope, it, part) : assign(it, targetOf(scope, it), part);
  };
  const parts = ts.isArrayLiteralExpression(target)
    ? target.elements.flatMap((it, i) => (ts.isOmittedExpression(it) ? [] : [assignPart(it, it, i)]))
    : ts.isObjectLiteralExpression(target)
      ? target.properties.map((it) => {
          const name = it.name as ts.Identifier;
          return assignPart(ts.isPropertyAssignment(it) ? it.initializer : name, it, name.text);
        })
      : [assign(target, targetOf(scope, target), load(target, placeAt(scope, whole)))];
  return statements(target, [bind(target, whole, value), ...parts]);
}
