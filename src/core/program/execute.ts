/**
 * The meaning of statements: symbolic execution of one step, from its start or a label to the next labels.
 * Branches are merged where they meet, so the cost is linear in the text and not in the number of paths.
 */
import { and, forall, implies, ite, not, or, select, store, TRUE, tabulate } from "../logic/build.js";
import { type TableSort, TID, totalOf } from "../logic/sort.js";
import { substitute } from "../logic/substitute.js";
import { boundVariable, freeIn, mentions, type Term, type Variable, variable } from "../logic/term.js";
import { type Place, refusal } from "./diagnostic.js";
import { escapes, pathTo } from "./flow.js";
import {
  type AbstractCall,
  type Block,
  type Check,
  type ChoiceOrigin,
  type Claim,
  columnOf,
  type Event,
  IDLE,
  SELF,
  type Statement,
  type Typed,
} from "./program.js";

/** A value that the step picks. */
export interface Choice {
  readonly variable: Variable;
  readonly origin: ChoiceOrigin;
  readonly place: Place;
  /** Whether it is made by the specification's side of the step. */
  readonly abstract: boolean;
}

/** Something that can be assumed without ruling out a run: what a choice satisfies, a lemma, a prophecy. */
export interface Fact extends Claim {
  readonly role: "choice" | "lemma" | "prophecy";
  /** The choice that it constrains. */
  readonly about?: Variable;
  /** Whether it concerns the specification's state or choices, and so belongs to the simulation alone. */
  readonly abstract: boolean;
}

/** A side condition, `assert` or abstract precondition, already guarded by the branches and guards before it. */
export interface StepCheck extends Claim {
  readonly reason: Check["reason"] | "enabled";
  /** Those branches and guards, for telling whether a run gets here. No obligation uses it. */
  readonly path: Term;
  /** How many of the step's facts come before it. It may assume those only. */
  readonly after: number;
  /** As for a fact. */
  readonly abstract: boolean;
}

/** `policy` is a guard that the tool adds, such as that recovery has ended. */
export interface Guard extends Claim {
  readonly role: "requires" | "waitFor" | "policy";
}

/** A set of paths: what they have in common, and the values on them of the variables assigned so far. */
export interface State {
  readonly values: Map<Variable, Term>;
  path: readonly Term[];
  events: readonly Event[];
}

export interface Exit {
  readonly to: string;
  readonly state: State;
}

/** What the specification does alongside. */
export interface Companion {
  take(run: Run, state: State, call: AbstractCall): void;
  match(run: Run, state: State, event: Event, place: Place): void;
}

export interface Setting {
  /** Each local, by its column. */
  readonly columns: ReadonlyMap<Variable, Variable>;
  /** The specification's variables and columns. */
  readonly abstract: ReadonlySet<Variable>;
  readonly companion?: Companion;
  /** Keeps this run's choices apart from those of other runs. */
  readonly name: string;
}

export function emptyState(values: Iterable<readonly [Variable, Term]> = []): State {
  return { values: new Map(values), path: [], events: [] };
}

export class Run {
  readonly choices: Choice[] = [];
  readonly facts: Fact[] = [];
  readonly checks: StepCheck[] = [];
  readonly guards: Guard[] = [];
  readonly hints: Term[] = [];
  readonly exits: Exit[] = [];
  private readonly abstractChoices = new Set<Variable>();
  private readonly leaving = new Map<number, State[]>();
  private readonly setting: Setting;

  constructor(setting: Setting = { columns: new Map(), abstract: new Set(), name: "" }) {
    this.setting = setting;
  }

  /** A term's value in a state. */
  value(term: Term, state: State): Term {
    const current = new Map<Variable, Term>();
    for (const v of freeIn(term)) {
      const local = this.setting.columns.get(v);
      const own = local && state.values.get(local);
      const value = own ? store(state.values.get(v) ?? v, SELF, own) : state.values.get(v);
      if (value) current.set(v, value);
    }
    return current.size === 0 ? term : substitute(term, current);
  }

  typed(values: readonly Typed[], state: State): Typed[] {
    return values.map(({ term, sort }) => ({ term: this.value(term, state), sort }));
  }

