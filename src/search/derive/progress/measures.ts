/** What a loop counts down: a difference that its exit tests, or a collection that it empties. */
import * as B from "../../../core/logic/build.js";
import { isSetOrMap } from "../../../core/logic/finite.js";
import { INT } from "../../../core/logic/sort.js";
import { assuming } from "../../../core/logic/substitute.js";
import { freeIn, isBinder, mentions, type Term, type Variable } from "../../../core/logic/term.js";
import { type Edge, flowOf, type Loop } from "./loops.js";

export interface Measures {
  /** The weightiest first. */
  readonly terms: readonly Term[];
  /** Whether every round lowers one of them, as far as the text shows. */
  readonly counted: boolean;
  /** A count that goes down by one until it equals 0, and so must not start below. */
  readonly toZero?: Term;
}

/** An edge, where some tests have these outcomes. `by` is what it adds to a measure, if that is a constant. */
interface Case {
  readonly edge: Edge;
  readonly given: readonly Term[];
  readonly value?: Term;
  readonly by?: bigint;
}

const MAX_TESTS = 8;

/** The subterms that lie under no binder, outer ones first. */
export function openSubterms(root: Term): Set<Term> {
  const found = new Set([root]);
  for (const term of found) if (!isBinder(term)) for (const arg of term.args) found.add(arg);
  return found;
}

function constantDifference(a: Term, b: Term): bigint | undefined {
  const factors = new Map<Term, bigint>();
  const add = (term: Term, sign: bigint): void => {
    const value = B.intValue(term);
    if (term.op === "add" || term.op === "sub") {
      add(term.args[0]!, sign);
      add(term.args[1]!, term.op === "add" ? sign : -sign);
    } else {
      const key = value === undefined ? term : B.ONE;
      factors.set(key, (factors.get(key) ?? 0n) + sign * (value ?? 1n));
    }
  };
  if (Math.max(a.depth, b.depth) > 2 * MAX_TESTS) return undefined;
  add(a, 1n);
  add(b, -1n);
  return [...factors].every(([key, n]) => key === B.ONE || n === 0n) ? (factors.get(B.ONE) ?? 0n) : undefined;
}

function growth(before: Term, after: Term): bigint | undefined {
  if (after === before) return 0n;
  if (before.sort === INT) return before.op === "length" && after === B.ZERO ? -1n : constantDifference(after, before);
  const [table, key] = after.args;
  const entry = after.op === "store" ? after.args[2]! : undefined;
  const removes = entry && (entry === B.FALSE || (entry.op === "construct" && B.isSome(entry) === B.FALSE));
  return removes && key && growth(before, table!) !== undefined ? -1n : undefined;
}

function casesOf(measure: Term, { edge, given }: Case): Case[] {
  const value = assuming([edge.pre, ...given])(edge.after(measure));
  const by = growth(measure, value);
  const test = [...openSubterms(value)].find((it) => it.op === "ite")?.args[0];
  if (by !== undefined || !test || given.length >= MAX_TESTS) return [{ edge, given, value, by }];
  return [test, B.not(test)].flatMap((it) => casesOf(measure, { edge, given: [...given, it] }));
}

/** Whether these cases make a whole round. Inner loops have measures of their own. */
function comesRound({ labels, head }: Loop, cases: readonly Case[]): boolean {
  const edges = cases.map(({ edge }) => edge);
  const { height } = flowOf([...labels], edges);
  return edges.some(({ from, to }) => to === head && height.get(from) === height.get(to));
}

function differences({ args: [a, b] }: Term): Term[] {
  return [B.sub(b!, a!), B.sub(a!, b!)];
}

/** `foreign` is all that the thread's own text does not decide: shared state and choices. */
export function measuresOf(loop: Loop, foreign: ReadonlySet<Variable>): Measures {
  const chosen = new Set(loop.exits.flatMap(({ step }) => step.choices.map(({ variable }) => variable)));
  const tested = loop.exits
    .flatMap(({ pre }) => [...openSubterms(pre), ...freeIn(pre)])
    .filter((it) => !mentions(it, chosen));
  const tests = tested.filter(({ args }) => args[0]?.sort === INT);
  const bounded = tests.filter(({ op }) => op === "lt" || op === "le").flatMap(differences);
  const equal = tests.filter(({ op }) => op === "eq").flatMap(differences);
  const collections = tested.filter(({ op, sort }) => op === "variable" && isSetOrMap(sort));
  const terms: Term[] = [];
  let toZero: Term | undefined;
  let open = loop.edges.map((edge): Case => ({ edge, given: [] }));
  const isOver = (): boolean => !comesRound(loop, open);
  for (let known = -1; known < terms.length && !isOver(); ) {
    known = terms.length;
    for (const measure of new Set([...bounded, ...collections, ...equal])) {
      const cases = open.flatMap((it) => casesOf(measure, it));
      if (isOver() || cases.some(({ by }) => by === undefined || by > 0n) || cases.every(({ by }) => by === 0n))
        continue;
      const isExact = equal.includes(measure) && measure.op === "sub" && !mentions(measure, foreign);
      if (terms.length === 0 && isExact && cases.every(({ by }) => by! >= -1n)) toZero = measure;
      terms.push(measure);
      open = cases.filter(({ by }) => by === 0n);
    }
  }
  if (isOver()) return { terms, counted: true, toZero };
  // Halving, or a stride that is no literal: the solver will tell.
  const staying = loop.edges.filter(({ from }) => loop.exits.some((exit) => exit.from === from));
  const guess = staying
    .flatMap(({ pre }) => B.conjuncts(pre))
    .flatMap((it) => {
      const test = it.op === "not" ? it.args[0]! : it;
      return test.op === "lt" || test.op === "le" ? [differences(test)[it === test ? 0 : 1]!] : [];
    })
    .filter((measure) => !mentions(measure, chosen))
    .find((measure) => {
      const values = open.flatMap((it) => casesOf(measure, it)).map(({ value }) => value!);
      return values.some((it) => it !== measure) && values.every((it) => !mentions(it, foreign));
    });
  return guess ? { terms: [...terms, guess], counted: true } : { terms, counted: false };
}
