/**
 * The rank of one thread. After its place between loops and the user's own ranks, each depth of loops adds: what the
 * loop counts, whether it spins, whether this round is lost already, and the distance to the end of the round.
 */
import { type Automaton, belongsToThread } from "../../../core/automaton/automaton.js";
import { isWellFounded } from "../../../core/automaton/proposals.js";
import { isFair, isGlobal } from "../../../core/automaton/waiting.js";
import * as B from "../../../core/logic/build.js";
import { BOOL } from "../../../core/logic/sort.js";
import { substitute, unfolder } from "../../../core/logic/substitute.js";
import { freeInAll, mentions, type Term, type Variable } from "../../../core/logic/term.js";
import { falls } from "../../../core/obligations/families/progress.js";
import { type Place, refusal } from "../../../core/program/diagnostic.js";
import { type Assertion, type Claim, columnOf, IDLE, type Progress } from "../../../core/program/program.js";
import { TermPrinter } from "../../describe/term.js";
import { notPastZero, testsPassed } from "./bounds.js";
import { type Edge, edgesOf, type Flow, flowOf, type Loop, loopsOf, writtenBy } from "./loops.js";
import { type Measures, measuresOf } from "./measures.js";
import { comingRound } from "./rounds.js";

/** A level of the rank, by label. Elsewhere it is 0, or empty. */
export interface Level extends Omit<Claim, "term"> {
  readonly values: ReadonlyMap<string, Term>;
}

/** A loop, with the levels that outweigh its own and the condition under which a loop around it spins. */
interface Nested {
  readonly loop: Loop;
  readonly above: readonly Level[];
  readonly spins: Term;
}

/** What one loop adds to the levels that all loops of its depth share. */
type Shares = Readonly<Record<keyof typeof SHARED, ReadonlyMap<string, Term>>>;

const SHARED = {
  spins: "the loop does not start to spin",
  next: "the next round of the loop does not become a lost one",
  lost: "this round of the loop does not become a lost one, which ends in a retry",
  distance: "the end of this round gets no further away",
} as const;

export function least({ sort }: Term): Term {
  return sort.kind === "table" ? B.emptyTable(sort) : B.ZERO;
}

export function counted(term: Term): Term {
  return term.sort === BOOL ? B.ite(term, B.ONE, B.ZERO) : term;
}

function everywhere(labels: Iterable<string>, value: (label: string) => Term): Map<string, Term> {
  return new Map([...labels].map((label) => [label, value(label)]));
}

export function heightsIn({ height }: Flow, place: Place): Level {
  return {
    text: "the thread has no further to go than before",
    place,
    values: everywhere(height.keys(), (it) => B.int(height.get(it)!)),
  };
}

export class Ranking {
  readonly edges: readonly Edge[];
  /** Of the labels inside operations. */
  readonly flow: Flow;
  /** All but the place in the flow. */
  readonly levels: Level[] = [];
  /** That a thread at this label would go round a loop for ever, were it alone. */
  readonly spins = new Map<string, Term>();
  readonly invariants: Assertion[] = [];
  private readonly choices: readonly Variable[];
  private readonly foreign: ReadonlySet<Variable>;

  constructor(
    private readonly automaton: Automaton,
    private readonly claim: Progress,
    /** The labels at which a thread may be excused. */
    private readonly excused: ReadonlySet<string>,
    written: readonly Assertion[],
  ) {
    const unfold = unfolder();
    this.edges = edgesOf(automaton).map((it) => ({
      ...it,
      pre: unfold(it.pre),
      after: (term) => unfold(it.after(term)),
    }));
    const inside = this.edges.filter(({ from, to }) => from !== IDLE && to !== IDLE);
    const labels = automaton.labels.map(({ name }) => name);
    this.flow = flowOf(labels, inside);
    this.choices = automaton.steps.flatMap(({ choices }) => choices.map(({ variable }) => variable));
    const columns = [automaton.pc, ...automaton.locals.map((it) => it.variable)].map(columnOf);
    this.foreign = new Set([...this.choices, ...automaton.shared.map((it) => it.variable), ...columns]);

    let depth = loopsOf(this.flow, inside, this.edges).map((loop): Nested => ({ loop, above: [], spins: B.FALSE }));
    let rest = written;
    do {
      const inner = depth.flatMap(({ loop }) => loop.inner);
      const deeper = rest.filter((it) =>
        inner.some(({ labels }) => [...it.labels!].every((label) => labels.has(label))),
      );
      const own = rest.filter((it) => !deeper.includes(it)).map((it) => this.stated(it));
      this.levels.push(...own);
      depth = this.add(depth.map((it) => ({ ...it, above: [...it.above, ...own] })));
      rest = deeper;
    } while (depth.length > 0);
  }

