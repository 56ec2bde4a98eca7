// What it takes for the core to say "proved". The answers are made up here, so no solver runs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../dist/commands/load.js";
import { FALSE } from "../dist/core/logic/build.js";
import { Agenda, Trial } from "../dist/core/verdict.js";
import { writeModel } from "./support/models.js";
import { root } from "./support/project.js";

const MODEL = `
declare const N: number;
axiom(() => N > 0);
let x: number = N;
export const grow = internal(() => { x = x + N; });
invariant(() => x >= 0);
invariant(() => x !== -5);`;

function open(text = MODEL) {
  const { automaton, theory } = loadModel(writeModel(text));
  const agenda = new Agenda(automaton, theory);
  const trials = agenda.obligations.map((obligation) => new Trial(obligation, theory));
  const [step, vacuity] = ["step", "vacuity"].map((kind) => trials.find((it) => it.obligation.kind === kind));
  return { agenda, trials, step, vacuity };
}

const saying = (status) => async () => ({ status });
const answer = (trial, status) => trial.ask(trial.obligation, saying(status));

test("an obligation is proved once each goal has had unsat, and by no other answer", async () => {
  const { step } = open();
  const { assume, show } = step.obligation;
  expect(show).toHaveLength(2);
  for (const status of ["sat", "unknown", "error"]) await answer(step, status);
  step.witnessed();
  await step.ask({ assume, show: [] }, saying("unsat"));
  await step.ask({ assume, show: [{ ...show[1] }] }, saying("unsat"));
  expect(step.open).toEqual(show);
  await step.ask({ assume, show: [show[0]] }, saying("unsat"));
  expect([step.verdict(), step.stands()]).toEqual([undefined, false]);
  await step.ask({ assume: [], show: [show[1]] }, saying("unsat"));
  expect(step.verdict()).toBe("proved");
});

test("a query cannot assume what is not on offer, nor gain goals while it is asked", async () => {
  const { step } = open();
  const { assume, show } = step.obligation;
  await expect(step.ask({ assume: [{ ...assume[0], term: FALSE }], show }, saying("unsat"))).rejects.toThrow("offer");
  await expect(step.ask({ assume: show, show }, saying("unsat"))).rejects.toThrow("offer");
  const growing = [show[0]];
  await step.ask({ assume, show: growing }, async () => growing.push(show[1]) && { status: "unsat" });
  expect(step.open).toEqual([show[1]]);
});

test.each([
  ["sat", "proved"],
  ["unknown", "proved"],
  ["unsat", undefined],
])("with %s for its vacuity check, a model's verdict is %s", async (status, verdict) => {
  const { agenda, trials, vacuity } = open();
  for (const trial of trials) if (trial !== vacuity) await answer(trial, "unsat");
  expect(agenda.verdict(trials)).toBeUndefined();
  await answer(vacuity, status);
  expect(agenda.verdict(trials)).toBe(verdict);
});

test("a model is proved only with a trial of each of its own obligations", async () => {
  const [one, other] = [open(), open()];
  for (const trial of one.trials) await answer(trial, trial === one.vacuity ? "sat" : "unsat");
  expect(one.agenda.verdict(one.trials)).toBe("proved");
  expect(other.agenda.verdict(one.trials)).toBeUndefined();
  for (const left of one.trials) expect(one.agenda.verdict(one.trials.filter((it) => it !== left))).toBeUndefined();
});

test("a query does not depend on where its claims stand", async () => {
  const textOf = async ({ step }) => (await step.ask(step.obligation, async (text) => ({ status: "sat", text }))).text;
  expect(await textOf(open(`\n\n${MODEL}`))).toBe(await textOf(open()));
  expect(await textOf(open(MODEL.replace("-5", "-6")))).not.toBe(await textOf(open()));
});

test("no other file casts to the type of a proof", () => {
  const files = readdirSync(join(root, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const casting = files.filter((name) => /\bas Proved\b|<Proved>/.test(readFileSync(join(root, "src", name), "utf8")));
  expect(casting).toEqual([join("core", "verdict.ts")]);
});

test("a goal is proved in parts only once every part is", async () => {
  const { step } =
    open(`let a: Record<Tid, Int> = tabulate((t: Tid) => 0); let b: Record<Tid, Int> = tabulate((t: Tid) => 0);
const small = (t: Tid): boolean => a[t] < 5 && b[t] < 5;
export const swap = internal((u: Tid) => { a[u] = b[u]; b[u] = 1; });
invariant(() => forall((t: Tid) => implies(a[t] > 0, small(t))));`);
  const { assume, show } = step.obligation;
  const parts = step.partsOf(show[0]);
  expect([show.length, parts.length]).toEqual([1, 2]);
  await step.ask({ assume, show: [parts[0], parts[0], { ...parts[1] }] }, saying("unsat"));
  await step.ask({ assume, show: [parts[1]] }, saying("unknown"));
  expect([step.verdict(), step.partsOf(show[0])]).toEqual([undefined, [parts[1]]]);
  await step.ask({ assume, show: [parts[1]] }, saying("unsat"));
  expect(step.verdict()).toBe("proved");
});
