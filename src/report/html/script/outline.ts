/** The source as a proof outline: each step with its status, and the claims at fault. */
import { type Content, chip, data, groupBy, html, obligationChip, obligationsOf, stepAddress, worst } from "./dom.js";

const TOKENS = new RegExp(
  [
    /(?<comment>\/\/.*|\/\*.*|^\s*\*.*)/,
    /(?<string>"(?:[^"\\]|\\.)*")/,
    /(?<claim>\b(?:invariant|abstraction|rely|progress|mayWait|rank|helpful|refines|requires|assert|lemma|induction|axiom|initially|(?:durablyL|l)inearizable)(?=\())/,
    /(?<keyword>\b(?:import|export|function|class|const|let|type|if|else|while|do|for|return|throw|break|continue|new|atomic)\b)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

function highlighted(line: string): Content {
  const parts: Content[] = [];
  let end = 0;
  for (const match of line.matchAll(TOKENS)) {
    const [kind] = Object.entries(match.groups!).find(([, text]) => text !== undefined)!;
    parts.push(line.slice(end, match.index), html("span", { class: kind }, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, line.slice(end)];
}

export function outline(): Content {
  const steps = groupBy(data.steps, (step) => step.spot.join("-"));
  const faults = groupBy(
    data.obligations.filter((o) => o.status === "failed" || o.status === "unknown"),
    (o) => o.spot.join("-"),
  );
  const row = (text: string, line: number, spot: string): HTMLElement => {
    const broken = faults.get(spot) ?? [];
    const chips = (steps.get(spot) ?? []).map((step) => chip(worst(obligationsOf(step)), step.name, stepAddress(step)));
    return html(
      "div",
      { class: broken.length > 0 ? `line ${worst(broken)}` : "line", id: `line-${spot}` },
      html("span", { class: "gutter" }, chips),
      html("span", { class: "number" }, String(line)),
      html("span", {}, html("code", {}, highlighted(text)), broken.map(obligationChip)),
    );
  };
  return data.files.map(({ name, lines }, file) =>
    html(
      "details",
      { class: "file", open: file === 0 ? "" : undefined },
      html("summary", {}, name),
      lines.map((text, i) => row(text, i + 1, `${file}-${i + 1}`)),
    ),
  );
}
