// Runs a model as JavaScript and as the reader's automaton, side by side, under random schedules.
import { Annotations } from "./annotations.js";
import { Automaton } from "./automaton.js";
import { candidates, combinations, MAX_COMBINATIONS } from "./choices.js";
import { fromJavaScript, randomValue } from "./conversion.js";
import { Difference } from "./difference.js";
import { prepare, Run } from "./javascript/run.js";
import { copy, isContainer, NUMBERS, partsOf, show, THREADS } from "./javascript/values.js";
import { Random } from "./random.js";
import { Variables } from "./states.js";

const MAX_STEPS = 24;

/** Quantifiers try too few numbers for a longer array. */
const isTooLong = (value) => isContainer(value) && (value.length > NUMBERS.at(-1) || partsOf(value).some(isTooLong));

class Comparison {
  /** The steps so far, to be shown with a difference. */
  trace = [];

  constructor(shared, seed) {
    Object.assign(this, shared, { seed });
    this.random = new Random("schedule", seed);
    this.run = new Run(this.model, seed);
    const declarationOf = (name) =>
      this.model.names.nodes.find((node) => node.parameters && !node.body && node.name?.text === name);
    this.reader = new Automaton(this.build, this.automaton, (name, args) =>
      this.run.machine.interpretation(declarationOf(name), args),
    );
  }

