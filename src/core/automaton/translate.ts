/** From a labelled program to its automaton. */
import { and, FALSE, member, TRUE } from "../logic/build.js";
import { enumOf } from "../logic/sort.js";
import { assuming } from "../logic/substitute.js";
import { freeInAll, mentions, type Term, TermTooDeep, type Variable, variable } from "../logic/term.js";
import { type Place, refusal } from "../program/diagnostic.js";
import { type Exit, emptyState, merge, Run, type Setting, type State } from "../program/execute.js";
import {
  actionName,
  type Block,
  columnOf,
  IDLE,
  type Model,
  type Program,
  type Routine,
  type Statement,
  type StateVariable,
  statementsIn,
} from "../program/program.js";
import { Accompanist } from "./accompany.js";
import {
  type Automaton,
  type Effect,
  localsOf,
  type Start,
  type Step,
  type Transition,
  termsOfStep,
  variablesOf,
} from "./automaton.js";
import { type Proposer, withProposals } from "./proposals.js";
import { refuseEarlyWaits } from "./waiting.js";

/** The terms that decide what a statement of an initial value assigns. */
function valuesRead(statement: Statement): Term[] {
  if (statement.kind === "assign") return [statement.value];
  return statement.kind === "choose" ? [statement.such] : statement.kind === "if" ? [statement.test] : [];
}

class Translator {
  private readonly own: ReadonlySet<Variable>;
  private readonly shared: ReadonlySet<Variable>;
  private readonly setting: Omit<Setting, "name">;

  constructor(
    private readonly program: Program,
    private readonly specification: Automaton | undefined,
  ) {
    const locals = [...localsOf(program), ...(specification ? localsOf(specification) : [])];
    this.own = variablesOf(program);
    this.shared = new Set([...program.shared.map((state) => state.variable), ...localsOf(program).map(columnOf)]);
    this.setting = {
      columns: new Map(locals.map((local) => [columnOf(local), local])),
      abstract: specification ? variablesOf(specification) : new Set(),
    };
  }

  start(name: string, block: Block, before?: Start): Start {
    const run = new Run({ ...this.setting, name: `${this.program.name}.${name}` });
    const declared = new Set(this.program.shared.filter((s) => s.origin === "module").map((s) => s.variable));
    const restsOn = new Map<Variable, number>();
    let end = emptyState(before?.values);
    // A value rests on the checks since the declaration before it, and on what the values that it reads rest on.
    let pending = 0;
    for (const statement of block) {
      const known = run.checks.length;
      end = run.block([statement], end)!;
      if (run.checks.slice(known).some((check) => check.term !== TRUE)) pending = run.checks.length;
      const inner = statementsIn([statement]);
      const count = Math.max(pending, ...[...freeInAll(inner.flatMap(valuesRead))].map((v) => restsOn.get(v) ?? 0));
      const targets = inner.flatMap((s) => (s.kind === "assign" || s.kind === "choose" ? s.target : []));
      for (const target of targets) restsOn.set(target, count);
      if (targets.some((target) => declared.has(target))) pending = 0;
    }
    const values = new Map([...end.values].filter(([v]) => this.own.has(v) && !before?.values.has(v)));
    return { values, choices: run.choices, facts: run.facts, checks: run.checks, restsOn };
  }

  /** The routine's first step, or the one at a label in it. */
  step(routine: Routine, label?: { name: string; place: Place }): Step {
    const kind: Step["kind"] = label ? "label" : routine.kind === "operation" ? "call" : routine.kind;
    const name = label?.name ?? (kind === "call" ? actionName("inv", routine.name) : routine.name);
    const from = label?.name ?? IDLE;
    const threaded = kind !== "system" && kind !== "crash";
    const companion = this.specification && new Accompanist(this.specification, threaded);
    const run = new Run({ ...this.setting, companion, name: `${this.program.name}.${name}` });
    const { pc } = this.program;
    const entry = emptyState(threaded ? [[pc, member(pc.sort, from)]] : []);
    if (label) run.resume(routine.body, from, entry);
    else run.block(routine.body, entry);

    const exits = run.exits.filter((exit) => and(...exit.state.path) !== FALSE);
    const next = variable("next\\", enumOf(exits.length > 0 ? exits.map((exit) => exit.to) : [from]));
    for (const { to, state } of exits) state.values.set(next, member(next.sort, to));
    const transitions = this.transitions(name, kind, exits, next);
    const whole =
      exits.length === 0
        ? { ...emptyState([[next, member(next.sort, from)]]), path: [FALSE] }
        : merge(exits.map(({ state }) => ({ ...state, events: [] })));
    const { choices, facts, guards, checks, hints } = run;
    const pre = exits.length === 0 ? FALSE : and(...guards.map((guard) => guard.term));
    const origin = {
      name,
      kind,
      from,
      routine: routine.name,
      place: label?.place ?? routine.place,
      parameters: label ? [] : routine.parameters,
    };
    return {
      ...origin,
      ...this.effect(whole, next),
      pre,
      choices,
      facts,
      guards,
      checks,
      hints,
      takes: companion?.takes ?? [],
      transitions,
    };
  }

