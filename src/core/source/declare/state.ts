/** Module-level variables and constants. */
import { containsSort, type Sort } from "../../logic/sort.js";
import { variable } from "../../logic/term.js";
import { checkInitialValue } from "../checks/mentions.js";
import { anyValue, bind, set } from "../nodes.js";
import { refuse, textOf, unsupported } from "../positions.js";
import type { Reader } from "../reader.js";
import { nameOf } from "../resolve/names.js";
import type { Node } from "../tree.js";
import { ts } from "../typescript.js";
import { rigid } from "../typing/callbacks.js";
import { converted } from "../typing/convert.js";
import { expression, into } from "../typing/expressions.js";
import { readMarks } from "../typing/marks.js";
import { placeOf } from "../typing/places.js";
import { moduleScope, type Scope, withSetting } from "../typing/scope.js";
import { declaredSort } from "../typing/types.js";
import { inferred } from "../typing/variables.js";
import type { Unit } from "../unit.js";

function initialValue(scope: Scope, initial: ts.Expression, sort: Sort | undefined, perThread: boolean): Node {
  const inner = withSetting(scope, { starting: true });
  const value = sort ? into(inner, initial, sort) : expression(inner, initial);
  checkInitialValue(scope.reader, scope.unit, value, perThread);
  return value;
}

export function declareState(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const scope = moduleScope(reader, unit, node);
  const { marks, initial, sort: written, durability } = readMarks(scope, node);
  const [name, prophecy, shared] = [nameOf(node), marks.has("prophecy"), !marks.has("local")];
  if (!initial && !prophecy)
    throw refuse(
      "missing-initial-value",
      node,
      `\`${name}\` has no initial value`,
      "Write `= arbitrary()` if it may start with any.",
    );
  const value = initial
    ? initialValue(scope, initial, written, !shared)
    : anyValue(node, name, written ?? declaredSort(scope, node), "arbitrary");
  const { sort, ...how } = written ? { sort: written } : inferred(node, value);
  const target = variable(reader.uniqueName(unit.prefix + name), sort);
  const inert = reader.composed && unit.libraryOf(node)?.implementation !== undefined;
  const ghost = marks.has("ghost") || prophecy || inert;
  const reset = (): Node => set(node, slot, sort === value.sort ? value : converted(value, sort));
  const slot = unit.add({
    variable: target,
    name,
    ...how,
    ghost,
    shared,
    origin: "module",
    prophecy,
    declaration: node,
    durability,
    reset,
  });
  reader.nameSort(sort, unit.prefix + name);
  (shared ? unit.start : unit.threadStart).push(reset());
}

export function declareConstant(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const outer = moduleScope(reader, unit, node);
  const scope = { ...outer, frame: { ...outer.frame, rigid: true } };
  const { marks, initial, sort } = readMarks(scope, node);
  const name = nameOf(node);
  if (marks.size > 0)
    throw refuse(
      "misplaced-declaration",
      node,
      `\`${name}\` is state, but is declared \`const\``,
      "Declare it with `let`.",
    );
  if (initial && ts.isFunctionLike(initial))
    throw unsupported(initial, "a function as a constant", "Declare it with `function`.");
  const value = initial
    ? initialValue(scope, initial, sort, false)
    : rigid(scope, node, name, declaredSort(scope, node));
  const constant = { kind: "constant", name, sort: value.sort, guessed: value.guessed } as const;
  if (containsSort(value.sort, (part) => reader.heaps.has(part))) reader.objects.add(node);
  unit.declared.set(node, constant);
  unit.start.push(bind(node, constant, value));
}

/** `persistent(a, b);` and `volatile(a, b);`, for variables that another module declares. */
export function markDurability(
  reader: Reader,
  unit: Unit,
  node: ts.CallExpression,
  durability: "persistent" | "volatile",
): void {
  for (const argument of node.arguments) {
    const { root, steps, forProof } = placeOf(moduleScope(reader, unit, node), argument);
    const slot =
      root.kind === "slot" && root.origin === "module" && steps.length === 0 && !forProof && !root.prophecy
        ? root
        : undefined;
    if (!slot || (slot.durability ?? durability) !== durability) {
      const hint = "Name a module-level variable of this model that is not marked yet.";
      throw refuse("durability", argument, `\`${textOf(argument)}\` cannot be made ${durability} here`, hint);
    }
    slot.durability = durability;
  }
}
