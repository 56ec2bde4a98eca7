/** Clauses as annotations, and the file that holds them. `docs/inference.md` describes its format. */
import { basename } from "node:path";
import { type Automaton, localsOf } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { showSort, TID } from "../../core/logic/sort.js";
import { substitute } from "../../core/logic/substitute.js";
import { freeIn, subterms, type Term, type Variable } from "../../core/logic/term.js";
import { columnOf, IDLE, SELF } from "../../core/program/program.js";
import { TermPrinter } from "../describe/term.js";
import { type Form, Names, specifierOf, Unwritable } from "./names.js";
import type { Outline } from "./outline.js";
import { SIGNATURE } from "./saved.js";
import { isSmall, Speller } from "./spell.js";
import type { Word } from "./system.js";
import { type Clause, isTemplate, type Literal, termOfLiteral } from "./template.js";

const WIDTH = 120;
/** An atom that prints longer than this would not be readable. */
const LONGEST_ATOM = 150;

export interface Found {
  readonly word: Word;
  readonly clause: Clause;
}

export interface Written {
  /** For a copy: what it has after the model's own text. */
  readonly addition?: string;
  readonly form: Form;
  readonly definitions: readonly string[];
  readonly annotations: readonly string[];
  readonly source: string;
}

/** An annotation in parts. `labels` has the labels of `self` under "", and those of other threads by their names. */
interface Draft {
  readonly word: Word;
  readonly bound: string;
  readonly premises: readonly string[];
  readonly conclusion: string;
  readonly labels: ReadonlyMap<string, readonly string[]>;
}

function textOf(term: Term): string {
  return new TermPrinter([term]).print(term);
}

export function isWritable(automaton: Automaton, outlines: ReadonlyMap<string, Outline>, term: Term): boolean {
  try {
    // Any of its threads may come to be written as `self`.
    const threads = [...freeIn(term)].filter((v) => v.sort === TID && isTemplate(v));
    const forms = threads.length > 1 ? threads.map((v) => substitute(term, new Map([[v, SELF]]))) : [];
    return [term, ...forms].every((form) => {
      const spelled = new Speller(new Names(automaton, outlines, "copy")).spell(form);
      return isSmall(spelled) && textOf(spelled).length <= LONGEST_ATOM;
    });
  } catch (error) {
    if (error instanceof Unwritable) return false;
    throw error;
  }
}

/** What a clause takes to hold and what it concludes, so that few negations are printed. */
function sides(literals: readonly Literal[]): [premises: Term[], conclusions: Term[]] {
  const isTest = ({ atom: { term } }: Literal): boolean => term.op === "eq" && term.args.every(isTemplate);
  const denied = literals.filter((each) => !each.value);
  const proper = denied.filter((each) => !isTest(each));
  const concluded = proper.length > 0 ? proper : denied.length > 0 ? denied : literals.slice(-1);
  const premises = literals.filter((each) => !concluded.includes(each));
  return [premises.map(termOfLiteral), concluded.map((each) => B.not(termOfLiteral(each)))];
}

function draftOf({ word, clause }: Found, names: Names): Draft {
  const { automaton } = names;
  const specification = automaton.refinement?.specification;
  const columns = new Set<Term>([automaton, ...(specification ? [specification] : [])].flatMap(localsOf).map(columnOf));
  const owners = [...subterms(clause.literals.map(({ atom }) => atom.at?.pc ?? atom.term))].flatMap((t) =>
    columns.has(t.args[0]!) ? [t.args[1]] : [],
  );
  const relying = word === "invariant" && automaton.relies.length > 0;
  const own = clause.variables.find((v) => v.sort === TID && (relying || owners.includes(v)));
  const speller = new Speller(names);
  const renamed = new Map<Variable, Variable>(
    clause.variables.map((v) => [v, v === own ? SELF : speller.bind(v.declared)]),
  );
  const spell = (term: Term): Term => speller.spell(substitute(term, renamed));
  const located = clause.literals.filter(({ atom }) => atom.at);
  const [premises, conclusions] = sides(clause.literals.filter(({ atom }) => !atom.at));
  const threadOf = ({ atom }: Literal): Variable => renamed.get(atom.at!.pc.args[1] as Variable)!;
  const bound = [...renamed.values()].filter((v) => v !== SELF);
  return {
    word,
    bound: bound.map((v) => `${v.short}: ${showSort(v.declared)}`).join(", "),
    premises: premises.map(spell).map((term) => (["or", "ite"].includes(term.op) ? `(${textOf(term)})` : textOf(term))),
    conclusion: textOf(B.or(...conclusions.map(spell))),
    labels: new Map(located.map((l) => [threadOf(l) === SELF ? "" : threadOf(l).short, l.atom.at!.labels])),
  };
}

