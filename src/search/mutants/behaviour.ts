/** What a model's real code does, apart from its ghosts, claims and specification. */
import type { Automaton, Start } from "../../core/automaton/automaton.js";
import type { Substitution } from "../../core/logic/substitute.js";
import { freeInAll, type Term } from "../../core/logic/term.js";
import { columnOf } from "../../core/program/program.js";

/** The model, and the implementations of its libraries. */
export function runningParts(automaton: Automaton): Automaton[] {
  return [automaton, ...automaton.libraries.flatMap(runningParts)];
}

function termsOf({ shared, locals, start, threadStart, steps }: Automaton): Term[][] {
  const states = [...shared, ...locals].filter(({ ghost }) => !ghost);
  const real = new Set(states.flatMap(({ variable }) => [variable, columnOf(variable)]));
  const written = (values: Substitution): Term[] => [...values].filter(([target]) => real.has(target)).flat();
  const withChoices = (terms: Term[], { facts }: Pick<Start, "facts">): Term[] => {
    const free = freeInAll(terms);
    return [...terms, ...facts.filter(({ about }) => about && free.has(about)).map(({ term }) => term)];
  };
  return [
    ...[start, threadStart].map((it) => withChoices(written(it.values), it)),
    ...steps.flatMap((step) =>
      step.transitions.map(({ pre, pcstep, gstep, lstep, events }) => {
        const shown = events.flatMap(({ args }) => args.map(({ term }) => term));
        return withChoices([pre, pcstep, ...written(gstep), ...written(lstep), ...shown], step);
      }),
    ),
  ];
}

/** Within one process, two readings have the same key only if their real steps and initial values are the same terms. */
export function behaviourOf(automaton: Automaton): string {
  return JSON.stringify(
    runningParts(automaton).map((part) => [
      part.steps.flatMap(({ transitions }) =>
        transitions.map(({ name, events }) => [name, events.map((it) => it.name)]),
      ),
      termsOf(part).map((terms) => terms.map(({ id }) => id)),
    ]),
  );
}
