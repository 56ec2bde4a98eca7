/** Each path through a step of an operation touches at most one word of real shared state. */
import { placeOf, textOf } from "../positions.js";
import type { Reader } from "../reader.js";
import type { ts } from "../typescript.js";
import { analyse, eventsIn } from "./paths.js";
import { type Cell, type Event, type Outline, reach, type Survey, type Touch } from "./survey.js";

type Seen = readonly { readonly what: string; readonly source: ts.Node }[];

/** Says of a touch whether real behaviour may depend on it. A read that feeds the proof alone is not real. */
export function realityOf({ sinks, slots, demands }: Survey, ghostly: ReadonlySet<Cell>): (touch: Touch) => boolean {
  const feeding = (real: boolean, more: Iterable<Cell>): Set<Cell> => {
    const used = sinks.filter(({ use }) => (use === "real") === real).flatMap(({ value, control }) => [value, control]);
    const stored = [...slots].filter(([slot]) => slot.ghost !== real).map(([, cell]) => cell);
    return reach([...used.filter((cell) => cell !== undefined), ...stored, ...more], "from");
  };
  const proof = feeding(false, ghostly);
  const demanded = demands
    .filter(({ value, isCall }) => isCall || !(value && proof.has(value)))
    .flatMap(({ value, control }) => [value, control].filter((cell) => cell && !ghostly.has(cell)) as Cell[]);
  const real = feeding(true, demanded);
  return ({ writes, cell }) => writes || real.has(cell) || !proof.has(cell);
}

export function checkAccesses(reader: Reader, outline: Outline, isReal: (touch: Touch) => boolean): void {
  const counts = (event: Event): boolean =>
    event.kind === "atomic"
      ? event.library !== undefined
      : event.kind === "touch" && event.access !== undefined && isReal(event);
  const step = (event: Event, seen: Seen, insideAtomic: boolean): Seen => {
    if (event.kind !== "touch" && event.kind !== "atomic") return seen;
    if (insideAtomic || !eventsIn([event]).some(counts)) return seen;
    const { source, caller } = event;
    const text = `\`${event.kind === "touch" ? textOf(source) : event.library}\``;
    const what =
      event.kind === "touch"
        ? `a ${event.writes ? "write" : "read"} of ${text}`
        : event.library
          ? `a call of ${text}`
          : "an atomic statement";
    const [first] = seen;
    if (event.kind === "touch" ? event.access === "many" : event.many) {
      const message = `${what} covers more than one shared word, or is repeated, so this is many accesses`;
      const hint = "Take it one element at a time, or put `atomic:` before the statement.";
      reader.report("two-accesses", source, message, hint, caller);
      return seen;
    }
    if (first) {
      const { line } = placeOf(first.source);
      const earlier = line === placeOf(source).line ? first.what : `${first.what} on line ${line}`;
      const hint = "Put a label between the accesses, or `atomic:` before a statement that the hardware does at once.";
      const message = `this step accesses shared state twice: ${earlier}, then ${what}`;
      reader.report("two-accesses", source, message, hint, caller);
    }
    return [{ what, source }];
  };
  analyse<Seen>(outline, [], { atLabel: [], step, join: (a, b) => (a.length > 0 ? a : b) });
}