  private transitions(step: string, kind: Step["kind"], exits: readonly Exit[], next: Variable): Transition[] {
    const groups = new Map<string, Exit[]>();
    for (const exit of exits) {
      const key = [exit.to, ...exit.state.events.map((event) => event.name)].join();
      groups.set(key, [...(groups.get(key) ?? []), exit]);
    }
    return [...groups.values()].map((group) => {
      const { to } = group[0]!;
      const state = merge(group.map((exit) => exit.state));
      const ambiguous = [...groups.values()].filter(([first]) => first!.to === to).length > 1;
      const end = ambiguous ? (state.events.at(-1)?.name ?? to) : to;
      const name = kind === "label" ? `${step}-${end}` : kind === "call" ? `${to === IDLE ? step : IDLE}-${end}` : step;
      const simplify = assuming(state.path);
      const events = state.events.map((event) => ({
        ...event,
        args: event.args.map((arg) => ({ ...arg, term: simplify(arg.term) })),
      }));
      return { name, to, events, ...this.effect(state, next) };
    });
  }

  private effect(state: State, next: Variable): Effect {
    const simplify = assuming(state.path);
    const [gstep, lstep, astep] = [new Map<Variable, Term>(), new Map<Variable, Term>(), new Map<Variable, Term>()];
    for (const [v, term] of state.values) {
      if (v === next || v === this.program.pc) continue;
      const value = simplify(term);
      if (value !== v) (this.shared.has(v) ? gstep : this.setting.abstract.has(v) ? astep : lstep).set(v, value);
    }
    return { pre: and(...state.path), gstep, lstep, astep, pcstep: simplify(state.values.get(next)!) };
  }

  /** Drops the temporaries that no later step reads. The others are locals that the source has no name for. */
  keepLiveTemporaries(steps: readonly Step[]): { steps: Step[]; hidden: StateVariable[] } {
    const assigned = new Map<Variable, Step>();
    for (const step of steps) for (const v of step.lstep.keys()) if (!this.own.has(v)) assigned.set(v, step);
    const live = new Set<Variable>();
    const trim = <E extends Effect>(effect: E): E => ({
      ...effect,
      lstep: new Map([...effect.lstep].filter(([v]) => this.own.has(v) || live.has(v))),
    });
    for (;;) {
      const trimmed = steps.map((step) => ({ ...trim(step), transitions: step.transitions.map(trim) }));
      const known = live.size;
      for (const v of freeInAll(trimmed.flatMap(termsOfStep))) if (assigned.has(v)) live.add(v);
      if (live.size > known) continue;
      return {
        steps: trimmed,
        hidden: [...live].map((v) => ({
          variable: v,
          ghost: false,
          origin: "function",
          place: assigned.get(v)!.place,
        })),
      };
    }
  }
}

/** Whether the automaton's own variables take values from its specification's, which only ghosts can. */
export function readsSpecification(automaton: Automaton): Step | undefined {
  const abstract = automaton.refinement && variablesOf(automaton.refinement.specification);
  return automaton.steps.find((step) => {
    const chosen = new Set(step.facts.filter((fact) => fact.abstract).map((fact) => fact.about));
    return (
      abstract &&
      [...step.gstep.values(), ...step.lstep.values()].some(
        (term) => mentions(term, abstract) || mentions(term, chosen),
      )
    );
  });
}

function refuseAsSpecification(specification: Automaton): void {
  const guess = [...specification.shared, ...specification.locals].find((state) => state.prophecy);
  if (guess)
    throw refusal(
      "prophecy",
      guess.place,
      "a specification cannot have a prophecy",
      "Keep it in the lowest model of the chain, or use backward simulation here.",
    );
  const step = readsSpecification(specification);
  if (step)
    throw refusal(
      "foreign-state",
      step.place,
      "a ghost of this specification takes its value from the next specification up",
      "Compute it from the model's own state.",
    );
}

function within<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TermTooDeep || error instanceof RangeError)) throw error;
    throw refusal("limit", place, "this step computes a value that nests too deeply", "Split it into several steps.");
  }
}

/** @throws {Refusal} for the few faults that only show once steps are put together. */
export function translate({ program, theory }: Pick<Model, "program" | "theory">, propose?: Proposer): Automaton {
  const { start: startBlock, threadStart, routines, refinement, libraries, ...signature } = program;
  const specification = refinement && translate({ program: refinement.specification, theory }, propose);
  if (specification) refuseAsSpecification(specification);
  const translator = new Translator(program, specification);
  const raw = routines.flatMap((routine) => {
    const labels =
      routine.kind === "operation" ? program.labels.filter((label) => label.operation === routine.name) : [];
    return [undefined, ...labels].map((label) =>
      within(label?.place ?? routine.place, () => translator.step(routine, label)),
    );
  });
  const leak = raw.flatMap((step) => step.checks).find((check) => check.reason === "assert" && check.abstract);
  if (leak)
    throw refusal(
      "misplaced-mention",
      leak.place,
      "`assert` cannot mention the specification's state",
      "Say it in an `abstraction`.",
    );
  const { steps, hidden } = translator.keepLiveTemporaries(raw);
  const start = translator.start("start", startBlock);
  const automaton: Automaton = {
    ...signature,
    locals: [...program.locals, ...hidden],
    start,
    threadStart: translator.start("threadStart", threadStart, start),
    steps,
    refinement: refinement && { ...refinement, specification: specification! },
    libraries: libraries.map((library) => translate({ program: library, theory }, propose)),
    recovery: routines.find((routine) => routine.recovery)?.name,
  };
  refuseEarlyWaits(automaton);
  return propose ? withProposals(automaton, theory, propose) : automaton;
}
