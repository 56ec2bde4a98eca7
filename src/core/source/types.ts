/** Sorts from types as they are written. The checker's types are of no use here: they narrow, and forget `Nat`. */
import { join, tagged, withAbsent } from "../logic/convert.js";
import {
  BOOL,
  type DataSort,
  enumOf,
  INT,
  listOf,
  mapOf,
  NAT,
  NEVER,
  opaque,
  recordOf,
  type Sort,
  setOf,
  TID,
  totalOf,
  tupleOf,
} from "../logic/sort.js";
import { refuse, type Scope, textOf, unsupported } from "./context.js";
import { heapOf } from "./declare/heap.js";
import { meaningOf, nameOf } from "./names.js";
import { ts } from "./typescript.js";

export const NULL: Sort = withAbsent(NEVER, ["null"]);
export const UNDEFINED: Sort = withAbsent(NEVER, ["undefined"]);

/** A sort's key spells it out in full, so this bounds types that double with each alias. */
const MAX_SORT_KEY = 100_000;

type Arguments = ReadonlyMap<ts.Node, Sort>;

export function sortOf(scope: Scope, node: ts.TypeNode): Sort {
  return read(scope, node, scope.frame.typeArguments, []);
}

/** The sort of a parameter or variable that must say its type. */
export function declaredSort(
  scope: Scope,
  node: ts.ParameterDeclaration | ts.VariableDeclaration | ts.PropertyDeclaration,
): Sort {
  if (!node.type)
    throw refuse("missing-type", node, `\`${textOf(node.name)}\` needs a type`, "Write one, as in `n: Nat`.");
  if (ts.isParameter(node) && (node.dotDotDotToken || node.initializer))
    throw unsupported(node, "a rest or default parameter");
  const sort = sortOf(scope, node.type);
  return "questionToken" in node && node.questionToken ? join(sort, UNDEFINED)! : sort;
}

function read(scope: Scope, node: ts.TypeNode, bound: Arguments, aliases: readonly ts.Node[]): Sort {
  const inner = (type: ts.TypeNode): Sort => read(scope, type, bound, aliases);
  if (node.kind === ts.SyntaxKind.BooleanKeyword) return BOOL;
  if (node.kind === ts.SyntaxKind.NumberKeyword) return INT;
  if (node.kind === ts.SyntaxKind.UndefinedKeyword) return UNDEFINED;
  if (ts.isParenthesizedTypeNode(node)) return inner(node.type);
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return inner(node.type);
  if (ts.isArrayTypeNode(node)) return listOf(inner(node.elementType));
  if (ts.isNamedTupleMember(node) && !node.questionToken && !node.dotDotDotToken) return inner(node.type);
  if (ts.isTupleTypeNode(node)) return tupleOf(node.elements.map(inner));
  if (ts.isTypeLiteralNode(node)) return record(node.members, inner);
  if (ts.isUnionTypeNode(node)) return union(node, node.types.map(inner));
  if (ts.isTypeReferenceNode(node)) return reference(scope, node, bound, aliases);
  if (ts.isLiteralTypeNode(node)) {
    if (ts.isStringLiteralLike(node.literal)) return enumOf([node.literal.text]);
    if (node.literal.kind === ts.SyntaxKind.NullKeyword) return NULL;
  }
  const hint = 'Use boolean, Int, Nat, Sort<"Name">, string literals, or collections and records of these.';
  throw refuse("unsupported-type", node, `the type \`${textOf(node)}\` has no meaning in a model`, hint);
}

function record(members: readonly ts.TypeElement[], inner: (type: ts.TypeNode) => Sort): Sort {
  return recordOf(
    members.map((member) => {
      if (!ts.isPropertySignature(member) || !member.type || !ts.isIdentifier(member.name) || member.questionToken) {
        throw refuse(
          "unsupported-type",
          member,
          "a record has plain, required fields only",
          "Write `name: T | null` for one that may be absent.",
        );
      }
      return { name: member.name.text, sort: inner(member.type) };
    }),
  );
}