  #compareOutcomes(javascript, ours) {
    const { machine } = this.run;
    if (!ours.allowed && javascript.ending === "done")
      throw new Difference("choice", `the reader does not allow ${show(machine.picks.map(({ value }) => value))}`);
    if (ours.failed?.reason === "range" && machine.doubt && javascript.ending !== "failed") return;
    if (machine.isVague && /is about values of their types|is a place that exists/.test(ours.failed?.text)) return;
    const kind = [javascript.ending, ours.ending].includes("failed") ? "side-condition" : "blocking";
    const told = (ending, why) =>
      ending === "failed" && javascript.ending !== ours.ending ? `failed (${why})` : ending;
    Difference.unless(kind, "the step", told(javascript.ending, javascript.why), told(ours.ending, ours.failed?.text));
    if (ours.ending !== "done") return;
    Difference.unless("events", "the external actions", javascript.events.join(), ours.events.join());
    for (const state of [ours.state, ours.whole ?? []].flat()) this.variables.compare(this, state);
    if (!machine.facts.includes(undefined))
      Difference.unless("facts", "the lemmas and prophecies", !machine.facts.includes(false), ours.facts);
  }

  /** The automaton's outcome for some choices under which it does what JavaScript did. Undefined if the search is cut off. */
  #match(javascript, options, attempt) {
    let first;
    let tried = 0;
    for (const choices of combinations(options)) {
      if (++tried > MAX_COMBINATIONS) return undefined;
      const ours = attempt(choices);
      try {
        this.#compareOutcomes(javascript, ours);
        return { ...ours, choices };
      } catch (error) {
        if (!(error instanceof Difference)) throw error;
        first ??= error;
      }
    }
    throw first;
  }

  #start() {
    const { run, reader, automaton, theory } = this;
    const javascript = run.start();
    if (javascript.ending === "unspecified") return undefined;
    const { picks, cells } = run.machine;
    const constants = theory.constants.map((variable) => {
      const named = cells.filter(
        (cell) => cell.constant && cell.declaration.name.text === variable.short.replace(/\.\d+$/, ""),
      );
      const values = named.length > 0 ? named.map(({ held }) => held) : picks.map(({ value }) => value);
      return [
        variable,
        values.map((value) => fromJavaScript(value, variable.declared)).filter((it) => it !== undefined),
      ];
    });
    const ofThread = (t) =>
      candidates(
        automaton.threadStart.choices,
        picks.filter(({ thread }) => thread === t),
      ).map(([variable, values]) => [{ variable, t }, values]);
    const threads = [...run.machine.threads.keys()];
    const options = [...constants, ...candidates(automaton.start.choices, picks), ...threads.flatMap(ofThread)];
    return this.#match(javascript, options, (choices) =>
      reader.start(
        new Map(choices.filter(([key]) => key.t === undefined)),
        threads.map((t) => choices.filter(([key]) => key.t === t).map(([{ variable }, value]) => [variable, value])),
      ),
    );
  }

  /** With other ghosts, and the other thread elsewhere, the step does the same to all that is real. */
  #compareWithOtherGhosts(state, t, step, inputs, outcome) {
    const { automaton, reader, random } = this;
    const scrambled = (states, values) =>
      new Map([
        ...values,
        ...states
          .filter(({ ghost }) => ghost)
          .map(({ variable }) => [variable, randomValue(variable.declared, random)]),
      ]);
    const haunted = {
      shared: scrambled(automaton.shared, state.shared),
      threads: state.threads.map((it) => scrambled(automaton.locals, it)),
    };
    for (const [u, locals] of haunted.threads.entries())
      if (t !== undefined && u !== t)
        for (const variable of locals.keys()) locals.set(variable, randomValue(variable.declared, random));
    const other = reader.step(haunted, t, step, inputs);
    if (other.failed) return;
    const declarations = this.run.machine.allCells().map(({ declaration }) => declaration);
    const real = ({ ending, events, state }) => [
      ending,
      events?.join(),
      ...(state ? this.variables.showReal(reader, state, t, declarations) : []),
    ];
    const [ours, theirs] = [real(outcome), real(other)];
    const i = ours.findIndex((line, i) => line !== theirs[i]);
    if (i >= 0) throw new Difference("ghost", `ghosts steer the step: ${ours[i]}, but with others ${theirs[i]}`);
  }

  /** Mostly a step that can be taken. */
  #schedule(entries) {
    const { random, run } = this;
    const t = random.below(THREADS);
    const { threads, recovery } = run.machine;
    const recover = entries.find(({ body }) => run.declared("recovery").some((it) => it.body === body));
    const among = (...kinds) => random.pick(entries.filter(({ kind }) => kinds.includes(kind)));
    const unthreaded = random.chance(0.15) && among("system", "crash");
    if (unthreaded) return [undefined, unthreaded];
    if (threads[t].label !== "idle") return [t];
    if (!recover || random.chance(0.03)) return [t, (random.chance(0.6) && among("call")) || among("call", "action")];
    if (recovery.recovered)
      return [
        t,
        random.pick(entries.filter((it) => it !== recover && ["call", "action"].includes(it.kind))) ?? recover,
      ];
    return recovery.recoverer === null ? [t, recover] : [threads.findIndex(({ label }) => label !== "idle")];
  }

  #step(state, entries) {
    const { run, reader, automaton } = this;
    const [t, entry] = this.#schedule(entries);
    const name = entry?.name ?? run.machine.threads[t].label;
    const step = automaton.steps.find((it) => it.name === name && it.kind === (entry?.kind ?? "label"));
    if (!step) return undefined;
    const args = run.argumentsFor(entry?.fn);
    this.trace.push(`${t === undefined ? "" : `${t}: `}${name}${entry ? `(${args.map(show).join(", ")})` : ""}`);
    const parameters = step.parameters.map((parameter, i) => [parameter, fromJavaScript(args[i], parameter.declared)]);
    if (parameters.length !== args.length || parameters.some(([, value]) => value === undefined))
      throw new Difference("operations", `the reader's ${name} does not take these arguments`);
    const javascript = run.step(t, entry, copy(args));
    if (javascript.ending === "unspecified" || run.machine.allCells().some(({ held }) => isTooLong(held)))
      return undefined;
    const { writes, servesGhosts } = run.machine.accesses;
    const reads = servesGhosts ? 0 : run.machine.accesses.reads;
    const ours = this.#match(javascript, candidates(step.choices, run.machine.picks), (choices) =>
      reader.step(state, t, step, [...parameters, ...choices]),
    );
    if (ours && !ours.failed) {
      if (ours.ending === "done" && ["call", "label"].includes(step.kind) && reads + writes > 1)
        throw new Difference("accesses", `the step makes ${reads} reads and ${writes} writes of shared state`);
      for (let tries = run.machine.isSteered ? 40 : Number(this.hasProofState); tries > 0; tries--)
        this.#compareWithOtherGhosts(state, t, step, [...parameters, ...ours.choices], ours);
    }
    return ours;
  }

  /** Gives how the run ended. */
  compare() {
    const { run, annotations, automaton } = this;
    let outcome = this.#start();
    if (outcome?.ending !== "done") return outcome?.ending ?? "unspecified";
    const entries = run.entries();
    const listed = (steps) =>
      steps
        .filter(({ kind }) => kind !== "label")
        .map(({ kind, name }) => `${kind} ${name}`)
        .sort()
        .join(", ");
    Difference.unless("operations", "the operations and actions", listed(entries), listed(automaton.steps));
    const dropped = new Run(this.model, this.seed).exportedWriter();
    if (dropped)
      throw new Difference(
        "operations",
        `the reader has no step for ${dropped}, which is exported and writes or blocks`,
      );
    annotations.compareLabels();
    annotations.compareStart(this, outcome.state);
    annotations.compareState(this, this.random.below(THREADS), outcome.state);
    while (this.trace.length < MAX_STEPS) {
      const before = outcome.state;
      outcome = this.#step(before, entries);
      if (outcome?.ending !== "done") return outcome?.ending ?? "unspecified";
      annotations.compareState(this, this.random.below(THREADS), outcome.state, before);
    }
    return "running";
  }
}

/**
 * Compares runs of a model that the reader has `loaded`, until there are enough steps. `used` has the words and the
 * members of the standard library that ran.
 */
export function compare(build, files, loaded, { seed, steps: wanted }) {
  const model = prepare(files);
  const { dropped } = model.labels;
  if (dropped)
    return {
      difference: {
        kind: "operations",
        message: `the reader drops ${dropped.label.text}, which is exported`,
        trace: [],
      },
    };
  const annotations = new Annotations(model, loaded);
  const hasProofState = model.names.nodes.some((node) =>
    ["ghost", "prophecy", "of", "at"].includes(model.names.wordCalled(node)),
  );
  const shared = { build, model, hasProofState, ...loaded, annotations, variables: new Variables(loaded.automaton) };
  const result = { steps: 0, endings: [], used: model.used };
  while (result.steps < wanted && result.endings.length < wanted / 4) {
    const comparison = new Comparison(shared, `${seed}.${result.endings.length}`);
    try {
      result.endings.push(comparison.compare());
    } catch (error) {
      if (!(error instanceof Difference)) throw error;
      return { ...result, difference: { kind: error.kind, message: error.message, trace: comparison.trace } };
    }
    result.steps += comparison.trace.length;
  }
  return { ...result, formulas: annotations.compared };
}
