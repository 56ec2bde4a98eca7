/** The searches that a model gets, one after the other: first for a wrong algorithm, then for a wrong annotation. */
import { type Automaton, automataOf } from "../../core/automaton/automaton.js";
import type { Theory } from "../../core/program/program.js";
import type { StudyBounds } from "../../host/study/study.js";
import type { Bounds } from "./bounds.js";
import type { Coverage } from "./coverage.js";
import type { Run } from "./replay.js";
import type { Limits } from "./search.js";
import type { Setup } from "./space.js";
import { systemOf, type Watch } from "./system.js";

export interface Subject {
  readonly automaton: Automaton;
  readonly theory: Theory;
  /** The same model, with its libraries' implementations in place of their specifications. */
  readonly composed?: Subject;
}

export interface Request extends Pick<Limits, "deadline" | "keepGoing"> {
  /** With none, `effort` is spent on many instances. */
  readonly bounds: StudyBounds;
  /** In multiples of what `explore` does by default. */
  readonly effort?: number;
  /** Whether the states are reduced, by symmetry and by merging steps. */
  readonly symmetry: boolean;
  readonly annotations: boolean;
  /** Whether the annotations that are checked include abstractions and abstract steps. */
  readonly simulation: boolean;
  /** Whether claims of progress are checked. */
  readonly progress?: boolean;
  /** The limit on states where `bounds` gives others but none on states. */
  readonly budget: number;
  /** Whether that is also a limit on work, so that costly states cannot make a search long. */
  readonly brief: boolean;
  readonly onProgress?: (progress: {
    readonly automaton: string;
    readonly states: number;
    readonly depth: number;
  }) => void;
}

/** Of one plan. With a run, it has only the search that found it. */
export interface Outcome {
  readonly searches: readonly Coverage[];
  readonly random: readonly Coverage[];
  readonly run?: Run;
}

export interface Finding {
  readonly run: Run;
  readonly coverage: Coverage;
  readonly bounds: Bounds;
  /** Whether that instance has no run of fewer steps. */
  readonly shortest: boolean;
}

export type Plan = Omit<Setup, "bounds" | "symmetry"> & Pick<Coverage, "checks" | "composed">;

export function plansFor({ automaton: root, theory, composed }: Subject, request: Request): Plan[] {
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
