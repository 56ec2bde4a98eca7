/** What a call or `new` means, by what it names. */
import * as B from "../../logic/build.js";
import { inRange } from "../../logic/range.js";
import { INT, NAT, type Sort } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { type FunctionSymbol, freeIn } from "../../logic/term.js";
import {
  AlreadyRefused,
  claimAt,
  type Library,
  placeOf,
  refuse,
  type Scope,
  textOf,
  type Unit,
  unsupported,
  type Value,
} from "../context.js";
import { allocate } from "../declare/heap.js";
import { implementationOf } from "../labels.js";
import { constantFunction, meaningOf, nameOf, withoutParentheses, wordCalled } from "../names.js";
import { declaredSort, sortOf, UNDEFINED } from "../types.js";
import { ts } from "../typescript.js";
import { callAction } from "./abstract-steps.js";
import { arrayMethod, mapped, maximum, minimum } from "./arrays.js";
import { binder, collect, hold, mismatch } from "./emit.js";
import { lowerAs } from "./expressions.js";
import { callFunction, functionBody, passArguments } from "./functions.js";
import { bindParameters } from "./patterns.js";
import { load, presentReference } from "./places.js";
import { newTable, tableMethod, totalMethod } from "./tables.js";
import { vocabulary } from "./vocabulary.js";

/** The result is absent for a call that gives no value. */
export function call(scope: Scope, node: ts.CallExpression, expected?: Sort): Value | undefined {
  if (ts.isOptionalChain(node)) throw unsupported(node, "`?.`", "Compare with `null` first.");
  const target = withoutParentheses(node.expression);
  const meaning = meaningOf(scope.reader, scope.unit, target);
  if (meaning?.kind === "vocabulary") return vocabulary(scope, node, meaning.name, expected);
  if (meaning?.kind === "declaration") return callDeclared(scope, node, meaning.node, meaning.unit);
  if (meaning || !ts.isPropertyAccessExpression(target))
    throw unsupported(node, `calling \`${textOf(target).slice(0, 40)}\``);

  const name = target.name.text;
  const owner = meaningOf(scope.reader, scope.unit, target.expression);
  if (owner?.kind === "standard") return standardFunction(scope, node, `${owner.name}.${name}`, expected);
  const base = presentReference(scope, target.expression);
  if (base.sort.kind === "list") return arrayMethod(scope, node, name, base, base.sort, expected);
  if (base.sort.kind === "table" && base.sort.form !== "total") return tableMethod(scope, node, name, base, base.sort);
  if (base.sort.kind === "table") return totalMethod(scope, node, name, base, base.sort);
  const heap = scope.reader.heaps.get(base.sort);
  const method = heap?.declaration.members.find((member) => ts.isMethodDeclaration(member) && nameOf(member) === name);
  if (!heap || !method) throw mismatch(target.expression, base.sort, `something with a method \`${name}\``);
  return callFunction(scope, node, {
    node: method as ts.MethodDeclaration,
    unit: heap.unit,
    receiver: load(scope, target.expression, base),
  });
}

function callDeclared(
  scope: Scope,
  node: ts.CallExpression,
  declaration: ts.Declaration,
  unit: Unit,
): Value | undefined {
  if (ts.isFunctionDeclaration(declaration)) {
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient)
      return uninterpreted(scope, node, declaration, unit);
    const library = scope.owner.libraries.find(
      (l) => unit === scope.owner && l.modules.has(declaration.getSourceFile()),
    );
    const inside = library && (library === scope.library || library.modules.has(node.getSourceFile()));
    if (!library || inside || scope.mode === "formula") return callFunction(scope, node, { node: declaration, unit });
    const implemented = implementationOf(scope.reader, unit, declaration);
    library.called.add(declaration);
    if (library.implementation && (scope.within === "start" || scope.within === "constant" || scope.depth > 0))
      throw refuse(
        "lifting",
        node,
        "a library's operation takes steps, so it cannot be called here",
        "Call it in a statement of an operation.",
      );
    if (implemented) return callFunction({ ...scope, library }, node, { node: implemented, unit });
    return callLibrary(scope, node, declaration, library);
  }
  const definition = constantFunction(declaration);
  if (definition && !scope.owner.libraries.some(({ modules }) => modules.has(declaration.getSourceFile())))
    return callFunction(scope, node, { node: definition, unit });
  const word = ts.isVariableDeclaration(declaration)
    ? wordCalled(scope.reader, unit, declaration.initializer)
    : undefined;
  if (word === "lemma" || word === "induction") useLemma(scope, node, declaration, unit);
  else if (word === "internal" || word === "external" || word === "system")
    callAction(scope, node, nameOf(declaration), word, unit);
  else throw unsupported(node, `calling \`${textOf(node.expression)}\``, "Declare it with `function`.");
  return undefined;
}

