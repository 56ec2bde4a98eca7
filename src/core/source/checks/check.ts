/** Every check of an automaton's typed tree. */
import type { Reader } from "../reader.js";
import { isMemory } from "../resolve/modules.js";
import type { Unit } from "../unit.js";
import { checkAccesses, realityOf } from "./accesses.js";
import { checkAliases } from "./aliases.js";
import { checkGhosts } from "./ghosts.js";
import { checkImplementations, checkLiftedCalls } from "./lifting.js";
import { checkFormula, checkStepMentions } from "./mentions.js";
import { trespassesOf } from "./separation.js";
import { checkEvents, checkRoutine, checkStepNames } from "./steps.js";
import { Survey } from "./survey.js";
import { checkViewpoints } from "./viewpoints.js";

export function checkUnit(reader: Reader, unit: Unit): void {
  const lemmas = [...unit.lemmas.values()].map(({ formula }) => ({ word: "lemma", formula }));
  const formulas = [...unit.annotations, ...lemmas];
  for (const { word, formula } of formulas) checkFormula(reader, unit, word, formula);
  for (const node of [...formulas.map(({ formula }) => formula), ...unit.routines.map(({ body }) => body)])
    checkViewpoints(reader, node);

  const survey = new Survey();
  const start = [...unit.start, ...unit.threadStart].flatMap((node) => survey.outline(node));
  const outlines = new Map(unit.routines.map((routine) => [routine, survey.outline(routine.body)]));
  const isReal = realityOf(survey, checkGhosts(reader, survey));
  for (const [routine, outline] of outlines) {
    checkRoutine(reader, routine, outline);
    checkStepMentions(reader, routine);
    if (routine.kind === "operation" && unit.embedded.size === 0) checkAccesses(reader, outline, isReal);
  }
  checkAliases(reader, unit, formulas);
  checkStepNames(reader, unit);
  if (unit.specification?.complete) checkEvents(reader, unit, unit.specification);
  if (unit.implementations.size > 0) checkLiftedCalls(reader, unit, survey, outlines, isReal);
  const code = [...outlines].flatMap(([{ source, kind }, outline]) =>
    kind === "system" && isMemory(reader, unit, source.getSourceFile()) ? [] : outline,
  );
  unit.trespasses = trespassesOf(reader, unit, survey, [...start, ...code], isReal);
  checkImplementations(reader, unit);
}