/** Drafts that differ only in the labels of one thread become one. */
function merged(drafts: readonly Draft[], thread: string): Draft[] {
  const groups = new Map<string, Draft>();
  for (const draft of drafts) {
    const others = [...draft.labels].map(([name, labels]) => [name, name === thread ? [] : labels.toSorted()]);
    const key = JSON.stringify({ ...draft, labels: others });
    const both = [...(groups.get(key)?.labels.get(thread) ?? []), ...(draft.labels.get(thread) ?? [])];
    groups.set(key, both.length > 0 ? { ...draft, labels: new Map(draft.labels).set(thread, both) } : draft);
  }
  return [...groups.values()];
}

/** Such as `"R1..R3, W2, idle"`. */
function labelsText(labels: readonly string[], { labels: all }: Automaton): string {
  const runs: string[][] = [];
  for (const [i, { name }] of all.entries()) {
    if (!labels.includes(name)) continue;
    const previous = all[i - 1]?.name;
    if (previous && runs.at(-1)?.at(-1) === previous && !`${previous}${name}`.includes(".")) runs.at(-1)!.push(name);
    else runs.push([name]);
  }
  const parts = runs.flatMap((run) => (run.length > 2 ? [`${run[0]}..${run.at(-1)}`] : run));
  return JSON.stringify([...parts, ...(labels.includes(IDLE) ? [IDLE] : [])].join(", "));
}

function annotationOf({ word, bound, premises, conclusion, labels }: Draft, names: Names): string {
  const { automaton } = names;
  const partial = [...labels].filter(([, some]) => new Set(some).size <= automaton.labels.length);
  const places = partial
    .filter(([thread]) => thread !== "")
    .map(([thread, some]) => `${names.word("at")}(${thread}, ${labelsText(some, automaton)})`);
  const given = [...places, ...premises].join(" && ");
  const body = given ? `${names.word("implies")}(${given}, ${conclusion})` : conclusion;
  const own = partial.find(([thread]) => thread === "")?.[1];
  const head = `${names.word(word)}(${own ? `${labelsText(own, automaton)}, ` : ""}() =>`;
  const [open, close] = bound ? [`${head} ${names.word("forall")}((${bound}) =>`, "));"] : [head, ");"];
  const layouts = [`${open} ${body}${close}`, `${open}\n  ${body}${close}`];
  const fitting = layouts.find((text) => text.split("\n").every((line) => line.length <= WIDTH));
  return fitting ?? (given ? `${open} implies(\n  ${given},\n  ${conclusion})${close}` : layouts[1]!);
}

function writeAs(found: readonly Found[], names: Names, model: string): Written {
  const { automaton, form } = names;
  const drafts = found.map((each) => draftOf(each, names));
  const threads = new Set(drafts.flatMap((draft) => [...draft.labels.keys()]));
  const order = [IDLE, ...automaton.labels.map((label) => label.name)];
  const rank = ({ word, labels }: Draft): number =>
    (word === "invariant" ? 0 : 2 * order.length) +
    Math.min(order.length, ...(labels.get("") ?? []).map((label) => order.indexOf(label))) * (labels.has("") ? 1 : 0) +
    (labels.has("") ? 1 : 0);
  const annotations = [...threads]
    .reduce(merged, drafts)
    .map((draft) => ({ rank: rank(draft), text: annotationOf(draft, names) }))
    .sort((a, b) => a.rank - b.rank || a.text.length - b.text.length || (a.text < b.text ? -1 : 1))
    .map(({ text }) => text);
  const name = basename(automaton.file);
  const definitions = [...names.definitions.values()].sort();
  const body = [definitions, annotations].flatMap((lines) => (lines.length > 0 ? ["", ...lines] : []));
  const added = (lines: readonly string[]): string[] => [...names.preamble(), ...lines, ...body];
  const lines =
    form === "module"
      ? [
          `${SIGNATURE} for ${name}. \`steplocal prove\` checks this file like any other model.`,
          ...added(["", `export * from ${JSON.stringify(specifierOf(automaton.file, automaton.file))};`]),
        ]
      : [
          `${SIGNATURE} for ${name}. This is a copy of it, with annotations at the end: it does not follow changes.`,
          model.replace(/^\ufeff?(#!.*)?/, "").trimEnd(),
          "\n// Inferred\n",
          ...added([]),
        ];
  const addition = form === "copy" ? `${added([]).join("\n").trim()}\n` : undefined;
  return { form, definitions, annotations, addition, source: `${lines.join("\n").trimEnd()}\n` };
}

/** A module that imports the model if that can name all that the clauses mention, and otherwise a copy of `model`. */
export function write(
  found: readonly Found[],
  automaton: Automaton,
  outlines: ReadonlyMap<string, Outline>,
  model: string,
  preferred: Form = "module",
): Written {
  try {
    return writeAs(found, new Names(automaton, outlines, preferred), model);
  } catch (error) {
    if (!(error instanceof Unwritable)) throw error;
    return writeAs(found, new Names(automaton, outlines, "copy"), model);
  }
}
