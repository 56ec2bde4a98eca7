/** `explore`. */

import { resolve } from "node:path";
import type { Automaton } from "../core/automaton/automaton.js";
import { refuseEarlyWaits } from "../core/automaton/waiting.js";
import type { Diagnostic } from "../core/program/diagnostic.js";
import { PROGRESS_KINDS, type ProgressKind } from "../core/program/program.js";
import { Files } from "../host/files/files.js";
import { isInstalled } from "../host/files/locate.js";
import { writeAtomically } from "../host/files/output.js";
import type { StudyBounds } from "../host/study/study.js";
import { resolveTarget, type Target } from "../host/study/targets.js";
import { exploreWarnings, stuckWarning } from "../search/describe/explored.js";
import type { Coverage } from "../search/explore/coverage.js";
import type { Request, Subject } from "../search/explore/plan.js";
import type { Run } from "../search/explore/replay.js";
import type { TraceStep, Violation } from "../search/explore/violation.js";
import { type CommonOptions, type ErrorResult, errorResult, usageError } from "./common.js";

export type { Coverage, StudyBounds };

export interface ExploreOptions extends CommonOptions, StudyBounds {
  /** Without bounds, how much work is spent, as a multiple of the default. */
  readonly effort?: number;
  /** Whether states that differ by a renaming count as one, and invisible steps are merged. By default they are. */
  readonly symmetry?: boolean;
  /** Whether the proof's assertions are checked once the algorithm has passed. By default they are. */
  readonly annotations?: boolean;
  /** Whether those include the abstractions and the abstract steps. By default they do not. */
  readonly simulation?: boolean;
  /** Whether a model that names its libraries' implementations is also run with them. By default it is. */
  readonly composed?: boolean;
  /** Goes on after the first violation, to count the states that runs without one can reach. */
  readonly keepGoing?: boolean;
  /** Checks this kind of progress of all operations, besides what the model claims. */
  readonly progress?: ProgressKind;
  /** In seconds. */
  readonly timeout?: number;
  /** Writes the violating run to this file, in the Informal Trace Format. */
  readonly itf?: string;
  readonly onProgress?: Request["onProgress"];
}

