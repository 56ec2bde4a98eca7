/** The control-flow graph. An operation's steps stand in source order; jumps forward pass on the right, and back on the left. */
import type { StepData } from "../data.js";
import {
  type Content,
  chip,
  data,
  groupBy,
  html,
  MARKS,
  obligationsOf,
  type Status,
  stepAddress,
  svg,
  worst,
} from "./dom.js";

const [ROW, HEIGHT, LANE, LETTER] = [46, 26, 14, 8];
/** Beyond this many, jumps share lanes, so that the picture stays narrow. */
const MAX_LANES = 14;

/** From one row to another. */
interface Edge {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly status: Status;
  lane: number;
}

/** Gives each jump a lane, the short ones nearest. Jumps to one step share theirs. Says how many lanes there are. */
function assignLanes(jumps: readonly Edge[]): number {
  const bundles = [...groupBy(jumps, (jump) => jump.to).values()].map((members) => {
    const rows = members.flatMap((jump) => [jump.from, jump.to]);
    return { members, top: Math.min(...rows), bottom: Math.max(...rows) };
  });
  const lanes: boolean[][] = [];
  for (const { members, top, bottom } of bundles.sort((a, b) => a.bottom - a.top - (b.bottom - b.top))) {
    const free = lanes.findIndex((taken) => !taken.slice(top, bottom).includes(true));
    const lane = free >= 0 ? free : Math.min(lanes.length, MAX_LANES - 1);
    lanes[lane] ??= [];
    for (let row = top; row < bottom; row++) lanes[lane][row] = true;
    for (const jump of members) jump.lane = lane + 1;
  }
  return lanes.length;
}

function edgePath({ from, to, lane }: Edge, left: number, width: number): string {
  const middle = (row: number): number => row * ROW + ROW / 2;
  const down = (x: number, y: number): string => `M${x - 4} ${y - 6}L${x} ${y}L${x + 4} ${y - 6}`;
  if (to === from + 1) {
    const [x, y] = [left + width / 2, middle(to) - HEIGHT / 2];
    return `M${x} ${middle(from) + HEIGHT / 2}V${y}${down(x, y)}`;
  }
  const [x, side] = to > from ? [left + width, 1] : [left, -1];
  const [start, end] = [middle(from) + 6 * side, middle(to) - 6 * side];
  const head = `M${x + 6 * side} ${end - 4}L${x} ${end}L${x + 6 * side} ${end + 4}`;
  return `M${x} ${start}H${x + side * (lane * LANE + 4)}V${end}H${x}${head}`;
}

function operationGraph(steps: readonly StepData[]): HTMLElement {
  const rows = new Map([...steps.map((step, row) => [step.name, row] as const), ["idle", steps.length]]);
  const edges = steps.flatMap((step, from) =>
    step.edges.map((edge): Edge => {
      const about = obligationsOf(step).filter((o) => o.name === `${step.prefix}${o.kind}-${edge.name}`);
      return { from, to: rows.get(edge.to)!, text: edge.text, status: worst(about), lane: 0 };
    }),
  );
  const left = assignLanes(edges.filter(({ from, to }) => to <= from)) * LANE + 8;
  const right = assignLanes(edges.filter(({ from, to }) => to > from + 1)) * LANE + 8;
  const width = (Math.max(...steps.map((step) => step.name.length)) + 4) * LETTER;
  const box = (row: number, text: string): Content => [
    svg("rect", { x: left, y: row * ROW + (ROW - HEIGHT) / 2, width, height: HEIGHT, rx: 6 }),
    svg("text", { x: left + width / 2, y: row * ROW + ROW / 2 }, text),
  ];
  const nodes = steps.map((step, row) => {
    const status = worst(obligationsOf(step));
    return svg("a", { class: `node ${status}`, href: stepAddress(step) }, box(row, `${MARKS[status]} ${step.name}`));
  });
  const picture = svg(
    "svg",
    { width: left + width + right, height: (steps.length + 1) * ROW },
    // An edge at fault is drawn last, so that no other hides it.
    edges
      .sort((a, b) => Number(b.status === "proved") - Number(a.status === "proved"))
      .map((edge) =>
        svg("path", { class: `edge ${edge.status}`, d: edgePath(edge, left, width) }, svg("title", {}, edge.text)),
      ),
    nodes,
    svg("g", { class: "node idle" }, box(steps.length, "idle")),
  );
  return html("figure", {}, html("figcaption", {}, steps[0]!.routine), picture);
}

const SINGLE_STEPS: Partial<Record<StepData["kind"], string>> = {
  action: "Actions",
  system: "System steps",
  crash: "Crash",
};

export function graph(): Content {
  return [...groupBy(data.steps, (step) => step.automaton)].map(([name, steps]) => {
    const inOperations = steps.filter((step) => !SINGLE_STEPS[step.kind]);
    const others = groupBy(
      steps.filter((step) => SINGLE_STEPS[step.kind]),
      (step) => SINGLE_STEPS[step.kind],
    );
    return [
      html("h3", {}, name),
      html("div", { class: "graphs" }, [...groupBy(inOperations, (step) => step.routine).values()].map(operationGraph)),
      [...others].map(([title, members]) =>
        html(
          "p",
          {},
          `${title}: `,
          members.map((step) => chip(worst(obligationsOf(step)), step.name, stepAddress(step))),
        ),
      ),
    ];
  });
}
