/** Module-level variables and constants. */
import * as B from "../../logic/build.js";
import type { Sort } from "../../logic/sort.js";
import { freeIn, freeInAll, variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import { termsOf } from "../../program/flow.js";
import { type Block, SELF, statementsIn } from "../../program/program.js";
import {
  addSlot,
  newScope,
  placeOf,
  type Reader,
  refuse,
  type Scope,
  type Slot,
  textOf,
  type Unit,
  unsupported,
  type Value,
} from "../context.js";
import { assignTo, collect, isForeign } from "../lower/emit.js";
import { lower, lowerInto } from "../lower/expressions.js";
import { inferredSort } from "../lower/patterns.js";
import { reference } from "../lower/places.js";
import { nameOf, withoutParentheses, wordCalled } from "../names.js";
import { roleOf } from "../roles.js";
import { declaredSort, nameSort, sortOf } from "../types.js";
import { ts } from "../typescript.js";

export interface Marked {
  readonly marks: ReadonlySet<string>;
  /** Absent if the variable starts with any value. */
  readonly initial?: ts.Expression;
  readonly sort?: Sort;
  readonly durability?: "persistent" | "volatile";
}

const MARKS = ["local", "ghost", "persistent", "volatile", "prophecy"];

/** Takes `local(…)`, `ghost(…)` and the like off a declaration's initial value. */
export function readMarks(scope: Scope, node: ts.VariableDeclaration | ts.PropertyDeclaration): Marked {
  const marks = new Set<string>();
  let sort = node.type && declaredSort(scope, node);
  let initial = node.initializer && withoutParentheses(node.initializer);
  for (
    let word = wordCalled(scope.reader, scope.unit, initial);
    word && MARKS.includes(word);
    word = wordCalled(scope.reader, scope.unit, initial)
  ) {
    const { arguments: args, typeArguments } = initial as ts.CallExpression;
    if (marks.has(word) || args.length > 1)
      throw unsupported(initial!, `this use of \`${word}\``, "Give it one initial value, once.");
    marks.add(word);
    sort ??= typeArguments && sortOf(scope, typeArguments[0]!);
    initial = args[0] && withoutParentheses(args[0]);
  }
  const durabilities = (["persistent", "volatile"] as const).filter((word) => marks.has(word));
  if (durabilities.length > (marks.has("prophecy") ? 0 : 1))
    throw unsupported(node, "this mix of `persistent`, `volatile` and `prophecy`", "Use one of them.");
  return { marks, initial, sort, durability: durabilities[0] };
}

/** An initial value may allocate objects and choose, but does nothing else. A constructor may write shared state. */
function refuseEffects(scope: Scope, node: ts.Node, value: Value, perThread: boolean): void {
  const all = statementsIn(scope.out);
  const written = all.flatMap((s) => (s.kind === "assign" ? (scope.unit.slots.get(s.target) ?? []) : []));
  const allocates = !perThread && written.some((slot) => slot.origin === "allocated");
  const allowed = (slot: Slot): boolean => !perThread && (slot.origin === "field" || (allocates && slot.shared));
  if (!written.every(allowed) || all.some((s) => ["guard", "fact", "hint"].includes(s.kind))) {
    throw refuse(
      "effect-in-formula",
      node,
      "an initial value cannot change state or block",
      "Only a shared variable's may allocate objects.",
    );
  }
  for (const v of freeInAll([value.term, ...all.flatMap(termsOf)])) {
    const slot = scope.unit.slots.get(v);
    if (slot?.prophecy)
      throw refuse("prophecy", node, "an initial value cannot depend on a prophecy", "Read the prophecy in a step.");
    if (slot && isForeign(scope, slot)) {
      throw refuse(
        "foreign-state",
        node,
        `an initial value cannot depend on \`${v.short}\`, which is a library's`,
        "Read the library in a step.",
      );
    }
    if (!perThread && (v === SELF || slot?.shared === false)) {
      throw refuse(
        "thread-in-initial-state",
        node,
        `a shared initial value cannot mention \`${v.short}\``,
        "It is the same for all threads; use `arbitrary()` or `local(…)`.",
      );
    }
    if (!["shared", "local", "self", "other"].includes(roleOf(scope.unit, v))) {
      throw refuse(
        "foreign-state",
        node,
        `an initial value cannot mention \`${v.short}\``,
        "Use constants and the model's own earlier variables.",
      );
    }
  }
}

export function declareState(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const scope = newScope(reader, unit, node, "start");
  const { marks, initial, sort: written, durability } = readMarks(scope, node);
  const prophecy = marks.has("prophecy");
  if (!initial && !prophecy)
    throw refuse(
      "missing-initial-value",
      node,
      `\`${nameOf(node)}\` has no initial value`,
      "Write `= arbitrary()` if it may start with any.",
    );
  const shared = !marks.has("local");
  const evaluate = (inner: Scope, sort: Sort | undefined): Value => {
    const value = sort ? lowerInto(inner, initial!, sort) : lower(inner, initial!);
    refuseEffects(inner, initial!, value, !shared);
    return value;
  };
  const sort =
    written ??
    (initial ? inferredSort(node, evaluate({ ...scope, out: [] }, undefined), false) : declaredSort(scope, node));
  const target = variable(reader.uniqueName(unit.prefix + nameOf(node)), sort);
  const reset = (): Block =>
    collect(scope, (inner) => {
      if (!initial) inner.out.push({ kind: "choose", target, such: B.TRUE, origin: "arbitrary", place: placeOf(node) });
      else assignTo(inner, node, target, evaluate(inner, sort).term);
    });
  const start = reset();
  const inert = reader.composed && unit.libraries.some((l) => l.implementation && l.modules.has(node.getSourceFile()));
  const ghost = marks.has("ghost") || prophecy || inert;
  nameSort(scope, sort, unit.prefix + nameOf(node));
  addSlot({ variable: target, ghost, shared, origin: "module", prophecy, unit, declaration: node, durability, reset });
  (shared ? unit.start : unit.threadStart).push(...start);
}

export function declareConstant(reader: Reader, unit: Unit, node: ts.VariableDeclaration): void {
  const scope = newScope(reader, unit, node, "constant");
  const { marks, initial, sort } = readMarks(scope, node);
  if (marks.size > 0)
    throw refuse(
      "misplaced-declaration",
      node,
      `\`${nameOf(node)}\` is state, but is declared \`const\``,
      "Declare it with `let`.",
    );
  if (!initial) {
    if (!reader.constants.has(node))
      reader.constants.set(node, variable(reader.uniqueName(nameOf(node)), declaredSort(scope, node)));
    unit.constants.set(node, { term: reader.constants.get(node)!, sort: reader.constants.get(node)!.declared });
    return;
  }
  if (ts.isArrowFunction(initial) || ts.isFunctionExpression(initial))
    throw unsupported(initial, "a function as a constant", "Declare it with `function`.");
  const value = sort ? lowerInto(scope, initial, sort) : lower(scope, initial);
  refuseEffects(scope, initial, value, false);
  const run = new Run();
  const term = run.value(value.term, run.block(scope.out, emptyState())!);
  const rigid = new Set([...reader.constants.values(), ...reader.objects]);
  const moving = [...freeIn(term)].find((v) => !rigid.has(v));
  if (moving) {
    throw refuse(
      "state-in-constant",
      initial,
      `the constant \`${nameOf(node)}\` depends on state or on a choice`,
      "Use a function, or `arbitrary()` with an `axiom`.",
    );
  }
  unit.start.push(...scope.out);
  unit.constants.set(node, { term, sort: value.sort });
}

/** `persistent(a, b);` and `volatile(a, b);`, for variables that another module declares. */
export function markDurability(
  reader: Reader,
  unit: Unit,
  node: ts.CallExpression,
  durability: "persistent" | "volatile",
): void {
  const scope = newScope(reader, unit, node, "step");
  for (const argument of node.arguments) {
    const { slot, depth } = reference(scope, argument);
    if (
      slot?.origin !== "module" ||
      depth > 0 ||
      slot.prophecy ||
      isForeign(scope, slot) ||
      (slot.durability ?? durability) !== durability
    ) {
      throw refuse(
        "durability",
        argument,
        `\`${textOf(argument)}\` cannot be made ${durability} here`,
        "Name a module-level variable of this model that is not marked yet.",
      );
    }
    slot.durability = durability;
  }
}
