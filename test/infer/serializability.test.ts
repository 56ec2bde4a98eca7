// The specification of strict serializability, and the transactional memories that are checked against it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { SELF } from "../../dist/core/program/program.js";
import { explore, prove } from "../../dist/index.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";
import { defaultValue } from "../../dist/search/values/value.js";
import { root, scratch } from "../support/project.js";
import { overlayOf, studies } from "../support/studies.js";

const SPECIFICATION = join(root, "automata/specs/strict-serializability.ts");
const GRAPH = join(root, "automata/specs/conflict-graph.ts");

/** The definition: the graph of the committed transactions, ordered by conflicts and by real time, has no cycle. */
function isSerializable(trace) {
  const running = new Map();
  const committed = [];
  for (const [time, { action, thread, location }] of trace.entries()) {
    const it = running.get(thread) ?? { start: time, reads: [], writes: new Set() };
    running.set(thread, it);
    if (action === "read" && !it.writes.has(location)) it.reads.push({ time, location });
    if (action === "write") it.writes.add(location);
    if (action === "commit") committed.push({ ...it, end: time });
    if (action === "commit" || action === "abort") running.delete(thread);
  }
  const precedes = (a, b) =>
    a.reads.some(({ time, location }) => time < b.end && b.writes.has(location)) ||
    b.reads.some(({ time, location }) => a.end < time && a.writes.has(location)) ||
    (a.end < b.end && [...a.writes].some((location) => b.writes.has(location))) ||
    a.end < b.start;
  for (let left = committed; left.length > 0; ) {
    const later = left.filter((b) => left.some((a) => a !== b && precedes(a, b)));
    if (later.length === left.length) return false;
    left = later;
  }
  return true;
}

/** Runs the actions, with an abort for each commit that is refused, and compares each decision with the definition. */
function judge({ shared, start, steps }, actions) {
  const sizes = { Tid: 4, Loc: 3, Txn: actions.filter(({ action }) => action === "commit").length + 1 };
  const evaluator = new Evaluator({ size: (sort) => sizes[sort.name], numbers: [] });
  const after = (changes, given) => [...changes].map(([v, term]) => [v, evaluator.evaluate(term, given)]);
  const element = (v, index) => [v, { kind: "element", sort: v.sort, index }];
  const stepOf = (name) => steps.find((step) => step.name === name);
  let state = new Map([
    ...shared.map(({ variable }) => [variable, defaultValue(variable.sort)]),
    ...after(start.values, new Map()),
  ]);
  const trace = [];
  const decisions = [];
  for (const wanted of actions) {
    const given = stepOf(wanted.action).parameters.map((v) => element(v, wanted.location));
    const commits = trace.filter(({ action }) => action === "commit").length;
    const fresh = stepOf(wanted.action).choices.map(({ variable }) => element(variable, commits));
    const before = new Map([...state, element(SELF, wanted.thread), ...given, ...fresh]);
    const allowed = evaluator.evaluate(stepOf(wanted.action).pre, before);
    decisions.push({ allowed, serializable: isSerializable([...trace, wanted]), commit: wanted.action === "commit" });
    trace.push(allowed ? wanted : { ...wanted, action: "abort" });
    state = new Map([...state, ...after(stepOf(trace.at(-1).action).gstep, before)]);
  }
  return decisions;
}

function parse(text) {
  const actions = { r: "read", w: "write", c: "commit" };
  return text.split(" ").map(([a, t, , v]) => ({ action: actions[a], thread: t - 1, location: v === "y" ? 1 : 0 }));
}

describe.each([
  ["the specification", SPECIFICATION, 200],
  ["the automaton of the definition", GRAPH, 40],
])("%s", (_, file, numRuns) => {
  const { automaton } = loadModel(file, { allowEmpty: true });

  test.each([
    [2, 2],
    [3, 2],
    [4, 3],
  ])("agrees with the conflict graph on random traces of %i threads and %i locations", (threads, locations) => {
    const action = fc.record({
      action: fc.constantFrom(...["read", "write", "commit"].flatMap((name) => [name, name, name]), "read", "abort"),
      thread: fc.nat(threads - 1),
      location: fc.nat(locations - 1),
    });
    const traces = fc.sample(fc.array(action, { minLength: 40, maxLength: 40 }), {
      seed: 7,
      numRuns,
      unbiased: true,
    });
    const commits = traces.flatMap((trace) => judge(automaton, trace)).filter((d) => d.commit || !d.allowed);
    expect(commits.filter((d) => d.allowed !== d.serializable)).toEqual([]);
    expect(commits.filter((d) => d.allowed).length).toBeGreaterThan(5 * numRuns);
    expect(commits.filter((d) => !d.allowed).length).toBeGreaterThan(numRuns / 4);
  });
});