  private stated({ term, text, place, labels }: Assertion): Level {
    const { pc } = this.automaton;
    if (!isWellFounded(counted(term)))
      throw refusal("progress", place, "this cannot be a rank", "Give a number, a boolean, or a stored set or map.");
    const at = (label: string): Term => counted(substitute(term, new Map([[pc, B.member(pc.sort, label)]])));
    return { text: `the rank ${text} does not rise`, place, values: everywhere(labels!, at) };
  }

  /** Adds the levels of one depth, and gives the next. Loops that count come first: their writes may make others retry. */
  private add(depth: readonly Nested[]): Nested[] {
    const { steps } = this.automaton;
    const others = steps.filter((it) => it.kind !== "crash" && !(isGlobal(this.claim.kind) && belongsToThread(it)));
    const disturbed = [...writtenBy([...others, ...depth.flatMap(({ loop }) => loop.edges)])];
    const unsteady = disturbed.filter((v) => this.foreign.has(v));
    const measured = depth.map((it) => ({ ...it, measures: measuresOf(it.loop, this.foreign) }));
    return [true, false].flatMap((isCounted) => {
      const group = measured.filter(({ measures }) => measures.counted === isCounted);
      const made = group.map((it) => this.ranked(it, it.measures, unsteady));
      for (const [key, text] of Object.entries(SHARED)) {
        const values = new Map(made.flatMap(({ shares }) => [...shares[key as keyof Shares]]));
        this.levels.push({ text, place: this.claim.place, values });
      }
      return made.flatMap(({ inner }) => inner);
    });
  }

  private ranked(it: Nested, measures: Measures, unsteady: readonly Variable[]): { shares: Shares; inner: Nested[] } {
    const { loop } = it;
    const { head, labels } = loop;
    const { kind } = this.claim;
    const { place } = loop.edges.find(({ from }) => from === head)!.step;
    const own = measures.terms.map((term): Level => {
      const text = `what the loop at ${head} counts, ${new TermPrinter([]).print(term)}, does not rise`;
      return { text, place, values: everywhere(labels, () => B.ite(it.spins, least(term), term)) };
    });
    this.levels.push(...own);
    const above = [...it.above, ...own];
    const gains = ({ from, to, after }: Edge, { values }: Level): Term => {
      const before = values.get(from);
      return before ? falls(before, after(values.get(to) ?? least(before))) : B.FALSE;
    };
    const idles = (edge: Edge): Term => B.and(edge.pre, ...above.map((level) => B.not(gains(edge, level))));
    const ranked = freeInAll(above.flatMap(({ values }) => [...values.values()]));
    const rough = { idles, unknown: new Set([...this.choices, ...unsteady.filter((v) => !ranked.has(v))]) };
    const isEnough = measures.counted || kind === "wait-free" || comingRound(loop, B.TRUE, rough).get(head) === B.FALSE;
    const setting = isEnough ? rough : { idles, unknown: new Set(this.choices) };
    const lost = comingRound(loop, B.TRUE, setting);
    const once = measures.counted ? B.FALSE : lost.get(head)!;
    // What an earlier round has read may lose this one, and yet not the next.
    const carried = new Set([...writtenBy(loop.edges)].filter((v) => !this.foreign.has(v)));
    const next = mentions(once, carried) ? comingRound(loop, once, setting) : undefined;
    const mayWait = isFair(kind) || [...labels].some((label) => this.excused.has(label));
    const isFree = !isFair(kind) && !this.claim.labels.has(head) && !measures.counted;
    const itself = isFree ? B.TRUE : mayWait ? (next?.get(head) ?? once) : B.FALSE;
    const spins = B.or(it.spins, itself);
    for (const label of labels) this.spins.set(label, spins);
    const { terms, toZero } = measures;
    const isClaimed = it.above.length === 0 && this.claim.labels.has(head);
    const bounds = [
      ...testsPassed(loop, this.edges, freeInAll(terms), this.foreign),
      ...(toZero && isClaimed ? notPastZero(loop, toZero, this.foreign) : []),
    ];
    this.invariants.push(...bounds.map((bound) => ({ ...bound, place, derived: true })));

    const working = (value: (label: string) => Term): Map<string, Term> =>
      everywhere(labels, (label) => B.ite(spins, B.ZERO, counted(value(label))));
    const shares = {
      spins: everywhere(labels, () => counted(B.and(B.not(it.spins), itself))),
      next: working((label) => (!next ? B.ZERO : label === head ? once : next.get(label)!)),
      lost: working((label) => (label === head ? B.ZERO : lost.get(label)!)),
      distance: working((label) => B.int(loop.round.height.get(label)!)),
    };
    return { shares, inner: loop.inner.map((inner) => ({ loop: inner, above, spins })) };
  }
}
