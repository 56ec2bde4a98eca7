/** Which variables can still matter. The others are held at 0, so that states which differ only there are one. */
import { type Automaton, belongsToThread, localsOf } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { type DataSort, hasForm } from "../../core/logic/sort.js";
import { rewriter, substituter } from "../../core/logic/substitute.js";
import { freeIn, freeInAll, type Term, type Variable } from "../../core/logic/term.js";
import type { Fact } from "../../core/program/execute.js";
import { columnOf, SELF, type StateVariable } from "../../core/program/program.js";
import type { Query } from "./loops.js";
import { type Move, queryOf, type System } from "./system.js";

export interface Slice {
  readonly shared: readonly Variable[];
  readonly locals: readonly Variable[];
  /** The enumeration that says where a thread is: its label or, in an automaton of actions, its phase. */
  readonly control: Variable;
  /** For each value of `control`, the locals that matter there. */
  readonly live: readonly ReadonlySet<Variable>[];
  /** A move without what cannot matter. */
  trim(move: Move): { readonly query: Query; readonly writes: ReadonlyMap<Variable, Term> };
}

/** What a move does to one thread that is at `from`: the acting one or, if the move belongs to no thread, any. */
interface Edge {
  readonly from: number;
  readonly to: readonly number[];
  readonly move: Move;
  /** The term as it is for a thread at `from`. */
  here(term: Term): Term;
}

function controlOf(automaton: Automaton): Variable {
  const width = (v: Variable): number => (v.sort as DataSort).variants.length;
  const phases = automaton.locals
    .filter((state) => !state.ghost && hasForm(state.variable.sort, "enum"))
    .map((state) => state.variable)
    .sort((a, b) => width(b) - width(a));
  return automaton.labels.length > 0 ? automaton.pc : (automaton.canonical?.phase ?? phases[0] ?? automaton.pc);
}

function outcomes(term: Term, all: readonly number[]): readonly number[] {
  if (term.op === "construct") return [term.variant];
  if (term.op !== "ite" || term.depth > 12) return all;
  return [...new Set(term.args.slice(1).flatMap((branch) => outcomes(branch, all)))];
}

function eventTerms(move: Move): Term[] {
  return move.events.flatMap((event) => event.args.map((arg) => arg.term));
}

class Slicer implements Slice {
  readonly control: Variable;
  readonly live: Set<Variable>[];
  private readonly states: readonly StateVariable[];
  private readonly allShared: ReadonlySet<Variable>;
  private readonly allLocals: ReadonlySet<Variable>;
  private readonly columns: ReadonlyMap<Variable, Variable>;
  private readonly prophecies: ReadonlySet<Variable>;
  private readonly needed = new Set<Variable>();
  private readonly edges = new Map<Move, Edge[]>();
  private readonly positions: readonly number[];
  private changed = false;

  constructor(
    private readonly system: System,
    keep: (state: StateVariable) => boolean,
  ) {
    const { automaton, accompanied } = system;
    const automata = accompanied ? [automaton, automaton.refinement!.specification] : [automaton];
    this.states = automata.flatMap((a) => [...a.shared, ...a.locals]);
    this.allShared = new Set(automata.flatMap((a) => a.shared.map((state) => state.variable)));
    this.allLocals = new Set(automata.flatMap(localsOf));
    this.columns = new Map([...this.allLocals].map((local) => [columnOf(local), local]));
    this.prophecies = new Set(this.states.filter((state) => state.prophecy).map((state) => state.variable));
    this.control = controlOf(automaton);
    this.positions = (this.control.sort as DataSort).variants.map((_, i) => i);
    this.live = this.positions.map(() => new Set([this.control, automaton.pc]));
    for (const state of this.states.filter(keep)) this.read(this.positions, [state.variable]);
    for (const move of system.moves) this.edges.set(move, this.edgesOf(move));
    for (const { of, labels, query } of system.watches) {
      if (of === "start") continue;
      const at = of === "state" ? labels : belongsToThread(of) ? new Set([of.from]) : undefined;
      this.read(this.positionsAt(at), freeInAll(query.conditions));
    }
    do {
      this.changed = false;
      for (const edges of [...this.edges.values()].toReversed()) for (const edge of edges) this.follow(edge);
    } while (this.changed);
  }

  get shared(): Variable[] {
    return [...this.allShared].filter((v) => this.needed.has(v));
  }

