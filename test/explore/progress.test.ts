// Runs without progress.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { writeModel } from "../support/models.js";
import { cli, root, scratch } from "../support/project.js";

const folder = join(root, "test/models/progress");
const cases = (group) => readdirSync(join(folder, group)).map((name) => [name, join(folder, group, name)]);
const caseOf = (name) => join(folder, `${name}.ts`);
const withoutClaim = (name) => readFileSync(caseOf(name), "utf8").replace(/^(import|progress).*$/gm, "");
const QUICK = { effort: 0.05 };

test.each(cases("buggy"))("%s has a run, and no proof", async (_, file) => {
  expect((await explore(file, QUICK)).violation.kind).toBe("progress");
  expect((await prove(file, { cwd: scratch(), explore: false })).verdict).toBe("failed");
});

test.each([...cases("correct"), ...cases("proved")])("%s has no run", async (_, file) => {
  const { verdict, searches } = await explore(file, QUICK);
  expect([verdict, searches.at(-1).checks]).toEqual(["no-violation", "progress"]);
});

test.each(cases("proved"))("%s is proved, and searched afterwards", async (_, file) => {
  const { verdict, models } = await prove(file, { cwd: scratch() });
  expect([verdict, models[0].covers]).toEqual(["proved", "safety and progress"]);
  expect(models[0].net.searches.map(({ checks }) => checks)).toContain("progress");
});

test.each(cases("unproved"))("%s fails, though no state repeats", async (_, file) => {
  expect((await prove(file, { cwd: scratch(), explore: false })).verdict).toBe("failed");
});

test("a deadlock says who waits for what", async () => {
  const { violation } = await explore(caseOf("buggy/nested-read-lock"), QUICK);
  expect([violation.trace.length, violation.loop]).toEqual([4, 4]);
  expect(violation.waiting.map(({ does, labels, condition }) => [does, ...labels, condition])).toEqual([
    ["waits", "R2", "!writer"],
    ["waits", "W2", "readers === 0"],
  ]);
});

test("a loop is marked, and in ITF its last state is its first", async () => {
  const cwd = scratch();
  const args = ["explore", caseOf("buggy/polite-threads"), "--effort", "0.05", "--itf", "run.json"];
  const { stdout, exit } = await cli(args, { cwd });
  expect(exit).toBe(1);
  expect(stdout).toMatch(/repeats its last 6 steps for ever.*3 ╭ L1.*8 ╰ .*Tid#1 goes round L1, L2, L3 in work/s);
  const { loop, states } = JSON.parse(readFileSync(join(cwd, "run.json"), "utf8"));
  expect([loop, { ...states[loop], "#meta": 0 }]).toEqual([2, { ...states.at(-1), "#meta": 0 }]);
});

test("a failed proof is followed by the run, also in the report", async () => {
  const cwd = scratch();
  const { models } = await prove(caseOf("buggy/spin-lock-starves"), { cwd });
  expect(models[0].diagnosis.violation.waiting.map(({ does }) => does)).toEqual(["repeats", "returns"]);
  const page = readFileSync(join(cwd, "solver-out/spin-lock-starves/report.html"), "utf8");
  expect(page).toContain("Tid#0 goes round L1 in work");
});

test("a kind can be checked without an edit, and only a known one", async () => {
  const file = writeModel(withoutClaim("correct/spin-lock"));
  const verdicts = [];
  for (const progress of ["deadlock-free", "starvation-free", "lock-free", "wait-free", "free"])
    verdicts.push((await explore(file, { ...QUICK, progress })).verdict);
  expect(verdicts).toEqual(["no-violation", "failed", "failed", "failed", "error"]);
});

test("with no claim, being stuck is a warning with its run, unless it is excused or a system step goes on", async () => {
  const stuck = async (text) => {
    const { verdict, diagnostics, stuck } = await explore(writeModel(text), QUICK);
    return [verdict, diagnostics.some(({ code }) => code === "stuck"), stuck?.trace.length];
  };
  expect(await stuck(withoutClaim("buggy/lost-wake-up"))).toEqual(["no-violation", true, 6]);
  expect(await stuck(withoutClaim("correct/wake-up"))).toEqual(["no-violation", false, undefined]);
  const opened = `let open: boolean = false; export const unlock = system(() => { open = true; });
    export function pass(): void { P1: waitFor(open); }`;
  expect(await stuck(opened)).toEqual(["no-violation", false, undefined]);
});

test.each([
  ["a number beyond the bounds", "L1: atomic: { const k = choose((k: Nat) => k * k > 999); waitFor(k > x); }"],
  ["a counter that outgrows them", "L1: atomic: { waitFor(x >= 0); x += x + 1; }"],
  ["a heap that is full", "L1: atomic: { waitFor(x >= 0); last = new Node(last); } L2: waitFor(last !== null);"],
  ["a wrong guess of a prophecy", "L1: { resolve(guess, x > 0); } L2: return;"],
])("a step that meets %s is not blocked", async (_, code) => {
  const file = writeModel(`progress("wait-free"); class Node { constructor(readonly next: Node | null) {} }
    let x: Nat = 0, last: Node | null = null, guess: boolean = prophecy();
    export function f(): void { ${code} }`);
  expect((await explore(file, QUICK)).verdict).toBe("no-violation");
});

test("a ghost or a count of attempts hides no loop", async () => {
  const file = writeModel(`progress("lock-free"); let busy: boolean = true, tries: Nat = 0, rounds: Nat = ghost(0);
    export function f(): void { L1: while (busy) { rounds++; L2: atomic: tries++; } }`);
  expect((await explore(file, QUICK)).violation.loop).toBe(1);
});

test("a run that breaks another claim is shown first", async () => {
  const file = writeModel(
    `progress("lock-free"); export function f(n: Nat): void { L1: while (n > 0) assert(n < 1); }`,
  );
  expect((await explore(file)).violation.kind).toBe("assert");
});

test("a sequential function's waitFor excuses, with no linearization points", async () => {
  const model = (limit) => ({
    "spec.ts": `let n: Nat = 0; export function up(): void { n = 1; } export function down(): void { waitFor(n > 0); n = 0; }`,
    "model.ts": `import * as Spec from "./spec.js"; linearizable(Spec); progress("deadlock-free"); let k: Nat = 0;
      export function up(): void { U1: k = 1; }
      export function down(): void { D1: while (!cas(k, ${limit}, 0)) {} }`,
  });
  expect((await explore(writeModel(model(1)), QUICK)).verdict).toBe("no-violation");
  expect((await explore(writeModel(model(2)), QUICK)).violation.kind).toBe("progress");
});
