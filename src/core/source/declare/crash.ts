/** The crash step: volatile state is lost, every thread ends, and then the bodies given to `crash` run. */
import { CRASH, IDLE } from "../../program/program.js";
import { statements } from "../nodes.js";
import type { Reader } from "../reader.js";
import { make, type Node, type Slot, VOID } from "../tree.js";
import type { ts } from "../typescript.js";
import { moduleScope } from "../typing/scope.js";
import { inlineBody } from "../typing/words.js";
import { isLost, type Unit } from "../unit.js";
import { endLife, moveTo } from "./policies.js";
import { event } from "./routines.js";

export function checkMarks(reader: Reader, unit: Unit): void {
  if (unit.role !== "model") return;
  for (const { durability, ghost, shared, readonly, origin, declaration, variable } of unit.slots.values()) {
    if (unit.crashes && !durability && !ghost && shared && !readonly && !unit.libraryOf(declaration)) {
      const message = `the model can crash, but \`${variable.short}\` does not say whether it survives`;
      reader.report("durability", declaration, message, "Wrap its initial value in `persistent(…)` or `volatile(…)`.");
    }
    // Marks in a model that never crashes are a proof about less than its author meant.
    if (!unit.crashes && durability && origin !== "allocated" && declaration.getSourceFile() === unit.root) {
      reader.report(
        "durability",
        declaration,
        "the model says what a crash does, but never crashes",
        "Add `crash();` at module level.",
      );
      return;
    }
  }
}

/** `source` is what makes the automaton crash; `handlers` are the calls of `crash`, a library's before its client's. */
export function declareCrash(
  reader: Reader,
  unit: Unit,
  source: ts.Node,
  handlers: readonly ts.CallExpression[],
): void {
  const recoveries = handlers.flatMap(
    (handler) =>
      reader.attempt(
        handler,
        () => handler.arguments[0] && inlineBody(moduleScope(reader, unit, handler), handler.arguments[0]),
      ) ?? [],
  );
  const module = ({ declaration }: Slot): number => unit.modules.indexOf(declaration.getSourceFile());
  const lost = [...unit.slots.values()]
    .filter(isLost)
    .sort((a, b) => module(a) - module(b) || a.declaration.pos - b.declaration.pos);
  const reset = (shared: boolean): Node[] =>
    lost
      .filter((slot) => slot.shared === shared)
      .flatMap((slot) => reader.attempt(slot.declaration, slot.reset!) ?? []);
  const lives = [unit.life, unit.canonical && unit.slots.get(unit.canonical.phase)].filter(
    (slot) => slot !== undefined,
  );
  const ended = statements(source, [
    ...reset(false),
    moveTo(source, unit.pc, IDLE),
    ...lives.map((life) => endLife(life, source)),
  ]);
  const body = statements(source, [
    ...reset(true),
    make("everyThread", source, VOID, { body: ended }),
    ...recoveries,
    event(source, CRASH, [], true),
  ]);
  unit.routines.push({ kind: "crash", name: CRASH, parameters: [], body, source });
}
