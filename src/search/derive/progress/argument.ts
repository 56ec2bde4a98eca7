/** The argument for a claim of progress: whose ranks count, and who is helpful. */
import type { Automaton } from "../../../core/automaton/automaton.js";
import { forChoices, sequentialExcuses } from "../../../core/automaton/waiting.js";
import * as B from "../../../core/logic/build.js";
import { hasForm, TID } from "../../../core/logic/sort.js";
import { substituter } from "../../../core/logic/substitute.js";
import { freeInAll, type Term } from "../../../core/logic/term.js";
import {
  type Argument,
  type Assertion,
  type Claim,
  columnOf,
  IDLE,
  type Progress,
  SELF,
  WAITER,
} from "../../../core/program/program.js";
import { flowOf } from "./loops.js";
import { counted, heightsIn, type Level, least, Ranking } from "./ranks.js";

function byLabel(pc: Term, values: Iterable<readonly [string, Term]>, otherwise: Term): Term {
  const groups = new Map<Term, Set<string>>();
  for (const [label, value] of values) groups.set(value, (groups.get(value) ?? new Set<string>()).add(label));
  groups.delete(otherwise);
  return [...groups].reduceRight((rest, [value, labels]) => B.ite(B.isOneOf(pc, labels), value, rest), otherwise);
}

function joined(pc: Term, levels: readonly Level[]): Claim[] {
  return levels.flatMap(({ values, text, place }) => {
    const [some] = values.values();
    const term = some && byLabel(pc, values, least(some));
    return term && term !== least(term) ? [{ term, text, place }] : [];
  });
}

function onlyIf(condition: Term, levels: readonly Claim[]): Claim[] {
  return levels.map((it) => ({ ...it, term: B.ite(condition, it.term, least(it.term)) }));
}

/** The thread that a term names, and that it names one. */
export function threadIn(term: Term): { thread: Term; present: Term }[] {
  if (term.sort === TID) return [{ thread: term, present: B.TRUE }];
  const inner = hasForm(term.sort, "option") ? threadIn(B.unwrap(term)) : [];
  return inner.map(({ thread, present }) => ({ thread, present: B.and(B.isSome(term), present) }));
}

/** That a thread is inside an operation, can step, and does not spin. */
function getsOn({ steps, pc }: Automaton, { spins }: Ranking): Term {
  const values = steps
    .filter(({ kind }) => kind === "label")
    .map(
      (step) => [step.name, B.and(forChoices("all", step, step.pre), B.not(spins.get(step.name) ?? B.FALSE))] as const,
    );
  return byLabel(pc, values, B.FALSE);
}

/**
 * The waiter's own rank comes first. While it cannot get on, the others' ranks count, and they go on calling. So a
 * thread's way leads through `idle`, and ends at a step that changes what the user's ranks speak of.
 */
function againstStarving(
  automaton: Automaton,
  plain: Ranking,
  own: readonly Claim[],
  moves: Term,
  { place }: Progress,
): Pick<Argument, "levels" | "helpful"> {
  const { pc, locals, labels, ranks, helpers } = automaton;
  const copies = [pc, ...locals.map((it) => it.variable)].map((v) => [v, B.select(columnOf(v), WAITER)] as const);
  const ofWaiter = substituter(new Map([...copies, [SELF, WAITER]]));
  const waits = B.not(ofWaiter(moves));
  const ranked = freeInAll(ranks.map(({ term }) => term));
  const unpaid = plain.edges.filter(({ gstep }) => ![...gstep.keys()].some((v) => ranked.has(v)));
  const cycle = flowOf([IDLE, ...labels.map(({ name }) => name)], unpaid);
  const circles = B.isOneOf(pc, new Set(cycle.groups[cycle.height.get(IDLE)!]));
  const named = helpers.flatMap(({ term, labels: at }) =>
    threadIn(term).map(({ thread, present }) =>
      B.and(ofWaiter(B.and(B.isOneOf(pc, at!), present)), B.eq(ofWaiter(thread), SELF)),
    ),
  );
  const others = [...joined(pc, [heightsIn(cycle, place)]), ...onlyIf(B.not(circles), joined(pc, plain.levels))];
  return {
    levels: [
      ...own.map((it) => ({ ...it, term: ofWaiter(it.term), text: `for the waiter, ${it.text}` })),
      { term: counted(waits), text: "a waiter that could get on still can", place },
      ...onlyIf(waits, others),
    ],
    helpful: B.ite(waits, B.and(moves, B.or(B.not(circles), ...named)), B.eq(SELF, WAITER)),
  };
}

export function argumentFor(automaton: Automaton, claim: Progress): Argument & { readonly invariants: Assertion[] } {
  const { pc, ranks, helpers, excuses } = automaton;
  const excused = new Set([...excuses, ...sequentialExcuses(automaton)].flatMap(({ labels }) => [...labels!]));
  const ranking = new Ranking(automaton, claim, excused, ranks);
  const levels = joined(pc, [heightsIn(ranking.flow, claim.place), ...ranking.levels]);
  const helpful = getsOn(automaton, ranking);
  const witnesses = helpers.flatMap(({ term }) => threadIn(term).map(({ thread }) => thread));
  const common = { levels, helpful, witnesses, invariants: ranking.invariants };
  if (claim.kind === "wait-free") return { ...common, levels: onlyIf(B.eq(SELF, WAITER), levels) };
  if (claim.kind !== "starvation-free") return common;
  return {
    ...common,
    ...againstStarving(automaton, new Ranking(automaton, claim, excused, []), levels, helpful, claim),
  };
}
