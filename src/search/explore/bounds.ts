/** The bounds of a finite instance, and what follows from them for one model. */
import { type Automaton, automataOf, belongsToThread, type Step, termsOfStep } from "../../core/automaton/automaton.js";
import { containsSort, NEVER, type OpaqueSort, partsOf, type Sort, TID } from "../../core/logic/sort.js";
import { isBinder, subterms, type Term } from "../../core/logic/term.js";
import type { Theory } from "../../core/program/program.js";
import type { StudyBounds } from "../../host/study/study.js";
import type { Extent } from "./instance.js";
import { notableNumbers } from "./numbers.js";

export interface Bounds extends Required<StudyBounds> {
  /** How many of the model's notable numbers are picked too. */
  readonly notable?: number;
  /** Whether an `Int` is picked like a `Nat`, where its conditions allow that. */
  readonly unsigned?: boolean;
  /** A factor for the objects that steps can make. */
  readonly room?: number;
  /** The most objects of a class that they can make. */
  readonly objects?: number;
  /** How often the ceiling on stored numbers is squared, and that on lengths doubled. */
  readonly growth?: number;
}

export const DEFAULT_BOUNDS: Bounds = {
  threads: 2,
  size: 2,
  sizes: {},
  numbers: 2,
  calls: 3,
  crashes: 1,
  states: 1_000_000,
};

/** Later ones take precedence. */
export function mergeBounds(...layers: readonly (StudyBounds | undefined)[]): StudyBounds {
  const given = layers.filter((layer) => layer !== undefined);
  const last = (key: Exclude<keyof StudyBounds, "sizes">): [string, number][] =>
    given.flatMap((layer) => (layer[key] === undefined ? [] : [[key, layer[key]] as [string, number]]));
  const numbers = (["threads", "size", "numbers", "calls", "crashes", "states"] as const).flatMap(last);
  return { ...Object.fromEntries(numbers), sizes: Object.assign({}, ...given.map((layer) => layer.sizes)) };
}

export function hasOperations(automaton: Automaton): boolean {
  return automaton.steps.some((step) => step.kind === "call");
}

/** Every term of a model and of the automata above it. */
export function termsOfModel(root: Automaton, theory: Theory): Term[] {
  const ofAutomaton = (a: Automaton): Term[] => [
    ...a.steps.flatMap((step) => [...termsOfStep(step), ...step.parameters]),
    ...[a.start, a.threadStart].flatMap((start) => [
      ...start.values.values(),
      ...[...start.facts, ...start.checks].map((claim) => claim.term),
    ]),
    ...[...a.initially, ...a.invariants, ...a.relies, ...a.abstractions].map((claim) => claim.term),
    ...[...a.shared, ...a.locals].map((state) => state.variable),
  ];
  return [...automataOf(root).flatMap(ofAutomaton), ...theory.axioms.map((axiom) => axiom.term)];
}

/** The opaque sorts and classes that a model uses, apart from threads. */
export function sortsOfModel(automaton: Automaton, theory: Theory): OpaqueSort[] {
  const all = new Set<Sort>();
  for (const term of subterms(termsOfModel(automaton, theory)))
    for (const { sort } of [term, ...(isBinder(term) ? term.bound : [])]) all.add(sort);
  for (const sort of all) for (const part of partsOf(sort)) all.add(part);
  return [...all].filter((sort): sort is OpaqueSort => sort.kind === "opaque" && sort !== TID && sort !== NEVER);
}

/** Whether a name given by the user means this sort: a class of another module is called `Module.Class`. */
export function isCalled(sort: OpaqueSort, name: string): boolean {
  return sort.name === name || sort.name.endsWith(`.${name}`);
}

export function usesThreads(automaton: Automaton, theory: Theory): boolean {
  const mentionsThread = ({ sort }: Term): boolean => containsSort(sort, (part) => part === TID);
  return automaton.steps.some(belongsToThread) || [...subterms(termsOfModel(automaton, theory))].some(mentionsThread);
}

const notables = new WeakMap<Automaton, readonly bigint[]>();

/** Those beyond the numbers that are picked by default. */
export function notableIn(automaton: Automaton, theory: Theory): readonly bigint[] {
  const isFar = (n: bigint): boolean => Math.abs(Number(n)) > DEFAULT_BOUNDS.numbers;
  if (!notables.has(automaton)) notables.set(automaton, notableNumbers(termsOfModel(automaton, theory)).filter(isFar));
  return notables.get(automaton)!;
}

export function extentOf(automaton: Automaton, theory: Theory, bounds: Bounds): Extent {
  const { threads, size, sizes, numbers, calls, crashes, room = 1, objects = Infinity, growth = 0 } = bounds;
  const notable = bounds.notable ? notableIn(automaton, theory).slice(0, bounds.notable) : undefined;
  const literal = [...subterms(termsOfModel(automaton, theory))].reduce(
    (most, term) => (term.op === "literal" ? Math.max(most, Math.abs(Number(term.value))) : most),
    Math.max(0, ...(notable ?? []).map((n) => Math.abs(Number(n)))),
  );
  const automata = automataOf(automaton);
  const eras = automaton.steps.some((step) => step.kind === "crash") ? crashes + 1 : 1;
  const operations = hasOperations(automaton) ? calls * eras : 0;
  const made = (sort: Sort, starts: readonly Pick<Step, "choices">[]): number =>
    starts.flatMap((start) => start.choices).filter((c) => c.origin === "fresh" && c.variable.sort === sort).length;
  const count = (sort: OpaqueSort): number => {
    if (sort === TID) return threads;
    const named =
      Object.keys(sizes).find((name) => name === sort.name) ?? Object.keys(sizes).find((name) => isCalled(sort, name));
    if (!sort.heap) return sort === NEVER ? 1 : (sizes[named!] ?? size);
    const atFirst =
      theory.objects.filter((object) => object.sort === sort).length +
      made(
        sort,
        automata.map((a) => a.start),
      ) +
      made(
        sort,
        automata.map((a) => a.threadStart),
      ) *
        threads;
    if (named !== undefined) return Math.max(sizes[named]!, atFirst);
    const steps = automata.flatMap((a) => a.steps.map((step) => ({ step, routine: `${a.name} ${step.routine}` })));
    const perCall = Math.max(
      0,
      ...steps.map(({ routine }) =>
        made(
          sort,
          steps.filter((it) => it.routine === routine).map((it) => it.step),
        ),
      ),
    );
    return Math.max(1, atFirst + Math.min(objects, perCall * (operations || size) * room));
  };
  const counts = new Map<Sort, number>();
  const ceiling = 2 * literal + 4 * Math.max(numbers, size, threads, 2) * Math.max(operations, 2);
  return {
    sizeOf: (sort) => counts.get(sort) ?? counts.set(sort, count(sort as OpaqueSort)).get(sort)!,
    ...{
      size,
      numbers,
      notable,
      unsigned: bounds.unsigned,
      largest: Math.min(Number.MAX_VALUE, ceiling ** (2 ** growth)),
    },
    longest: Math.min(1000, (operations > 0 ? ceiling : Math.max(size, threads, literal) + 2) * 2 ** growth),
  };
}
