/** The result of `infer`, for a terminal. */
import type { Closest, InferProgress, InferResult } from "../commands/infer.js";
import { ADVICE } from "../search/describe/coverage.js";
import { plural } from "../search/describe/plural.js";
import { showViolation } from "./run.js";
import { harmless, type Style, shellWord } from "./style.js";

const STOPPED = {
  time: "The time ran out. --timeout gives the search more.",
  templates: "No template is strong enough. Add an assertion, a ghost or a predicate that rules this state out.",
  obligations: "These annotations are inductive in small instances, but not every obligation is proved with them.",
} as const;

export function showProgress({ model, activity, template, states, clauses, counterModels }: InferProgress): string {
  if (activity === "exploring") return `${model}: exploring, ${plural(states, "state")} sampled`;
  if (activity !== "weakening") return `${model}: ${activity} ${plural(clauses, "clause")}`;
  return `${model}: ${plural(clauses, "clause")}, ${plural(counterModels, "counter-model")}; ${template}`;
}

function showClosest({ risk, conjunct, file, line, counterexample }: Closest, style: Style): string[] {
  const { variables = [], failsAt = [] } = counterexample ?? {};
  const values = variables
    .filter(({ deciding }) => deciding)
    .flatMap(({ name, before, after }) => [
      ...(before === undefined ? [] : [`${name} = ${before}`]),
      ...(after === undefined
        ? []
        : [before === undefined ? `${name} := ${after}` : `${" ".repeat(name.length)} ⇒ ${after}`]),
    ]);
  return [
    `${style.paint("yellow", "?")} ${counterexample ? "the closest counterexample: " : ""}${harmless(risk)}`,
    `    ${conjunct ? `${style.paint("bold", conjunct)}   ` : ""}${style.paint("dim", `${style.path(file)}:${line}`)}`,
    ...[...failsAt.map(({ name, value }) => `${name} = ${value}`), ...values].map((text) => `    ${harmless(text)}`),
    "",
  ];
}

function showProved({ model, inferred, obligations }: InferResult, style: Style): string[] {
  const { annotations, saved, file, form } = inferred!;
  const where = style.path(file);
  const assumed = model.assumptions.map(({ kind, text }) => `  assumed: ${kind} ${text}`);
  const counts = `${plural(annotations.length, "annotation")} inferred, ${plural(obligations.length, "obligation")}`;
  const next = saved
    ? [`saved; steplocal prove ${shellWord(where)} checks it again`]
    : [`--save writes ${annotations.length > 0 ? "them" : "the result"} to ${where}`];
  const copy = "that file is a copy of the model, since the annotations name what the model does not export";
  return [
    `${style.paint("green", `✓ proved${model.covers === "safety" ? " safe" : ""}: ${model.claim}`)} (${counts})`,
    ...assumed.map((line) => style.paint("dim", line)),
    ...(saved || annotations.length > 0 ? [...next, ...(form === "copy" ? [copy] : [])] : []).map((line) =>
      style.paint("dim", `  ${line}`),
    ),
  ];
}

export function showInferResult(result: InferResult, style: Style): string {
  const { verdict, model, inferred, violation, finding, closest, stopped, statistics } = result;
  if (violation) return [...showViolation(violation, style), "", style.paint("bold", ADVICE[finding!]), ""].join("\n");
  const source = [...(inferred?.definitions ?? []), ...(inferred?.annotations ?? [])].flatMap((text) =>
    text.split("\n").map(harmless),
  );
  const tried = `tried ${statistics.template}, on ${plural(statistics.states, "reachable state")}`;
  const ending =
    verdict === "proved"
      ? showProved(result, style)
      : [
          ...(closest ? showClosest(closest, style) : []),
          style.paint(stopped ? "yellow" : "red", `${stopped ? "?" : "✗"} not proved: ${model.claim}`),
          ...(stopped ? [`  ${STOPPED[stopped]}`, style.paint("dim", `  ${tried}`)] : []),
        ];
  return [...source, ...(source.length > 0 ? [""] : []), ...ending, ""].join("\n");
}
