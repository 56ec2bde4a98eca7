/** What a search covered and found, in words. */
import type { Coverage, Reached } from "../explore/coverage.js";
import { plural } from "./plural.js";

export const ADVICE = {
  algorithm: "This run breaks it: the algorithm does not do what the model claims.",
  annotation:
    "This run breaks it: the annotation is false. No run that was tried breaks the algorithm itself, so look at the annotation first.",
} as const;

/** `several` instances differ in their numbers too. */
function showBounds({ bounds, reached, scalable }: Coverage, several: boolean): string {
  const { threads, sizes, calls, crashes, numbers, notable = [] } = bounds;
  const picked = notable.length > 3 ? `${notable.length} others from the model's text` : notable.join(", ");
  return [
    ...(scalable.includes("Tid") ? [plural(threads, "thread")] : []),
    ...Object.entries(sizes).flatMap(([name, count]) =>
      several && !scalable.includes(name) ? [] : [`${count} of ${name}`],
    ),
    ...(calls === undefined ? [] : [`${plural(calls, "call")} ${crashes ? "between crashes" : "in all"}`]),
    ...(crashes === undefined ? [] : [`${crashes} ${crashes === 1 ? "crash" : "crashes"}`]),
    ...((several || picked) && reached.includes("numbers")
      ? [`numbers ${bounds.unsigned ? "from 0" : "up"} to ${numbers}${picked && ` and ${picked}`}`]
      : []),
  ].join(", ");
}

function showReached(bound: Reached, { bounds }: Coverage, several: boolean): string {
  const [here, anywhere = here] = {
    calls: ["more calls (--calls)"],
    crashes: ["more crashes (--crashes)"],
    numbers: [`picking numbers beyond ${bounds.numbers} (--numbers)`, "other numbers (--numbers)"],
    collections: [
      `picking arrays longer than ${bounds.size}, or other large collections (--size)`,
      "larger collections (--size)",
    ],
    heap: ["making more objects (--size Class=N)"],
    growth: [
      `storing numbers beyond ${bounds.largest} or arrays longer than ${bounds.longest}`,
      "storing ever larger numbers or arrays",
    ],
    table: ["making tables over all numbers whose entries keep varying"],
    quantifier: ["steps with a condition on all numbers"],
  }[bound];
  return several ? anywhere! : here!;
}

function showLeftOut(searches: readonly Coverage[], several: boolean): string[] {
  const { scalable } = searches[0]!;
  const sorts = scalable.filter((name) => name !== "Tid");
  const all = new Set([
    ...(scalable.includes("Tid") ? ["more threads (--threads)"] : []),
    ...(sorts.length > 0 ? [`more values of ${sorts.join(", ")} (--size)`] : []),
    ...searches.flatMap((it) => it.reached.map((bound) => showReached(bound, it, several))),
  ]);
  return all.size > 0 ? [`left out: ${[...all].join("; ")}`] : [];
}

function showSeen(coverage: Coverage, ended: boolean, several: boolean): string {
  const { states, runs, limit, symmetry } = coverage;
  const bounds = showBounds(coverage, several);
  const seen = runs
    ? plural(runs, "random run")
    : `${limit || ended || states === 0 ? "" : "all "}${plural(states, "state")}`;
  return `${seen}${bounds && ` with ${bounds}`}${symmetry && !several ? ", up to symmetry" : ""}`;
}

function showTroubles({ states, limit, depth, runs, admitted, bounds }: Coverage): string[] {
  if (limit)
    return [`the limit on ${limit} ended it${runs ? "" : `; every run of up to ${plural(depth, "step")} was checked`}`];
  const few =
    admitted === undefined
      ? undefined
      : `${admitted === 0 ? "none" : `only ${admitted}`} of the ${plural(bounds.threads, "thread")}`;
  if (states > 0) return few ? [`${few} can take part at once`] : [];
  return [
    `no initial state meets the axioms and initial conditions within these bounds${few ? `, which let in ${few}` : ""}`,
  ];
}

/** The searches and random runs of one plan in words: what they saw, then what they left out. `ended` says that a violation ended it. */
export function showCoverage(searches: readonly Coverage[], random: readonly Coverage[], ended: boolean): string[] {
  const all = [...searches, ...random];
  const { automaton, checks, composed, specification } = all[0]!;
  const subject = `${automaton}${composed ? " with its libraries' code" : ""}`;
  const what =
    checks !== "algorithm"
      ? `the ${checks} of ${subject}`
      : `${subject}${specification ? ` against ${specification}` : ""}`;
  const several = all.length > 1;
  const widest = searches.toSorted((a, b) => b.bounds.threads - a.bounds.threads).slice(0, 1);
  const troubles = [...new Set([...all.filter(({ limit }) => limit), ...widest].flatMap(showTroubles))];
  return [
    ...all.map((it, i) => `${i === 0 ? `${what}:` : "and"} ${showSeen(it, ended, several)}`),
    ...(ended ? [] : [...troubles, ...showLeftOut(searches.length > 0 ? searches : random, several)]),
    ...(all.some(({ sampled }) => sampled) ? ["axioms and initial conditions were tried at small numbers only"] : []),
  ];
}

/** How much was tried, in all. */
export function showAmount(searches: readonly Coverage[], random: readonly Coverage[]): string {
  const states = searches.reduce((sum, it) => sum + it.states, 0);
  const runs = random.reduce((sum, it) => sum + it.runs!, 0);
  return `${plural(states, "state")}${runs > 0 ? ` and ${plural(runs, "random run")}` : ""}`;
}

/** On one line, with the largest search alone spelt out. */
export function showBriefly(searches: readonly Coverage[], random: readonly Coverage[], ended: boolean): string {
  const lines = showCoverage(searches, random, ended);
  const count = searches.length + random.length;
  const rest = [
    ...(searches.length > 1 ? [plural(searches.length - 1, "other instance")] : []),
    ...(random.length > 0 && searches.length > 0
      ? [
          plural(
            random.reduce((sum, it) => sum + it.runs!, 0),
            "random run",
          ),
        ]
      : []),
  ];
  return [[lines[0]!, ...rest].join(", and "), ...lines.slice(count)].join("; ");
}