function union(node: ts.UnionTypeNode, parts: readonly Sort[]): Sort {
  const absent = parts.filter((part) => part === NULL || part === UNDEFINED);
  const present = parts.filter((part) => !absent.includes(part));
  // Two shapes of object must differ in a tag: joining them field by field would admit values that neither has.
  const objects =
    present.length > 1 &&
    present.every((p): p is DataSort => p.kind === "data" && (p.form === "record" || p.form === "union"));
  const simple =
    present.length < 2 ||
    present.every((p) => p.kind === "int" || (p.kind === "data" && (p.form === "enum" || p.form === "option")));
  const members = objects ? [tagged(present), ...absent] : simple ? parts : [undefined];
  const sort = members.reduce((a, b) => a && b && join(a, b));
  if (sort) return sort;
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
    if (name === "Sort" && first.kind === "data" && first.form === "enum" && first.variants.length === 1)
      return opaque(first.variants[0]!.name);
    if (name === "Array" || name === "ReadonlyArray") return listOf(first);
    if (name === "Set" || name === "ReadonlySet") return setOf(first);
    if (name === "Map" || name === "ReadonlyMap") return mapOf(first, second);
    if (name === "Record" || name === "Table") return totalOf(first, second);
    if (name === "Readonly") return first;
  }
  if (meaning?.kind === "declaration") {
    const declaration = meaning.node;
    const home = { ...scope, unit: meaning.unit };
    if (bound.has(declaration)) return bound.get(declaration)!;
    if (ts.isClassDeclaration(declaration)) return heapOf(home, declaration).sort;
    if (ts.isTypeAliasDeclaration(declaration) || ts.isInterfaceDeclaration(declaration))
      return alias(home, declaration, args, aliases);
  }
  throw refuse(
    "unsupported-type",
    node,
    `the type \`${textOf(node)}\` has no meaning in a model`,
    "docs/language.md lists the types.",
  );
}

function alias(
  scope: Scope,
  node: ts.TypeAliasDeclaration | ts.InterfaceDeclaration,
  args: readonly Sort[],
  aliases: readonly ts.Node[],
): Sort {
  if (aliases.includes(node)) {
    throw refuse(
      "recursion",
      node,
      `the type \`${nameOf(node)}\` contains itself`,
      "Use a class for linked structures.",
    );
  }
  const parameters = node.typeParameters ?? [];
  if (parameters.length !== args.length) throw unsupported(node, "a default type argument");
  const bound = new Map(parameters.map((parameter, i) => [parameter, args[i]!]));
  const inner = (type: ts.TypeNode): Sort => read(scope, type, bound, [...aliases, node]);
  const merged =
    scope.reader.compiled.checker.getSymbolAtLocation(node.name)?.declarations?.filter(ts.isInterfaceDeclaration) ?? [];
  if (ts.isInterfaceDeclaration(node) && (node.heritageClauses || merged.length > 1))
    throw unsupported(node, "extending an interface");
  const sort = ts.isTypeAliasDeclaration(node) ? inner(node.type) : record(node.members, inner);
  if (sort.key.length > MAX_SORT_KEY)
    throw refuse("limit", node, "this type is too large once its aliases are expanded", "Use fewer levels of aliases.");
  if (args.length === 0) nameSort(scope, sort, nameOf(node));
  return sort;
}

/** Gives a data sort a name to go by in generated text, unless it has one. */
export function nameSort({ reader }: Pick<Scope, "reader">, sort: Sort, name: string): void {
  if (sort.kind === "data" && sort.form !== "option" && !reader.sortNames.has(sort)) reader.sortNames.set(sort, name);
}

/** Binds a generic function's type parameters by matching a written type against an argument's sort. */
export function matchType(scope: Scope, node: ts.TypeNode, sort: Sort, bound: Map<ts.Node, Sort>): void {
  const inner = (type: ts.TypeNode | undefined, part: Sort | undefined): void =>
    type && part && matchType(scope, type, part, bound);
  if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) inner(node.type, sort);
  else if (ts.isArrayTypeNode(node)) inner(node.elementType, sort.kind === "list" ? sort.item : undefined);
  else if (ts.isUnionTypeNode(node)) {
    const present = sort.kind === "data" && sort.form === "option" ? sort.variants[1]!.fields[0]!.sort : sort;
    for (const type of node.types) inner(type, present);
  } else if (ts.isTypeReferenceNode(node)) {
    const meaning = meaningOf(scope.reader, scope.unit, node.typeName);
    const [first, second] = node.typeArguments ?? [];
    if (meaning?.kind === "declaration" && ts.isTypeParameterDeclaration(meaning.node)) {
      bound.set(meaning.node, join(bound.get(meaning.node) ?? NEVER, sort) ?? sort);
    } else if (meaning?.kind === "standard" && sort.kind === "list") inner(first, sort.item);
    else if (meaning?.kind === "standard" && sort.kind === "table") {
      inner(first, sort.index);
      inner(second, sort.form === "map" ? (sort.entry as DataSort).variants[1]!.fields[0]!.sort : sort.entry);
    }
  }
}
