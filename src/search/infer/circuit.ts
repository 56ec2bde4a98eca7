/** Evaluates every atom, at every assignment of the template's variables, in 32 states at once. */

import * as B from "../../core/logic/build.js";
import { INT, type Sort, TID } from "../../core/logic/sort.js";
import { substitute, unfolder } from "../../core/logic/substitute.js";
import { freeIn, type Term, type Variable } from "../../core/logic/term.js";
import { upTo } from "../explore/instance.js";
import { tuples } from "./template.js";
import type { Vocabulary } from "./vocabulary.js";

export type Sizes = (sort: Sort) => number;

/** An index is tried up to this number, which is just beyond the arrays of a scope. */
export function lastIndex(size: Sizes): number {
  return size(TID);
}

/** Every assignment to indices and to variables of opaque sorts, as the values' numbers. */
export function assignmentsOf(variables: readonly Variable[], size: Sizes): number[][] {
  return tuples(variables.map((v) => upTo(v.sort === INT ? lastIndex(size) + 1 : size(v.sort))));
}

const instances = new WeakMap<Term, Map<string, Term>>();

export function instanceOf(term: Term, variables: readonly Variable[], assignment: readonly number[]): Term {
  const free = freeIn(term);
  let key = "";
  for (const [i, v] of variables.entries()) if (free.has(v)) key += `${v.id}=${assignment[i]} `;
  const known = instances.get(term) ?? instances.set(term, new Map()).get(term)!;
  if (!known.has(key)) {
    const values = variables.map(
      (v, i) => [v, v.sort.kind === "opaque" ? B.element(v.sort, assignment[i]!) : B.int(assignment[i]!)] as const,
    );
    known.set(key, substitute(term, new Map(values)));
  }
  return known.get(key)!;
}

/** A negative number `~n` stands for the negation of node `n`. A gate is the conjunction of its inputs. */
type Node = { readonly leaf: number } | { readonly inputs: readonly number[] };

export class Circuit {
  /** The closed formulas that it takes as inputs. */
  readonly leaves: Term[] = [];
  readonly assignments: readonly (readonly number[])[];
  private readonly nodes: Node[] = [];
  private readonly known = new Map<Term, number>();
  private readonly outputs: readonly Int32Array[];

  constructor(
    { variables, atoms }: Vocabulary,
    private readonly size: Sizes,
  ) {
    const unfold = unfolder();
    const terms = atoms.map((atom) => unfold(atom.term));
    this.assignments = assignmentsOf(variables, size);
    this.outputs = this.assignments.map((values) =>
      Int32Array.from(terms, (term) => this.node(instanceOf(term, variables, values))),
    );
  }

  private node(term: Term): number {
    if (!this.known.has(term)) this.known.set(term, this.make(term));
    return this.known.get(term)!;
  }

  private make(term: Term): number {
    const all = (inputs: readonly number[]): number => this.nodes.push({ inputs }) - 1;
    const junction = (conjunctive: boolean, parts: readonly Term[]): number =>
      conjunctive ? all(parts.map((part) => this.node(part))) : ~all(parts.map((part) => ~this.node(part)));
    const [a, b] = term.args as [Term, Term];
    if (term.op === "literal") return junction(term === B.TRUE, []);
    if (term.op === "not") return ~this.node(a);
    if (term.op === "and" || term.op === "or") return junction(term.op === "and", term.args);
    if (term.op === "implies") return junction(false, [B.not(a), b]);
    if ((term.op === "forall" || term.op === "exists") && term.bound.every((v) => v.sort.kind === "opaque")) {
      const parts = assignmentsOf(term.bound, this.size).map((values) => instanceOf(a, term.bound, values));
      return junction(term.op === "forall", parts);
    }
    return this.nodes.push({ leaf: this.leaves.push(term) - 1 }) - 1;
  }

  /** From a word for each leaf to, for each assignment, a word for each atom. Bit `i` is about state `i`. */
  run(leaves: ArrayLike<number>): Int32Array[] {
    const words = new Int32Array(this.nodes.length);
    const read = (n: number): number => (n < 0 ? ~words[~n]! : words[n]!);
    for (let n = 0; n < words.length; n++) {
      const node = this.nodes[n]!;
      let word = -1;
      if ("leaf" in node) word = leaves[node.leaf]!;
      else for (const input of node.inputs) word &= read(input);
      words[n] = word;
    }
    return this.outputs.map((outputs) => {
      const block = new Int32Array(outputs.length);
      for (let i = 0; i < block.length; i++) block[i] = read(outputs[i]!);
      return block;
    });
  }
}
