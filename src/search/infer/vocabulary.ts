import * as B from "../../core/logic/build.js";
import { BOOL, INT, TID } from "../../core/logic/sort.js";
import { substitute } from "../../core/logic/substitute.js";
import { boundVariable, freeIn, subterms, type Term, type Variable } from "../../core/logic/term.js";
import { columnOf, IDLE } from "../../core/program/program.js";
import { liveVariables } from "../derive/liveness.js";
import { Collector, MAX_ATOMS, type Sources } from "./collect.js";
import type { System } from "./system.js";
import { type Atom, numberOf, type Template } from "./template.js";

export interface Vocabulary {
  readonly threads: readonly Variable[];
  /** The threads first. */
  readonly variables: readonly Variable[];
  /** Simpler ones first. */
  readonly atoms: readonly Atom[];
}

/** `∃v. p` and `∃v. p ∧ q`, and with `mixed` also `∃v. p ∧ ¬q`. */
function existentials(v: Variable, plain: readonly Atom[], mixed: boolean): Term[] {
  const about = plain.filter((atom) => atom.threads <= 2 && atom.values <= 1 && freeIn(atom.term).has(v));
  const parts = about.map((atom) => atom.term);
  const bound = boundVariable("some", v.declared);
  const bodies = parts.flatMap((p, i) =>
    mixed ? parts.map((q) => B.and(p, B.not(q))) : parts.slice(0, i + 1).map((q) => B.and(q, p)),
  );
  return bodies.slice(0, MAX_ATOMS).map((body) => B.exists([bound], substitute(body, new Map([[v, bound]]))));
}

function witnessed(term: Term): boolean[] {
  if (term.op === "call") return witnessed(term.definition.body);
  const inner = term.args.flatMap((arg, i) => {
    const values = witnessed(arg);
    if (term.op === "not" || (term.op === "implies" && i === 0)) return values.map((value) => !value);
    return term.op === "eq" || term.op === "ite" ? values.flatMap(() => [false, true]) : values;
  });
  return [...new Set([...inner, ...(term.op === "exists" ? [false] : term.op === "forall" ? [true] : [])])];
}

function chanceOf({ op, args: [a] }: Term): number {
  if (op === "is" && a!.sort.kind === "data") return 1 / a!.sort.variants.length;
  return op === "eq" && a!.sort !== BOOL ? 1 / 4 : 1 / 2;
}

/** Reading a table, or saying whose local is meant, costs nothing. */
function sizeOf(term: Term): number {
  const args = term.op === "call" ? term.args.slice(0, term.definition.explicit) : term.args;
  if (term.op === "select") return sizeOf(args[0]!);
  return args.reduce((sum, arg) => sum + sizeOf(arg), 1);
}

export function vocabularyOf(system: System, template: Template, sources: Sources): Vocabulary {
  const collector = new Collector(system, template, sources);
  const { threads, variables } = collector;
  const automaton = system.automata[0]!;
  const live = [...liveVariables(automaton)];
  const ranges = new Map<Term, string[]>(
    automaton.locals
      .filter(({ origin }) => origin === "function")
      .map(({ variable: v }) => [columnOf(v), live.flatMap(([label, set]) => (set.has(v) ? [label] : []))]),
  );
  const atomOf = (term: Term, existential: number): Atom => {
    const count = (among: readonly Variable[]): number =>
      Math.max(0, ...among.filter((v) => freeIn(term).has(v)).map((v) => numberOf(v) + 1));
    const scopes = new Map<number, Set<string>>();
    for (const part of subterms([term])) {
      const labels = part.op === "select" && ranges.get(part.args[0]!);
      const thread = threads.indexOf(part.args[1] as Variable);
      if (labels && thread >= 0) scopes.set(thread, new Set(labels.filter((l) => scopes.get(thread)?.has(l) ?? true)));
    }
    const least = { threads: count(threads), values: count(variables.slice(threads.length)), existential };
    return { term, ...least, witnessed: witnessed(term), chance: chanceOf(term), size: sizeOf(term), scopes };
  };
  const meaningful = (atom: Atom): boolean => [...atom.scopes.values()].every((labels) => labels.size > 0);
  const plain = collector.collect().map((term) => atomOf(term, 0));
  const firsts = variables.filter((v) => v.sort !== TID && v.sort !== INT && numberOf(v) === 0);
  const others = threads.slice(1, 2);
  const levels = [
    () => firsts.flatMap((v) => existentials(v, plain, false)),
    () => [
      ...others.flatMap((v) => existentials(v, plain, false)),
      ...[...firsts, ...others].flatMap((v) => existentials(v, plain, true)),
    ],
  ];
  const quantified = levels
    .slice(0, Math.max(0, template.existential - 1))
    .flatMap((level, i) =>
      level()
        .slice(0, MAX_ATOMS)
        .map((term) => atomOf(term, i + 2)),
    )
    .filter(({ term }) => term.op === "exists" && !collector.formulas.has(term) && sources.writable(term));
  const names = automaton.labels.length > 0 ? [IDLE, ...automaton.labels.map((label) => label.name)] : [];
  const labels = threads.flatMap((v, thread) =>
    names.map((label) => {
      const pc = B.select(columnOf(automaton.pc), v);
      return { ...atomOf(B.isOneOf(pc, new Set([label])), 0), at: { thread, pc, labels: [label] } };
    }),
  );
  return { threads, variables, atoms: [...labels, ...[...plain, ...quantified].filter(meaningful)] };
}
