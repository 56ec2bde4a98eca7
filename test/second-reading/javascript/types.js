// Written types as data: which values they have, for quantifiers, `arbitrary` and side conditions.
import ts from "typescript";
import { enclosingFunction, unwrapped } from "./names.js";
import {
  ELEMENTS,
  element,
  isContainer,
  isReference,
  NUMBERS,
  Table,
  THREADS,
  Unspecified,
  ValueMap,
  ValueSet,
} from "./values.js";

const K = ts.SyntaxKind;
/** The type is not written. */
export const UNKNOWN = { kind: "unknown" };
const only = (value) => ({ kind: "finite", values: [value] });
const opaque = (size) => ({ kind: "finite", values: Array.from({ length: size }, (_, i) => element(i)) });
const union = (members) => ({ kind: "union", members: members.flatMap((type) => type.members ?? [type]) });

const KEYWORDS = {
  [K.BooleanKeyword]: { kind: "finite", values: [false, true] },
  [K.NumberKeyword]: { kind: "number" },
  [K.UndefinedKeyword]: only(undefined),
  [K.VoidKeyword]: only(undefined),
  [K.NeverKeyword]: union([]),
};

const NAMED = {
  Int: () => ({ kind: "number" }),
  Nat: () => ({ kind: "number", natural: true }),
  Tid: () => opaque(THREADS),
  Sort: () => opaque(ELEMENTS),
  Array: (item) => ({ kind: "list", item }),
  Set: (key) => ({ kind: "set", key }),
  Map: (key, entry) => ({ kind: "map", key, entry }),
  Record: (key, entry) => ({ kind: "total", key, entry }),
  Table: (key, entry) => ({ kind: "table", key, entry }),
  Readonly: (type) => type,
};

export class Types {
  #known = new Map();

  /** `used` receives the names of the vocabulary's and the standard library's types. */
  constructor(names, used) {
    this.names = names;
    for (const { typeName } of names.nodes.filter(ts.isTypeReferenceNode))
      if (!names.declarationOf(typeName)) used.add(names.wordOf(typeName) ?? typeName.getText());
  }

  /** `generics` has the types of the type parameters in scope, by their declarations. */
  read(node, generics) {
    if (!node) return UNKNOWN;
    if (generics?.size > 0) return this.#read(node, generics);
    if (!this.#known.has(node)) this.#known.set(node, this.#read(node, new Map()));
    return this.#known.get(node);
  }

  #read(node, generics) {
    const read = (part) => this.read(part, generics);
    if (node.kind in KEYWORDS) return KEYWORDS[node.kind];
    if (ts.isLiteralTypeNode(node)) return only(node.literal.kind === K.NullKeyword ? null : node.literal.text);
    if (ts.isUnionTypeNode(node)) return union(node.types.map(read));
    if (ts.isArrayTypeNode(node)) return { kind: "list", item: read(node.elementType) };
    if (ts.isTupleTypeNode(node)) return { kind: "tuple", fields: node.elements.map(read) };
    if (ts.isNamedTupleMember(node) || ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node))
      return read(node.type);
    if (ts.isTypeLiteralNode(node) || ts.isInterfaceDeclaration(node)) {
      const inherited = (node.heritageClauses?.[0].types ?? []).flatMap((base) => Object.entries(read(base).fields));
      const own = node.members.map((member) => [member.name.text, this.declared(member, generics)]);
      return { kind: "record", fields: Object.fromEntries([...inherited, ...own]) };
    }
    const name = node.typeName ?? (ts.isExpressionWithTypeArguments(node) && node.expression);
    if (!name) return UNKNOWN;
    const given = (node.typeArguments ?? []).map(read);
    const declaration = this.names.declarationOf(name);
    if (!declaration) {
      const word = this.names.wordOf(name) ?? name.getText();
      return NAMED[word.replace(/^Readonly(?=.)/, "")]?.(...given) ?? UNKNOWN;
    }
    if (ts.isTypeParameterDeclaration(declaration)) return generics.get(declaration) ?? UNKNOWN;
    if (ts.isClassDeclaration(declaration)) return { kind: "class", declaration };
    const inner = new Map();
    for (const [i, it] of (declaration.typeParameters ?? []).entries())
      inner.set(it, given[i] ?? this.read(it.default, inner));
    return this.read(declaration.type ?? declaration, inner);
  }

  /** Of a variable, parameter or field. */
  declared(declaration, generics) {
    const type = this.read(declaration.type, generics);
    return declaration.questionToken ? union([type, only(undefined)]) : type;
  }

  /** A call's type arguments: those written, or the declared type of the only argument of that type. */
  instance(fn, call, generics) {
    return (fn.typeParameters ?? []).map((parameter, i) => {
      if (call?.typeArguments) return [parameter, this.read(call.typeArguments[i] ?? parameter.default, generics)];
      const mentions = fn.parameters.filter(({ type }) => type?.getText().includes(parameter.name.text));
      const bare = mentions.length === 1 && mentions[0].type.getText() === parameter.name.text;
      const argument = bare && call?.arguments?.[fn.parameters.indexOf(mentions[0])];
      const declaration = argument && this.names.declarationOf(argument);
      return [parameter, declaration ? this.declared(declaration, generics) : UNKNOWN];
    });
  }

  /** The written type of the place that an expression's value goes to. */
  expected(node, generics) {
    const { parent } = node;
    const outer = () => this.expected(parent, generics);
    const variable = (name) => this.declared(this.names.declarationOf(unwrapped(name)) ?? {}, generics);
    if (parent.initializer === node && !ts.isPropertyAssignment(parent)) return this.declared(parent, generics);
    if (ts.isParenthesizedExpression(parent) || ts.isConditionalExpression(parent)) return outer();
    if (ts.isBinaryExpression(parent))
      return parent.operatorToken.kind === K.EqualsToken ? variable(parent.left) : outer();
    if (ts.isReturnStatement(parent)) return this.read(enclosingFunction(parent).type, generics);
    if (ts.isArrayLiteralExpression(parent)) return partOf(outer(), [], parent.elements.indexOf(node));
    if (ts.isPropertyAssignment(parent)) return partOf(this.expected(parent.parent, generics), {}, parent.name.text);
    if (!ts.isCallExpression(parent)) return UNKNOWN;
    if (this.names.wordCalled(parent)) return outer();
    return this.declared(this.names.functionOf(parent.expression)?.parameters[parent.arguments.indexOf(node)] ?? {});
  }
}

