/** Classes. A class is a sort of references, with one shared table for each field and a set of allocated objects. */
import * as B from "../../logic/build.js";
import { splitAbsent } from "../../logic/convert.js";
import { BOOL, opaque, setOf, type TableSort, totalOf } from "../../logic/sort.js";
import { variable } from "../../logic/term.js";
import { effectsOf } from "../effects.js";
import { definedIf, fieldOfObject } from "../meaning/parts.js";
import {
  after,
  anyValue,
  apply,
  bind,
  compute,
  given,
  plain,
  REPLACE,
  read,
  set,
  statements,
  truth,
} from "../nodes.js";
import { refuse, unsupported } from "../positions.js";
import { AlreadyRefused } from "../reader.js";
import { nameOf, wordCalled } from "../resolve/names.js";
import { type Callee, make, type Node, type Slot, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import type { Heap, Unit } from "../unit.js";
import { expression, into } from "./expressions.js";
import { argumentAt, bodyOf, enter, finished, once } from "./functions.js";
import { type Marked, readMarks } from "./marks.js";
import { isFilledAt } from "./places.js";
import { hidden, isForeign, moduleScope, type Scope, withSetting } from "./scope.js";
import { declaredSort } from "./types.js";
import { inferred, parametersOf } from "./variables.js";

type Field = ts.PropertyDeclaration | ts.ParameterDeclaration;

function constructorOf(node: ts.ClassDeclaration): ts.ConstructorDeclaration | undefined {
  return node.members.find(ts.isConstructorDeclaration);
}

function fieldsOf(node: ts.ClassDeclaration): Field[] {
  const parameters =
    constructorOf(node)?.parameters.filter((p) => ts.isParameterPropertyDeclaration(p, p.parent)) ?? [];
  return [...parameters, ...node.members.filter(ts.isPropertyDeclaration)];
}

export function heapOf({ reader, unit }: Pick<Scope, "reader" | "unit">, node: ts.ClassDeclaration): Heap {
  const known = unit.heaps.get(node);
  if (known) return known;
  if (!ts.isSourceFile(node.parent) || !reader.accepts(node)) throw new AlreadyRefused();
  if (reader.compiled.checker.getSymbolAtLocation(node.name!)?.declarations?.length !== 1)
    throw unsupported(node, "extending a class by an interface");
  const name = reader.uniqueName(unit.prefix + nameOf(node));
  const sort = opaque(name, true);
  const objects = variable(`${name}\\allocated`, setOf(sort), `${name}.allocated`);
  const allocated = unit.add({
    variable: objects,
    name: objects.short,
    shared: true,
    origin: "allocated",
    declaration: node,
    durability: "persistent",
  });
  const heap: Heap = { sort, declaration: node, unit, allocated, fields: new Map() };
  unit.heaps.set(node, heap);
  reader.heaps.set(sort, heap);
  unit.start.push(set(node, allocated, given(node, B.emptyTable(setOf(sort)))));
  const scope = withSetting(moduleScope(reader, unit, node), { starting: true });
  for (const field of fieldsOf(node)) heap.fields.set(nameOf(field), declareField(scope, heap, field));
  return heap;
}

function declareField(scope: Scope, heap: Heap, node: Field): Slot {
  const {
    marks,
    initial,
    sort: written,
    durability,
  }: Marked = ts.isParameter(node) ? { marks: new Set() } : readMarks(scope, node);
  if (marks.has("local") || marks.has("prophecy"))
    throw unsupported(node, "a field that is local or a prophecy", "Objects are shared by all threads.");
  const { sort, ...how } =
    written || !initial
      ? { sort: written ?? declaredSort(scope, node), guessed: false }
      : inferred(node, expression(scope, initial));
  const table = totalOf(heap.sort, sort);
  const target = variable(scope.reader.uniqueName(`${heap.sort.name}.${nameOf(node)}`), table);
  const reset = (): Node => {
    if (!initial || wordCalled(scope.reader, scope.unit, initial) === "arbitrary")
      return set(node, slot, anyValue(node, slot.name, table, "arbitrary"));
    const value = into(scope, initial, { sort, firm: !how.guessed });
    if (effectsOf(value).isPure("asserts"))
      return set(
        node,
        slot,
        compute(node, table, (entry) => B.constantTable(table, entry!), value),
      );
    const message = "a crash would have to choose, allocate or write state once for each object";
    throw refuse("durability", node, message, "Give a volatile field a plain value, or `arbitrary()`.");
  };
  const slot: Slot = heap.unit.add({
    ...{
      variable: target,
      name: target.short,
      ...how,
      ghost: marks.has("ghost"),
      shared: true,
      origin: "field",
      durability,
      reset,
    },
    readonly: (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly) !== 0,
    // A parameter that is also a field keeps its declaration for the constructor's own variable.
    declaration: ts.isParameter(node) ? node.name : node,
  });
  return slot;
}

/** No other thread can reach the object yet, so filling it in counts as no access. */
function maker(outer: Scope, heap: Heap): Callee {
  const { declaration: node, allocated } = heap;
  const own = constructorOf(node);
  const name = nameOf(node).toLowerCase();
  const [object, bound] = [hidden(outer, heap, name), hidden(outer, heap, name)];
  const scope = { ...outer, frame: Object.assign(outer.frame, { receiver: object }) };
  const { parameters, prologue } = own
    ? parametersOf(
        scope,
        own,
        own.parameters.map((p) => ({ sort: declaredSort(scope, p) })),
      )
    : { parameters: [], prologue: [] };
  const fill = (source: ts.Node, root: Slot, value: Node): Node => {
    const path = { root, steps: [fieldOfObject(root.sort as TableSort, read(source, object))], unseen: true };
    return make("write", source, VOID, { path, many: false, operands: [value], change: REPLACE });
  };
  const last: Node[] = [];
  const fields = fieldsOf(node).flatMap((field) => {
    const column = heap.fields.get(nameOf(field))!;
    const { entry } = column.sort as TableSort;
    if (ts.isParameter(field)) return [fill(field, column, read(field, parameters[own!.parameters.indexOf(field)]!))];
    const { initial } = readMarks(scope, field);
    if (initial) return [fill(field, column, into(scope, initial, { sort: entry, firm: !column.guessed }))];
    if (splitAbsent(entry).absent.includes("undefined")) return [fill(field, column, given(field, B.none(entry)))];
    if (field.exclamationToken) return [fill(field, column, anyValue(field, nameOf(field), entry, "arbitrary"))];
    // TypeScript would see to it that the field is set, but it leaves out the paths that narrowing makes look impossible.
    const isSet = { ...hidden(scope, { sort: BOOL }, "isSet"), changed: true };
    scope.frame.constructing!.set(column, isSet);
    const domain = definedIf(
      "present",
      field,
      () => `the constructor sets ${nameOf(field)}`,
      (it) => it!.term,
    );
    if (!isFilledAt(own?.body?.getLastToken() ?? field, nameOf(field)))
      last.push(apply(field, BOOL, { ...plain((it) => it!), domain }, [read(field, isSet)]));
    return [bind(field, isSet, truth(field, false))];
  });
  const rest = own ? bodyOf(scope, own) : statements(node);
  if (rest.sort !== VOID) throw unsupported(own!, "returning a value from a constructor");
  const such = compute(
    node,
    BOOL,
    (all, it) => B.not(B.has(all!, it!)),
    read(node, allocated, { unseen: true }),
    read(node, bound),
  );
  const fresh = bind(node, object, make("choose", node, heap.sort, { bound, such, origin: "fresh" }));
  const body = after(
    [fresh, fill(node, allocated, truth(node, true)), ...fields, ...prologue, rest, ...last],
    read(node, object),
  );
  return finished(scope, node, { name: nameOf(node), parameters, body, owner: scope.frame, kind: "definition" });
}

export function makerOf(scope: Scope, site: ts.Node, heap: Heap): Callee {
  const inner = enter(scope, site, heap.declaration, heap.unit, { constructing: new Map() });
  return once(inner, heap.declaration, heap.unit.name, () => maker(inner, heap));
}

export function allocate(scope: Scope, node: ts.NewExpression, declaration: ts.ClassDeclaration, unit: Unit): Node {
  const heap = heapOf({ ...scope, unit }, declaration);
  if (scope.context.formula)
    throw refuse("effect-in-formula", node, "a formula cannot allocate", "Move this into a step.");
  if (isForeign(scope.context, heap.allocated))
    throw refuse(
      "foreign-state",
      node,
      "this class belongs to a specification or library",
      "Let it make its own objects.",
    );
  const callee = makerOf(scope, node, heap);
  if ((node.arguments?.length ?? 0) > callee.parameters.length)
    throw unsupported(node, "passing more arguments than there are parameters");
  return make("call", node, heap.sort, {
    callee,
    args: callee.parameters.map(({ sort }, i) => argumentAt(scope, node, i, sort)),
  });
}
