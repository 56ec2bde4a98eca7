/** An assumption about all references, allocated or not, could leave none for `new`, and so end runs silently. */
import { containsSort, type Sort } from "../../logic/sort.js";
import { isBinder, subterms, type Term, type Variable } from "../../logic/term.js";
import type { Claim } from "../../program/program.js";
import type { Reader, Unit } from "../context.js";

/** Whether `body` looks `key` up in a set or map, which is how a quantifier is kept to finitely many objects. */
function looksUp(body: Term, key: Variable): boolean {
  return [...subterms([body])].some(
    ({ op, args: [table, index] }) =>
      op === "select" && index === key && table!.sort.kind === "table" && table!.sort.form !== "total",
  );
}

export function checkRoomToAllocate(reader: Reader, unit: Unit, word: string, { term, place }: Claim): void {
  const refers = (sort: Sort): boolean => containsSort(sort, (part) => reader.heaps.has(part));
  const keyedByObjects = (sort: Sort): boolean => sort.kind === "table" && sort.form === "total" && refers(sort.index);
  const isAboutAll = (part: Term): boolean =>
    (isBinder(part) && part.bound.some((v) => refers(v.sort) && !looksUp(part.args[0]!, v))) ||
    (containsSort(part.sort, keyedByObjects) && !(part.op === "variable" && unit.slots.get(part)?.origin === "field"));
  if (![...subterms([term])].some(isAboutAll)) return;
  reader.report(
    "unsupported",
    place,
    `\`${word}\` cannot constrain a table whose keys are objects`,
    "Give the table its initial value, or use a field or a `Map`.",
  );
}
