/**
 * The premises under which a labelled library may share a memory with its client (Khyzha and Lahav 2022, Theorem 1):
 * each reaches only its own objects, and only by the memory's instructions; and the client calls its recovery first.
 */
import { containsSort, type Sort } from "../../logic/sort.js";
import { actionName } from "../../program/program.js";
import { effectsOf } from "../effects.js";
import type { Reader } from "../reader.js";
import { isMemory } from "../resolve/modules.js";
import { declarationOf, wordCalled } from "../resolve/names.js";
import { ts } from "../typescript.js";
import { ANNOTATIONS } from "../typing/statements.js";
import type { FunctionNode, Unit } from "../unit.js";
import { type Located, type Outline, reach, type Survey, type Touch } from "./survey.js";

/** Where code or an assert could reach another's part of a memory. An instruction is an `atomic:` statement of that memory. */
export function trespassesOf(
  reader: Reader,
  unit: Unit,
  survey: Survey,
  code: Outline,
  isReal: (touch: Touch) => boolean,
): Located[] {
  const memories = new Set(unit.files.filter((module) => isMemory(reader, unit, module)));
  if (memories.size === 0) return [];
  const within = (node: ts.Node): boolean => memories.has(node.getSourceFile());
  const isObject = (sort: Sort): boolean =>
    containsSort(sort, (part) => [...unit.heaps.values()].some((it) => it.sort === part && within(it.declaration)));
  const used = survey.sinks.filter(({ use }) => use !== "proof").flatMap(({ value, control }) => [value, control]);
  const kept = [...survey.slots].flatMap(([slot, cell]) => (slot.ghost ? [] : [cell]));
  const matters = reach([...used.filter((cell) => cell !== undefined), ...kept], "from");
  const search = (outline: Outline): Located[] =>
    outline.flatMap((event): Located[] => {
      if (event.kind === "if") return search([...event.yes, ...event.no]);
      if ("body" in event) return event.kind === "atomic" && within(event.source) ? [] : search(event.body);
      if (event.kind === "ranges") return isObject(event.sort) && matters.has(event.cell) ? [event] : [];
      const isOwn = event.kind !== "touch" || event.making || event.slot.ghost || !within(event.slot.declaration);
      return isOwn || !isReal(event) ? [] : [event];
    });
  const unknown = [
    ...[...reader.rigid].filter(([, constant]) => isObject(constant.sort)),
    ...[...reader.functions].filter(([, { result }]) => isObject(result)),
  ];
  const narrowing = unit.annotations
    .flatMap(({ word, formula }) => (word === "initially" ? effectsOf(formula).mentions : []))
    .filter(({ slot }) => slot && within(slot.declaration));
  return [...search(code), ...narrowing, ...unknown.map(([source]) => ({ source }))];
}

/** Whether the client calls the library's recovery program once, at the start of its own, and nowhere else. */
export function recoversFirst(reader: Reader, client: Unit, recover: FunctionNode): boolean {
  const sites = client.labels.flatMap(({ within, sites }) =>
    within.includes(recover) ? [String(sites.slice(0, within.indexOf(recover)))] : [],
  );
  const recoveries = [...client.implementations.values()]
    .flatMap(({ specification }) => specification?.routines ?? [])
    .filter((routine) => routine.recovery);
  for (let statement of client.recovery?.operation.body?.statements ?? []) {
    while (ts.isLabeledStatement(statement)) statement = statement.statement;
    if (ts.isVariableStatement(statement) && !statement.declarationList.declarations.some((it) => it.initializer))
      continue;
    const call = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    if (ANNOTATIONS.has(wordCalled(reader, client, call) ?? "")) continue;
    const callee = call && ts.isCallExpression(call) ? declarationOf(reader, client, call.expression) : undefined;
    if (callee === recover) return new Set(sites).size === 1;
    // Another library's recovery may come first, unless it can throw.
    const other = recoveries.find(({ source }) => source === callee);
    if (!other || effectsOf(other.body).events.some((it) => it.ends && it.name !== actionName("ret", other.name)))
      break;
  }
  return false;
}
