/** The page. Its address says what the panel shows, so a step or an obligation can be linked to. */
import type { Spot } from "../data.js";
import { obligationDetail, stepDetail } from "./detail.js";
import {
  type Content,
  data,
  groupBy,
  html,
  MARKS,
  obligationAddress,
  obligationChip,
  obligationsOf,
  STATUSES,
  spotButton,
  stepAddress,
  WORDS,
  worst,
} from "./dom.js";
import { graph } from "./graph.js";
import { outline } from "./outline.js";
import { lanes } from "./run.js";

interface Remark {
  readonly text: string;
  readonly spot?: Spot;
}

interface View {
  readonly tab: HTMLElement;
  readonly pane: HTMLElement;
}

const open = data.obligations.filter((o) => o.status === "failed" || o.status === "unknown");

function list(title: string, items: readonly Remark[], name?: string): Content {
  const item = ({ text, spot }: Remark): HTMLElement => html("li", {}, text, spot && [" ", spotButton(spot)]);
  return items.length > 0 && html("div", { class: name }, html("h3", {}, title), html("ul", {}, items.map(item)));
}

function header(): HTMLElement {
  const status = data.verdict === "error" ? "unknown" : data.verdict;
  const counts = STATUSES.map(
    (kind) => [data.obligations.filter((o) => o.status === kind).length, WORDS[kind]] as const,
  ).filter(([count]) => count > 0);
  const proved = data.covers === "safety" ? "Proved safe" : "Proved";
  const verdict = `${MARKS[status]} ${status === "proved" ? proved : "Not proved"}: ${data.claim}`;
  return html(
    "header",
    {},
    html("h1", {}, data.title ? `${data.name}: ${data.title}` : data.name),
    html(
      "p",
      {},
      html("strong", { id: "verdict", class: status }, verdict),
      html("span", { class: "note" }, ` Obligations: ${counts.map((count) => count.join(" ")).join(", ")}.`),
    ),
    open.length > 0 && html("p", { class: "open" }, open.map(obligationChip)),
    data.diagnosis && html("p", { id: "diagnosis" }, data.diagnosis.advice),
    data.diagnosis && html("p", { class: "note" }, data.diagnosis.coverage),
    list("Warnings", data.warnings, "warnings"),
  );
}

function basis(): Content {
  return [
    list("Progress", data.covers === "safety" ? [{ text: "not claimed" }] : []),
    list("Assumed", data.assumptions.length > 0 ? data.assumptions : [{ text: "nothing" }]),
    list(
      "The claim, link by link",
      data.chain.map((text) => ({ text })),
    ),
    html("h3", {}, "All obligations"),
    [...groupBy(data.obligations, (o) => o.kind)].map(([kind, members]) => [
      html("h4", {}, kind),
      html("p", {}, members.map(obligationChip)),
    ]),
  ];
}

function viewOf(title: string, content: Content): View {
  return { tab: html("button", { type: "button" }, title), pane: html("div", { class: "pane" }, content) };
}

const views = [
  viewOf("Source", outline()),
  viewOf("Control flow", graph()),
  ...(data.run ? [viewOf("Run", lanes(data.run))] : []),
  viewOf("Assumptions and obligations", basis()),
];
const panel = html("aside", { "aria-live": "polite" });

function showView(chosen: View): void {
  for (const view of views) {
    view.tab.setAttribute("aria-pressed", String(view === chosen));
    view.pane.hidden = view !== chosen;
  }
}

function showSpot(spot: string): void {
  const line = document.getElementById(`line-${spot}`);
  if (!line) return;
  showView(views[0]!);
  document.querySelector(".line.shown")?.classList.remove("shown");
  line.classList.add("shown");
  line.closest("details")!.open = true;
  line.scrollIntoView({ block: "center" });
}

function showAddress(): Spot | undefined {
  const addressed = data.steps.find((step) => stepAddress(step) === location.hash);
  const own = addressed ? obligationsOf(addressed) : data.obligations;
  const obligation = addressed
    ? (own.find((o) => o.status === worst(own) && o.smt) ?? own[0])
    : (own.find((o) => obligationAddress(o) === location.hash) ?? open[0]);
  const step = addressed ?? data.steps.find((each) => obligationsOf(each).some((o) => o === obligation));
  const parts = [step && stepDetail(step), obligation && obligationDetail(obligation)].filter(
    (part) => part !== undefined,
  );
  const hint = "Choose a step to see its four functions, its obligations and their SMT-LIB text.";
  panel.replaceChildren(...(parts.length > 0 ? parts : [html("p", { class: "note" }, hint)]));
  panel.scrollTop = 0;
  const current = [step && stepAddress(step), obligation && obligationAddress(obligation)];
  for (const link of document.querySelectorAll(".chip, a.node"))
    link.classList.toggle("current", current.includes(link.getAttribute("href")!));
  return step?.spot ?? obligation?.spot;
}

document.title = `${data.name}: ${data.verdict === "proved" ? "proved" : "not proved"}`;
const tabs = html(
  "nav",
  {},
  views.map((view) => view.tab),
);
document.body.append(
  header(),
  html(
    "main",
    {},
    html(
      "div",
      { class: "views" },
      tabs,
      views.map((view) => view.pane),
    ),
    panel,
  ),
);
for (const view of views) view.tab.addEventListener("click", () => showView(view));
document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.dataset.spot) showSpot(target.dataset.spot);
});
window.addEventListener("hashchange", showAddress);
showView(views[0]!);
const first = showAddress();
if (first) showSpot(first.join("-"));