/** A call of a library's specification is atomic. Its arguments are evaluated before it, by the client. */
function callLibrary(
  scope: Scope,
  node: ts.CallExpression,
  declaration: ts.FunctionDeclaration,
  library: Library,
): Value | undefined {
  const { args, inner } = passArguments(scope, node, { node: declaration, unit: scope.owner });
  let result: Value | undefined;
  const body = collect({ ...inner, library, site: node }, (expanded) => {
    bindParameters(expanded, declaration.parameters, args);
    result = functionBody(expanded, declaration);
    if (result) result = { ...result, term: hold(expanded, node, result.term) };
  });
  scope.out.push({ kind: "atomic", body, library: nameOf(declaration), place: placeOf(node) });
  return result;
}

export function functionSymbolOf(scope: Scope, declaration: ts.FunctionDeclaration): FunctionSymbol {
  const { functions } = scope.reader;
  if (!functions.has(declaration)) {
    if (!declaration.type || declaration.typeParameters)
      throw unsupported(declaration, "an uninterpreted function that is generic or has no result type");
    const parameters = declaration.parameters.map((parameter) => declaredSort(scope, parameter));
    const result = sortOf(scope, declaration.type);
    functions.set(
      declaration,
      B.functionSymbol({ name: scope.reader.uniqueName(nameOf(declaration)), parameters, result }),
    );
  }
  return functions.get(declaration)!;
}

function uninterpreted(scope: Scope, node: ts.CallExpression, declaration: ts.FunctionDeclaration, unit: Unit): Value {
  const symbol = functionSymbolOf({ ...scope, unit }, declaration);
  if (node.arguments.length !== symbol.parameters.length) throw unsupported(node, "leaving out an argument here");
  const args = symbol.parameters.map((sort, i) => lowerAs(scope, node.arguments[i]!, sort));
  return { term: B.apply(symbol, args), sort: symbol.result };
}

/** Calling a lemma assumes its instance for these arguments, in the current state. */
function useLemma(scope: Scope, node: ts.CallExpression, declaration: ts.Declaration, unit: Unit): void {
  const lemma = unit.namedLemmas.get(declaration);
  if (!lemma && ts.findAncestor(declaration, (n) => scope.reader.refused.has(n))) throw new AlreadyRefused();
  if (!lemma) {
    throw refuse(
      "circular-lemma",
      node,
      `the lemma \`${nameOf(declaration)}\` is not proved yet`,
      "A lemma may use only those before it; for its own smaller cases, use `induction`.",
    );
  }
  const formula: Scope = { ...scope, mode: "formula" };
  const instance = new Map(
    lemma.parameters.map((parameter, i) => [parameter, lowerAs(formula, node.arguments[i]!, parameter.declared)]),
  );
  const stated = B.and(...lemma.claims.map((claim) => claim.term));
  // It was proved of values in their ranges. Part-way through a step, even the state may not be known to be in range.
  const inDomain = B.and(...[...freeIn(stated)].map((v) => inRange(v, v.declared)));
  const term = substitute(B.implies(inDomain, stated), instance);
  scope.out.push({ kind: "fact", role: "lemma", claim: claimAt(node, term) });
}

function standardFunction(scope: Scope, node: ts.CallExpression, name: string, expected?: Sort): Value {
  const [first, second] = node.arguments;
  if (
    name === "Array.from" &&
    second &&
    ts.isObjectLiteralExpression(first!) &&
    first.properties.length === 1 &&
    ts.isPropertyAssignment(first.properties[0]!)
  ) {
    const size = maximum(lowerAs(scope, first.properties[0].initializer, INT), B.ZERO);
    const i = binder(scope, "i", NAT);
    return mapped(
      { ...scope, depth: scope.depth + 1 },
      second,
      size,
      i,
      [
        { term: B.none(UNDEFINED), sort: UNDEFINED },
        { term: i, sort: NAT },
      ],
      expected,
    );
  }
  if (!first || !["Math.abs", "Math.min", "Math.max"].includes(name))
    throw unsupported(node, `this use of \`${name}\``);
  const args = node.arguments.map((argument) => lowerAs(scope, argument, INT));
  if (name === "Math.abs") return { term: maximum(args[0]!, B.sub(B.ZERO, args[0]!)), sort: NAT };
  return { term: args.reduce((a, b) => (name === "Math.min" ? minimum(a, b) : maximum(a, b))), sort: INT };
}

export function construct(scope: Scope, node: ts.NewExpression, expected?: Sort): Value {
  const meaning = meaningOf(scope.reader, scope.unit, node.expression);
  if (meaning?.kind === "standard" && (meaning.name === "Set" || meaning.name === "Map")) {
    return newTable(scope, node, meaning.name === "Set" ? "set" : "map", expected);
  }
  if (meaning?.kind === "declaration" && ts.isClassDeclaration(meaning.node))
    return allocate(scope, node, meaning.node, meaning.unit);
  throw unsupported(node, `\`new ${textOf(node.expression)}\``);
}
