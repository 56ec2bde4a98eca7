/** Places: variables, and paths into them. A path is one access, however long, when it is read or written. */
import * as B from "../../logic/build.js";
import { convert, join, splitAbsent } from "../../logic/convert.js";
import { inRange } from "../../logic/range.js";
import {
  type DataSort,
  enumOf,
  erase,
  hasForm,
  INT,
  isScalar,
  NAT,
  payload,
  type Sort,
  type TableSort,
} from "../../logic/sort.js";
import type { Term, Variable } from "../../logic/term.js";
import type { Check, Statement } from "../../program/program.js";
import { AlreadyRefused, placeOf, refuse, type Scope, type Slot, textOf, unsupported, type Value } from "../context.js";
import { meaningOf, nameOf, walk, withoutParentheses, wordCalled } from "../names.js";
import { UNDEFINED } from "../types.js";
import { ts } from "../typescript.js";
import { checkAt, demand, hold, isForeign, isMutable, joinAll, mismatch, mostBorrowed, read, widen } from "./emit.js";
import { lower, lowerAs } from "./expressions.js";

export interface Reference extends Value {
  /** The variable that the path starts at; absent for a computed value. `term` reads it as it is at the time. */
  readonly root?: Variable;
  readonly slot?: Slot;
  /** The length of the path. */
  readonly depth: number;
  /** The side conditions of following the path. */
  readonly checks: readonly Check[];
  /** Those that only a write has. */
  readonly writeChecks?: readonly Check[];
  /** The root's new value if the place gets `value`. */
  readonly set?: (value: Term) => Term;
  /** An object under construction, which no other thread can reach. */
  readonly unpublished?: boolean;
}

export function computed(value: Value): Reference {
  return { ...value, depth: 0, checks: [] };
}

export function variableReference(root: Variable, slot?: Slot): Reference {
  return { term: root, sort: root.declared, root, slot, depth: 0, checks: [], set: (value) => value };
}

/** One step further along a path. */
export function into(base: Reference, term: Term, sort: Sort, set?: (value: Term) => Term, check?: Check): Reference {
  const outer = base.set;
  const checks = check ? [...base.checks, check] : base.checks;
  const borrowed = base.borrowed && isMutable(sort) ? "whole" : undefined;
  return {
    ...base,
    term,
    sort,
    borrowed,
    checks,
    depth: base.depth + 1,
    set: outer && set && ((value) => outer(set(value))),
  };
}

/** The place without `null` and `undefined`, with the side condition that it holds neither. */
export function present(node: ts.Node, base: Reference): Reference {
  const { core } = splitAbsent(base.sort);
  if (core === base.sort) return base;
  const { term, fits } = convert(base.term, base.sort, core) ?? { term: B.unspecified(core), fits: B.FALSE };
  const check = checkAt(node, "present", fits, `${textOf(node)} is present`);
  const inner = into(base, term, core, (value) => widen({ term: value, sort: core }, base.sort), check);
  return { ...inner, depth: base.depth, borrowed: base.borrowed };
}

export function reference(scope: Scope, expression: ts.Expression): Reference {
  const node = withoutParentheses(expression);
  if (ts.isOptionalChain(node)) throw unsupported(node, "`?.`", "Compare with `null` first.");
  const named = namedReference(scope, node);
  if (named) return named;
  if (ts.isNonNullExpression(node)) return present(node.expression, reference(scope, node.expression));
  if (ts.isPropertyAccessExpression(node))
    return property(scope, node, presentReference(scope, node.expression), node.name.text);
  if (ts.isElementAccessExpression(node)) return element(scope, node, presentReference(scope, node.expression));
  if (isMapLookup(scope, node)) {
    const base = presentReference(scope, node.expression.expression);
    if (base.sort.kind === "table" && base.sort.form === "map")
      return mapEntry(scope, base, base.sort, node.arguments[0]!);
    if (base.sort.kind === "table" && base.sort.form === "total")
      return tableEntry(scope, base, base.sort, node.arguments[0]!);
    throw mismatch(node.expression.expression, base.sort, "a Map");
  }
  return computed(lower(scope, node));
}