test.each([
  ["// 1, if the reader", "r1(x) r2(y) w1(y) w2(x) c1 c2"],
  ["// 1, if the writer", "r1(x) r2(y) w1(y) w2(x) c1 c2"],
  ["// 2", "r1(x) w2(x) c2 r1(x) c1"],
  ["// 3", "r1(x) w2(x) c2 w1(x) c1"],
  ["// 4", "r1(x) w2(x) c2 r3(y) c3 w1(y) c1"],
])("the automaton of the definition needs the edges at `%s` to refuse %s", (mark, text) => {
  const lines = readFileSync(GRAPH, "utf8").split("\n");
  const dropped = (line) => (line.includes("targets[u]") ? "targets[u]," : "");
  const overlay = new Map([[GRAPH, lines.map((line) => (line.includes(mark) ? dropped(line) : line)).join("\n")]]);
  const last = (options) => judge(loadModel(GRAPH, options).automaton, parse(text)).at(-1);
  expect(last({})).toMatchObject({ allowed: false, serializable: false });
  expect(last({ overlay })).toMatchObject({ allowed: true, serializable: false });
});

describe("the specification", () => {
  const { automaton } = loadModel(SPECIFICATION, { allowEmpty: true });

  test.each([
    ["u !== self && prs[u][v]", "false", "r1(x) r2(y) w1(y) w3(x) c3 r2(x) c1 c2"],
    ['status[u] === "invalid" || ', "", "r1(x) w2(x) c2 r1(x) r2(x) c2 c1"],
  ])("needs `%s` to refuse a trace that is not serializable", (find, replace, text) => {
    const overlay = new Map([[SPECIFICATION, readFileSync(SPECIFICATION, "utf8").replace(find, replace)]]);
    const faulty = loadModel(SPECIFICATION, { allowEmpty: true, overlay }).automaton;
    expect(judge(automaton, parse(text)).at(-1)).toMatchObject({ allowed: false, serializable: false });
    expect(judge(faulty, parse(text)).at(-1)).toMatchObject({ allowed: true, serializable: false });
  });
});

// By "threads,locations". They were counted by a separate implementation of the same rules.
const COUNTS = {
  [SPECIFICATION]: { "1,1": 4, "1,2": 16, "2,1": 48, "2,2": 3632 },
  tpl: { "1,1": 4, "1,2": 16, "2,1": 8, "2,2": 64, "2,3": 512, "3,2": 196, "3,3": 2744 },
  dstm: { "1,1": 8, "1,2": 32, "2,1": 146, "2,2": 8746 },
  tl2: { "1,1": 6, "1,2": 36, "2,1": 296, "2,2": 64_488 },
  "tl2-split": { "1,1": 10, "1,2": 52, "2,1": 554, "2,2": 107_656 },
  "tl2-swapped": { "1,1": 10, "1,2": 52, "2,1": 515, "2,2": 75_767 },
};

test.each(Object.entries(COUNTS))("%s has the known numbers of states", async (name, counts) => {
  const found = {};
  for (const key of Object.keys(counts)) {
    const [threads, size] = key.split(",").map(Number);
    found[key] = (await explore(name, { threads, size, symmetry: false, annotations: false, keepGoing: true })).states;
  }
  expect(found).toEqual(counts);
});

test("TL2 that validates before it locks loses an update in nine steps", async () => {
  const { verdict, trace } = await explore("tl2-swapped");
  const stepsOf = (thread) => trace.filter((step) => step.thread === thread).map(({ step }) => step);
  const loser = trace.at(-1).thread;
  expect(verdict).toBe("failed");
  expect(stepsOf(loser)).toEqual(["read", "write", "validate", "lock", "commit"]);
  expect(stepsOf(1 - loser)).toEqual(["write", "validate", "lock", "commit"]);
  // The specification is not proved to have every serializable trace, so the definition has the last word.
  const actions = trace.map(({ step, thread }) => ({ action: step, thread, location: 0 }));
  expect(isSerializable(actions.filter(({ action }) => action !== "validate" && action !== "lock"))).toBe(false);
});

test("TL2 that validates and commits in one step needs no locks", async () => {
  const tl2 = studies.find(({ name }) => name === "tl2");
  const [lock] = /export const lock = .*?\n}\);/s.exec(readFileSync(join(root, "automata/tl2/tl2.ts"), "utf8"));
  const overlay = overlayOf(tl2, {
    file: "tl2.ts",
    find: " && equal(ls[self], ws[self])",
    replace: "",
    also: [{ file: "tl2.ts", find: lock, replace: "" }],
  });
  const { verdict, models } = await prove("tl2", { cwd: scratch(), overlay, jobs: 1 });
  expect([verdict, models[0].actions]).toEqual(["proved", ["read", "write", "commit", "abort"]]);
});
