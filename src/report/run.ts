/** A run, one column for each thread. */
import { basename } from "node:path";
import type { Diagnosis } from "../commands/prove/result.js";
import type { Binding } from "../search/describe/binding.js";
import { plural } from "../search/describe/plural.js";
import { showWaiting } from "../search/describe/waiting.js";
import type { TraceStep, Violation } from "../search/explore/violation.js";
import { harmless, type Style } from "./style.js";

const WIDTH = 100;
/** Of a long run, these many first and last steps are shown. */
const [HEAD, TAIL] = [40, 80];

const BROKEN: Readonly<Record<Violation["kind"], string>> = {
  invariant: "breaks an invariant",
  rely: "breaks a rely",
  assert: "breaks an assert",
  side: "breaks a side condition",
  trace: "is not a trace of the specification",
  abstraction: "breaks an abstraction",
  enabled: "takes an abstract step that is not enabled",
  progress: "gets stuck",
};

function showBindings(bindings: readonly Binding[]): string {
  return harmless(bindings.map(({ name, value }) => `${name} = ${value}`).join(", "));
}

function cell({ step, kind, routine, arguments: given, actions }: TraceStep): string {
  const values = given.map((it) => it.value).join(", ");
  if (kind === "crash") return "crash";
  if (kind === "call") return [`${routine}(${values})`, ...actions.slice(1)].join(" ");
  return kind === "label" ? [step, ...actions].join(" ") : `${step}(${values})`;
}

/** The initial values, as many on a line as fit. */
function showInitial(initial: readonly Binding[]): string[] {
  const lines: string[] = [];
  for (const [i, binding] of initial.entries()) {
    const text = showBindings([binding]) + (i < initial.length - 1 ? "," : "");
    if (i > 0 && lines.at(-1)!.length + text.length < WIDTH) lines.push(`${lines.pop()} ${text}`);
    else lines.push(`${i === 0 ? "at first:" : "         "} ${text}`);
  }
  return lines;
}

/** Threads that take no step get no column. System steps and crashes share the last one. */
export function showRun({ initial, trace: whole, loop = whole.length }: Violation, style: Style): string[] {
  const skipped = whole.length > 2 * (HEAD + TAIL) ? whole.length - HEAD - TAIL : 0;
  const trace = whole.toSpliced(HEAD, skipped);
  const start = showInitial(initial).map((line) => style.paint("dim", line));
  if (trace.length === 0) return start;
  const owners = [...new Set(trace.map((step) => step.thread))].sort((a, b) => (a ?? Infinity) - (b ?? Infinity));
  const titles = owners.map((thread) => (thread === undefined ? "system" : `Tid#${thread}`));
  const widths = owners.map((thread, i) =>
    Math.max(titles[i]!.length, ...trace.filter((step) => step.thread === thread).map((step) => cell(step).length)),
  );
  const columns = (text: (i: number) => string): string => widths.map((width, i) => text(i).padEnd(width + 2)).join("");
  const home = (trace.find((step) => step.thread !== undefined) ?? trace[0]!).file;
  const places = trace.map(({ file, line }) => (file === home ? `line ${line}` : `${basename(file)}:${line}`));
  const placeWidth = Math.max(...places.map((place) => place.length));
  const margin = String(whole.length).length;
  const rows = trace.map((step, n) => {
    const plain = columns((i) => (owners[i] === step.thread ? cell(step) : "·"));
    const text = step.kind === "crash" ? `${" crash".padStart(plain.length - 2, "─")}  ` : plain;
    const position = n + (n < HEAD ? 0 : skipped);
    const bar =
      position < loop
        ? " "
        : loop === whole.length - 1
          ? "↻"
          : position === loop
            ? "╭"
            : n === trace.length - 1
              ? "╰"
              : "│";
    const colour =
      position >= Math.min(loop, whole.length - 1)
        ? "red"
        : step.kind === "crash"
          ? "yellow"
          : step.actions[0] && "cyan";
    const notes = style.paint("dim", `${places[n]!.padEnd(placeWidth)}  ${showBindings(step.changes)}`.trimEnd());
    return `${String(position + 1).padStart(margin)}${loop < whole.length ? ` ${bar} ` : "  "}${colour ? style.paint(colour, text) : harmless(text)}${notes}`;
  });
  if (skipped > 0) rows.splice(HEAD, 0, style.paint("dim", `… ${plural(skipped, "step")} more; --json has them all`));
  return [
    ...start,
    style.paint("bold", `${" ".repeat(margin + Number(loop < whole.length))}  ${columns((i) => titles[i]!).trimEnd()}`),
    ...rows,
  ];
}

export function withoutInternals(violation: Violation): Violation {
  const own = (bindings: readonly Binding[]): Binding[] => bindings.filter(({ internal }) => !internal);
  const trace = violation.trace.map((step) => ({ ...step, changes: own(step.changes) }));
  return { ...violation, initial: own(violation.initial), trace };
}

/** What is broken and where, then the run. */
export function showViolation(
  violation: Violation,
  style: Style,
  internals = false,
  mark = style.paint("red", "✗"),
): string[] {
  const { kind, text, file, line, trace, failsAt, part, loop = trace.length, waiting = [] } = violation;
  const repeats = trace.length - loop;
  const fate = repeats > 0 ? `repeats its last ${repeats === 1 ? "step" : `${repeats} steps`} for ever` : BROKEN[kind];
  const subject = trace.length === 0 ? "an initial state" : `a run of ${plural(trace.length, "step")}`;
  const shown = internals ? violation : withoutInternals(violation);
  const hides = [violation.initial, ...trace.map(({ changes }) => changes)]
    .flat()
    .some((it) => it.internal && !internals);
  return [
    `${mark} ${subject} ${fate}`,
    `    ${harmless(text.replace(/\s+/g, " "))}   ${style.paint("dim", `${style.path(file)}:${line}`)}`,
    ...(failsAt ? [`    fails at    ${showBindings(failsAt)}`] : []),
    ...(part ? [`    false part  ${harmless(part)}`] : []),
    "",
    ...showRun(shown, style).map((row) => `    ${row}`),
    ...(waiting.length > 0 ? ["", ...waiting.map((it) => `    ${harmless(showWaiting(it))}`)] : []),
    ...(hides ? [`    ${style.paint("dim", "explore --internals shows the memory model's own state too")}`] : []),
  ];
}

export function showDiagnosis({ advice, coverage, violation }: Diagnosis, style: Style): string[] {
  return [
    ...(violation ? [...showViolation(violation, style), ""] : []),
    style.paint("bold", advice),
    ...(coverage ? coverage.split("\n").map((line) => style.paint("dim", line)) : []),
  ];
}
