/** What each kind of step may contain, and that its external actions are the specification's. */
import { convert } from "../../logic/convert.js";
import { showSort } from "../../logic/sort.js";
import { freeInAll } from "../../logic/term.js";
import type { Place } from "../../program/diagnostic.js";
import { analyse, termsOf } from "../../program/flow.js";
import {
  actionName,
  type Block,
  blocksOf,
  CRASH,
  type Event,
  IDLE,
  type Routine,
  statementsIn,
} from "../../program/program.js";
import type { Reader, Unit } from "../context.js";
import { roleOf } from "../roles.js";

function checkPreconditions(reader: Reader, { body }: Routine): void {
  analyse(body, false, {
    unreached: true,
    join: (a, b) => a || b,
    step: (statement, late) => {
      if (late && statement.kind === "guard" && statement.role === "requires") {
        reader.report(
          "late-requires",
          statement.claim.place,
          "`requires` stands after a label",
          "It says when clients may call. To block a later step, use `waitFor`.",
        );
      }
      return late || statement.kind === "label";
    },
  });
}

/** A system step belongs to no thread, and nothing can hold a crash up. */
function checkThreadless(reader: Reader, unit: Unit, routine: Routine, block: Block): void {
  for (const statement of block) {
    if (statement.kind === "everyThread") continue;
    const place = "place" in statement ? statement.place : "claim" in statement ? statement.claim.place : routine.place;
    const touched = [
      ...freeInAll(termsOf(statement)),
      ...("target" in statement && "op" in statement.target ? [statement.target] : []),
    ];
    const own = touched.find((v) => ["self", "local", "label", "specificationLocal"].includes(roleOf(unit, v)));
    if (own) {
      const hint = "Use shared state, `onBehalfOf` for a thread's abstract step, or `everyThread` within a crash.";
      reader.report(
        "thread-in-system-step",
        place,
        `\`${routine.name}\` belongs to no thread, but uses \`${own.short}\``,
        hint,
      );
    }
    if (routine.kind === "crash" && statement.kind === "guard")
      reader.report("guarded-crash", place, "a crash cannot be made to wait", "It can come at any time.");
    for (const inner of blocksOf(statement)) checkThreadless(reader, unit, routine, inner);
  }
}

function eventsOf(unit: Unit): { event: Event; place: Place }[] {
  return unit.routines
    .flatMap((routine) => statementsIn(routine.body))
    .flatMap((s) =>
      (s.kind === "emit" || s.kind === "finish") && s.event ? [{ event: s.event, place: s.place }] : [],
    );
}

function checkEvents(reader: Reader, unit: Unit, specification: Unit): void {
  const abstract = eventsOf(specification).map(({ event }) => event);
  const signature = ({ name, args }: Event): string => `${name}(${args.map((arg) => showSort(arg.sort)).join(", ")})`;
  const own = eventsOf(unit);
  for (const { event, place } of own) {
    const named = abstract.filter(({ name }) => name === event.name);
    const fits = ({ args }: Event): boolean =>
      args.length === event.args.length && event.args.every((arg, i) => convert(arg.term, arg.sort, args[i]!.sort));
    if (named.length === 0) {
      const known = [...new Set(abstract.map(({ name }) => name))].join(", ");
      reader.report(
        "unknown-action",
        place,
        `the specification has no external action \`${event.name}\``,
        `It has ${known || "none"}.`,
      );
    } else if (!named.some(fits)) {
      reader.report(
        "unknown-action",
        place,
        `the specification has \`${signature(named[0]!)}\`, not \`${signature(event)}\``,
        "External actions are matched by name and arguments.",
      );
    }
  }
  for (const { name, kind } of specification.routines) {
    const has = (events: readonly Event[]): boolean => events.some((event) => event.name === name);
    if (kind !== "system" || !has(abstract) || has(own.map(({ event }) => event))) continue;
    const message = `the specification's traces show the system step \`${name}\`, but the model has none`;
    reader.report(
      "unknown-action",
      unit.claim!.node,
      message,
      "Declare or import it, or the proof would say nothing about it.",
    );
  }
  if (abstract.some(({ name }) => name === CRASH) && !own.some(({ event }) => event.name === CRASH)) {
    reader.report(
      "durability",
      unit.claim!.node,
      "the specification can crash, but the model cannot",
      "Add `crash();`, or the proof would say nothing about crashes.",
    );
  }
}

export function checkSteps(reader: Reader, unit: Unit): void {
  const names = new Set(unit.labels.map((label) => label.name));
  for (const routine of unit.routines) {
    checkPreconditions(reader, routine);
    if (routine.kind === "system" || routine.kind === "crash") checkThreadless(reader, unit, routine, routine.body);
    const name = routine.kind === "operation" ? actionName("inv", routine.name) : routine.name;
    if (
      names.has(name) ||
      name === IDLE ||
      (name === CRASH && routine.kind !== "crash" && unit.routines.some((r) => r.kind === "crash"))
    ) {
      reader.report("duplicate-label", routine.place, `two steps are called \`${name}\``, "Rename one of them.");
    }
    names.add(name);
  }
  if (unit.specification?.program) checkEvents(reader, unit, unit.specification);
}
