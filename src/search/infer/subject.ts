/** A model as inference needs it: its automaton, and what only its text can tell. */
import { resolve } from "node:path";
import { type Automaton, automataOf, termsOfStep } from "../../core/automaton/automaton.js";
import { translate } from "../../core/automaton/translate.js";
import { type Definition, subterms, type Term } from "../../core/logic/term.js";
import { type Diagnostic, Refusal } from "../../core/program/diagnostic.js";
import type { Signature, Theory } from "../../core/program/program.js";
import { readModel } from "../../core/source/read.js";
import type { Inputs } from "../../host/files/locate.js";
import { sourcesOf } from "../../host/files/sources.js";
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

function tryReading(file: string, text: string, overlay?: ReadonlyMap<string, string>): Signature | undefined {
  try {
    return readModel(sourcesOf(file, { overlay: new Map(overlay).set(file, text) })).program;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** A definition is read only where it is used, so the model is read again with an annotation that uses each. */
function unusedPredicates(
  automaton: Automaton,
  text: string,
  { predicates }: Outline,
  overlay: ReadonlyMap<string, string> | undefined,
): Definition[] {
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
  const program = tryReading(automaton.file, probed, overlay);
  return program ? calledIn(claimed(program)) : [];
}

/** @throws {Refusal} */
export function readSubject(file: string, overlay?: ReadonlyMap<string, string>): Subject {
  const inputs: Inputs = new Map();
  const { program, theory, warnings } = readModel(sourcesOf(file, { overlay, inputs }));
  const automaton = translate(program);
  const text = inputs.get(resolve(file))!;
  const texts = [...inputs.set(automaton.file, text)].filter(
    ([path, read]) => read !== null && !path.endsWith(".d.ts"),
  );
  const outlines = new Map(texts.map(([path, read]) => [path, outlineOf(path, read!)]));
  const definitions = unusedPredicates(automaton, text, outlines.get(automaton.file)!, overlay);
  const saved = savedPathOf(automaton.file);
  const accepts = (source: string): boolean => tryReading(saved, source, overlay) !== undefined;
  return { automaton, theory, warnings, text, outlines, definitions, accepts };
}
