/**
 * The net under a proof: short searches of the smallest instances for a run that breaks something that was proved.
 * Only counts limit them, so the same model always gets the same answer.
 */
import { type Automaton, automataOf } from "../../core/automaton/automaton.js";
import { DEFAULT_BOUNDS, sortsOfModel } from "./bounds.js";
import { type Coverage, coverageOf } from "./coverage.js";
import type { Plan, Subject } from "./plan.js";
import { searchInstance } from "./progress/search.js";
import { replay } from "./replay.js";
import { search } from "./search.js";
import type { Violation } from "./violation.js";

export interface Net {
  readonly searches: readonly Coverage[];
  /** What could not be searched, and why. */
  readonly omitted: readonly string[];
  /** A run that breaks a claim that was proved. */
  readonly violation?: Violation;
}

/** Threads, which is also the values of each sort, and the most states. Compiling an instance costs more than its search. */
const INSTANCES = [
  { threads: 1, states: 100 },
  { threads: 2, states: 300 },
] as const;
/** Nothing else checks a client together with its libraries' code, and its runs are longer. */
const COMPOSED_FACTOR = 3;
const WORK_PER_STATE = 30_000;

/** Everything that is proved of one automaton, in one search. */
function planOf(automaton: Automaton, { theory }: Subject): Plan {
  const accompanied = automaton.refinement?.direction === "forward";
  const watching: Plan["watching"] = ({ kind }) => accompanied || (kind !== "abstraction" && kind !== "enabled");
  return { automaton, theory, checks: "annotations", composed: false, inclusion: true, accompanied, watching };
}

function composedPlan({ automaton, theory }: Subject, plain: Automaton): Plan {
  // The proof is against a specification whose own library calls are atomic, and that has more traces.
  const inclusion = !plain.refinement?.specification.libraries.length;
  const watching: Plan["watching"] = (watch) => !watch.annotation;
  return { automaton, theory, checks: "algorithm", composed: true, inclusion, accompanied: false, watching };
}

function claimsSomething({ refinement, invariants, relies, steps, progress }: Automaton): boolean {
  return (
    refinement !== undefined ||
    progress.length > 0 ||
    [...invariants, ...relies].some((claim) => !claim.derived) ||
    steps.some((step) => step.checks.some((check) => check.reason === "assert"))
  );
}

/** Searches each instance until a run is found. */
function follow(plan: Plan, searches: Coverage[]): Violation | undefined {
  const sorts = sortsOfModel(plan.automaton, plan.theory).filter((sort) => !sort.heap);
  for (const { threads, states: few } of INSTANCES) {
    const states = plan.composed ? few * COMPOSED_FACTOR : few;
    const sizes = Object.fromEntries(sorts.map((sort) => [sort.name, threads]));
    const bounds = { ...DEFAULT_BOUNDS, threads, sizes, states };
    // A run that was found up to symmetry counts only once it has been made again, step by step.
    const found = search({ ...plan, bounds, symmetry: true }, { work: states * WORK_PER_STATE, period: 1 });
    const coverage = coverageOf(found, plan);
    // Such a search may have started from a state that the model rules out.
    if (coverage.sampled) throw new Error("its axioms or initial conditions can be tried at small numbers only");
    searches.push(coverage);
    const run = found.found && replay(found);
    if (run) return run.violation;
    if (plan.automaton.progress.length === 0) continue;
    const endless = searchInstance({ automaton: plan.automaton, theory: plan.theory }, bounds, {
      work: states * WORK_PER_STATE,
    });
    searches.push(endless.coverage);
    if (endless.run) return endless.run.violation;
  }
  return undefined;
}

/** `compose` reads the model with its libraries' code. Whatever fails here leaves the proof as it is. */
export function castNet(subject: Subject, compose: () => Subject): Net {
  const { automaton: root } = subject;
  const plans = automataOf(root)
    .toReversed()
    .filter((automaton) => automaton === root || claimsSomething(automaton))
    .map((automaton): [string, () => Plan] => [automaton.name, () => planOf(automaton, subject)]);
  if (root.libraries.length > 0)
    plans.push([`${root.name} with its libraries' code`, () => composedPlan(compose(), root)]);
  const searches: Coverage[] = [];
  const omitted: string[] = [];
  for (const [name, plan] of plans) {
    try {
      const violation = follow(plan(), searches);
      if (violation) return { searches, omitted, violation };
    } catch (error) {
      omitted.push(`${name}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
  return { searches, omitted };
}
