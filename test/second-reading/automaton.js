// The reader's automaton, run by the project's term evaluator. A state is `{ shared, threads }`, and never changes.
import { fromJavaScript, sizeOf, toJavaScript } from "./conversion.js";
import { showEvent } from "./javascript/run.js";
import { element, NUMBERS, THREADS } from "./javascript/values.js";

export class Automaton {
  /** By their columns. */
  #locals;

  /** `interpret(name, args)` gives the values of uninterpreted functions. */
  constructor(build, automaton, interpret) {
    Object.assign(this, { build, automaton });
    const locals = [...automaton.locals.map(({ variable }) => variable), automaton.pc];
    this.#locals = new Map(locals.map((local) => [build.columnOf(local), local]));
    this.evaluator = new build.Evaluator({
      size: sizeOf,
      numbers: NUMBERS.map(BigInt),
      apply: ({ name, result }, args) => fromJavaScript(interpret(name, args.map(toJavaScript)), result),
    });
  }

  value(term, environment) {
    return this.evaluator.evaluate(term, environment);
  }

  #applied(updates, environment) {
    return [...updates].map(([variable, term]) => [variable, this.value(term, environment)]);
  }

  #thread(t) {
    return fromJavaScript(element(t), this.build.SELF.sort);
  }

  #at(label) {
    return [this.automaton.pc, fromJavaScript(label, this.automaton.pc.sort)];
  }

  /** The shared variables, and each local as a column of all threads. */
  #global({ shared, threads }) {
    const columns = [...this.#locals].map(([column, local]) => {
      const entries = threads.map((locals, t) => [this.#thread(t), this.value(local, locals)]);
      return [column, { kind: "table", sort: column.sort, entries }];
    });
    return [...shared, ...columns];
  }

  /** What a term means for thread `t`, if any. `before` is the state that `old` speaks of. */
  environment(state, t, before) {
    const own = t === undefined ? [] : [...state.threads[t], [this.build.SELF, this.#thread(t)]];
    const old = before ? this.#global(before).map(([variable, value]) => [this.build.oldOf(variable), value]) : [];
    return new Map([...this.#global(state), ...own, ...old]);
  }

  #judge({ checks, facts }, environment) {
    const holds = ({ term }) => this.value(term, environment);
    const failed = checks.find((check) => !holds(check));
    const prior = facts.slice(0, failed?.after);
    return {
      failed,
      allowed: prior.filter(({ role }) => role === "choice").every(holds),
      facts: facts.filter(({ role }) => role !== "choice").every(holds),
    };
  }

  /** `choices` has the constants too, and `ofThreads` each thread's own choices. */
  start(choices, ofThreads) {
    const { start, threadStart } = this.automaton;
    const shared = new Map([...choices, ...this.#applied(start.values, choices)]);
    const environments = Array.from(
      { length: THREADS },
      (_, t) => new Map([...shared, ...ofThreads[t], [this.build.SELF, this.#thread(t)]]),
    );
    const verdicts = [this.#judge(start, choices), ...environments.map((it) => this.#judge(threadStart, it))];
    const threads = environments.map((it) => new Map([...this.#applied(threadStart.values, it), this.#at("idle")]));
    const { failed } = verdicts.find((verdict) => verdict.failed) ?? {};
    const allowed = verdicts.every((verdict) => verdict.allowed);
    return { ending: failed ? "failed" : "done", failed, allowed, facts: true, events: [], state: { shared, threads } };
  }

  #after(state, t, effect, to, environment) {
    const shared = new Map(state.shared);
    const threads = state.threads.map((locals) => new Map(locals));
    for (const [variable, value] of this.#applied(effect.gstep, environment)) {
      const local = this.#locals.get(variable);
      if (!local) shared.set(variable, value);
      else
        for (const [u, locals] of threads.entries()) locals.set(local, this.evaluator.lookup(value, this.#thread(u)));
    }
    if (t !== undefined)
      for (const entry of [...this.#applied(effect.lstep, environment), this.#at(to)]) threads[t].set(...entry);
    return { shared, threads };
  }

  /** `inputs` has the parameters and choices. `whole` is the next state by the step's own functions, not its transition's. */
  step(state, t, step, inputs) {
    const environment = new Map([...this.environment(state, t), ...inputs]);
    const verdict = this.#judge(step, environment);
    if (verdict.failed) return { ...verdict, ending: "failed" };
    const taken = step.transitions.filter(({ pre }) => this.value(pre, environment));
    const enabled = this.value(step.pre, environment);
    if (taken.length !== (enabled ? 1 : 0)) return { ...verdict, ending: `${taken.length} transitions` };
    if (!enabled) return { ...verdict, ending: "blocked" };
    const [transition] = taken;
    const argument = ({ term }) => toJavaScript(this.value(term, environment));
    return {
      ...verdict,
      ending: "done",
      events: transition.events.map(({ name, args }) => showEvent(name, args.map(argument))),
      state: this.#after(state, t, transition, transition.to, environment),
      whole: this.#after(state, t, step, toJavaScript(this.value(step.pcstep, environment)), environment),
    };
  }
}
