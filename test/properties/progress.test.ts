// Proofs of progress against the search for stuck states and loops, on random models.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { DEFAULT_BOUNDS } from "../../dist/search/explore/bounds.js";
import { searchInstance } from "../../dist/search/explore/progress/search.js";
import { decide, writeModel } from "../support/models.js";

const KINDS = ["wait-free", "lock-free", "deadlock-free", "starvation-free"];
const FAMILIES = ["decreases", "spares", "enabled", "helpful"];

/** Two operations on a few small variables. `pick(n)` gives a number below `n`. */
function randomModel(pick) {
  const one = (...options) => options[pick(options.length)];
  const rarely = (text) => (pick(5) === 0 ? text : "");
  let count = 0;
  const label = () => `L${++count}: atomic:`;
  const test = () => one("flag", "!flag", "x === 0", "x !== seen", "x >= 0", "owner === null", "i < 2", "true");
  const write = () =>
    one("flag = true;", "flag = false;", "flag = !flag;", "x = (x + 1) % 3;", "x = 0;", "i = 0;", "{}");
  const step = () => `${label()} ${write()}`;
  const piece = () =>
    one(
      step,
      () => `${label()} waitFor(${test()});`,
      () => `while (true) { ${label()} if (${test()}) break; ${one(step, () => "")()} }`,
      () =>
        `while (true) { ${label()} seen = x; ${rarely(step())} ${label()} if (cas(x, seen, (seen + 1) % 3)) break; }`,
      () => `while (true) { ${label()} seen = x; ${label()} if (x === seen) break; ${step()} }`,
      () => `for (i = 0; i < 2; i++) { ${step()} }`,
      () => {
        const [enter, inside] = [label(), label()];
        const wait = one(
          `while (true) { ${enter} if (cas(owner, null, self)) break; }`,
          `${enter} { waitFor(owner === null); owner = self; }`,
        );
        held.push(inside.split(":")[0]);
        return `${wait} ${inside} ${pick(4) > 0 ? "owner = null;" : "{}"}`;
      },
    )();
  const held = [];
  const own = pick(4) === 0;
  const claim = `progress("${one(...KINDS)}");`;
  const operation = (name, first) => `export function ${name}(): void {
    let seen: Nat = 0, i: Nat = 0;
    ${first} ${rarely(`mayWait(() => ${test()});`)} ${rarely(`rank(() => ${one("flag", "x", "2 - i", "2 - x")});`)}
    ${piece()} ${pick(3) === 0 ? piece() : ""}
  }`;
  const operations = [operation("f", own ? claim : ""), pick(2) === 0 ? operation("g", "") : ""];
  return `let flag: boolean = false, x: Nat = 0, owner: Tid | null = null;
    ${own ? "" : claim} ${operations.join("\n")}
    ${rarely(`export const disturb = ${one("system", "internal")}(() => { ${one("flag = !flag;", "x = (x + 1) % 3;")} });`)}
    ${held.length > 0 && pick(3) > 0 ? `invariant(() => owner === null || at(owner, "${held.join(", ")}"));` : ""}`;
}

const cases = [];

beforeAll(async () => {
  const streams = fc.sample(fc.array(fc.noBias(fc.nat()), { minLength: 80, maxLength: 80 }), {
    seed: 1,
    numRuns: Number(process.env.STEPLOCAL_RUNS ?? 120),
  });
  for (const text of new Set(streams.map((numbers) => randomModel((n) => numbers.pop() % n)))) {
    const file = writeModel(text);
    const open = (await decide(file)).filter(({ status }) => status !== "proved").map((it) => it.obligation.kind);
    const subject = loadModel(file);
    const violated = [2, 3].some(
      (threads) => searchInstance(subject, { ...DEFAULT_BOUNDS, threads, states: 5000 }, {}).run,
    );
    cases.push({ text, open, violated, kind: subject.automaton.progress[0].kind });
  }
}, 3_600_000);

/** The models with a stuck state or a loop, although every obligation outside the omitted family is proved. */
function wronglyProved(omitted) {
  return cases
    .filter(({ open, violated }) => violated && open.every((kind) => kind === omitted))
    .map(({ text }) => text);
}

test("where progress is proved, there is no stuck state and no loop", () => {
  const proved = cases.filter(({ open }) => open.length === 0);
  for (const kind of KINDS) expect(proved.filter((it) => it.kind === kind).length, kind).toBeGreaterThan(2);
  expect(wronglyProved(undefined)).toEqual([]);
});

test.each(FAMILIES)("that test bites: it fails if the family `%s` is left out", (family) => {
  expect(wronglyProved(family)).not.toEqual([]);
});
