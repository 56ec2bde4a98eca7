// The automaton agrees with the source, step for step, on random programs under random schedules.
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";
import { writeModel } from "../support/models.js";
import { Interpreter, Stop } from "./interpreter.js";
import { randomProgram } from "./programs.js";

const THREADS = 2;
const evaluator = new Evaluator({ size: () => THREADS, numbers: [] });

/** A value of the automaton as the interpreter has it. */
function plain(value) {
  if (typeof value !== "object") return value;
  if (value.kind === "list") return value.items;
  if (value.sort.form === "set") return new Set(value.entries.filter(([, member]) => member).map(([key]) => key));
  return new Map(
    value.entries.filter(([, entry]) => entry.variant === 1).map(([key, entry]) => [key, entry.fields[0]]),
  );
}

const applied = (updates, environment) => [...updates].map(([v, term]) => [v, evaluator.evaluate(term, environment)]);

/** Runs both side by side, and says how many steps they took and how the run ended. */
function compare(text, automaton, pick) {
  const interpreter = new Interpreter(text, THREADS);
  const shared = new Map(applied(automaton.start.values, new Map()));
  const threads = Array.from({ length: THREADS }, () => ({
    label: "idle",
    locals: new Map(applied(automaton.threadStart.values, shared)),
  }));
  for (let steps = 0; steps < 40; steps++) {
    const t = pick(THREADS);
    const thread = threads[t];
    const options = automaton.steps.filter((step) => step.from === thread.label);
    const step = options[pick(options.length)];
    const args = step.parameters.map(() => BigInt(pick(4) - 1));
    const environment = new Map([
      ...shared,
      ...thread.locals,
      ...step.parameters.map((parameter, i) => [parameter, args[i]]),
    ]);
    const holds = (term) => evaluator.evaluate(term, environment);
    const ending = !step.checks.every((check) => holds(check.term))
      ? "broken"
      : holds(step.pre)
        ? undefined
        : "blocked";

    if (step.kind === "call") thread.running = interpreter.operation(step.routine, args, t);
    interpreter.thread = t;
    let next = { done: false, value: "" };
    try {
      next = thread.running.next();
    } catch (stop) {
      if (!(stop instanceof Stop)) throw stop;
      expect(ending, step.name).toBe(stop.message);
      return { steps, ending };
    }
    expect(ending, step.name).toBeUndefined();

    const [taken, ...others] = step.transitions.filter((transition) => holds(transition.pre));
    expect(others).toEqual([]);
    const pc = holds(step.pcstep);
    expect(pc.sort.variants[pc.variant].name).toBe(taken.to);
    expect(taken.to.split(".").at(-1), step.name).toBe(next.done ? "idle" : next.value);
    const returned = taken.events
      .filter(({ name }) => name.startsWith("ret"))
      .map(({ name, args }) => `${name}(${args.map(({ term }) => holds(term))})`);
    expect(returned).toEqual(next.done ? [next.value] : []);
    // The whole step and the transition that is taken are two forms of one function.
    for (const effect of [step, taken]) {
      const after = new Map([
        ...environment,
        ...applied(effect.gstep, environment),
        ...applied(effect.lstep, environment),
      ]);
      for (const { variable, origin } of [...automaton.shared, ...automaton.locals]) {
        if (origin === "module")
          expect(plain(after.get(variable)), `${variable.name} after ${step.name}`).toEqual(
            interpreter.locals[t][variable.name].get(),
          );
      }
    }
    for (const [v, value] of applied(taken.gstep, environment)) shared.set(v, value);
    for (const [v, value] of applied(taken.lstep, environment)) thread.locals.set(v, value);
    thread.label = taken.to;
  }
  return { steps: 40, ending: "running" };
}

test("the translated automaton agrees with a plain interpreter", () => {
  const runs = [];
  fc.assert(
    fc.property(fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat()))), (numbers) => {
      const pick = (n) => numbers.next().value % n;
      const text = randomProgram(pick);
      const { automaton } = loadModel(writeModel(text));
      for (let i = 0; i < 8; i++) runs.push(compare(text, automaton, pick));
    }),
    { seed: 1, numRuns: Number(process.env.STEPLOCAL_RUNS ?? 60) },
  );
  expect(new Set(runs.map(({ ending }) => ending))).toEqual(new Set(["running", "blocked", "broken"]));
  expect(runs.reduce((sum, { steps }) => sum + steps, 0)).toBeGreaterThan(5000);
});
