/** A sequent as SMT-LIB text, written for a person as much as for a solver. */
import { basename } from "node:path";
import { TRUE } from "../logic/build.js";
import { BOOL, type Sort } from "../logic/sort.js";
import type { Term } from "../logic/term.js";
import { Encoder } from "./encode.js";
import { comment, type Part } from "./names.js";
import { layout } from "./sexp.js";
import type { Sizes } from "./sorts.js";

export interface Line {
  readonly term: Term;
  readonly role: string;
  readonly text: string;
  readonly place: { readonly file: string; readonly line: number };
}

export type Named = readonly [word: Part, term: Term, detail?: string];

export interface Problem {
  readonly assume: readonly Line[];
  /** With no goals, the question is whether the hypotheses can be met. */
  readonly show: readonly Line[];
  /** Terms to define under names of their own, such as a step's `gstep.x`. Goals refer to them by those. */
  readonly named?: readonly Named[];
  /** If the formulas are flattened, the named terms are comments only. */
  readonly flat?: boolean;
  readonly sortNames: ReadonlyMap<Sort, string>;
  readonly sizes?: Sizes;
  /** For the comments. */
  readonly spell?: (term: Term) => string;
}

export interface Script {
  /** Declarations and assertions: unsatisfiable exactly if the sequent holds. */
  readonly body: string;
  /** The names of the hypotheses, in their order. */
  readonly hypotheses: readonly string[];
  readonly encoder: Encoder;
}

const UNPLACED = new Set(["range", "thread", "threads", "objects", "label"]);

function remark({ role, text, place }: Line): string {
  return comment(UNPLACED.has(role) ? text : `${basename(place.file)}:${place.line}  ${text}`);
}

export function writeScript({ assume, show, named = [], sortNames, sizes, spell, flat }: Problem): Script {
  // A table given pointwise would bring a quantifier along even where nothing uses it.
  const defined = named.filter(([, term]) => !term.pointwise && !flat);
  const formulas = [...assume, ...show].map((line) => line.term);
  const encoder = new Encoder([...formulas, ...defined.map(([, term]) => term)], sortNames, sizes);
  const aliases = new Map<Term, string>();
  const step = named.map(([word, term, detail]) => {
    const name = encoder.names.part(word, detail);
    if (term.pointwise || flat) return comment(`${name} = ${spell?.(term) ?? "..."}`);
    const text = layout(["define-fun", name, [], encoder.sorts.of(term.sort), encoder.term(term)]);
    if (term.args.length > 0 && (term.sort !== BOOL || word === "pre") && !aliases.has(term)) aliases.set(term, name);
    return text;
  });
  const hypotheses = assume.map((line) =>
    encoder.names.part("given", line.role === "pre" ? "pre" : `${line.role}.${line.place.line}`),
  );
  const given = assume.flatMap((line, i) => {
    const sexp = (line.role === "pre" && aliases.get(line.term)) || encoder.term(line.term);
    return [remark(line), layout(["assert", ["!", sexp, ":named", hypotheses[i]!]])];
  });
  const early = encoder.declarations.splice(0);
  encoder.alias(new Map([...aliases].filter(([term]) => term.sort !== BOOL)));
  const goals = show.map((line) => encoder.names.part("goal", `${line.role}.${line.place.line}`));
  const wanted = show.flatMap((line, i) => [
    remark(line),
    layout(["define-fun", goals[i]!, [], "Bool", encoder.term(line.term)]),
  ]);
  if (goals.length > 0) wanted.push(layout(["assert", ["not", goals.length === 1 ? goals[0]! : ["and", ...goals]]]));
  const finite = encoder.finiteness
    .facts(formulas)
    .filter((fact) => fact !== TRUE)
    .map((fact) => layout(["assert", encoder.term(fact)]));
  const sections: [string, readonly string[]][] = [
    ["Sorts", encoder.sorts.declarations],
    ["State, constants and definitions", early],
    ["The step", step],
    ["Hypotheses", given],
    ["Goals", [...encoder.declarations, ...wanted]],
    ["Sets and maps are finite", finite],
  ];
  const body = sections
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => `;; ${title}\n${lines.join("\n")}\n`)
    .join("\n");
  return { body, hypotheses, encoder };
}
