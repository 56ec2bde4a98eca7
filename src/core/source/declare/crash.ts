/** The crash step: volatile state is lost, every thread ends, and then the bodies given to `crash` run. */
import * as B from "../../logic/build.js";
import { CRASH, IDLE, type Statement } from "../../program/program.js";
import { newScope, placeOf, type Reader, type Slot, type Unit } from "../context.js";
import { inlineBody } from "../lower/vocabulary.js";
import type { ts } from "../typescript.js";
import { endLife } from "./policies.js";

/** Locals are volatile unless they say otherwise; ghosts and the state of specifications are kept. */
function isLost(slot: Slot): boolean {
  return (slot.durability ?? (slot.shared || slot.ghost ? "persistent" : "volatile")) === "volatile";
}

function checkMarks(reader: Reader, unit: Unit): void {
  for (const slot of unit.slots.values()) {
    const ofLibrary = unit.libraries.some((library) => library.modules.has(slot.declaration.getSourceFile()));
    if (unit.role !== "model" || slot.durability || slot.ghost || !slot.shared || ofLibrary) continue;
    if (slot.readonly) continue;
    const hint = "Wrap its initial value in `persistent(…)` or `volatile(…)`.";
    reader.report(
      "durability",
      slot.place,
      `the model can crash, but \`${slot.variable.short}\` does not say whether it survives`,
      hint,
    );
  }
}

/** `origin` is what makes the automaton crash; `handlers` are the calls of `crash`, a library's before its client's. */
export function declareCrash(
  reader: Reader,
  unit: Unit,
  origin: ts.Node,
  handlers: readonly ts.CallExpression[],
): void {
  checkMarks(reader, unit);
  const place = placeOf(origin);
  const lost = [...unit.slots.values()].filter((slot) => slot.reset && isLost(slot));
  const reset = (shared: boolean): Statement[] =>
    lost.filter((slot) => slot.shared === shared).flatMap((slot) => slot.reset!());
  const ended: Statement[] = [
    ...reset(false),
    { kind: "assign", target: unit.pc, value: B.member(unit.pc.sort, IDLE), place },
  ];
  if (unit.life) ended.push(endLife(unit.life, origin));
  if (unit.canonical) ended.push(endLife(unit.canonical.phase, origin));
  const body: Statement[] = [...reset(true), { kind: "everyThread", body: ended, place }];
  for (const handler of handlers) {
    const scope = newScope(reader, unit, handler, "crash");
    reader.attempt(handler, () => handler.arguments[0] && inlineBody(scope, handler.arguments[0]));
    body.push(...scope.out);
  }
  body.push({ kind: "finish", event: { name: CRASH, args: [] }, place });
  unit.routines.push({ kind: "crash", name: CRASH, parameters: [], body, place });
}

/** Marks that say what a crash does, in a model that never crashes, are a proof about less than its author meant. */
export function refuseIdleMarks(reader: Reader, unit: Unit): void {
  const marked = [...unit.slots.values()].find(
    (slot) => slot.durability && slot.origin !== "allocated" && slot.declaration.getSourceFile() === unit.root,
  );
  if (!marked || unit.role !== "model") return;
  reader.report(
    "durability",
    marked.place,
    "the model says what a crash does, but never crashes",
    "Add `crash();` at module level.",
  );
}
