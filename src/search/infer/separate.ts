/**
 * The candidates, which are too many to list: they are the clauses of a template that every example satisfies.
 * This finds a small one that a given state falsifies.
 */
import { freeIn, mentions, type Term, type Variable } from "../../core/logic/term.js";
import { type Block, Hitter, has, type Mask, maskOf } from "./hitter.js";
import {
  type Clause,
  clauseOf,
  isExistential,
  isTemplate,
  type Literal,
  locatedAt,
  numberOf,
  type Template,
} from "./template.js";
import type { Vocabulary } from "./vocabulary.js";

/** The atoms' values in one state, at one assignment of the variables. */
export interface Row {
  readonly assignment: readonly number[];
  readonly words: Block;
}

/** What a counter-model is about. The rest of it is arbitrary, and so falsifies many clauses that are of no use. */
export interface Focus {
  readonly threads: ReadonlySet<number>;
  readonly state: ReadonlySet<Variable>;
}

export class Examples {
  private readonly blocks: Block[];
  private readonly positions: ReadonlyMap<Term, number>;
  private readonly masks = new Map<string, Mask>();
  private readonly quantified: readonly number[];
  /** For each of the template's threads, the atom of each label. */
  private readonly labels: Map<string, number>[] = [];

  /** `tick` is called between searches, and may throw to end them. */
  constructor(
    private readonly vocabulary: Vocabulary,
    samples: readonly Block[],
    private readonly tick: () => void,
  ) {
    this.blocks = [...samples];
    this.quantified = vocabulary.atoms.flatMap((atom, i) => (atom.witnessed.length > 0 ? i : []));
    this.positions = new Map(vocabulary.atoms.map((atom, i) => [atom.term, i]));
    for (const [i, { at }] of vocabulary.atoms.entries())
      if (at) this.labels[at.thread] = (this.labels[at.thread] ?? new Map()).set(at.labels[0], i);
  }

  add(rows: readonly Row[]): void {
    for (let from = 0; from < rows.length; from += 32) {
      const block = rows[from]!.words.slice();
      for (const [bit, { words }] of rows.slice(from, from + 32).entries())
        for (let i = 0; i < block.length; i++) block[i]! ^= (block[i]! ^ words[i]!) & (1 << bit);
      this.blocks.push(block);
    }
  }

  /** Whether the literals hold together in some row of the blocks. */
  private occur(literals: readonly Literal[], blocks: readonly Block[] = this.blocks): boolean {
    const tests = literals.map(({ atom: { at, term }, value }) => ({
      atoms: at ? at.labels.map((label) => this.labels[at.thread]!.get(label)!) : [this.positions.get(term) ?? -1],
      flip: value ? 0 : -1,
    }));
    return blocks.some((block) => {
      let rows = -1;
      for (let i = 0; i < tests.length && rows !== 0; i++) {
        let word = 0;
        for (const atom of tests[i]!.atoms) word |= block[atom]!;
        rows &= word ^ tests[i]!.flip;
      }
      return rows !== 0;
    });
  }

  /** Whether its atoms are in the vocabulary. */
  knows({ literals }: Clause): boolean {
    return literals.every(({ atom }) => atom.at || this.positions.has(atom.term));
  }

  falsify(rows: readonly Row[], clause: Clause): boolean {
    const blocks = rows.map((row) => row.words);
    return this.knows(clause) && this.occur(clause.literals, blocks);
  }

  /** Whether it is a candidate of which no literal can be left out. */
  isPrime(clause: Clause): boolean {
    const { literals } = clause;
    const needs = ({ atom }: Literal, i: number): boolean => !!atom.at || this.occur(literals.toSpliced(i, 1));
    return this.knows(clause) && !this.occur(literals) && literals.every(needs);
  }

