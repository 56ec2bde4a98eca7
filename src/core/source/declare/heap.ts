/** Classes. A class is a sort of references, with one shared table for each field and a set of allocated objects. */
import * as B from "../../logic/build.js";
import { opaque, type Sort, setOf, type TableSort, totalOf } from "../../logic/sort.js";
import { type Term, type Variable, variable } from "../../logic/term.js";
import { type Block, type Statement, statementsIn } from "../../program/program.js";
import {
  addSlot,
  type Heap,
  newFrame,
  newScope,
  placeOf,
  refuse,
  type Scope,
  type Slot,
  type Unit,
  unsupported,
  type Value,
} from "../context.js";
import { assignTo, collect, isForeign, temporary } from "../lower/emit.js";
import { lower, lowerAs } from "../lower/expressions.js";
import { functionBody, passArguments } from "../lower/functions.js";
import { bindParameters, inferredSort } from "../lower/patterns.js";
import { nameOf, wordCalled } from "../names.js";
import { declaredSort } from "../types.js";
import { ts } from "../typescript.js";
import { type Marked, readMarks } from "./state.js";

function constructorOf(node: ts.ClassDeclaration): ts.ConstructorDeclaration | undefined {
  return node.members.find(ts.isConstructorDeclaration);
}

function fieldsOf(node: ts.ClassDeclaration): (ts.PropertyDeclaration | ts.ParameterDeclaration)[] {
  const parameters =
    constructorOf(node)?.parameters.filter((p) => ts.isParameterPropertyDeclaration(p, p.parent)) ?? [];
  return [...parameters, ...node.members.filter(ts.isPropertyDeclaration)];
}

function refuseOddClass(node: ts.ClassDeclaration): void {
  if (node.heritageClauses || node.typeParameters || !node.name)
    throw unsupported(node, "a class that is generic, unnamed or has a parent");
  for (const member of [node, ...node.members]) {
    const known =
      member === node ||
      ts.isPropertyDeclaration(member) ||
      ts.isMethodDeclaration(member) ||
      ts.isConstructorDeclaration(member) ||
      ts.isSemicolonClassElement(member);
    const odd =
      ts.ModifierFlags.Static | ts.ModifierFlags.Abstract | ts.ModifierFlags.Accessor | ts.ModifierFlags.Ambient;
    const decorated = ts.canHaveDecorators(member) && ts.getDecorators(member)?.length;
    if (
      !known ||
      decorated ||
      ts.getCombinedModifierFlags(member) & odd ||
      (member.name && ts.isComputedPropertyName(member.name))
    ) {
      throw unsupported(member, "this kind of class member", "A class has fields, methods and one constructor.");
    }
  }
}

export function heapOf({ reader, unit }: Pick<Scope, "reader" | "unit">, node: ts.ClassDeclaration): Heap {
  const known = unit.heaps.get(node);
  if (known) return known;
  refuseOddClass(node);
  const name = reader.uniqueName(unit.prefix + nameOf(node));
  const sort = opaque(name, true);
  const objects = variable(`${name}\\allocated`, setOf(sort), `${name}.allocated`);
  const allocated = addSlot({
    variable: objects,
    ghost: false,
    shared: true,
    origin: "allocated",
    unit,
    declaration: node,
    durability: "persistent",
  });
  const heap: Heap = { sort, declaration: node, unit, allocated, fields: new Map() };
  unit.heaps.set(node, heap);
  reader.heaps.set(sort, heap);
  unit.start.push({ kind: "assign", target: objects, value: B.emptyTable(setOf(sort)), place: placeOf(node) });
  const scope = newScope(reader, unit, node, "start");
  for (const field of fieldsOf(node)) heap.fields.set(nameOf(field), declareField(scope, heap, field));
  return heap;
}