  pick(like: Variable, origin: ChoiceOrigin, place: Place, abstract: boolean): Variable {
    const picked = variable(
      `${this.setting.name}\\${this.choices.length}\\${like.short}`,
      like.declared,
      `new.${like.short.replace(/^new\./, "")}`,
    );
    this.choices.push({ variable: picked, origin, place, abstract });
    if (abstract) this.abstractChoices.add(picked);
    return picked;
  }

  /** Records a check whose term is already evaluated. */
  require(state: State, check: Omit<StepCheck, "path" | "after" | "abstract">, abstract = false): void {
    const path = and(...state.path);
    const term = implies(path, check.term);
    this.checks.push({ ...check, term, path, after: this.facts.length, abstract: abstract || this.isAbstract(term) });
  }

  /** Records a fact whose term is already evaluated. */
  assume(state: State, fact: Omit<Fact, "abstract">, abstract = false): void {
    const term = implies(and(...state.path), fact.term);
    if (term === TRUE) return;
    this.facts.push({ ...fact, term, abstract: abstract || this.isAbstract(term) });
    if (fact.about && this.facts.at(-1)!.abstract) this.abstractChoices.add(fact.about);
  }

  private isAbstract(term: Term): boolean {
    return mentions(term, this.setting.abstract) || mentions(term, this.abstractChoices);
  }

  /** Runs a block. The result is the state in which it completes, if it can. */
  block(block: Block, entry: State | undefined, from = 0): State | undefined {
    let state = entry;
    for (let i = from; state && i < block.length; i++) state = this.statement(block[i]!, state);
    return state;
  }

  /** Runs what follows a label. */
  resume(body: Block, label: string, entry: State): void {
    let state: State | undefined = entry;
    for (const { block, index } of pathTo(body, label).toReversed()) {
      const enclosing = block[index]!;
      if (enclosing.kind === "loop") state = this.statement(enclosing, state);
      if (enclosing.kind === "block") state = this.close(enclosing.id, state);
      state = this.block(block, state, index + 1);
    }
  }

  private close(id: number, state: State | undefined): State | undefined {
    const arriving = [...(this.leaving.get(id) ?? []), ...(state ? [state] : [])];
    this.leaving.delete(id);
    return arriving.length === 0 ? undefined : merge(arriving);
  }

  private statement(statement: Statement, state: State | undefined): State | undefined {
    if (!state) return undefined;
    switch (statement.kind) {
      case "if":
      case "block": {
        const { path } = state;
        const after =
          statement.kind === "if"
            ? this.branch(statement, state)
            : this.close(statement.id, this.block(statement.body, state));
        if (after && !escapes(statement)) after.path = path;
        return after;
      }
      case "loop":
        // Every cycle passes a label, so no path comes round again.
        if (this.block(statement.body, state)) throw new Error("a loop without a label");
        return undefined;
      case "break":
        this.leaving.set(statement.id, [...(this.leaving.get(statement.id) ?? []), state]);
        return undefined;
      case "label":
        this.exits.push({ to: statement.name, state });
        return undefined;
      case "finish":
        if (statement.event) this.emit(statement.event, statement.place, state);
        this.exits.push({ to: IDLE, state });
        return undefined;
      default:
        this.simple(statement, state);
        return state;
    }
  }

  private simple(statement: Statement, state: State): void {
    const evaluated = <C extends Claim>(claim: C): C => ({ ...claim, term: this.value(claim.term, state) });
    if (statement.kind === "assign") state.values.set(statement.target, this.value(statement.value, state));
    else if (statement.kind === "check") this.require(state, evaluated(statement.check));
    else if (statement.kind === "fact") this.assume(state, { ...evaluated(statement.claim), role: statement.role });
    else if (statement.kind === "hint") this.hints.push(...statement.terms.map((term) => this.value(term, state)));
    else if (statement.kind === "emit") this.emit(statement.event, statement.place, state);
    else if (statement.kind === "everyThread") this.everyThread(statement.body, statement.place, state);
    else if (statement.kind === "abstract") this.setting.companion?.take(this, state, statement);
    else if (statement.kind === "guard") {
      const guard = evaluated(statement.claim);
      this.guards.push({ ...guard, role: statement.role, term: implies(and(...state.path), guard.term) });
      state.path = [...state.path, guard.term];
    } else if (statement.kind === "choose") {
      const { target, origin, place } = statement;
      const about = this.pick(target, origin, place, false);
      state.values.set(target, about);
      const text = origin === "fresh" ? "the new object was not allocated" : "the chosen value meets its condition";
      this.assume(state, { term: this.value(statement.such, state), text, place, role: "choice", about });
    }
  }

