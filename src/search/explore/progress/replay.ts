/** From a lasso to a run in the model's terms. Every step is taken again, and the loop must end where it began. */
import { forChoices, isGlobal } from "../../../core/automaton/waiting.js";
import { IDLE } from "../../../core/program/program.js";
import { upTo } from "../instance.js";
import type { Runner } from "../machine.js";
import { type Run, storyOf } from "../replay.js";
import type { Successor } from "../space.js";
import type { Waiting } from "../violation.js";
import type { StateGraph } from "./graph.js";
import type { Lasso } from "./lassos.js";

function walk(graph: StateGraph, { state: start, loop }: Lasso): Successor[] {
  const { space, rows } = graph;
  const stem: number[] = [];
  let first = start;
  for (; rows.parents[first]! >= 0; first = rows.parents[first]!)
    stem.unshift(graph.edgesOf(rows.parents[first]!).find((edge) => graph.targets[edge] === first)!);
  const walked: Successor[] = [];
  for (const [i, edge] of [undefined, ...stem, ...loop].entries()) {
    const receive = (runner: Runner, thread: number): boolean => {
      const isSame = edge === undefined || (runner === graph.runners[edge] && thread === graph.threads[edge]);
      const target = edge === undefined ? first : graph.targets[edge];
      if (walked.length === i && isSame && rows.indexOf(space.row) === target)
        walked.push(space.successor(runner.move, thread));
      return walked.length > i;
    };
    if (i > 0) space.expand(receive);
    else space.initial(rows.data[first * rows.width]!, receive);
    if (walked.length === i) throw new Error("a run that was found cannot be made again");
    space.load(walked[i]!.row, 0);
  }
  if (rows.indexOf(walked.at(-1)!.row) !== start) throw new Error("a loop that was found does not close");
  return walked;
}

/** What each started thread is doing, in the loaded state and in the loop from it. */
function waitingIn(graph: StateGraph, { state, loop }: Lasso): Waiting[] {
  const { machine, setup } = graph.space;
  return upTo(machine.threads).flatMap((thread): Waiting[] => {
    const own = loop.filter((edge) => graph.threads[edge] === thread);
    const { label, blocked, unexcused } = graph.standing(state, thread);
    const step = setup.automaton.steps.find((it) => it.kind === "label" && it.name === label);
    if (own.some((edge) => graph.returns(edge)))
      return [{ thread, does: "returns", routine: graph.runners[own[0]!]!.move.step!.routine, labels: [] }];
    if (!step || label === IDLE) return [];
    const common = { thread, routine: step.routine, excused: unexcused ? undefined : true };
    const labels = [...new Set(own.map((edge) => graph.runners[edge]!.move.step!.from))];
    if (own.length > 0) return [{ ...common, does: "repeats", labels }];
    const holds = machine.compileTerms(step.guards.map(({ term }) => forChoices("some", step, term)));
    const guard = step.guards.find((_, i) => holds[i]!(thread) === 0) ?? step.guards[0];
    const isHeldUp = blocked || loop.some((edge) => graph.standing(graph.targets[edge]!, thread).blocked);
    return [
      {
        ...common,
        does: isHeldUp ? "waits" : "pauses",
        labels: [label],
        condition: isHeldUp ? guard?.text : undefined,
      },
    ];
  });
}

function textOf({ claim, waiter, loop }: Lasso): string {
  if (!claim) return "all started threads are blocked";
  const fate =
    loop.length === 0 ? "is blocked" : `never returns${isGlobal(claim.kind) ? ", and nor does any other" : ""}`;
  return `not ${claim.kind}: Tid#${waiter} ${fate}`;
}

export function runAlong(graph: StateGraph, lasso: Lasso): Run {
  const { claim, state, waiter, loop } = lasso;
  const walked = walk(graph, lasso);
  const waiting = waitingIn(graph, lasso);
  const { initial, trace, states } = storyOf(graph.space, walked);
  const { label } = graph.standing(state, waiter);
  const { place } = claim ?? graph.space.setup.automaton.labels.find(({ name }) => name === label)!;
  const story = { initial, trace, loop: trace.length - loop.length, waiting };
  return { violation: { kind: "progress", text: textOf(lasso), ...place, ...story }, annotation: false, states };
}
