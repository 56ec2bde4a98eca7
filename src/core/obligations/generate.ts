/** Every obligation of a model. `docs/obligations.md` says why they suffice. */
import { type Automaton, automataOf } from "../automaton/automaton.js";
import { TermTooDeep } from "../logic/term.js";
import { refusal } from "../program/diagnostic.js";
import type { Theory } from "../program/program.js";
import { ghostsFollow, vacuity } from "./families/assumptions.js";
import { backward, backwardInit, refuseBeyondBackward, totality } from "./families/backward.js";
import { interference, other } from "./families/disturbance.js";
import { ProgressRule } from "./families/progress.js";
import { reflexivity, rely, stable } from "./families/rely.js";
import { callable, same, simulationInit } from "./families/simulation.js";
import { init, initialSideConditions, lemma } from "./families/start.js";
import { checks, checksIfBlocked, step } from "./families/step.js";
import { finish } from "./finish.js";
import type { Obligation, Statement } from "./obligation.js";
import { Views } from "./views.js";

function* ofInvariants(views: Views): Generator<Statement | undefined> {
  const { steps, lemmas, relies } = views.automaton;
  for (const each of lemmas) yield lemma(views, each);
  yield initialSideConditions(views);
  yield ghostsFollow(views);
  yield init(views);
  for (const each of steps) {
    yield checks(views, each, "side");
    yield checks(views, each, "assert");
    for (const transition of each.transitions) yield step(views, each, transition);
    if (relies.length > 0 && each.kind !== "crash") yield rely(views, each);
    else for (const transition of each.transitions) yield interference(views, each, transition);
  }
  if (relies.length === 0) return;
  yield reflexivity(views);
  yield* stable(views);
}

function* ofRefinement(views: Views, isLibrary: boolean): Generator<Statement | undefined> {
  const { steps, refinement } = views.automaton;
  if (refinement?.direction === "backward") {
    refuseBeyondBackward(views);
    yield backwardInit(views);
    yield totality(views);
    for (const each of steps) for (const transition of each.transitions) yield backward(views, each, transition);
  } else if (refinement) {
    yield simulationInit(views);
    for (const each of steps) yield checksIfBlocked(views, each);
    for (const each of steps)
      for (const transition of each.transitions) yield* [same(views, each, transition), other(views, each, transition)];
    for (const each of steps) if (isLibrary && each.kind === "call") yield callable(views, each);
  }
}

/** Those of the model's own automaton come last; the names of the others start with their automaton's. */
export function generateObligations(root: Automaton, theory: Theory): Obligation[] {
  const automata = automataOf(root);
  const libraries = automata.flatMap((automaton) => automaton.libraries);
  try {
    return automata.flatMap((automaton) => {
      const views = new Views(automaton, theory);
      const isLibrary = libraries.includes(automaton);
      // A specification's initial state is shown to exist by the simulation, which starts from its client's.
      const statements = [
        ...(automaton === root || isLibrary ? [vacuity(views)] : []),
        ...ofInvariants(views),
        ...ofRefinement(views, isLibrary),
      ];
      const prefix = automaton === root ? "" : `${automaton.name}.`;
      const finished = (its: Views, all: readonly (Statement | undefined)[], suffix = ""): Obligation[] =>
        all.flatMap((it) => (it && finish(its, { ...it, name: prefix + it.name + suffix })) ?? []);
      const progress = automaton.progress.flatMap((claim, _, { length }) => {
        const rule = new ProgressRule(views, claim);
        return finished(rule.views, [...rule.statements()], length > 1 ? `-${claim.kind}` : "");
      });
      return [...finished(views, statements), ...progress];
    });
  } catch (error) {
    if (!(error instanceof TermTooDeep || error instanceof RangeError)) throw error;
    throw refusal(
      "limit",
      { file: root.file, line: 1, column: 1 },
      "an obligation nests too deeply",
      "Split the longest step or formula.",
    );
  }
}
