/** Automata and the list of studies, for a terminal. */
import { basename } from "node:path";
import type { ListResult } from "../commands/list.js";
import type { AutomatonText, StepText } from "../search/describe/automaton.js";
import type { Row } from "./counterexample.js";
import { harmless, type Style } from "./style.js";

/** A step's four functions, and what goes with them. */
export function stepRows(step: StepText): Row[] {
  const actions = step.transitions
    .filter((t) => t.actions.length > 0)
    .map((t) => `${t.actions.join(", ")}${step.transitions.length > 1 ? ` if ${t.when}` : ""}`);
  const rows = {
    choose: step.choices,
    pre: [step.pre],
    gstep: step.gstep.length > 0 ? step.gstep : ["unchanged"],
    lstep: step.lstep.length > 0 ? step.lstep : ["unchanged"],
    pcstep: [step.pcstep],
    action: actions,
    with: step.with,
    where: step.where,
  };
  return Object.entries(rows).flatMap(([title, cells]) => (cells.length > 0 ? [{ title, cells }] : []));
}

export function showStepText(step: StepText, style: Style): string[] {
  const what = step.kind === "label" ? step.routine : step.kind === "call" ? `the call of ${step.routine}` : step.kind;
  const name = step.kind === "label" ? step.name : `${step.name}(${step.parameters.join(", ")})`;
  return [
    `${style.paint("bold", name)}   ${style.paint("dim", `${what}, ${basename(step.file)}:${step.line}`)}`,
    ...stepRows(step).flatMap(({ title, cells }) =>
      cells.map((cell, i) => `  ${style.paint("cyan", (i === 0 ? title : "").padEnd(7))} ${harmless(cell)}`),
    ),
  ];
}

export function showAutomata(automata: readonly AutomatonText[], style: Style): string {
  const sections = automata.map(({ name, file, shared, locals, steps, derived }) => {
    const block = (title: string, items: readonly string[]): string[] =>
      items.length > 0 ? [style.paint("bold", title), ...items.map((item) => `  ${harmless(item)}`), ""] : [];
    const head = style.paint("bold", `automaton ${name} (${style.path(file)})`);
    return [
      head,
      "",
      ...block("shared", shared),
      ...block("per thread", locals),
      ...steps.flatMap((step) => [...showStepText(step, style), ""]),
      ...block("derived claims", derived),
    ].join("\n");
  });
  return sections.join("\n");
}

export function showStudies(studies: ListResult["studies"], style: Style): string {
  const width = Math.max(...studies.map((study) => study.name.length));
  const note = { proved: "", failed: " [wrong]", explored: " [explored only, not proved]" };
  return studies
    .map(
      ({ name, claim, expect }) =>
        `${style.paint("bold", name.padEnd(width))}  ${harmless(claim)}${style.paint("yellow", note[expect])}\n`,
    )
    .join("");
}