  private emit({ name, args }: Event, place: Place, state: State): void {
    const event = { name, args: this.typed(args, state) };
    state.events = [...state.events, event];
    this.setting.companion?.match(this, state, event, place);
  }

  private branch(statement: Statement & { kind: "if" }, state: State): State | undefined {
    const test = this.value(statement.test, state);
    const side = (condition: Term, block: Block): State | undefined =>
      this.block(block, { values: new Map(state.values), path: [...state.path, condition], events: state.events });
    const sides = [side(test, statement.yes), side(not(test), statement.no)].filter((s) => s !== undefined);
    return sides.length === 0 ? undefined : merge(sides);
  }

  private everyThread(body: Block, place: Place, state: State): void {
    const inner = new Run({ ...this.setting, name: `${this.setting.name}\\each` });
    const after = inner.block(body, { ...state, values: new Map(state.values) })!;
    if (inner.facts.length > 0) {
      throw refusal(
        "every-thread",
        place,
        "every thread would have to `choose` at once",
        "Keep it to plain assignments and `if`s.",
      );
    }
    const changed = [...this.setting.columns].filter(([, local]) => after.values.has(local));
    const thread = boundVariable("t", TID, [
      ...changed.map(([, local]) => after.values.get(local)!),
      ...inner.checks.map((check) => check.term),
    ]);
    const each = new Map<Variable, Term>([[SELF, thread]]);
    for (const [column, local] of this.setting.columns)
      each.set(local, select(state.values.get(column) ?? column, thread));
    for (const choice of inner.choices) {
      const perThread = variable(choice.variable.name, totalOf(TID, choice.variable.declared), choice.variable.short);
      each.set(choice.variable, select(this.pick(perThread, choice.origin, choice.place, false), thread));
    }
    for (const check of inner.checks)
      this.require(state, { ...check, term: forall([thread], substitute(check.term, each)) });
    for (const [column, local] of changed) {
      state.values.set(
        column,
        tabulate(columnOf(local).sort as TableSort, thread, substitute(after.values.get(local)!, each)),
      );
    }
  }
}

function commonPrefix(a: State, b: State): number {
  let n = 0;
  while (n < a.path.length && a.path[n] === b.path[n]) n++;
  return n;
}

/** One state for several disjoint ones with the same external actions. */
export function merge(states: readonly State[]): State {
  const open: State[] = [];
  const fold = (): number => open.push(mergeTwo(...(open.splice(-2) as [State, State])));
  // The states come in the order of the text, so those that parted last are neighbours.
  for (const state of states) {
    while (open.length > 1 && commonPrefix(open.at(-2)!, open.at(-1)!) > commonPrefix(open.at(-1)!, state)) fold();
    open.push(state);
  }
  while (open.length > 1) fold();
  return open[0]!;
}

function mergeTwo(a: State, b: State): State {
  const shared = commonPrefix(a, b);
  const [left, right] = [a.path.slice(shared), b.path.slice(shared)];
  const isLeft = left[0] && right[0] === not(left[0]) ? left[0] : and(...left);
  const values = new Map<Variable, Term>();
  for (const [v, value] of a.values) values.set(v, ite(isLeft, value, b.values.get(v) ?? v));
  for (const [v, value] of b.values) if (!a.values.has(v)) values.set(v, ite(isLeft, v, value));
  const either = or(and(...left), and(...right));
  const events = a.events.map(({ name, args }, e) => ({
    name,
    args: args.map(({ term, sort }, i) => ({ term: ite(isLeft, term, b.events[e]!.args[i]!.term), sort })),
  }));
  return { values, path: [...a.path.slice(0, shared), ...(either === TRUE ? [] : [either])], events };
}