  /** The template's atoms that mean something where the first threads are at these labels. */
  private allowed({ threads, values, existential, indices }: Template, labels: readonly number[]): Mask {
    const key = [threads, values, existential, indices, ...labels].join();
    const { atoms } = this.vocabulary;
    const fits = (i: number): boolean => {
      const atom = atoms[i]!;
      if (atom.at || atom.threads > threads || atom.values > values || atom.existential > existential) return false;
      if (!indices && [...freeIn(atom.term)].some((v) => isTemplate(v) && v.sort.kind === "int")) return false;
      return [...atom.scopes].every(([thread, scope]) => scope.has(atoms[labels[thread] ?? -1]?.at?.labels[0] ?? ""));
    };
    return this.masks.get(key) ?? this.masks.set(key, maskOf(atoms.length, fits)).get(key)!;
  }

  /** Exchanges literals for ones that more states meet, so that the clause rules out more: `x === a` for `x !== b`. */
  private strengthened(literals: readonly Literal[], { words }: Row, allowed: Mask): readonly Literal[] {
    const chance = ({ atom, value }: Literal): number => (value ? atom.chance : 1 - atom.chance);
    let best = literals;
    for (const [place, old] of literals.entries())
      for (const [i, atom] of old.atom.at ? [] : this.vocabulary.atoms.entries()) {
        const literal = { atom, value: words[i] !== 0 };
        const better = has(allowed, i) && chance(literal) > chance(best[place]!) && atom.size <= old.atom.size;
        if (better && !this.occur(best.with(place, literal))) best = best.with(place, literal);
      }
    return best;
  }

  /** What holds at one label is said of all the labels at which it holds. */
  private spread(literals: readonly Literal[]): readonly Literal[] {
    let widest = literals;
    for (const [place, { atom }] of literals.entries()) {
      if (!atom.at) continue;
      const { thread } = atom.at;
      const holds = (label: string): boolean =>
        literals.every((each) => each.atom.scopes.get(thread)?.has(label) ?? true) &&
        !this.occur(widest.with(place, locatedAt(atom, [label])));
      widest = widest.with(place, locatedAt(atom, [...this.labels[thread]!.keys()].filter(holds)));
    }
    return widest;
  }

  private find(row: Row, hitter: Hitter, template: Template, located: number, among?: Mask): Clause | undefined {
    const { atoms, variables } = this.vocabulary;
    const chosen = this.labels.slice(0, located).flatMap((some) => [...some.values()].filter((i) => row.words[i]));
    const allowed = this.allowed(template, chosen).slice();
    for (const i of template.existential === 0 ? this.quantified : [])
      if (isExistential({ atom: atoms[i]!, value: row.words[i] !== 0 })) allowed[i >>> 5]! &= ~(1 << i);
    const narrowed = among ? allowed.map((word, i) => word & among[i]!) : allowed;
    if (!hitter.extend(chosen, narrowed, template.literals)) return undefined;
    const literals = chosen.sort((a, b) => a - b).map((i) => ({ atom: atoms[i]!, value: row.words[i] !== 0 }));
    return clauseOf(this.spread(this.strengthened(literals, row, allowed)), variables);
  }

  /** A candidate that one of the rows falsifies: of the earliest template that has one, and then a short one. */
  separate(rows: readonly Row[], templates: readonly Template[], focus: Focus): Clause | undefined {
    const { threads, variables, atoms } = this.vocabulary;
    const relevant = maskOf(atoms.length, (i) => mentions(atoms[i]!.term, focus.state));
    const hitters = new Map(rows.map((row) => [row, new Hitter(this.blocks, row.words)]));
    for (const template of templates) {
      const used = variables.map((v, i) => numberOf(v) < (i < threads.length ? template.threads : template.values));
      const distinct = [...new Map(rows.map((row) => [row.assignment.filter((_, i) => used[i]).join(), row])).values()];
      const involved = distinct.filter(({ assignment }) =>
        threads.every((_, i) => !used[i] || focus.threads.has(assignment[i]!)),
      );
      for (let n = 0; n <= template.literals + 1; n++)
        for (const [some, literals, among] of [[involved, n, relevant] as const, [distinct, n - 1] as const]) {
          if (literals < 0 || literals > template.literals) continue;
          for (let located = 0; located <= Math.min(template.threads, this.labels.length); located++)
            for (const row of some) {
              this.tick();
              const clause = this.find(row, hitters.get(row)!, { ...template, literals }, located, among);
              if (clause) return clause;
            }
        }
    }
    return undefined;
  }
}
