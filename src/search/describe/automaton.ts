/** An automaton's functions, for people to read. */

import { type Automaton, belongsToThread, type Step, termsOfStep } from "../../core/automaton/automaton.js";
import { showSort } from "../../core/logic/sort.js";
import type { Substitution } from "../../core/logic/substitute.js";
import { displayNames, freeInAll } from "../../core/logic/term.js";
import type { Place } from "../../core/program/diagnostic.js";
import type { StateVariable } from "../../core/program/program.js";
import { TermPrinter, wordsOf } from "./term.js";

/** One step in source syntax. Each of `gstep` and `lstep` lists what changes, as `x := e`. */
export interface StepText extends Place {
  readonly name: string;
  readonly kind: Step["kind"];
  readonly from: string;
  readonly routine: string;
  readonly parameters: readonly string[];
  readonly choices: readonly string[];
  readonly pre: string;
  readonly gstep: readonly string[];
  readonly lstep: readonly string[];
  readonly pcstep: string;
  /** Where it can lead, with the external actions on the way. */
  readonly transitions: readonly {
    readonly name: string;
    readonly to: string;
    readonly when: string;
    readonly actions: readonly string[];
  }[];
  /** The specification's internal steps that go with it. */
  readonly with: readonly string[];
  /** Long subterms that the rest refers to by name. */
  readonly where: readonly string[];
}

export interface AutomatonText {
  readonly name: string;
  readonly file: string;
  readonly shared: readonly string[];
  readonly locals: readonly string[];
  readonly steps: readonly StepText[];
  /** The claims that the tool added. */
  readonly derived: readonly string[];
}

export function showStep(step: Step): StepText {
  const terms = [...termsOfStep(step), ...step.gstep.keys(), ...step.lstep.keys(), ...step.parameters];
  const printer = new TermPrinter(terms);
  const changes = (updates: Substitution): string[] =>
    [...updates].map(([v, term]) => `${printer.print(v)} := ${printer.print(term)}`);
  const used = freeInAll([
    step.pre,
    step.pcstep,
    ...step.gstep.values(),
    ...step.lstep.values(),
    ...step.transitions.flatMap((t) => t.events.flatMap((e) => e.args.map((a) => a.term))),
  ]);
  const choices = step.choices
    .filter((choice) => used.has(choice.variable))
    .map(({ variable }) => {
      const such = step.facts
        .filter((fact) => fact.about === variable)
        .map((fact) => ` such that ${printer.print(fact.term)}`);
      return `${printer.print(variable)}: ${showSort(variable.declared)}${such.join("")}`;
    });
  return {
    ...{ name: step.name, kind: step.kind, from: step.from, routine: step.routine, ...step.place, choices },
    parameters: step.parameters.map((p) => `${printer.print(p)}: ${showSort(p.declared)}`),
    pre: printer.print(step.pre),
    gstep: changes(step.gstep),
    lstep: changes(step.lstep),
    pcstep: belongsToThread(step) ? printer.print(step.pcstep) : "none",
    transitions: step.transitions.map(({ name, to, pre, events }) => ({
      name,
      to,
      when: printer.print(pre),
      actions: events.map((event) => `${event.name}(${event.args.map((arg) => printer.print(arg.term)).join(", ")})`),
    })),
    with: step.takes.map(({ name, when, thread }) => {
      const whose =
        thread.op === "unspecified" || printer.print(thread) === "self" ? "" : ` for ${printer.print(thread)}`;
      return `${name}${whose}${when.op === "literal" ? "" : ` if ${printer.print(when)}`}`;
    }),
    where: printer.abbreviations,
  };
}

export function showAutomaton(automaton: Automaton): AutomatonText {
  const names = displayNames([...automaton.shared, ...automaton.locals].map((state) => state.variable));
  const declare = ({ variable, ghost }: StateVariable): string =>
    `${ghost ? "ghost " : ""}${names.get(variable)}: ${showSort(variable.declared)}`;
  const derived = (["invariants", "relies", "abstractions"] as const).flatMap((family) =>
    automaton[family]
      .filter((claim) => claim.derived)
      .map((claim) => {
        const labels =
          "labels" in claim && claim.labels ? ` at ${[...(claim.labels as ReadonlySet<string>)].join(", ")}` : "";
        return `${{ invariants: "invariant", relies: "rely", abstractions: "abstraction" }[family]}${labels}: ${wordsOf(claim)}`;
      }),
  );
  const { name, file, shared, locals, steps } = automaton;
  return { name, file, shared: shared.map(declare), locals: locals.map(declare), steps: steps.map(showStep), derived };
}
