/** Sorts from types as they are written. The checker's types are of no use here: they narrow, and forget `Nat`. */
import { join, splitAbsent, tagged, withAbsent } from "../../logic/convert.js";
import {
  BOOL,
  type DataSort,
  enumOf,
  hasForm,
  INT,
  listOf,
  mapOf,
  NAT,
  NEVER,
  opaque,
  partsOf,
  payload,
  recordOf,
  type Sort,
  setOf,
  TID,
  totalOf,
  tupleOf,
} from "../../logic/sort.js";
import { Refusal } from "../../program/diagnostic.js";
import { match, type Position } from "../accepted.js";
import { NULL, orUndefined, UNDEFINED } from "../meaning/parts.js";
import { refuse, textOf, unsupported, unsupportedType } from "../positions.js";
import { meaningOf, nameOf } from "../resolve/names.js";
import { ts } from "../typescript.js";
import { heapOf } from "./classes.js";
import type { Scope } from "./scope.js";

/** A sort's key spells it out in full, so this bounds types that double with each alias. */
const MAX_SORT_KEY = 100_000;

type Arguments = ReadonlyMap<ts.Node, Sort>;

function accept({ reader }: Scope, node: ts.Node, position: "type" | "field type"): void {
  const refused = (part: ts.Node, at: Position | undefined): never => {
    throw new Refusal([reader.compiled.unaccepted(part, at)]);
  };
  match(node, position, { types: true, refused });
}

export function sortOf(scope: Scope, node: ts.TypeNode): Sort {
  accept(scope, node, "type");
  return read(scope, node, scope.frame.typeArguments, []);
}

/** The sort of a parameter or variable that must say its type. */
export function declaredSort(
  scope: Scope,
  node: ts.ParameterDeclaration | ts.VariableDeclaration | ts.PropertyDeclaration,
): Sort {
  if (!node.type)
    throw refuse("missing-type", node, `\`${textOf(node.name)}\` needs a type`, "Write one, as in `n: Nat`.");
  const sort = sortOf(scope, node.type);
  return "questionToken" in node && node.questionToken ? orUndefined(sort) : sort;
}

function read(scope: Scope, node: ts.TypeNode, bound: Arguments, aliases: readonly ts.Node[]): Sort {
  const inner = (type: ts.TypeNode): Sort => read(scope, type, bound, aliases);
  if (node.kind === ts.SyntaxKind.BooleanKeyword) return BOOL;
  if (node.kind === ts.SyntaxKind.NumberKeyword) return INT;
  if (node.kind === ts.SyntaxKind.UndefinedKeyword) return UNDEFINED;
  if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node) || ts.isNamedTupleMember(node))
    return inner(node.type);
  if (ts.isArrayTypeNode(node)) return listOf(inner(node.elementType));
  if (ts.isTupleTypeNode(node)) return tupleOf(node.elements.map(inner));
  if (ts.isTypeLiteralNode(node)) return record(node.members, inner);
  if (ts.isUnionTypeNode(node)) return union(node, node.types.map(inner));
  if (ts.isTypeReferenceNode(node)) return reference(scope, node, bound, aliases);
  if (ts.isLiteralTypeNode(node)) return ts.isStringLiteralLike(node.literal) ? enumOf([node.literal.text]) : NULL;
  throw unsupportedType(node);
}

function record(members: readonly ts.TypeElement[], inner: (type: ts.TypeNode) => Sort): Sort {
  return recordOf(
    members.map((member) => ({ name: nameOf(member), sort: inner((member as ts.PropertySignature).type!) })),
  );
}

/** A union has exactly the values of its members: to join two shapes field by field would admit values that neither has. */
function union(node: ts.UnionTypeNode, members: readonly Sort[]): Sort {
  const parts = members.map(splitAbsent);
  const cores = [...new Set(parts.map((part) => part.core))].filter((core) => core !== NEVER);
  const simple = cores.length < 2 || cores.every((core) => core.kind === "int" || hasForm(core, "enum"));
  const shaped = cores.every((core): core is DataSort => hasForm(core, "record") || hasForm(core, "union"));
  const core = simple
    ? cores.reduce<Sort | undefined>((a, b) => a && join(a, b), NEVER)
    : shaped
      ? tagged(cores, true)
      : undefined;
  if (core)
    return withAbsent(
      core,
      parts.flatMap((part) => part.absent),
    );
  const hint = 'Join string literals, add `null`, or give each object a tag, as in `{ kind: "a" } | { kind: "b" }`.';
  throw refuse("unsupported-type", node, `the union \`${textOf(node)}\` has no meaning in a model`, hint);
}

