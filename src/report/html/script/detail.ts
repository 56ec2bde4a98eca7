/** The panel for one step or obligation: its functions, counterexample, sequent and SMT-LIB text. */

import type { Group, Row } from "../../counterexample.js";
import type { ObligationData, ReportData, StepData } from "../data.js";
import { type Content, data, groupBy, html, MARKS, obligationChip, obligationsOf, spotButton, WORDS } from "./dom.js";

type Formula = ReportData["formulas"][number];

function rowsTable(rows: readonly Row[]): HTMLElement {
  const row = ({ title, cells }: Row): HTMLElement =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, title),
      html(
        "td",
        {},
        cells.map((cell) => html("code", {}, cell)),
      ),
    );
  return html("table", { class: "rows" }, rows.map(row));
}

function counterexampleTable({ fault, groups, check }: NonNullable<ObligationData["counterexample"]>): Content {
  const entry = ({ name, before, after, deciding }: Group["entries"][number]): HTMLElement =>
    html(
      "tr",
      { class: deciding ? "deciding" : "aside" },
      html("td", {}, name),
      html("td", {}, before ?? "any"),
      html("td", { class: "after" }, after),
    );
  const group = ({ title, who, entries }: Group): Content => [
    html("tr", {}, html("th", { colspan: 3, scope: "rowgroup" }, who ? `${title}: ${who}` : title)),
    entries.toSorted((a, b) => Number(b.deciding) - Number(a.deciding)).map(entry),
  ];
  const head = html(
    "tr",
    {},
    ["", "before", "after, if it changes"].map((text) => html("th", { class: "column" }, text)),
  );
  const sampled = check === "sampled" ? " A quantifier over all numbers was tried at some of them only." : "";
  return [
    html("h3", {}, "Counterexample"),
    rowsTable(fault),
    html("table", { class: "state" }, head, groups.map(group)),
    html("p", { class: "note" }, `Checked by evaluation. The values in bold decide it.${sampled}`),
  ];
}

function formulaList(positions: readonly number[], isAtFault: (formula: Formula) => boolean = () => false): Content {
  const formulas = positions.map((i) => data.formulas[i]!);
  const item = (formula: Formula): HTMLElement =>
    html(
      "li",
      { class: isAtFault(formula) ? "failed" : undefined },
      formula.at && html("span", { class: "note" }, `at ${formula.at}: `),
      html("code", {}, formula.text),
      formula.spot && [" ", spotButton(formula.spot)],
    );
  return [...groupBy(formulas, (formula) => formula.heading)].map(([heading, members]) => [
    html("h4", {}, heading),
    html("ul", { class: "formulas" }, members.map(item)),
  ]);
}

export function obligationDetail(obligation: ObligationData): HTMLElement {
  const { name, status, risk, conjunct, spot, reason, merged, counterexample, given, goals, smt } = obligation;
  const isOpen = status === "failed" || status === "unknown";
  const isAtFault = (formula: Formula): boolean =>
    isOpen && formula.text === conjunct && String(formula.spot) === String(spot);
  const query = smt?.map((i) => data.smtLines[i]).join("\n");
  return html(
    "section",
    { id: "obligation" },
    html("h2", { class: status }, `${MARKS[status]} ${name} is ${WORDS[status]}`),
    html("p", {}, isOpen ? `${risk.charAt(0).toUpperCase()}${risk.slice(1)}.` : `It checks whether ${risk}.`),
    merged && merged.length > 0 && html("p", { class: "note" }, `It stands for ${merged.join(", ")} too.`),
    conjunct && html("p", { class: `fault ${status}` }, html("code", {}, conjunct), " ", spotButton(spot)),
    reason && html("p", { class: "note" }, reason),
    counterexample && counterexampleTable(counterexample),
    goals.length > 0 && [html("h3", {}, "To show"), formulaList(goals, isAtFault)],
    given.length > 0 && [html("h3", {}, "Given"), formulaList(given)],
    status === "proved" && !smt && html("p", { class: "note" }, "Simplification settles it; no solver is asked."),
    query &&
      html(
        "details",
        { id: "smt" },
        html("summary", {}, `SMT-LIB: it holds if the answer is ${obligation.expects}`),
        html("pre", {}, query),
      ),
    html("p", { class: "note" }, html("code", {}, obligation.command)),
  );
}

export function stepDetail(step: StepData): HTMLElement {
  const what: Partial<Record<StepData["kind"], string>> = {
    label: `in ${step.routine}`,
    call: `the call of ${step.routine}`,
    system: "a system step",
  };
  return html(
    "section",
    { id: "step" },
    html("h2", {}, step.prefix + step.name),
    html("p", { class: "note" }, `${what[step.kind] ?? `the ${step.kind}`}, `, spotButton(step.spot)),
    rowsTable(step.functions),
    html("p", {}, step.obligations.length > 0 ? obligationsOf(step).map(obligationChip) : "It has no obligations."),
  );
}
