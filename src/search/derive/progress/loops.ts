/** The loops of a model's control flow, nested. */
import { type Automaton, belongsToThread, type Step, type Transition } from "../../../core/automaton/automaton.js";
import { substituter } from "../../../core/logic/substitute.js";
import type { Term, Variable } from "../../../core/logic/term.js";
import { componentsOf } from "../../components.js";

export interface Edge extends Transition {
  readonly from: string;
  readonly step: Step;
  /** A term's value after the step. */
  readonly after: (term: Term) => Term;
}

/** Labels, in an order in which every edge goes down or stays in a loop. */
export interface Flow {
  readonly height: ReadonlyMap<string, number>;
  /** The labels of each height. */
  readonly groups: readonly (readonly string[])[];
}

export interface Loop {
  /** Where it is entered. */
  readonly head: string;
  readonly labels: ReadonlySet<string>;
  readonly edges: readonly Edge[];
  readonly exits: readonly Edge[];
  /** The flow within one round, in which the head is highest. */
  readonly round: Flow;
  readonly inner: readonly Loop[];
}

export function edgesOf({ steps }: Automaton): Edge[] {
  return steps.filter(belongsToThread).flatMap((step) =>
    step.transitions.map((it) => ({
      ...it,
      ...{ step, from: step.from, after: substituter(new Map([...it.gstep, ...it.lstep])) },
    })),
  );
}

export function writtenBy(effects: readonly Pick<Transition, "gstep" | "lstep">[]): Set<Variable> {
  return new Set(effects.flatMap(({ gstep, lstep }) => [...gstep.keys(), ...lstep.keys()]));
}

export function flowOf(labels: readonly string[], edges: readonly Pick<Edge, "from" | "to">[]): Flow {
  const index = new Map(labels.map((label, i) => [label, i]));
  const out = labels.map((): number[] => []);
  for (const { from, to } of edges) out[index.get(from)!]?.push(index.get(to) ?? -1);
  const [targets, starts] = [out.flat(), [0]];
  for (const each of out) starts.push(starts.at(-1)! + each.length);
  const component = componentsOf({ size: labels.length, first: (n) => starts[n]!, target: (e) => targets[e]! });
  const groups: string[][] = [];
  for (const [i, label] of labels.entries()) groups[component[i]!] = [...(groups[component[i]!] ?? []), label];
  return { height: new Map(labels.map((label, i) => [label, component[i]!])), groups };
}

/** The loops that the `usable` edges make in their flow. `all` are the model's edges. */
export function loopsOf({ groups }: Flow, usable: readonly Edge[], all: readonly Edge[]): Loop[] {
  return groups.toReversed().flatMap((group): Loop[] => {
    const labels = new Set(group);
    const edges = usable.filter(({ from, to }) => labels.has(from) && labels.has(to));
    if (edges.length === 0) return [];
    const isEntered = (label: string): boolean => all.some(({ from, to }) => to === label && !labels.has(from));
    const head = group.find(isEntered) ?? group[0]!;
    const onward = edges.filter(({ to }) => to !== head);
    const round = flowOf(group, onward);
    const exits = all.filter(({ from, to }) => labels.has(from) && !labels.has(to));
    return [{ head, labels, edges, exits, round, inner: loopsOf(round, onward, all) }];
  });
}
