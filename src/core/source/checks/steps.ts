/** What each kind of step may contain, and that its external actions are the specification's. */
import { showSort } from "../../logic/sort.js";
import { actionName, CRASH, IDLE } from "../../program/program.js";
import { type Deed, effectsOf } from "../effects.js";
import { overlaps } from "../meaning/conversions.js";
import type { Reader } from "../reader.js";
import type { Of } from "../tree.js";
import type { TypedRoutine, Unit } from "../unit.js";
import { analyse, eventsIn } from "./paths.js";
import type { Outline } from "./survey.js";

export function checkRoutine(reader: Reader, { kind, body }: TypedRoutine, outline: Outline): void {
  analyse(outline, false, {
    atLabel: true,
    join: (a, b) => a || b,
    step: (event, late) => {
      const hint = "It says when clients may call. To block a later step, use `waitFor`.";
      if (late && event.kind === "requires")
        reader.report("late-requires", event.source, "`requires` stands after a label", hint, event.caller);
      return late;
    },
  });
  for (const atomic of eventsIn(outline).filter((event) => event.kind === "atomic")) {
    for (const event of eventsIn(atomic.body))
      if (event.kind === "label")
        reader.report("misplaced-label", event.source, "`atomic:` holds a label", "Put the label before `atomic:`.");
  }
  const { deeds } = effectsOf(body);
  const forbid = (deed: Deed, code: string, message: string, hint: string): void => {
    if (deeds.has(deed)) reader.report(code, deeds.get(deed)!, message, hint);
  };
  if (kind !== "crash")
    forbid(
      "updates all threads",
      "every-thread",
      "`everyThread` belongs in a crash",
      "A thread's step changes its own locals only.",
    );
  else {
    forbid("blocks", "guarded-crash", "a crash cannot be made to wait", "It can come at any time.");
    forbid("resolves", "prophecy", "a crash cannot resolve a prophecy", "Resolve it in a step.");
  }
}

export function eventsOf(unit: Unit): Of<"event">[] {
  return unit.routines.flatMap(({ body }) => effectsOf(body).events).filter(({ name }) => name !== undefined);
}

export function checkEvents(reader: Reader, unit: Unit, specification: Unit): void {
  const [own, abstract] = [eventsOf(unit), eventsOf(specification)];
  const signature = ({ name, args }: Of<"event">): string =>
    `${name}(${args.map((arg) => showSort(arg.sort)).join(", ")})`;
  for (const event of own) {
    const named = abstract.filter(({ name }) => name === event.name);
    const fits = ({ args }: Of<"event">): boolean =>
      args.length === event.args.length && event.args.every((arg, i) => overlaps(arg.sort, args[i]!.sort));
    const known = [...new Set(abstract.map(({ name }) => name))].join(", ");
    if (named.length === 0)
      reader.report(
        "unknown-action",
        event.source,
        `the specification has no external action \`${event.name}\``,
        `It has ${known || "none"}.`,
      );
    else if (!named.some(fits)) {
      const message = `the specification has \`${signature(named[0]!)}\`, not \`${signature(event)}\``;
      reader.report("unknown-action", event.source, message, "External actions are matched by name and arguments.");
    }
  }
  const lacks = (name: string): boolean =>
    abstract.some((it) => it.name === name) && !own.some((it) => it.name === name);
  for (const { name } of specification.routines.filter((routine) => routine.kind === "system" && lacks(routine.name))) {
    const message = `the specification's traces show the system step \`${name}\`, but the model has none`;
    reader.report(
      "unknown-action",
      unit.claim!.node,
      message,
      "Declare or import it, or the proof would say nothing about it.",
    );
  }
  if (lacks(CRASH)) {
    const hint = "Add `crash();`, or the proof would say nothing about crashes.";
    reader.report("durability", unit.claim!.node, "the specification can crash, but the model cannot", hint);
  }
}

/** Steps go by their names, in obligations and in abstract calls. */
export function checkStepNames(reader: Reader, unit: Unit): void {
  const names = new Set([IDLE, ...unit.labels.map((label) => label.name)]);
  for (const { kind, name: own, source } of unit.routines) {
    const name = kind === "operation" ? actionName("inv", own) : own;
    if (names.has(name) || (name === CRASH && kind !== "crash" && unit.crashes))
      reader.report("duplicate-label", source, `two steps are called \`${name}\``, "Rename one of them.");
    names.add(name);
  }
}
