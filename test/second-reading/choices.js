// Values for the automaton's choices that could stand for what JavaScript picked.
import { basename } from "node:path";
import { fromJavaScript } from "./conversion.js";
import { show } from "./javascript/values.js";

/** No more combinations than this are tried. */
export const MAX_COMBINATIONS = 300;

/** For each choice, the values picked on its line, the likeliest first. A `new` may stand for any other. */
export function candidates(choices, picks) {
  const seen = new Map();
  return choices.map(({ variable, origin, place }) => {
    const isHere = (pick) => pick.file === basename(place.file) && pick.line === place.line;
    const fitting = picks
      .filter((pick) => (origin === "fresh" ? pick.origin === origin : pick.origin !== "fresh" && isHere(pick)))
      .map((pick) => ({ ...pick, converted: fromJavaScript(pick.value, variable.declared) }))
      .filter(({ converted }) => converted !== undefined);
    const distance = (pick) => (origin === "fresh" ? 0 : Math.abs(pick.column - place.column));
    const key = origin === "fresh" ? variable.sort : `${place.file}:${place.line}:${place.column}`;
    seen.set(key, (seen.get(key) ?? -1) + 1);
    const near = fitting.toSorted((a, b) => distance(a) - distance(b));
    const ordered = [...near.slice(seen.get(key)), ...near];
    return [variable, [...new Map(ordered.map(({ value, converted }) => [show(value), converted])).values()]];
  });
}

/** Each way to give the variables one of their values. One that has none is on a path that was not taken. */
export function* combinations(options) {
  const [[variable, values] = [], ...rest] = options;
  if (!variable) yield [];
  else if (values.length === 0) yield* combinations(rest);
  else for (const value of values) for (const others of combinations(rest)) yield [[variable, value], ...others];
}
