/** The searches that a model gets, one after the other: first for a wrong algorithm, then for a wrong annotation. */
import { type Automaton, automataOf } from "../../core/automaton/automaton.js";
import type { Theory } from "../../core/program/program.js";
import type { StudyBounds } from "../../host/study/study.js";
import { DEFAULT_BOUNDS, hasOperations } from "./bounds.js";
import { type Coverage, coverageOf } from "./coverage.js";
import { type Run, replay } from "./replay.js";
import { type Limits, search } from "./search.js";
import type { Setup } from "./space.js";
import { systemOf, type Watch } from "./system.js";

export interface Subject {
  readonly automaton: Automaton;
  readonly theory: Theory;
  /** The same model, with its libraries' implementations in place of their specifications. */
  readonly composed?: Subject;
}

export interface Request extends Pick<Limits, "deadline" | "keepGoing"> {
  readonly bounds: StudyBounds;
  readonly symmetry: boolean;
  readonly annotations: boolean;
  /** Whether the annotations that are checked include abstractions and abstract steps. */
  readonly simulation: boolean;
  /** The limit on states where `bounds` gives none. */
  readonly budget: number;
  /** Whether that is also a limit on work, so that costly states cannot make a search long. */
  readonly brief: boolean;
  readonly onProgress?: (progress: {
    readonly automaton: string;
    readonly states: number;
    readonly depth: number;
  }) => void;
}

export interface Outcome {
  readonly coverage: Coverage;
  readonly run?: Run;
}

export type Plan = Omit<Setup, "bounds" | "symmetry"> & Pick<Coverage, "checks" | "composed">;

/** Where no bound on calls is given, each of these is tried for as long as the searches stay small. */
const CALLS = [1, 2, 3, 4, 5, 6];
const WORK_PER_STATE = 600;

function plansFor({ automaton: root, theory, composed }: Subject, request: Request): Plan[] {
  const algorithm = (automaton: Automaton, its: Theory): Plan => ({
    ...{ automaton, theory: its, checks: "algorithm", composed: automaton === composed?.automaton },
    ...{ inclusion: true, accompanied: false, watching: (watch) => !watch.annotation },
  });
  const annotations = (automaton: Automaton): Plan => {
    const accompanied = request.simulation && automaton.refinement?.direction === "forward";
    const simulates = ({ kind }: Watch): boolean => kind === "abstraction" || kind === "enabled";
    const watching = (watch: Watch): boolean => watch.annotation && (accompanied || !simulates(watch));
    return { automaton, theory, checks: "annotations", composed: false, inclusion: false, accompanied, watching };
  };
  const hasClaims = ({ automaton, accompanied, inclusion, watching }: Plan): boolean =>
    accompanied ||
    (inclusion && automaton.refinement !== undefined) ||
    systemOf(automaton, 1, false).watches.some((watch) => watching(watch) && !watch.claim.derived);
  // A specification with nothing above it only says what is allowed.
  const others = automataOf(root)
    .filter((automaton) => automaton !== root && automaton.refinement)
    .toReversed();
  return [
    ...(composed ? [algorithm(composed.automaton, composed.theory)] : []),
    algorithm(root, theory),
    ...others.map((automaton) => algorithm(automaton, theory)),
    ...(request.annotations ? [root, ...others].map(annotations).filter(hasClaims) : []),
  ];
}

function once(plan: Plan, request: Request, given: StudyBounds, depth?: number): Outcome {
  const bounds = { ...DEFAULT_BOUNDS, states: request.budget, ...request.bounds, ...given };
  const onProgress = (states: number, steps: number): void =>
    request.onProgress?.({ automaton: plan.automaton.name, states, depth: steps });
  const work = request.brief && request.bounds.states === undefined ? request.budget * WORK_PER_STATE : undefined;
  const found = search({ ...plan, bounds, symmetry: request.symmetry }, { ...request, depth, onProgress, work });
  const coverage = coverageOf(found, plan);
  if (!found.found) return { coverage };
  const run = replay(found);
  if (run) return { coverage, run };
  if (!request.symmetry) throw new Error("a run that was found cannot be made again");
  return once(plan, { ...request, symmetry: false }, given, depth);
}

function deepening(plan: Plan, request: Request): Outcome {
  if (request.bounds.calls !== undefined || !hasOperations(plan.automaton)) return once(plan, request, {});
  const most = request.bounds.states ?? request.budget;
  let last: Outcome | undefined;
  for (const calls of CALLS) {
    const outcome = once(plan, request, { calls });
    const { states, limit, reached } = outcome.coverage;
    if (outcome.run) {
      // More calls can make a run of fewer steps.
      const depth = outcome.run.violation.trace.length - 1;
      if (depth <= calls || request.keepGoing) return outcome;
      const shorter = once(plan, request, { calls: CALLS.at(-1), states: Math.min(most, 1000 + states * 4) }, depth);
      return shorter.run ? shorter : outcome;
    }
    if (limit)
      return last && (limit === "work" || (limit === "states" && request.bounds.states === undefined)) ? last : outcome;
    const expected = (states * states) / (last?.coverage.states ?? states);
    if (!reached.includes("calls") || (request.bounds.states === undefined && expected > most * 2)) return outcome;
    last = outcome;
  }
  return last!;
}

/** Stops at the first search that finds a violation. */
export function examine(subject: Subject, request: Request): Outcome[] {
  const outcomes: Outcome[] = [];
  for (const plan of plansFor(subject, request)) {
    outcomes.push(deepening(plan, request));
    if (outcomes.at(-1)!.run || outcomes.at(-1)!.coverage.limit === "time") break;
  }
  return outcomes;
}
