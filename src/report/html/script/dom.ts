/** The report's data, and the means to show it. Text only ever becomes a text node. */
import type { ObligationData, ReportData, Spot, StepData } from "../data.js";

export type Status = ObligationData["status"];
/** What can go into an element. Whatever is false or empty is left out. */
export type Content = Node | string | false | undefined | readonly Content[];
type Attributes = Readonly<Record<string, string | number | undefined>>;

export const data = JSON.parse(document.getElementById("data")!.textContent) as ReportData;

/** The worst comes first. */
export const STATUSES: readonly Status[] = ["failed", "unknown", "skipped", "proved"];

export const MARKS: Readonly<Record<Status, string>> = { failed: "✗", unknown: "?", skipped: "–", proved: "✓" };
export const WORDS: Readonly<Record<Status, string>> = {
  failed: "refuted",
  unknown: "undecided",
  skipped: "not decided",
  proved: "proved",
};

function append(node: Element, content: Content): void {
  if (!content) return;
  if (typeof content === "string" || content instanceof Node) node.append(content);
  else for (const part of content) append(node, part);
}

function fill<E extends Element>(node: E, attributes: Attributes, children: Content): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) node.setAttribute(name, String(value));
  append(node, children);
  return node;
}

export function html(tag: keyof HTMLElementTagNameMap, attributes: Attributes, ...children: Content[]): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Content[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return groups;
}

/** The worst status among obligations. */
export function worst(obligations: readonly ObligationData[]): Status {
  return STATUSES.find((status) => obligations.some((o) => o.status === status)) ?? "proved";
}

export function obligationsOf(step: StepData): ObligationData[] {
  return step.obligations.map((i) => data.obligations[i]!);
}

export function stepAddress(step: StepData): string {
  return `#step/${encodeURIComponent(step.prefix + step.name)}`;
}

export function obligationAddress(obligation: ObligationData): string {
  return `#obligation/${encodeURIComponent(obligation.name)}`;
}

export function chip(status: Status, text: string, href: string): HTMLElement {
  return html("a", { class: `chip ${status}`, href, title: `${text}: ${WORDS[status]}` }, `${MARKS[status]} ${text}`);
}

export function obligationChip(obligation: ObligationData): HTMLElement {
  return chip(obligation.status, obligation.name, obligationAddress(obligation));
}

/** A button that shows a line of the source. */
export function spotButton([file, line]: Spot): HTMLElement {
  const text = file === 0 ? `line ${line}` : `${data.files[file]!.name}:${line}`;
  return html("button", { class: "spot", type: "button", "data-spot": `${file}-${line}` }, text);
}