export function presentReference(scope: Scope, node: ts.Expression): Reference {
  return present(node, reference(scope, node));
}

/** Looking a key up asks nothing of it, so a negative number is merely missing from a `Set<Nat>`. */
export function keySort(sort: TableSort): Sort {
  return erase(sort).index;
}

export function isMapLookup(
  scope: Scope,
  node: ts.Node,
): node is ts.CallExpression & { expression: ts.PropertyAccessExpression } {
  if (
    !ts.isCallExpression(node) ||
    !ts.isPropertyAccessExpression(node.expression) ||
    node.expression.name.text !== "get"
  )
    return false;
  const declaration = scope.reader.compiled.checker.getSymbolAtLocation(node.expression)?.valueDeclaration;
  return node.arguments.length === 1 && (!declaration || ts.isMethodSignature(declaration));
}

export function tableEntry(scope: Scope, base: Reference, sort: TableSort, key: ts.Expression): Reference {
  const index = lowerAs(scope, key, sort.index);
  return into(base, B.select(base.term, index), sort.entry, (value) => B.store(base.term, index, value));
}

function mapEntry(scope: Scope, base: Reference, sort: TableSort, argument: ts.Expression): Reference {
  const key = lowerAs(scope, argument, keySort(sort));
  const entry = B.select(base.term, key);
  const flat = join(payload(sort.entry), UNDEFINED)!;
  if (flat !== sort.entry) return into(base, widen({ term: entry, sort: sort.entry }, flat), flat);
  const fits = checkAt(argument, "range", inRange(key, sort.index), `${textOf(argument)} is a key of its map's type`);
  const writeChecks = [...(base.writeChecks ?? []), ...(fits.term === B.TRUE ? [] : [fits])];
  return { ...into(base, entry, flat, (value) => B.store(base.term, key, value)), writeChecks };
}

function namedReference(scope: Scope, node: ts.Expression): Reference | undefined {
  const meaning = meaningOf(scope.reader, scope.unit, node);
  if (meaning?.kind !== "declaration") return undefined;
  const { node: declaration, unit } = meaning;
  const bound = scope.frame.bindings.get(declaration);
  if (bound) return variableReference(bound);
  const slot = unit.declared.get(declaration);
  if (slot && unit !== scope.owner && unit !== scope.owner.specification) {
    throw refuse(
      "foreign-state",
      node,
      `\`${textOf(node)}\` is state of an automaton further up the chain`,
      "Relate each model to its own specification only.",
    );
  }
  if (slot) return variableReference(slot.variable, slot);
  const constant = unit.constants.get(declaration);
  if (constant) return computed({ ...constant, borrowed: isMutable(constant.sort) ? "whole" : undefined });
  if (ts.findAncestor(declaration, (n) => scope.reader.refused.has(n))) throw new AlreadyRefused();
  if (
    ts.isVariableDeclaration(declaration) &&
    !wordCalled(scope.reader, unit, declaration.initializer)?.match(/^(internal|external|system|lemma|induction)$/)
  ) {
    throw refuse(
      "undeclared",
      node,
      `\`${nameOf(declaration)}\` has no value here`,
      "Declare it before its first use, in a module that the model imports.",
    );
  }
  throw unsupported(node, `using \`${textOf(node)}\` as a value`, "Functions, actions and classes can only be called.");
}

