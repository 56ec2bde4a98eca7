/**
 * Shortens a random run. Parts of its schedule are left out or moved, and what remains is followed as far as it can be.
 * Whatever still ends in a fault, and has fewer steps or fewer switches, takes its place.
 */
import { NOBODY } from "./machine.js";
import { limitBehind, Warden } from "./search.js";
import type { Entry, Space, Successor } from "./space.js";
import { COST } from "./work.js";

interface Link {
  readonly successor: Successor;
  readonly before?: Link;
}

/** How many ways to follow a schedule are kept, where its steps choose. */
const MOST_WAYS = 12;

function pathTo(last: Link): Successor[] {
  const path: Successor[] = [];
  for (let link: Link | undefined = last; link; link = link.before) path.push(link.successor);
  return path.reverse();
}

function parametersOf({ move, args }: Pick<Successor, "move" | "args">): string {
  const skipped = move.events.flatMap((event) => event.args).length;
  return String(args.slice(skipped, skipped + move.step!.parameters.length));
}

/** Within a call, a thread takes whichever step is its next. */
function waysToTake(space: Space, wanted: Successor, before: Link): Link[] {
  const { thread, move } = wanted;
  const fits = ({ runner }: Entry): boolean =>
    move.step!.kind === "label" ? runner.move.step!.kind === "label" : runner.move.step === move.step;
  const ways: Link[] = [];
  const parameters = parametersOf(wanted);
  for (const entry of space.brokenSteps(thread) ? [] : space.entriesOf(thread).filter(fits))
    space.take(entry, thread, (runner) => {
      const successor = space.successor(runner.move, thread);
      if (parametersOf(successor) === parameters) ways.push({ successor, before });
    });
  return ways;
}

/** The path to the first fault on the way, or at the end. A step that cannot be taken is skipped. */
function follow(space: Space, [start, ...schedule]: readonly Successor[]): Successor[] | undefined {
  let ways: Link[] = [{ successor: start! }];
  space.fault = undefined;
  for (const wanted of [...schedule, undefined]) {
    const next = new Map<string, Link>();
    for (const way of ways) {
      space.instance.spend(COST.randomStep);
      space.load(way.successor.row, 0);
      space.check();
      if (!wanted && !space.fault) space.expand(() => undefined);
      const found = wanted && !space.fault ? waysToTake(space, wanted, way) : [];
      if (space.fault) return pathTo(way);
      for (const link of found.length > 0 ? found : [way]) next.set(String(link.successor.row), link);
    }
    const likeness = ({ successor }: Link): number => successor.row.filter((it, i) => it === wanted?.row[i]).length;
    ways = [...next.values()].sort((a, b) => likeness(b) - likeness(a)).slice(0, MOST_WAYS);
  }
  return undefined;
}

function switches(path: readonly Successor[]): number {
  return path.filter(({ thread }, i) => i > 1 && thread !== path[i - 1]!.thread).length;
}

/** The positions of each call's steps. Any other step is alone. */
function callsIn(path: readonly Successor[]): number[][] {
  const calls: number[][] = [];
  const open = new Map<number, number[]>();
  for (const [i, { move, thread }] of path.entries()) {
    if (move.step?.kind === "label") open.get(thread)?.push(i);
    else if (move.step) calls.push(open.set(thread, [i]).get(thread)!);
  }
  return calls;
}

/** The schedules to try for a path, the boldest first. */
function* variantsOf(path: readonly Successor[]): Generator<readonly Successor[]> {
  const without = (positions: readonly number[]): Successor[] => {
    const left = new Set(positions);
    return path.filter((_, i) => !left.has(i));
  };
  const calls = callsIn(path);
  for (const thread of new Set(path.slice(1).map((it) => it.thread)))
    yield path.filter((it, i) => i === 0 || it.thread !== thread);
  for (let size = calls.length >> 1; size >= 1; size = size > 4 ? size >> 1 : size - 1)
    for (let i = 0; i + size <= calls.length; i += Math.max(1, size >> 2))
      yield without(calls.slice(i, i + size).flat());
  for (const [i, first] of calls.entries())
    for (const second of calls.slice(i + 2, i + 12)) yield without([...first, ...second]);
  for (const call of calls)
    for (let size = Math.min(6, call.length - 1); size >= 1; size--)
      for (let i = 1; i + size <= call.length; i++) yield without(call.slice(i, i + size));
  // A thread's stretch of steps joins the one before it, or the one after.
  for (let start = 1, end = 2; start < path.length; start = end++) {
    const { thread } = path[start]!;
    while (path[end]?.thread === thread) end++;
    const [stretch, rest] = [path.slice(start, end), path.toSpliced(start, end - start)];
    const earlier = rest.findLastIndex((it, i) => i > 0 && i < start && it.thread === thread);
    const later = rest.findIndex((it, i) => i >= start && it.thread === thread);
    if (earlier > 0) yield rest.toSpliced(earlier + 1, 0, ...stretch);
    if (later > 0) yield rest.toSpliced(later, 0, ...stretch);
  }
}

/** With the threads numbered as they first appear. */
function renumbered(path: readonly Successor[]): Successor[] {
  const order = [...new Set(path.map(({ thread }) => thread))].filter((thread) => thread !== NOBODY);
  return path.map((it) => ({ ...it, thread: order.indexOf(it.thread) }));
}

export function shorten(space: Space, found: readonly Successor[], work: number): readonly Successor[] {
  let path = found;
  const warden = new Warden(space, { work });
  const isBetter = (other: readonly Successor[]): boolean =>
    other.length < path.length || (other.length === path.length && switches(other) < switches(path));
  try {
    // After a success it goes on from the same place in the list, and it ends after a whole list without one.
    for (let [skipped, idle] = [0, false]; !idle; ) {
      let [position, better]: [number, Successor[] | undefined] = [0, undefined];
      for (const variant of variantsOf(path)) {
        if (position++ < skipped) continue;
        warden.pause();
        const other = follow(space, variant);
        better = other && isBetter(other) ? other : undefined;
        if (better) break;
      }
      [idle, skipped] = [!better && skipped === 0, better ? position - 1 : 0];
      path = better ?? path;
    }
    const tidy = follow(space, renumbered(path));
    if (tidy && tidy.length <= path.length) path = tidy;
  } catch (error) {
    limitBehind(error);
  }
  warden.leave();
  return path;
}
