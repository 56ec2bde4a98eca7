/** Calls. A definition that only computes a value is lowered once, and goes by its name; any other is expanded in place. */
import * as B from "../../logic/build.js";
import { BOOL, INT } from "../../logic/sort.js";
import { substituter } from "../../logic/substitute.js";
import { type Definition, mentions, type Term, type Variable, variable } from "../../logic/term.js";
import type { Check } from "../../program/program.js";
import { effectsOfCallee } from "../effects.js";
import { GAP, NO_GAP } from "../meaning/gaps.js";
import { placeOf } from "../positions.js";
import { type Callee, type Of, type Value, VOID } from "../tree.js";
import type { ts } from "../typescript.js";
import { demand, fold, hold, type Target } from "./emit.js";
import { lower, operands } from "./lower.js";
import { bind } from "./variables.js";

/** A definition's result and side conditions, over its parameters and the state. */
interface Summary {
  readonly parameters: readonly Value[];
  readonly definition: Definition;
  readonly gap: Term;
  readonly checks: readonly Check[];
}

const summaries = new WeakMap<Callee, Map<string, Summary>>();

function expand(to: Target, source: ts.Node, { parameters, body }: Callee, args: readonly Value[]): Value {
  for (const [i, parameter] of parameters.entries()) bind(to, source, parameter, args[i]!);
  return lower(to, body);
}

/** `open` says which arguments may have a gap. */
function summaryOf(to: Target, source: ts.Node, callee: Callee, open: readonly boolean[]): Summary {
  const known = summaries.get(callee) ?? summaries.set(callee, new Map()).get(callee)!;
  const key = `${to.checked} ${open}`;
  if (!known.has(key)) {
    const parameters = callee.parameters.map(({ name, sort }, i) => {
      const [term, gap] = [variable(`${name}\\p`, sort, name), variable(`${name}\\gap`, GAP, name)];
      to.lowering.fixed.add(term).add(gap);
      return { term, gap: open[i] ? gap : NO_GAP };
    });
    const { term, gap, checks } = fold({ ...to, depth: 0 }, (inner) => expand(inner, source, callee, parameters));
    const distinct = new Map(checks.map((check) => [JSON.stringify([check.term.id, check.place]), check]));
    const definition = B.define(
      callee.name,
      parameters.map((parameter) => parameter.term),
      term,
    );
    known.set(key, { parameters, definition, gap, checks: [...distinct.values()] });
  }
  return known.get(key)!;
}

function named(to: Target, source: ts.Node, callee: Callee, args: readonly Value[]): Value {
  const { parameters, definition, gap, checks } = summaryOf(
    to,
    source,
    callee,
    args.map((arg) => arg.gap !== NO_GAP),
  );
  const gaps = new Map(
    parameters.flatMap((it, i) => (it.gap === NO_GAP ? [] : [[it.gap as Variable, args[i]!.gap] as const])),
  );
  const put = substituter(
    new Map([...gaps, ...parameters.map((it, i) => [it.term as Variable, args[i]!.term] as const)]),
  );
  for (const check of checks) demand(to, { ...check, term: put(check.term) });
  const { body } = definition;
  // Solvers do better without the name of a definition that takes or builds a collection.
  const keep =
    (body.sort === BOOL || body.sort === INT) && ![body, ...args.map((arg) => arg.term)].some((it) => it.pointwise);
  if (gap !== NO_GAP) to.lowering.gaps++;
  return {
    term:
      keep && !mentions(body, gaps)
        ? B.call(
            definition,
            args.map((arg) => arg.term),
          )
        : put(body),
    gap: put(gap),
  };
}

export function call(to: Target, { callee, args: nodes, source, sort }: Of<"call">): Value {
  const args = operands(to, nodes);
  if (callee.kind === "definition" && sort !== VOID && effectsOfCallee(callee).isPure())
    return named(to, source, callee, args);
  if (callee.kind !== "procedure") return expand(to, source, callee, args);
  for (const [i, parameter] of callee.parameters.entries()) bind(to, source, parameter, args[i]!);
  const first = to.out.length;
  const result = lower(to, callee.body);
  const [place, body] = [placeOf(source), to.out.slice(first)];
  for (const [i, it] of callee.parameters.entries())
    if (it.kind === "slot") to.passages.push({ place, body, source: args[i]!.term, parameter: it.variable });
  // The next call of the procedure takes its variables over.
  return hold(to, source, result);
}