function element(scope: Scope, node: ts.ElementAccessExpression, base: Reference): Reference {
  const { sort, term } = base;
  const argument = node.argumentExpression;
  if (sort.kind === "list") {
    const index = lowerAs(scope, argument, INT);
    const check = checkAt(node, "index", B.inBounds(term, index), `${textOf(node)} is in bounds`);
    return into(base, B.at(term, index), sort.item, (value) => B.update(term, index, value), check);
  }
  if (sort.kind === "table" && sort.form === "total") return tableEntry(scope, base, sort, argument);
  if (sort.kind === "data" && (ts.isNumericLiteral(argument) || ts.isStringLiteralLike(argument)))
    return property(scope, node, base, argument.text);
  throw mismatch(node.expression, sort, "an array or Record");
}

export function property(scope: Scope, node: ts.Node, base: Reference, name: string): Reference {
  const { sort, term } = base;
  if (sort.kind === "list" && name === "length") return into(base, B.length(term), NAT);
  if (
    sort.kind === "table" &&
    sort.form === "total" &&
    hasForm(sort.index, "enum") &&
    B.variantNamed(sort.index, name) >= 0
  ) {
    const index = B.member(sort.index, name);
    return into(base, B.select(term, index), sort.entry, (value) => B.store(term, index, value));
  }
  if (sort.kind === "table" && name === "size")
    throw unsupported(
      node,
      "the size of a set or map",
      "Only `size === 0`, `size !== 0` and `size > 0` are understood.",
    );
  const field = scope.reader.heaps.get(sort)?.fields.get(name);
  if (field) {
    const object = load(scope, ts.isPropertyAccessExpression(node) ? node.expression : node, base).term;
    const unpublished = scope.frame.constructing && object === scope.frame.receiver?.term;
    const column = variableReference(field.variable, field);
    const place = into(column, B.select(column.term, object), (column.sort as TableSort).entry, (value) =>
      B.store(column.term, object, value),
    );
    return { ...place, unpublished };
  }
  const found = sort.kind === "data" ? dataField(node, base, sort, name) : undefined;
  if (found) return found;
  throw refuse(
    "type-error",
    node,
    `\`${textOf(node)}\` has no field \`${name}\` by its declared type`,
    "Types are taken as declared, never as narrowed.",
  );
}

function dataField(node: ts.Node, base: Reference, sort: DataSort, name: string): Reference | undefined {
  const { term } = base;
  const byVariant = (cases: readonly (readonly [number, Term])[], otherwise?: Term): Term =>
    cases.reduceRight<Term | undefined>(
      (rest, [v, value]) => (rest ? B.ite(B.is(term, v), value, rest) : value),
      otherwise,
    )!;
  if (name === sort.tag) {
    const tags = enumOf(sort.variants.map((v) => v.name));
    return into(base, byVariant(sort.variants.map((variant, v) => [v, B.member(tags, variant.name)])), tags);
  }
  const owners = sort.variants.flatMap(({ fields }, v) => {
    const position = fields.findIndex((f) => f.name === name);
    return position < 0 ? [] : [{ v, position, fields, sort: fields[position]!.sort }];
  });
  if (owners.length === 0 || sort.form === "option") return undefined;
  const common = joinAll(
    node,
    owners.map((owner) => owner.sort),
  );
  const value = byVariant(
    owners.map((o) => [o.v, widen({ term: B.field(term, o.v, o.position), sort: o.sort }, common)]),
  );
  const set = (next: Term): Term =>
    byVariant(
      owners.map((o) => [
        o.v,
        B.construct(
          sort,
          o.v,
          o.fields.map((_, i) => (i === o.position ? next : B.field(term, o.v, i))),
        ),
      ]),
    );
  const partial = owners.length < sort.variants.length;
  const check = partial
    ? checkAt(node, "present", B.or(...owners.map((o) => B.is(term, o.v))), `${textOf(node)} exists in this variant`)
    : undefined;
  return into(base, value, common, owners.every((owner) => owner.sort === common) ? set : undefined, check);
}

const CHANGING_METHODS = new Set(["push", "pop", "shift", "unshift", "add", "delete", "set", "clear"]);