function declareField(scope: Scope, heap: Heap, node: ts.PropertyDeclaration | ts.ParameterDeclaration): Slot {
  const {
    marks,
    initial,
    sort: written,
    durability,
  } = ts.isParameter(node) ? ({ marks: new Set(), sort: declaredSort(scope, node) } as Marked) : readMarks(scope, node);
  if (marks.has("local") || marks.has("prophecy"))
    throw unsupported(node, "a field that is local or a prophecy", "Objects are shared by all threads.");
  const sort: Sort =
    written ?? (initial ? inferredSort(node, lower({ ...scope, out: [] }, initial), false) : declaredSort(scope, node));
  const table = totalOf(heap.sort, sort);
  const target = variable(scope.reader.uniqueName(`${heap.sort.name}.${nameOf(node)}`), table);
  const reset = (): Block => {
    const place = placeOf(node);
    if (!initial || wordCalled(scope.reader, scope.unit, initial) === "arbitrary")
      return [{ kind: "choose", target, such: B.TRUE, origin: "arbitrary", place }];
    const block = collect(scope, (inner) =>
      assignTo(inner, node, target, B.constantTable(table, lowerAs(inner, initial, sort))),
    );
    const acts = (s: Statement): boolean =>
      s.kind === "choose" || (s.kind === "assign" && s.target !== target && scope.owner.slots.has(s.target));
    if (!statementsIn(block).some(acts)) return block;
    scope.reader.report(
      "durability",
      node,
      "a crash would have to choose, allocate or write state once for each object",
      "Give a volatile field a plain value, or `arbitrary()`.",
    );
    return [];
  };
  const readonly = (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly) !== 0;
  // A parameter that is also a field keeps its declaration for the constructor's own variable.
  const declaration = ts.isParameter(node) ? node.name : node;
  return addSlot({
    variable: target,
    ghost: marks.has("ghost"),
    shared: true,
    origin: "field",
    readonly,
    unit: heap.unit,
    declaration,
    durability,
    reset,
  });
}

/** A reference that is not allocated: chosen in a step, and a constant of its own for a module-level `const`. */
function freshReference(scope: Scope, node: ts.Node, heap: Heap): Term {
  if (scope.within === "constant" && scope.depth === 0) {
    const owner = ts.findAncestor(node, ts.isVariableDeclaration);
    const object = variable(
      scope.reader.uniqueName(scope.owner.prefix + (owner ? nameOf(owner) : "object")),
      heap.sort,
    );
    scope.reader.objects.push(object);
    // It is a fixed value, so the objects made before it are the ones that must avoid it.
    for (const earlier of statementsIn(scope.owner.start)) {
      if (earlier.kind === "choose" && earlier.origin === "fresh" && earlier.target.sort === heap.sort)
        Object.assign(earlier, { such: B.and(earlier.such, B.not(B.eq(earlier.target, object))) });
    }
    return object;
  }
  const target = temporary(scope, node, heap.sort, nameOf(heap.declaration).toLowerCase());
  scope.out.push({
    kind: "choose",
    target,
    such: B.not(B.has(heap.allocated.variable, target)),
    origin: "fresh",
    place: placeOf(node),
  });
  return target;
}

/** `new C(…)`. No other thread can reach the object yet, so filling it in counts as no access. */
export function allocate(scope: Scope, node: ts.NewExpression, declaration: ts.ClassDeclaration, unit: Unit): Value {
  const heap = heapOf({ ...scope, unit }, declaration);
  if (scope.mode === "formula")
    throw refuse("effect-in-formula", node, "a formula cannot allocate", "Move this into a step.");
  if (isForeign(scope, heap.allocated))
    throw refuse(
      "foreign-state",
      node,
      "this class belongs to a specification or library",
      "Let it make its own objects.",
    );
  const maker = constructorOf(declaration);
  const passed = maker && passArguments(scope, node, { node: maker, unit, constructing: true });
  if (!passed && scope.frame.calls.includes(declaration))
    throw refuse("recursion", node, `making a \`${nameOf(declaration)}\` makes another`, "Start the field as `null`.");
  const object = freshReference(scope, node, heap);
  const frame = passed?.inner.frame ?? newFrame([...scope.frame.calls, declaration]);
  const inner: Scope = {
    ...scope,
    unit,
    jumps: [],
    frame: { ...frame, constructing: true, receiver: { term: object, sort: heap.sort } },
  };
  const set = (column: Variable, value: Term): void => assignTo(inner, node, column, B.store(column, object, value));
  set(heap.allocated.variable, B.TRUE);
  for (const field of fieldsOf(declaration)) {
    const column = heap.fields.get(nameOf(field))!.variable;
    const { entry } = column.declared as TableSort;
    const initial = ts.isParameter(field) ? undefined : readMarks(inner, field).initial;
    if (ts.isParameter(field)) set(column, passed!.args[maker!.parameters.indexOf(field)]!.term);
    else if (initial) set(column, lowerAs(inner, initial, entry));
    else if (field.questionToken) set(column, B.none(entry));
    else if (field.exclamationToken) set(column, anyValue(inner, field, entry));
  }
  if (maker) {
    bindParameters(inner, maker.parameters, passed!.args);
    functionBody(inner, maker);
  }
  return { term: object, sort: heap.sort };
}

function anyValue(scope: Scope, node: ts.Node, sort: Sort): Term {
  const target = temporary(scope, node, sort, nameOf(node));
  scope.out.push({ kind: "choose", target, such: B.TRUE, origin: "arbitrary", place: placeOf(node) });
  return target;
}
