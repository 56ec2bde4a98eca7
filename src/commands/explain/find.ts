/** An obligation by the name that a user types. */

import type { Obligation } from "../../core/obligations/obligation.js";
import { refusal } from "../../core/program/diagnostic.js";

const MAX_SUGGESTIONS = 8;
/** Nobody types a longer name; it only bounds the work. */
const MAX_COMPARED = 200;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j + 1]! + 1, next[j]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length]!;
}

/** Its own name, and those that it stands for. */
function namesOf({ name, from = "", merged = [] }: Obligation): string[] {
  return [name, ...merged.map((label) => name.slice(0, -from.length) + label)];
}

/** The names that have `typed` as a part, as `step-R2-R3` has `R2`; failing that, those that are spelt most like it. */
function nearest(typed: string, names: readonly string[]): string[] {
  const wanted = typed.slice(0, MAX_COMPARED).toLowerCase();
  const containing = names.filter((name) => `-${name.toLowerCase()}-`.includes(`-${wanted}-`));
  if (containing.length > 0) return containing;
  const distances = names.map((name) => editDistance(wanted, name.toLowerCase()));
  const least = distances.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return names.filter((_, i) => distances[i] === least);
}

/** @throws {Refusal} with the nearest names. The name of its `.smt2` file will do too. */
export function findObligation(obligations: readonly Obligation[], typed: string): Obligation {
  const wanted = typed.replace(/^.*[/\\]|\.smt2$/g, "");
  const found = obligations.find((obligation) => namesOf(obligation).includes(wanted));
  if (found) return found;
  const near = nearest(wanted, obligations.flatMap(namesOf));
  const more = near.length > MAX_SUGGESTIONS ? `, and ${near.length - MAX_SUGGESTIONS} more` : "";
  throw refusal(
    "no-such-obligation",
    undefined,
    `the model has no obligation called ${typed}`,
    `The nearest ${near.length === 1 ? "is" : "are"} ${near.slice(0, MAX_SUGGESTIONS).join(", ")}${more}.`,
  );
}
