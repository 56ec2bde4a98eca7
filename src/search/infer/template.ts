/** The shapes of the clauses that inference tries. */
import { and, forall, isOneOf, not } from "../../core/logic/build.js";
import { NAT, partsOf, type Sort, TID } from "../../core/logic/sort.js";
import { freeInAll, type Term, type Variable, variable } from "../../core/logic/term.js";
import type { System } from "./system.js";

export interface Template {
  /** How many variables range over threads, and how many over each other sort that indexes the state. */
  readonly threads: number;
  readonly values: number;
  /** Not counting those that say at which label a thread is. */
  readonly literals: number;
  /**
   * Which literals may say that something exists; they come late, since they make obligations hard. 1: those that
   * occur in the model. 2: any `∃v. p ∧ q`. 3: also where `v` is a thread, or `q` is negated.
   */
  readonly existential: number;
  /** Whether terms are compared, and tables read at a variable, even if nothing in the model relates them. */
  readonly mixed?: boolean;
  /** Whether variables also range over the indices of arrays. */
  readonly indices?: boolean;
}

/** Each takes in those before it, and is tried once they have proved too weak. */
export const TEMPLATES: readonly Template[] = [
  { threads: 1, values: 1, literals: 3, existential: 0 },
  { threads: 2, values: 1, literals: 3, existential: 0 },
  { threads: 2, values: 1, literals: 3, existential: 1 },
  { threads: 2, values: 1, literals: 3, existential: 2 },
  { threads: 2, values: 1, literals: 3, existential: 2, indices: true },
  { threads: 2, values: 1, literals: 4, existential: 2, indices: true, mixed: true },
  { threads: 3, values: 2, literals: 4, existential: 2, indices: true, mixed: true },
  { threads: 3, values: 2, literals: 5, existential: 3, indices: true, mixed: true },
];

export function showTemplate({ threads, values, literals, existential }: Template): string {
  const over = `${threads} thread${threads > 1 ? "s" : ""} and ${values} value${values > 1 ? "s" : ""} of each sort`;
  return `clauses of ${literals} literals over ${over}${existential > 0 ? ", with existentials" : ""}`;
}

/** The template's variable number `n` of a sort. */
export function templateVariable(sort: Sort, n: number): Variable {
  return variable(`template\\${sort.key}\\${n}`, sort, `x${n}`);
}

export function isTemplate(term: Term): boolean {
  return term.op === "variable" && term.name.startsWith("template\\");
}

export function numberOf(v: Variable): number {
  return Number(v.short.slice(1));
}

/** The sorts, other than threads and references, that occur in the index of a table or list. */
function indexSorts(sort: Sort, inIndex = false): Sort[] {
  if (sort.kind === "opaque") return inIndex && !sort.heap && sort !== TID ? [sort] : [];
  if (sort.kind === "int") return inIndex ? [NAT] : [];
  if (sort.kind === "list") return [NAT, ...indexSorts(sort.item, inIndex)];
  return partsOf(sort).flatMap((part, i) => indexSorts(part, inIndex || (sort.kind === "table" && i === 0)));
}

/** The threads first. */
export function templateVariables({ state, theory, relying }: System, template: Template): Variable[] {
  const { threads, values, indices } = template;
  const first = (count: number, sort: Sort): Variable[] =>
    Array.from({ length: count }, (_, n) => templateVariable(sort, n));
  const sorts = new Set([...state, ...theory.constants].flatMap((v) => indexSorts(v.declared)));
  return [
    ...first(relying ? 1 : threads, TID),
    ...[...sorts].flatMap((sort) => first(sort === NAT && !indices ? 0 : values, sort)),
  ];
}

export interface Atom {
  /** Over the system's state and the template's variables. */
  readonly term: Term;
  /** The least template that has it. */
  readonly threads: number;
  readonly values: number;
  readonly existential: number;
  /** The values for which a clause that denies that the atom has this value says that something exists. */
  readonly witnessed: readonly boolean[];
  /** A rough guess at how likely it is to hold in an arbitrary state, and how long it is to read. */
  readonly chance: number;
  readonly size: number;
  /** Present if it says that the thread with this number is at one of these labels; `pc` is its label. */
  readonly at?: { readonly thread: number; readonly pc: Term; readonly labels: readonly string[] };
  /** By a thread's number, the labels at which the function variables that it mentions mean something. */
  readonly scopes: ReadonlyMap<number, ReadonlySet<string>>;
}

export interface Literal {
  readonly atom: Atom;
  readonly value: boolean;
}

/** Says that its literals never hold together, whatever its variables are. */
export interface Clause {
  readonly literals: readonly Literal[];
  readonly variables: readonly Variable[];
  readonly term: Term;
}

export function isExistential({ atom, value }: Literal): boolean {
  return atom.witnessed.includes(value);
}

export function termOfLiteral({ atom, value }: Literal): Term {
  return value ? atom.term : not(atom.term);
}

/** That the thread of which `atom` says where it is, is at one of these labels. */
export function locatedAt(atom: Atom, labels: readonly string[]): Literal {
  return { atom: { ...atom, term: isOneOf(atom.at!.pc, new Set(labels)), at: { ...atom.at!, labels } }, value: true };
}

export function clauseOf(literals: readonly Literal[], variables: readonly Variable[]): Clause {
  const free = freeInAll(literals.map(({ atom }) => atom.at?.pc ?? atom.term));
  const used = variables.filter((v) => free.has(v));
  return { literals, variables: used, term: forall(used, not(and(...literals.map(termOfLiteral)))) };
}

/** The same, said by one clause for each label. */
export function byLabel({ literals, variables }: Clause): Clause[] {
  const choices = literals.map((each) => each.atom.at?.labels.map((label) => locatedAt(each.atom, [label])) ?? [each]);
  return tuples(choices).map((some) => clauseOf(some, variables));
}

/** Every way to pick one item from each list; the last varies fastest. */
export function tuples<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((made, list) => made.flatMap((tuple) => list.map((item) => [...tuple, item])), [[]]);
}