export interface ExploreResult {
  readonly version: 1;
  /** `unknown`: a limit ended a search, or there is no initial state within the bounds. */
  readonly verdict: "no-violation" | "failed" | "unknown";
  readonly model: string;
  /** How many states the search that found the violation saw, or else the first search. */
  readonly states: number;
  readonly searches: readonly Coverage[];
  /** The random runs that found nothing, by instance. */
  readonly random: readonly Coverage[];
  /** Whether the violation is of what the model claims of its real behaviour, or of an assertion of its proof. */
  readonly finding?: "algorithm" | "annotation";
  readonly violation?: Violation;
  /** The violation's steps. */
  readonly trace?: readonly TraceStep[];
  /** If no progress is claimed: a run after which all started threads are blocked. It is a warning. */
  readonly stuck?: Violation;
  /** The file that the run was written to. */
  readonly itf?: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** The format that a run is written in. The layer above knows it, and hands it in. */
export interface RunWriters {
  itf(run: Run, source: string): Promise<string>;
}

/** The limit on states, where none is given: large if the bounds were chosen, and small enough to be quick if not. */
const BUDGET = { chosen: 20_000_000, default: 200_000 };
const RANGES = {
  threads: [1, 64],
  size: [1, 256],
  numbers: [0, 256],
  calls: [1, 1e6],
  crashes: [0, 1e6],
  states: [1, 1e8],
};

function refuseBadOptions(options: ExploreOptions): void {
  const numbers = [
    ...Object.entries(RANGES).map(([key, range]) => [key, options[key as keyof typeof RANGES], range] as const),
    ...Object.entries(options.sizes ?? {}).map(([name, n]) => [`the size of ${name}`, n, RANGES.size] as const),
  ];
  const hint = "Leave it out for the default.";
  for (const [what, n, [least, most]] of numbers)
    if (n !== undefined && !(Number.isInteger(n) && n >= least! && n <= most!))
      throw usageError(`${what} must be a whole number from ${least} to ${most}`, hint);
  if (options.progress !== undefined && !PROGRESS_KINDS.includes(options.progress))
    throw usageError(`${options.progress} is no kind of progress`, `The kinds are ${PROGRESS_KINDS.join(", ")}.`);
  if (!((options.timeout ?? 1) > 0)) throw usageError("timeout must be positive", hint);
  if (!((options.effort ?? 1) > 0 && options.effort !== Infinity)) throw usageError("effort must be positive", hint);
}

function claiming(automaton: Automaton, kind: ProgressKind): Automaton {
  const [first] = automaton.labels;
  if (!first) throw usageError("the model has no operation, so there is no progress to check", "Leave out --progress.");
  const claim = { kind, labels: new Set(automaton.labels.map(({ name }) => name)), place: first.place };
  const claimed = { ...automaton, progress: [...automaton.progress, claim] };
  refuseEarlyWaits(claimed);
  return claimed;
}

async function exploreTarget(
  target: Target,
  options: ExploreOptions,
  cwd: string,
  files: Files,
  writers: RunWriters,
): Promise<ExploreResult> {
  const [{ loadModel }, { examine, findStuck }, { hasOperations, isCalled, mergeBounds, sortsOfModel }] =
    await Promise.all([
      import("./load.js"),
      import("../search/explore/examine.js"),
      import("../search/explore/bounds.js"),
    ]);
  const reading = { files, allowEmpty: true };
  const plain = loadModel(target.file, reading);
  const { automaton, theory, warnings } = plain;
  if (options.composed && automaton.libraries.length === 0)
    throw usageError("the model names no implementation of a library", "See `uses(Library, Implementation)`.");
  const composes = options.composed !== false && automaton.libraries.length > 0;
  const subject: Subject = {
    theory,
    automaton: options.progress ? claiming(automaton, options.progress) : automaton,
    composed: composes ? loadModel(target.file, { ...reading, composed: true }) : undefined,
  };
  const sorts = sortsOfModel(automaton, theory);
  const stray = Object.keys(options.sizes ?? {}).find((name) => !sorts.some((sort) => isCalled(sort, name)));
  if (stray !== undefined) {
    const known = sorts.length > 0 ? `It has ${sorts.map((sort) => sort.name).join(", ")}.` : "It has none.";
    throw usageError(`the model has no sort or class called ${stray}`, `${known} Threads are set by --threads.`);
  }
  const own = target.study?.explore;
  const bounds = mergeBounds(options.size === undefined ? own : { ...own, sizes: {} }, options);
  const chosen = hasOperations(automaton)
    ? bounds.calls !== undefined
    : (bounds.threads ?? bounds.size ?? bounds.numbers ?? Object.values(bounds.sizes!)[0]) !== undefined;
  const request: Request = {
    progress: true,
    bounds,
    effort: options.effort,
    symmetry: options.symmetry ?? true,
    annotations: options.annotations ?? true,
    simulation: options.simulation ?? false,
    keepGoing: options.keepGoing,
    budget: chosen ? BUDGET.chosen : BUDGET.default,
    brief: !chosen,
    deadline: performance.now() + 1000 * (options.timeout ?? Infinity),
    onProgress: options.onProgress,
  };
  const { outcomes, run, isCut, unreached } = examine(subject, request);
  const stuck = run ? undefined : findStuck(subject, request);
  const searches = outcomes.flatMap((outcome) => outcome.searches);
  const random = outcomes.flatMap((outcome) => outcome.random);
  const missed = unreached.filter(({ file }) => file === automaton.file || !isInstalled(file, target.file));
  const itf = (run ?? stuck) && options.itf !== undefined ? resolve(cwd, options.itf) : undefined;
  if (itf) writeAtomically(itf, await writers.itf((run ?? stuck)!, target.file));
  return {
    version: 1,
    verdict: run ? "failed" : isCut ? "unknown" : "no-violation",
    model: target.name,
    states: searches.at(run ? -1 : 0)?.states ?? 0,
    searches,
    random,
    finding: run && (run.annotation ? "annotation" : "algorithm"),
    violation: run?.violation,
    trace: run?.violation.trace,
    stuck: stuck?.violation,
    itf,
    diagnostics: [
      ...warnings,
      ...files.unusedOverlay,
      ...(stuck ? [stuckWarning(stuck.violation)] : []),
      ...(run ? [] : exploreWarnings(searches, searches.some(({ states }) => states > 0) ? missed : [])),
    ],
  };
}

/** Searches a finite instance of a study or model for a run that breaks a claim. It never rejects. */
export async function explore(
  what: string,
  options: ExploreOptions,
  writers: RunWriters,
): Promise<ExploreResult | ErrorResult> {
  try {
    const cwd = options.cwd ?? process.cwd();
    refuseBadOptions(options);
    const files = Files.now(options);
    return await exploreTarget(await resolveTarget(what, cwd, files), options, cwd, files, writers);
  } catch (error) {
    return errorResult(error);
  }
}