/** The member of a union that has the shape of this container. */
export function shapeOf(type, container) {
  const tagged = ({ fields }) => !fields?.kind || conforms(container.kind, fields.kind);
  return type.members ? (type.members.find((it) => it.kind !== "finite" && tagged(it)) ?? UNKNOWN) : type;
}

export function partOf(type, container, key) {
  const shape = shapeOf(type, container);
  return shape.item ?? shape.entry ?? shape.fields?.[key] ?? UNKNOWN;
}

/** `unwritten` is told of each part whose type is not written. */
export function conforms(value, type, unwritten = () => {}) {
  const fits = (part, of) => conforms(part, of, unwritten);
  if (type.kind === "unknown") unwritten(value);
  if (type.kind === "unknown") return true;
  if (type.kind === "union") return type.members.some((member) => fits(value, member));
  if (type.kind === "finite") return type.values.includes(value);
  if (type.kind === "number") return Number.isInteger(value) && !(type.natural && value < 0);
  if (type.kind === "class") return isReference(value);
  if (!isContainer(value)) return false;
  if (type.fields) return Object.entries(type.fields).every(([key, field]) => fits(value[key], field));
  if (type.kind === "total") return Object.values(value).every((entry) => fits(entry, type.entry));
  if (type.entry) return [...value].every(([key, entry]) => fits(key, type.key) && fits(entry, type.entry));
  return [...value].every((part) => fits(part, type.item ?? type.key));
}

const product = (lists) => lists.reduce((rows, list) => rows.flatMap((row) => list.map((it) => [...row, it])), [[]]);

function assemble(type, parts) {
  return type.kind === "tuple" ? parts : Object.fromEntries(Object.keys(type.fields).map((key, i) => [key, parts[i]]));
}

/** All values of a type. `world` has the `numbers` to try, and the `objects` of a class. */
export function valuesOf(type, world) {
  if (type.kind === "finite") return type.values;
  if (type.kind === "union") return type.members.flatMap((member) => valuesOf(member, world));
  if (type.kind === "number") return world.numbers.filter((n) => conforms(n, type));
  if (type.kind === "class") return world.objects(type.declaration);
  if (type.fields)
    return product(Object.values(type.fields).map((it) => valuesOf(it, world))).map((it) => assemble(type, it));
  if (type.kind !== "set") throw new Unspecified(`all values of a type that is ${type.kind}`);
  return product(valuesOf(type.key, world).map((key) => [[], [key]])).map((members) => new ValueSet(members.flat(1)));
}

/** `world.objects` must give at least one reference. */
export function sample(type, random, world) {
  const one = (part) => sample(part, random, world);
  const entries = () =>
    valuesOf(type.key, { numbers: NUMBERS, objects: world.references }).map((key) => [key, one(type.entry)]);
  if (type.kind === "number") return type.natural ? random.below(4) : random.pick([-1, 0, 0, 1, 1, 2, 3]);
  if (type.kind === "union") return one(random.pick(type.members));
  if (type.kind === "list") return random.some(random.chance(0.3) ? 0 : 2, 3, () => one(type.item));
  if (type.kind === "set") return new ValueSet(random.some(0, 3, () => one(type.key)));
  if (type.kind === "map") return new ValueMap(random.some(0, 3, () => [one(type.key), one(type.entry)]));
  if (type.kind === "total") return Object.fromEntries(entries());
  if (type.kind === "table") return new Table(entries());
  if (type.fields) return assemble(type, Object.values(type.fields).map(one));
  return random.pick(valuesOf(type, world));
}
