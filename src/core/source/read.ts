/** From a model's texts to its checked program. */
import { normalize } from "node:path";
import { type Diagnostic, fault, Refusal, refusal } from "../program/diagnostic.js";
import { type Model, type Program, statementsIn } from "../program/program.js";
import { checkAliases } from "./checks/functions.js";
import { compile, type Sources } from "./compiler.js";
import { Reader } from "./context.js";
import { readUnit } from "./units.js";

export interface ReadOptions {
  /** Calls of a library run its implementation, and no annotation is read: the system for `explore` to run whole. */
  readonly composed?: boolean;
  /** Accepts a model that claims nothing. */
  readonly allowEmpty?: boolean;
}

function claimsSomething(program: Program): boolean {
  const blocks = [program.start, program.threadStart, ...program.routines.map((routine) => routine.body)];
  return (
    program.refinement !== undefined ||
    [...program.invariants, ...program.relies].some((claim) => !claim.derived) ||
    program.lemmas.length + program.libraries.length > 0 ||
    blocks.some((block) => statementsIn(block).some((statement) => statement.kind === "check"))
  );
}

/** One report for each fault, in the order of the text. Where TypeScript objects to a line, its word is the one kept. */
function tidy(typeErrors: readonly Diagnostic[], faults: readonly Diagnostic[]): Diagnostic[] {
  const line = (d: Diagnostic): string => `${d.file}:${d.line}`;
  const illTyped = new Set(typeErrors.map(line));
  const explained = new Set(faults.filter((d) => d.code === "host-code" || d.code === "duplicate-label").map(line));
  const kept = [
    ...typeErrors.filter((d) => !explained.has(line(d))),
    ...faults.filter((d) => !illTyped.has(line(d)) || explained.has(line(d))),
  ];
  const unique = new Map(
    kept
      .toReversed()
      .map((d) => [`${line(d)}:${d.code === "two-accesses" || d.code === "ghost-flow" ? "" : d.column}:${d.code}`, d]),
  );
  const files = [...new Set(kept.map((d) => d.file))];
  return [...unique.values()].sort(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}

/** @throws {Refusal} with every fault of the model. */
export function readModel(sources: Sources, options: ReadOptions = {}): Model {
  try {
    return read(sources, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw refusal(
      "limit",
      { file: normalize(sources.root), line: 1, column: 1 },
      "the model nests too deeply to be read",
      "Split it into smaller parts.",
    );
  }
}

function read(sources: Sources, { composed = false, allowEmpty = false }: ReadOptions): Model {
  const compiled = compile(sources);
  const reader = new Reader(compiled, composed);
  const program = reader.attempt(compiled.root, () =>
    readUnit(reader, { root: compiled.root, role: "model", clients: [] }),
  )?.program;
  checkAliases(reader);
  const faults = tidy(compiled.typeErrors, reader.faults);
  if (faults.length === 0 && program && !allowEmpty && !claimsSomething(program)) {
    faults.push(
      fault(
        "nothing-to-prove",
        { file: program.file, line: 1, column: 1 },
        "the model claims nothing",
        "Add an `invariant`, an `assert` or `refines(Spec)`.",
      ),
    );
  }
  if (faults.length > 0) throw new Refusal(faults);
  if (!program) throw new Error("a part of the model was refused without a reason");
  const { constants, functions, axioms, objects, sortNames, warnings } = reader;
  const theory = {
    constants: [...constants.values(), ...objects],
    functions: [...functions.values()],
    axioms: [...axioms.values()].flat(),
    objects,
    sortNames,
  };
  return { program, theory, warnings };
}
