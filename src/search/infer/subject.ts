/** A model as inference needs it: its automaton, and what only its text can tell. */
import { type Automaton, automataOf, termsOfStep } from "../../core/automaton/automaton.js";
import { translate } from "../../core/automaton/translate.js";
import { type Definition, subterms, type Term } from "../../core/logic/term.js";
import { type Diagnostic, Refusal } from "../../core/program/diagnostic.js";
import type { Signature, Theory } from "../../core/program/program.js";
import { readModel } from "../../core/source/read.js";
import { Files } from "../../host/files/files.js";
import { sourcesOf } from "../../host/files/sources.js";
import { derive } from "../derive/derive.js";
import { warnOfTypeImports } from "../warnings/type-imports.js";
import { type Outline, outlineOf } from "./outline.js";
import { savedPathOf } from "./saved.js";

export interface Subject {
  readonly automaton: Automaton;
  readonly theory: Theory;
  readonly warnings: readonly Diagnostic[];
  /** Of the model's own file. */
  readonly text: string;
  readonly outlines: ReadonlyMap<string, Outline>;
  /** The predicates of the model's own file that no step or claim uses. */
  readonly definitions: readonly Definition[];
  /** Whether a text is accepted as the saved result. */
  accepts(source: string): boolean;
}

function claimed({ invariants, abstractions }: Signature): Term[] {
  return [...invariants, ...abstractions].map((claim) => claim.term);
}

function calledIn(terms: readonly Term[]): Definition[] {
  return [...subterms(terms)].flatMap((term) => (term.op === "call" ? [term.definition] : []));
}

function tryReading(file: string, text: string, files: Files): Signature | undefined {
  try {
    return readModel(sourcesOf(file, { overlay: files.overlaid(new Map([[file, text]])) })).program;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** A definition is read only where it is used, so the model is read again with an annotation that uses each. */
function unusedPredicates(automaton: Automaton, text: string, { predicates }: Outline, files: Files): Definition[] {
  const used = calledIn(automataOf(automaton).flatMap((a) => [...claimed(a), ...a.steps.flatMap(termsOfStep)]));
  const unused = predicates.filter(({ name }) => !used.some((definition) => definition.name === name));
  if (unused.length === 0) return [];
  const probes = unused.map(({ name, parameters }) => {
    const call = `${name}(${parameters.map(([parameter]) => parameter).join()})`;
    const bound = parameters.map((parameter) => parameter.join(": ")).join();
    return `claim$(() => ${bound ? `forall$((${bound}) => ${call})` : call});`;
  });
  const word = automaton.refinement ? "abstraction" : "invariant";
  const probed = [text, `import { ${word} as claim$, forall as forall$ } from "steplocal";`, ...probes].join("\n");
  const program = tryReading(automaton.file, probed, files);
  return program ? calledIn(claimed(program)) : [];
}

/** @throws {Refusal} */
export function readSubject(file: string, files: Files = Files.now()): Subject {
  const part = files.part();
  const { program, theory, warnings } = readModel(sourcesOf(file, { files: part }), { warn: warnOfTypeImports });
  const automaton = translate({ program, theory }, derive);
  const text = files.text(file);
  const modules = part.read.filter((path) => /(?<!\.d)\.m?ts$/.test(path));
  const outlines = new Map(modules.map((path) => [path, outlineOf(path, files.text(path))]));
  const definitions = unusedPredicates(automaton, text, outlines.get(automaton.file)!, files);
  const saved = savedPathOf(automaton.file);
  const accepts = (source: string): boolean => tryReading(saved, source, files) !== undefined;
  return { automaton, theory, warnings, text, outlines, definitions, accepts };
}