function reference(scope: Scope, node: ts.TypeReferenceNode, bound: Arguments, aliases: readonly ts.Node[]): Sort {
  const meaning = meaningOf(scope.reader, scope.unit, node.typeName);
  const args = (node.typeArguments ?? []).map((type) => read(scope, type, bound, aliases));
  const [first, second] = args as [Sort, Sort];
  if (meaning?.kind === "vocabulary" || meaning?.kind === "standard") {
    const { name } = meaning;
    if (name === "Int" || name === "Nat" || name === "Tid") return { Int: INT, Nat: NAT, Tid: TID }[name];
    if (name === "Sort" && hasForm(first, "enum") && first.variants.length === 1)
      return opaque(first.variants[0]!.name);
    if (name === "Array" || name === "ReadonlyArray") return listOf(first);
    if (name === "Set" || name === "ReadonlySet") return setOf(first);
    if (name === "Map" || name === "ReadonlyMap") return mapOf(first, second);
    if (name === "Record" || name === "Table") return totalOf(first, second);
    if (name === "Readonly") return first;
  }
  if (meaning?.kind !== "declaration") throw unsupportedType(node);
  const [declaration, home] = [meaning.node, { ...scope, unit: meaning.unit }];
  if (bound.has(declaration)) return bound.get(declaration)!;
  if (ts.isClassDeclaration(declaration)) return heapOf(home, declaration).sort;
  if (ts.isTypeAliasDeclaration(declaration) || ts.isInterfaceDeclaration(declaration))
    return alias(home, declaration, args, aliases);
  throw unsupportedType(node);
}

function alias(
  scope: Scope,
  node: ts.TypeAliasDeclaration | ts.InterfaceDeclaration,
  args: readonly Sort[],
  aliases: readonly ts.Node[],
): Sort {
  if (aliases.includes(node))
    throw refuse(
      "recursion",
      node,
      `the type \`${nameOf(node)}\` contains itself`,
      "Use a class for linked structures.",
    );
  const parameters = node.typeParameters ?? [];
  if (parameters.length !== args.length) throw unsupported(node, "a default type argument");
  const bound = new Map(parameters.map((parameter, i) => [parameter, args[i]!]));
  const inner = (type: ts.TypeNode): Sort => read(scope, type, bound, [...aliases, node]);
  if (ts.isTypeAliasDeclaration(node)) accept(scope, node.type, "type");
  else {
    const merged = scope.reader.compiled.checker.getSymbolAtLocation(node.name)?.declarations ?? [];
    if (
      node.heritageClauses ||
      merged.some((other) => other !== node && (ts.isInterfaceDeclaration(other) || ts.isClassDeclaration(other)))
    )
      throw unsupported(node, "extending an interface");
    for (const member of node.members) accept(scope, member, "field type");
  }
  const sort = ts.isTypeAliasDeclaration(node) ? inner(node.type) : record(node.members, inner);
  if (sort.key.length > MAX_SORT_KEY)
    throw refuse("limit", node, "this type is too large once its aliases are expanded", "Use fewer levels of aliases.");
  if (args.length === 0) scope.reader.nameSort(sort, nameOf(node));
  return sort;
}

/** The parts of `sort` that stand where `pattern` has one of the `placeholders`. */
export function matchSort(pattern: Sort, sort: Sort, placeholders: readonly Sort[]): [Sort, Sort][] {
  if (placeholders.includes(pattern)) return [[pattern, sort]];
  const [wanted, given] = [splitAbsent(pattern), splitAbsent(sort)];
  const rest = withAbsent(
    given.core,
    given.absent.filter((word) => !wanted.absent.includes(word)),
  );
  if (placeholders.includes(wanted.core)) return [[wanted.core, rest]];
  const [outer, inner] = [wanted.core, given.core];
  if (outer.kind !== inner.kind) return [];
  if (outer.kind !== "data" || inner.kind !== "data") {
    const parts = (it: Sort): Sort[] =>
      it.kind === "table" && it.form === "map" ? [it.index, payload(it.entry)] : partsOf(it);
    return parts(outer).flatMap((part, i) => matchSort(part, parts(inner)[i]!, placeholders));
  }
  return outer.variants.flatMap(({ name, fields }) =>
    inner.variants
      .filter((variant) => variant.name === name || outer.form !== inner.form)
      .flatMap((variant) => variant.fields)
      .flatMap((field) =>
        fields.flatMap((it) => (it.name === field.name ? matchSort(it.sort, field.sort, placeholders) : [])),
      ),
  );
}
