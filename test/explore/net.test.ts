// The search that follows a proof. A solver that says `unsat` to every goal stands in for a fault of ours.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { bundledStudies, bundledTarget } from "../../dist/host/study/targets.js";
import { exitCode, prove } from "../../dist/index.js";
import { castNet } from "../../dist/search/explore/net.js";
import { BROKEN, COUNTER, script } from "../loop/support.js";
import { writeModel } from "../support/models.js";
import { cli, root, scratch } from "../support/project.js";

const liar = () =>
  script(`case $(cat) in
*get-model*) echo unknown; echo '(error "no model")' ;;
*goal.*) echo unsat ;;
*) echo sat ;;
esac`);

function believed(model, options = {}) {
  const file = writeModel(model);
  return prove(file, { cwd: dirname(file), jobs: 1, solver: liar(), ...options });
}

const SPEC = "export let n: Nat = 0;\nexport function next(): Nat { n = n + 1; return n; }";
const CODE = `import * as Spec from "./spec";
linearizable(Spec);
let x: Nat = 0;
export function next(): Nat {
  let mine: Nat = 0;
  N1: atomic: { x = x + 1; mine = x; linearize(); }
  N2: return mine;
}
abstraction(() => Spec.n === x);`;
const CLIENT = `import * as Spec from "./spec";
import * as Code from "./code";
uses(Spec, Code);
export function take(): void {
  let ticket: Nat = 0;
  T1: ticket = Spec.next();
  T2: assert(ticket > 0);
}`;

test("a run that breaks a proved claim is exit 4, in the terminal, the JSON and the page, and is not cached", async () => {
  const cwd = scratch({ "model.ts": BROKEN });
  const args = ["prove", "model.ts", "--solver", liar()];
  const { exit, stdout, stderr } = await cli(args, { cwd });
  expect(exit).toBe(4);
  expect(stderr).toContain("model.ts:8:17: error[proof-refuted]");
  expect(stdout).toMatch(/a run of 3 steps breaks an invariant.*x = -7776.*not proved/s);
  const json = JSON.parse((await cli([...args, "--json"], { cwd })).stdout);
  expect(json).toMatchObject({ verdict: "error", error: "broken", models: [{ verdict: "error" }] });
  expect(json.models[0].net.violation.trace.map(({ step }) => step)).toEqual(["invWork", "A", "B"]);
  expect(readFileSync(join(cwd, "solver-out/model/report.html"), "utf8")).toContain("-7776");
  expect((await cli([...args, "--no-explore"], { cwd })).exit).toBe(0);
});

test("a proof that was made without the net is not taken from the cache for one with it", async () => {
  const cwd = scratch({ "model.ts": COUNTER });
  expect((await prove("model.ts", { cwd, jobs: 1, explore: false })).models[0].net).toBeUndefined();
  const { verdict, models } = await prove("model.ts", { cwd, jobs: 1 });
  expect(verdict).toBe("proved");
  expect(models[0].net.searches.map(({ bounds }) => bounds.threads)).toEqual([1, 2]);
});

test.each([
  ["one thread", "invariant", "let x: Nat = 0;\ninvariant(() => exists((t: Tid, u: Tid) => t !== u && x >= 0));"],
  [
    "a sort of one value",
    "invariant",
    'type V = Sort<"V">;\nlet v: V = arbitrary();\ninvariant(() => exists((w: V) => w !== v));',
  ],
  [
    "two threads",
    "assert",
    "let x: Nat = 0;\nexport function f(): void { A: x = 1; B: atomic: { assert(x === 1); x = 0; } }",
  ],
  [
    "a side condition",
    "side",
    "let x: Nat = 1;\nexport const f = internal(() => { x = x - 1; });\ninvariant(() => x < 2);",
  ],
  ["a rely", "rely", "let x: Nat = 0;\nexport const f = internal(() => { x = x + 1; });\nrely(() => x === old(x));"],
  ["an abstraction", "abstraction", { "spec.ts": SPEC, "model.ts": CODE.replace("=== x", "<= 0") }],
  ["a library", "abstraction", { "spec.ts": SPEC, "code.ts": CODE.replace("=== x", "<= 0"), "model.ts": CLIENT }],
])("it finds a fault that takes %s", async (_, kind, model) => {
  const result = await believed(model);
  expect(exitCode(result)).toBe(4);
  expect(result.models[0].net.violation.kind).toBe(kind);
});

test("a client is also run with its library's code, and the proof stands if that cannot be read", async () => {
  const file = writeModel({ "spec.ts": SPEC, "code.ts": CODE, "model.ts": CLIENT });
  const client = loadModel(file);
  const composing = (text) => () =>
    loadModel(file, { composed: true, overlay: new Map([[join(file, "../code.ts"), text]]) });
  const code = readFileSync(join(file, "../code.ts"), "utf8");
  const sound = castNet(client, composing(code));
  expect([sound.violation, sound.searches.at(-1).composed]).toEqual([undefined, true]);
  expect(castNet(client, composing(code.replace("mine = x;", ""))).violation.kind).toBe("assert");
  const refused = castNet(client, composing("}"));
  expect(refused.violation).toBeUndefined();
  expect(refused.omitted).toEqual([expect.stringContaining("model with its libraries' code")]);
});

test.each([
  ["an axiom about all numbers", "declare const N: Nat;\naxiom(() => forall((k: Nat) => k * k !== 400 || N > 5));"],
  [
    "an entry beyond the bounds",
    "declare const N: Nat;\ndeclare function f(k: Nat): Nat;\naxiom(() => f(50) > 5 && f(50) === N);",
  ],
  ["an initial condition", "let N: Nat = arbitrary();\ninitially(() => forall((k: Nat) => k * k !== 400 || N > 5));"],
])("a state that only seems to meet %s raises no alarm", async (_, declarations) => {
  const { verdict, models } = await believed(`${declarations}\ninvariant(() => N > 5);`);
  expect(verdict).toBe("proved");
  expect(models[0].net.omitted).toEqual([expect.stringContaining("small numbers only")]);
});

test("a witness beyond the bounds raises no alarm", async () => {
  const { verdict, models } = await believed("let x: Nat = 400;\ninvariant(() => exists((k: Nat) => k * k === x));");
  expect(verdict).toBe("proved");
  expect(models[0].net.searches[0].undecided).toHaveLength(1);
});

test("no study or model that is proved raises an alarm, and the searches are the same each time", async () => {
  const studies = await Promise.all(bundledStudies().map(bundledTarget));
  const folder = join(root, "test/models/proved");
  const files = [
    ...studies.filter(({ study }) => study.expect === "proved").map(({ file }) => file),
    ...readdirSync(folder).map((name) => join(folder, name)),
  ];
  const cast = (file) => castNet(loadModel(file), () => loadModel(file, { composed: true }));
  for (const file of files) expect(cast(file).violation, file).toBeUndefined();
  expect(cast(files[0])).toEqual(cast(files[0]));
});