/** Whether the statement around a node may change a function's own variable half-way through its evaluation. */
function amidChanges(scope: Scope, node: ts.Node): boolean {
  const whole = ts.findAncestor(node, (n) => ts.isStatement(n.parent) || ts.isSourceFile(n.parent)) ?? node;
  const { changesPlaces } = scope.reader;
  if (!changesPlaces.has(whole)) {
    let found = false;
    walk(whole, (n) => {
      if (!ts.isCallExpression(n)) return;
      found ||= ts.isPropertyAccessExpression(n.expression) && CHANGING_METHODS.has(n.expression.name.text);
      found ||= wordCalled(scope.reader, scope.unit, n) === "cas";
    });
    changesPlaces.set(whole, found);
  }
  return changesPlaces.get(whole)!;
}

/** Reads a place. `many` says that the read spans more than one word, if the place's sort does not. */
export function load(scope: Scope, node: ts.Node, place: Reference, many = !isScalar(place.sort)): Value {
  for (const check of place.checks) demand(scope, check);
  const { term, sort, slot, root } = place;
  const borrowed = root && isMutable(sort) ? "whole" : place.borrowed;
  if (slot && slot.origin !== "function")
    return { term: read(scope, node, term, place.unpublished ? [] : [{ slot, many }]), sort, borrowed };
  // A function's own variable is left in the term where that is safe, so that assertions can name it during a call.
  return { term: root && amidChanges(scope, node) ? hold(scope, node, term) : term, sort, borrowed };
}

/** Checks that a place can be written, and makes its side conditions and the mark of the access. */
export function prepareStore(
  scope: Scope,
  node: ts.Node,
  place: Reference,
  many: boolean,
): (value: Term) => Statement[] {
  const { root, slot, set } = place;
  if (!root || !set)
    throw refuse(
      "not-a-place",
      node,
      `\`${textOf(node)}\` cannot be changed`,
      "Change a `let` variable, or an element, entry or field of one.",
    );
  // What a variable is assigned, and whether it is, may depend on state.
  if (!scope.owner.slots.has(root)) scope.reader.copies.add(root);
  if (slot && isForeign(scope, slot)) {
    throw refuse(
      "foreign-state",
      node,
      `\`${textOf(node)}\` belongs to a specification or library`,
      "Change it through its actions or functions only.",
    );
  }
  if (scope.frame.captured?.has(root)) {
    throw refuse(
      "effect-in-formula",
      node,
      `\`${root.short}\` is changed by a function written in place`,
      "Change it in the enclosing function.",
    );
  }
  if (slot?.prophecy) throw refuse("prophecy", node, "a prophecy cannot be assigned", "Only `resolve` changes it.");
  if (slot?.readonly && !place.unpublished)
    throw refuse("not-a-place", node, `\`${textOf(node)}\` is read-only`, "Only the constructor sets it.");
  if (scope.mode === "formula" && slot)
    throw refuse("effect-in-formula", node, "a formula cannot change state", "Move that into a step.");
  if (place.depth > 0 && (!slot || slot.origin === "function"))
    scope.reader.changedInPlace.push({ variable: root, depth: place.depth, node });
  for (const check of [...place.checks, ...(place.writeChecks ?? [])]) demand(scope, check);
  const at = placeOf(node);
  if (slot?.shared && !slot.ghost && !place.unpublished)
    scope.out.push({ kind: "access", many, what: textOf(node), place: at });
  return (value) => [{ kind: "assign", target: root, value: set(value), place: at }];
}

/** Writes a place with a term of its sort. */
export function store(scope: Scope, node: ts.Node, place: Reference, value: Value, many = !isScalar(place.sort)): void {
  scope.out.push(...prepareStore(scope, node, place, many)(value.term));
  const { borrowed } = scope.reader;
  if (value.borrowed)
    borrowed.set(place.root!, mostBorrowed([borrowed.get(place.root!), place.depth > 0 ? "parts" : value.borrowed]));
}
