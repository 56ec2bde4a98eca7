/** What a file amounts to when it is read as a model, by the places of its parts. */
import { normalize } from "node:path";
import { type Automaton, automataOf, type Step } from "../../core/automaton/automaton.js";
import { translate } from "../../core/automaton/translate.js";
import { type Place, Refusal } from "../../core/program/diagnostic.js";
import type { Theory } from "../../core/program/program.js";
import { readModel } from "../../core/source/read.js";
import { ts } from "../../core/source/typescript.js";
import type { Files } from "../files/files.js";
import { sourcesOf } from "../files/sources.js";

/** A step, a claim, a shared variable, or the naming of a specification or library. */
export type Part = readonly [kind: string, file: string, line: number, column: number];

export interface Survey {
  readonly file: string;
  /** The files that were read with it. */
  readonly imports: readonly string[];
  /** Its own automaton comes first. There is none if it is refused. */
  readonly automata: readonly { readonly file: string; readonly parts: readonly Part[] }[];
  /** What another automaton must have to hold all of it: some part of each list. */
  readonly needs: readonly (readonly Part[])[];
  /** The like if it is refused, for more than that it claims nothing: the first and last line of each part. */
  readonly spans: readonly (readonly [first: number, last: number])[];
}

const part = (kind: string, { file, line, column }: Place): Part => [kind, file, line, column];
const ofStep = ({ kind, place }: Step): Part => part(kind, place);

function partsOf(automaton: Automaton, theory: Theory): Part[] {
  const { steps, shared, invariants, relies, abstractions, lemmas, initially, refinement, libraries } = automaton;
  const claims = [...invariants, ...relies, ...abstractions, ...initially, ...theory.axioms];
  return [
    ...steps.map(ofStep),
    ...shared.map(({ place }) => part("variable", place)),
    ...[...claims.filter((claim) => !claim.derived), ...lemmas].map(({ place }) => part("claim", place)),
    // Progress is claimed of this automaton's own operations, so no importer holds it.
    ...automaton.progress.map(({ place }) => part(`progress of ${automaton.file}`, place)),
    ...(refinement ? [part("specification", refinement.place)] : []),
    ...libraries.map(({ file }) => part("library", { file, line: 0, column: 0 })),
  ];
}

/** An importer that calls an operation as a procedure lacks the step of the call, and has the operation's own labels. */
function needsOf(automaton: Automaton, theory: Theory): Part[][] {
  const labels = automaton.steps.filter(({ kind }) => kind === "label");
  const shared = (label: Step): boolean =>
    labels.some((it) => it.routine !== label.routine && String(ofStep(it)) === String(ofStep(label)));
  const calls = automaton.steps
    .filter(({ kind }) => kind === "call")
    .map((call) => [
      call,
      ...labels.filter((it) => it.routine === call.routine && it.place.file === call.place.file && !shared(it)),
    ]);
  const others = partsOf(automaton, theory).filter(([kind]) => kind !== "call");
  return [...calls.map((steps) => steps.map(ofStep)), ...others.map((it) => [it])];
}

/** These words claim nothing, and leave no part at their own place. */
const PLACELESS = /^(crash|recovery|uses)\(/;

/** By syntax alone: the labelled statements, the exported actions, and the calls at the top. */
function spansOf(file: string, text: string): [number, number][] {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.ES2022, true);
  const isPart = (node: ts.Node): boolean => {
    if (ts.isLabeledStatement(node)) return node.label.text !== "atomic";
    if (ts.isExpressionStatement(node)) return node.parent === source && !PLACELESS.test(node.getText());
    if (!ts.isVariableDeclaration(node) || !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export)) return false;
    return /^(\w+\.)?(internal|external|system)\b/.test(node.initializer?.getText() ?? "");
  };
  const lineAt = (position: number): number => source.getLineAndCharacterOfPosition(position).line + 1;
  const nodes: ts.Node[] = [source];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes.filter(isPart).map((node) => [lineAt(node.getStart()), lineAt(node.end)]);
}

/** `files` must have been asked nothing yet. */
export function survey(path: string, files: Files): Survey {
  const file = normalize(files.real(path));
  try {
    const { program, theory } = readModel(sourcesOf(file, { files }));
    const own = translate({ program, theory });
    const automata = automataOf(own).map((it) => ({ file: it.file, parts: partsOf(it, theory) }));
    return { file, imports: files.read, automata: automata.toReversed(), needs: needsOf(own, theory), spans: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const only = (code: string): boolean => error.diagnostics.every((it) => it.code === code);
    // What is beyond the limits is not parsed again. It has a part that nothing can hold.
    const spans = only("nothing-to-prove") ? [] : only("limit") ? [[0, -1] as const] : spansOf(file, files.text(file));
    return { file, imports: files.read, automata: [], needs: [], spans };
  }
}
