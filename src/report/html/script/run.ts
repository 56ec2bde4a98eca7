/** A run, with one lane for each thread. A system step or a crash belongs to none, and lies across them all. */

import type { Binding } from "../../../search/describe/binding.js";
import type { ReportData, StepData } from "../data.js";
import { type Content, data, html, MARKS, spotButton, stepAddress } from "./dom.js";

type RunData = NonNullable<ReportData["run"]>;

function bindings(list: readonly Binding[], sign: string): Content {
  return list.map(({ name, value }) => html("code", { class: "binding" }, `${name} ${sign} ${value}`));
}

function runStep(step: RunData["trace"][number], known: StepData | undefined): Content {
  const called = step.arguments.length > 0 ? `(${step.arguments.map(({ value }) => value).join(", ")})` : "";
  const text = step.step + called;
  return [
    step.kind === "system" && "system step ",
    html(known ? "a" : "span", { class: "name", href: known && stepAddress(known) }, text),
    step.actions
      .filter((action) => !action.startsWith(`${step.step}(`))
      .map((action) => html("code", { class: "action" }, action)),
    html("div", {}, bindings(step.changes, ":=")),
  ];
}

export function lanes({
  initial,
  trace,
  text,
  kind,
  failsAt = [],
  part,
  spot,
  loop = Infinity,
  waiting = [],
}: RunData): HTMLElement {
  const steps = new Map(data.steps.filter((step) => step.prefix === "").map((step) => [step.name, step]));
  const threads = [...new Set(trace.flatMap((step) => step.thread ?? []))].sort((a, b) => a - b);
  const across = (name: string, ...children: Content[]): HTMLElement =>
    html("td", { class: name, colspan: threads.length || 1 }, children);
  const rows = trace.map((step, i) => {
    const content = runStep(step, steps.get(step.step));
    const cells =
      step.thread === undefined
        ? across(step.kind, content)
        : threads.map((thread) => (thread === step.thread ? html("td", { class: "taken" }, content) : html("td", {})));
    const position = html("th", { scope: "row", class: "position" }, `${i < loop ? "" : "↻ "}${i + 1}`);
    return html("tr", { class: i < loop ? undefined : "repeats" }, position, cells);
  });
  const verdict =
    kind === "trace" || kind === "progress"
      ? [loop < trace.length && "The steps marked ↻ repeat for ever. It is ", text]
      : ["This breaks ", html("code", {}, text)];
  return html(
    "table",
    { class: "lanes" },
    html(
      "tr",
      {},
      html("th", { class: "position" }),
      threads.map((thread) => html("th", { scope: "col" }, `Thread Tid#${thread}`)),
    ),
    initial.length > 0 &&
      html("tr", {}, html("th", { scope: "row", class: "position" }, "start"), across("", bindings(initial, "="))),
    rows,
    html(
      "tr",
      {},
      html("th", { scope: "row", class: "position" }, MARKS.failed),
      across(
        "failed",
        verdict,
        part && [", in ", html("code", {}, part)],
        " ",
        bindings(failsAt, "="),
        " ",
        spotButton(spot),
        waiting.map((line) => html("div", {}, line)),
      ),
    ),
  );
}
