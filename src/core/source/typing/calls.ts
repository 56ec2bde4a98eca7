/** What a call or `new` is, by what it names. */
import * as B from "../../logic/build.js";
import { INT, listOf, NAT } from "../../logic/sort.js";
import type { FunctionSymbol, Term } from "../../logic/term.js";
import { effectsOf } from "../effects.js";
import { joinAll, mismatch } from "../meaning/conversions.js";
import { maximum, minimum } from "../meaning/lists.js";
import { after, apply, bind, compute, plain, read, statements } from "../nodes.js";
import { refuse, textOf, unsupported } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { implementationOf } from "../resolve/labels.js";
import {
  constantFunction,
  exportsOf,
  meaningOf,
  methodCalled,
  nameOf,
  withoutParentheses,
  wordCalled,
} from "../resolve/names.js";
import { make, type Node, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { FunctionNode, Hint, Library, Unit } from "../unit.js";
import { callAction } from "./abstract-steps.js";
import { arrayFrom, pure } from "./callbacks.js";
import { allocate } from "./classes.js";
import { widen } from "./convert.js";
import { into } from "./expressions.js";
import { argumentAt, callFunction } from "./functions.js";
import { newTable } from "./literals.js";
import { arrayMethod, tableMethod } from "./methods.js";
import { checkArity, load, presentPlace } from "./places.js";
import { asFormula, hidden, type Scope, withSetting } from "./scope.js";
import { declaredSort, sortOf } from "./types.js";
import { word } from "./words.js";

/** A built-in whose type argument says what it gives has all the values of that type, whatever it is given. */
export function call(scope: Scope, node: ts.CallExpression, hint?: Hint): Node {
  const made = plainCall(scope, node, hint);
  if (!node.typeArguments || made.kind === "call") return made;
  const { checker } = scope.reader.compiled;
  const signature = checker.getResolvedSignature(node)?.declaration;
  if (!signature) throw unsupported(node, "a type argument here", "Write the type on the callback or the variable.");
  const [parameter, result] = [signature.typeParameters?.[0]?.getText(), signature.type?.getText()];
  if (result !== parameter && result !== `${parameter}[]`) return made;
  const written = sortOf(scope, node.typeArguments[0]!);
  return widen(made, joinAll(node, [made.sort, result === parameter ? written : listOf(written)]));
}

function plainCall(scope: Scope, node: ts.CallExpression, hint?: Hint): Node {
  const { reader, unit } = scope;
  const callee = withoutParentheses(node.expression);
  const meaning = meaningOf(reader, unit, callee);
  if (meaning?.kind === "vocabulary") return word(scope, node, meaning.name, hint);
  if (meaning?.kind === "declaration") return callDeclared(scope, node, meaning.node, meaning.unit);
  if (meaning || !ts.isPropertyAccessExpression(callee))
    throw unsupported(node, `calling \`${textOf(callee).slice(0, 40)}\``);

  const [target, name] = [callee.expression, callee.name.text];
  const owner = meaningOf(reader, unit, target);
  if (owner?.kind === "standard") return standardFunction(scope, node, `${owner.name}.${name}`, hint);
  const base = presentPlace(scope, target);
  if (base.sort.kind === "list" || base.sort.kind === "table") checkArity(scope, node, name);
  if (base.sort.kind === "list") return arrayMethod(scope, { node, name, base, target }, base.sort, hint);
  if (base.sort.kind === "table") return tableMethod(scope, { node, name, base, target }, base.sort);
  const heap = reader.heaps.get(base.sort);
  const method = heap?.declaration.members.filter(ts.isMethodDeclaration).find((member) => nameOf(member) === name);
  if (!heap || !method || method !== (methodCalled(reader, node) ?? method))
    throw mismatch(target, base.sort, `something with a method \`${name}\``);
  return callAcross(scope, node, method, heap.unit, load(target, base));
}

function callDeclared(scope: Scope, node: ts.CallExpression, declaration: ts.Declaration, unit: Unit): Node {
  if (ts.isFunctionDeclaration(declaration) && !declaration.body) {
    const symbol = functionSymbolOf({ ...scope, unit }, declaration);
    const args = symbol.parameters.map((sort, i) => argumentAt(scope, node, i, sort));
    return apply(node, symbol.result, { ...plain((...terms) => B.apply(symbol, terms)), tests: true }, args);
  }
  const definition = ts.isFunctionDeclaration(declaration) ? declaration : constantFunction(declaration);
  if (definition) return callAcross(scope, node, definition, unit);
  const kind = ts.isVariableDeclaration(declaration)
    ? wordCalled(scope.reader, unit, declaration.initializer)
    : undefined;
  if (kind === "lemma" || kind === "induction") return useLemma(scope, node, declaration, unit);
  if (kind === "internal" || kind === "external" || kind === "system")
    return callAction(scope, node, nameOf(declaration), kind, unit);
  throw unsupported(node, `calling \`${textOf(node.expression)}\``, "Declare it with `function`.");
}

/** Whatever else a library offers runs as the client's own code, where its `requires` would be assumed. */
function withoutPromise({ reader, context }: Scope, declaration: FunctionNode, made: Node): Node {
  const offers = ({ root, modules }: Library): boolean =>
    !modules.has(context.home) &&
    (modules.has(declaration.getSourceFile()) ||
      [...exportsOf(reader, root).values()].some((it) => it === declaration || it === declaration.parent));
  if (context.library || !context.owner.libraries.some(offers) || !effectsOf(made).deeds.has("blocks")) return made;
  const hint = "Declare it with `function`, in the library's own module.";
  throw refuse("lifting", made.source, "this has a guard, but is no operation of its library", hint);
}

/** A client's call of a library's function is atomic. Its arguments are evaluated before it, by the client. */
function callAcross(
  scope: Scope,
  node: ts.CallExpression,
  declaration: FunctionNode,
  unit: Unit,
  receiver?: Node,
): Node {
  const { owner, formula, library: inside } = scope.context;
  const library = unit === owner && ts.isFunctionDeclaration(declaration) ? owner.libraryOf(declaration) : undefined;
  if (!library || formula || library === inside?.library || library.modules.has(node.getSourceFile()))
    return withoutPromise(scope, declaration, callFunction(scope, node, declaration, unit, receiver));
  library.called.add(declaration);
  if (library.implementation && scope.context.starting)
    throw refuse(
      "lifting",
      node,
      "a library's operation takes steps, so it cannot be called here",
      "Call it in a statement of an operation.",
    );
  const implemented = implementationOf(scope.reader, unit, node, declaration);
  const made = callFunction(
    scope,
    node,
    implemented ?? declaration,
    unit,
    undefined,
    withSetting(scope, { library: { library, site: node } }),
  );
  if (implemented || made.kind !== "call") return made;
  if (made.callee.kind === "procedure") {
    // To the checks, the call and the return are each like an atomic call.
    const edge = make("atomic", node, VOID, { body: statements(node), library: nameOf(declaration) });
    const held = hidden(scope, made);
    return made.sort === VOID
      ? statements(node, [edge, made, edge])
      : after([edge, bind(node, held, made), edge], read(node, held));
  }
  const body = make("atomic", node, made.sort, { body: made.callee.body, library: nameOf(declaration) });
  return { ...made, callee: { ...made.callee, body } };
}

export function functionSymbolOf(scope: Scope, declaration: ts.FunctionDeclaration): FunctionSymbol {
  const { reader } = scope;
  if (!ts.isSourceFile(declaration.parent) || !reader.accepts(declaration)) throw new AlreadyRefused();
  if (!reader.functions.has(declaration)) {
    const others = reader.compiled.checker
      .getSymbolAtLocation(declaration.name!)
      ?.declarations?.filter(ts.isFunctionDeclaration);
    if (others?.length !== 1) throw unsupported(declaration, "an overload");
    const parameters = declaration.parameters.map((parameter) => declaredSort(scope, parameter));
    const result = sortOf(scope, declaration.type!);
    reader.functions.set(
      declaration,
      B.functionSymbol({ name: reader.uniqueName(nameOf(declaration)), parameters, result }),
    );
  }
  return reader.functions.get(declaration)!;
}

/** Calling a lemma assumes its instance for these arguments, in the current state. */
function useLemma(scope: Scope, node: ts.CallExpression, declaration: ts.Declaration, unit: Unit): Node {
  const lemma = unit.lemmas.get(declaration);
  if (!lemma && ts.findAncestor(declaration, (it) => scope.reader.refused.has(it))) throw new AlreadyRefused();
  if (!lemma) {
    const hint = "A lemma may use only those before it; for its own smaller cases, use `induction`.";
    throw refuse("circular-lemma", node, `the lemma \`${nameOf(declaration)}\` is not proved yet`, hint);
  }
  return make("lemma", node, VOID, {
    lemma,
    args: lemma.parameters.map(({ sort }, i) => pure(argumentAt(asFormula(scope), node, i, sort))),
  });
}

function standardFunction(scope: Scope, node: ts.CallExpression, name: string, hint?: Hint): Node {
  const [first, second] = node.arguments;
  const [length, more] = first && ts.isObjectLiteralExpression(first) ? first.properties : [];
  if (
    name === "Array.from" &&
    second &&
    length &&
    !more &&
    nameOf(length) === "length" &&
    !ts.isSpreadAssignment(length)
  )
    return arrayFrom(
      scope,
      node,
      ts.isPropertyAssignment(length) ? length.initializer : (length.name as ts.Identifier),
      hint,
    );
  if (!first || !["Math.abs", "Math.min", "Math.max"].includes(name))
    throw unsupported(node, `this use of \`${name}\``);
  const args = node.arguments.map((argument) => into(scope, argument, INT));
  if (name === "Math.abs")
    return { ...compute(node, NAT, (n) => maximum(n!, B.sub(B.ZERO, n!)), ...args), guessed: true };
  return compute(
    node,
    INT,
    (...terms: Term[]) => terms.reduce((a, b) => (name === "Math.min" ? minimum(a, b) : maximum(a, b))),
    ...args,
  );
}

export function construct(scope: Scope, node: ts.NewExpression, hint?: Hint): Node {
  const meaning = meaningOf(scope.reader, scope.unit, node.expression);
  if (meaning?.kind === "standard" && (meaning.name === "Set" || meaning.name === "Map"))
    return newTable(scope, node, meaning.name === "Set" ? "set" : "map", hint);
  if (meaning?.kind === "declaration" && ts.isClassDeclaration(meaning.node))
    return allocate(scope, node, meaning.node, meaning.unit);
  throw unsupported(node, `\`new ${textOf(node.expression)}\``);
}