  get locals(): Variable[] {
    return [...this.allLocals].filter(
      (v) => this.needed.has(v) || v === this.control || v === this.system.automaton.pc,
    );
  }

  private positionsAt(labels: ReadonlySet<string> | undefined): readonly number[] {
    if (!labels || this.control !== this.system.automaton.pc) return this.positions;
    return [...labels].map((label) => B.variantNamed(this.control.sort, label));
  }

  private read(positions: readonly number[], variables: Iterable<Variable>): void {
    const add = (set: Set<Variable>, v: Variable): void => {
      this.changed ||= !set.has(v);
      set.add(v);
    };
    for (const v of variables) {
      const local = this.columns.get(v) ?? (this.allLocals.has(v) ? v : undefined);
      if (local || this.allShared.has(v)) add(this.needed, local ?? v);
      // Another thread can look at a column wherever this one is.
      if (local) for (const position of local === v ? positions : this.positions) add(this.live[position]!, local);
    }
  }

  private edgesOf(move: Move): Edge[] {
    const step = move.step!;
    const own = rewriter((term) =>
      term.op === "select" && term.args[1] === SELF ? (this.columns.get(term.args[0] as Variable) ?? term) : term,
    );
    const edge = (from: number): Edge => {
      const put = substituter(new Map([[this.control, B.construct(this.control.sort, from)]]));
      const partial = { from, move, here: (term: Term): Term => put(own(term)) };
      return { ...partial, to: outcomes(partial.here(this.next(partial, this.control)), this.positions) };
    };
    const acting = this.positionsAt(belongsToThread(step) ? new Set([step.from]) : undefined)
      .map((from) => edge(from))
      .filter(({ here }) => B.and(...move.conditions.map(here)) !== B.FALSE);
    const widespread = [...move.writes.keys()].some((v) => this.columns.has(v));
    // In a thread's step `SELF` is taken, so what it does to the others' locals is not followed: they always matter.
    if (widespread && belongsToThread(step))
      for (const [column, local] of this.columns)
        if (move.writes.has(column)) this.read(this.positions, local === this.control ? this.allLocals : [local]);
    return acting;
  }

  /** A local's value after the move. */
  private next({ move }: Pick<Edge, "move">, local: Variable): Term {
    const column = move.writes.get(columnOf(local));
    return move.writes.get(local) ?? (column ? B.select(column, SELF) : local);
  }

  private binding = (fact: Fact): boolean =>
    fact.role === "prophecy" &&
    [...freeIn(fact.term)].some(
      (v) => this.prophecies.has(this.columns.get(v) ?? v) && this.needed.has(this.columns.get(v) ?? v),
    );

  private follow(edge: Edge): void {
    const { move, from, to, here } = edge;
    const threaded = belongsToThread(move.step!);
    const locals = new Set(to.flatMap((position) => [...this.live[position]!]));
    const wide = (v: Variable): boolean => threaded && this.needed.has(this.columns.get(v)!);
    const outputs = [
      ...[...move.writes].filter(([v]) => (this.allShared.has(v) && this.needed.has(v)) || wide(v)).map(([, t]) => t),
      ...[...locals].map((local) => this.next(edge, local)),
      ...eventTerms(move),
    ];
    this.read([from], freeInAll([...outputs, ...queryOf(move, outputs, this.binding).conditions].map(here)));
  }

  trim(move: Move): { query: Query; writes: Map<Variable, Term> } {
    const edges = this.edges.get(move);
    const first = move.writes.get(columnOf(this.control));
    const targets = edges
      ? edges.flatMap((edge) => edge.to)
      : first?.op === "store"
        ? outcomes(first.args[2]!, this.positions)
        : this.positions;
    const locals = new Set(targets.flatMap((position) => [...this.live[position]!]));
    const matters = (v: Variable): boolean =>
      this.allShared.has(v) ? this.needed.has(v) : locals.has(this.columns.get(v) ?? v);
    const writes = new Map([...move.writes].filter(([v]) => matters(v)));
    return { writes, query: queryOf(move, [...writes.values(), ...eventTerms(move)], this.binding) };
  }
}

/** `keep` says which variables are part of the state whether or not they can matter. */
export function sliceOf(system: System, keep: (state: StateVariable) => boolean): Slice {
  return new Slicer(system, keep);
}
