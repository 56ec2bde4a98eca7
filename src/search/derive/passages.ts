/** What holds by the meaning of a call or a loop, so that users need not say it. */
import type { Automaton } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { boundVariable, freeIn, type Term, type Variable } from "../../core/logic/term.js";
import { emptyState, Run } from "../../core/program/execute.js";
import {
  type Assertion,
  type Block,
  type Passage,
  SELF,
  statementsIn,
  type Theory,
} from "../../core/program/program.js";

/** A claim for the labels of `at`, if it is about the thread's own variables and nothing in `during` assigns those. */
interface Candidate {
  readonly term: Term;
  readonly at: Block;
  readonly during: Block;
}

function labelsIn(block: Block): string[] {
  return statementsIn(block).flatMap((statement) => (statement.kind === "label" ? [statement.name] : []));
}

/** What remains of a thread's set or map is a part of it, and the current entry is one of those already taken. */
function ofIteration(passage: Extract<Passage, { rest: Variable }>, locals: ReadonlySet<Variable>): Candidate[] {
  const { source, rest, labels, head, body } = passage;
  if (rest.sort.kind !== "table") return [];
  const k = boundVariable("k", rest.sort.index, [source]);
  const isPart = B.forall([k], B.implies(B.has(rest, k), B.eq(B.select(source, k), B.select(rest, k))));
  const whole = { term: isPart, at: [...labels, ...body], during: [] };

  const run = new Run();
  const taken = [...(run.block(head, emptyState())?.values ?? [])].filter(([v]) => locals.has(v));
  const picked = run.choices[0]!.variable;
  const holding = (term: Term): Variable | undefined => taken.find(([, value]) => value === term)?.[0];
  const key = holding(picked);
  if (!key) return [whole];
  const value = rest.sort.form === "map" ? holding(B.unwrap(B.select(rest, picked))) : undefined;
  const entry = value ? B.eq(B.select(source, key), B.some(rest.sort.entry, value)) : B.has(source, key);
  return [whole, ...[entry, B.not(B.has(rest, key))].map((term) => ({ term, at: body, during: body }))];
}

export function passageClaims(automaton: Automaton, { constants }: Theory): Assertion[] {
  const locals = new Set(automaton.locals.map(({ variable }) => variable));
  const rigid = new Set([SELF, ...constants]);
  const isSteady = (term: Term, block: Block): boolean => {
    const assigned = statementsIn(block).flatMap((s) => (s.kind === "assign" || s.kind === "choose" ? [s.target] : []));
    return [...freeIn(term)].every((v) => rigid.has(v) || (locals.has(v) && !assigned.includes(v)));
  };
  const candidatesOf = (passage: Passage): Candidate[] => {
    const { source, body } = passage;
    if ("rest" in passage) return isSteady(source, [...passage.head, ...body]) ? ofIteration(passage, locals) : [];
    // While a procedure runs, a parameter that it leaves alone equals the argument, if that cannot change either.
    return source.pointwise ? [] : [{ term: B.eq(passage.parameter, source), at: body, during: body }];
  };
  return automaton.passages.flatMap((passage) =>
    candidatesOf(passage)
      .filter(({ term, at, during }) => labelsIn(at).length > 0 && term !== B.TRUE && isSteady(term, during))
      .map(({ term, at }) => ({ term, text: "", place: passage.place, derived: true, labels: new Set(labelsIn(at)) })),
  );
}
