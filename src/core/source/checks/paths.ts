/** Forward analyses of an outline. Every branch counts as possible. */
import type { Event, Outline } from "./survey.js";

export interface Analysis<T> {
  /** The value at a label, and so at the start of any step but the first. */
  readonly atLabel: T;
  /** The value after an event that has no control flow of its own, or before the inside of an `atomic` one. */
  step(event: Event, value: T, insideAtomic: boolean): T;
  join(a: T, b: T): T;
}

/** Every event of an outline, outer ones first. */
export function eventsIn(outline: Outline): Event[] {
  return outline.flatMap((event) => [
    event,
    ...eventsIn(event.kind === "if" ? [...event.yes, ...event.no] : "body" in event ? event.body : []),
  ]);
}

/** Every cycle passes a label, so what reaches a loop's end does not depend on what entered it. */
export function analyse<T>(outline: Outline, start: T, analysis: Analysis<T>): void {
  const leaving = new Map<number, T | undefined>();
  const comingRound = new Map<Event, T | undefined>();
  const join = (a: T | undefined, b: T | undefined): T | undefined =>
    a === undefined ? b : b === undefined ? a : analysis.join(a, b);
  const through = (events: Outline, entry: T | undefined, atomic: boolean): T | undefined =>
    events.reduce((value, event) => past(event, value, atomic), entry);

  // Code that no path reaches is followed too, since a label in it starts a step of the automaton.
  const past = (event: Event, value: T | undefined, atomic: boolean): T | undefined => {
    switch (event.kind) {
      case "if":
        return join(through(event.yes, value, atomic), through(event.no, value, atomic));
      case "block": {
        const result = join(through(event.body, value, atomic), leaving.get(event.id));
        leaving.delete(event.id);
        return result;
      }
      case "break":
        return void leaving.set(event.id, join(leaving.get(event.id), value));
      case "loop":
        if (!comingRound.has(event)) comingRound.set(event, through(event.body, value, atomic));
        return void through(event.body, join(value, comingRound.get(event)), atomic);
      case "label":
        return analysis.atLabel;
    }
    const next = value === undefined ? value : analysis.step(event, value, atomic);
    return event.kind === "atomic" ? through(event.body, next, true) : event.kind === "ends" ? undefined : next;
  };
  through(outline, start, false);
}
