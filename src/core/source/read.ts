/** From a model's texts to its program: accepted syntax, a typed tree, the checks, and only then any term. */
import { normalize } from "node:path";
import { Refusal, refusal } from "../program/diagnostic.js";
import { type Model, type Program, statementsIn } from "../program/program.js";
import { compile, type Sources } from "./compiler.js";
import { readUnit } from "./declare/units.js";
import { modelOf } from "./lower/program.js";
import { Reader } from "./reader.js";
import type { Unit } from "./unit.js";

export interface ReadOptions {
  /** Calls of a library run its implementation, and no annotation is read: the system for `explore` to run whole. */
  readonly composed?: boolean;
  /** Accepts a model that claims nothing. */
  readonly allowEmpty?: boolean;
  /** Looks for what deserves a warning. */
  readonly warn?: (reader: Reader, unit: Unit) => void;
}

function claimsSomething(program: Program): boolean {
  const blocks = [program.start, program.threadStart, ...program.routines.map((routine) => routine.body)];
  return (
    program.refinement !== undefined ||
    [...program.invariants, ...program.relies].some((claim) => !claim.derived) ||
    program.lemmas.length + program.libraries.length + program.progress.length > 0 ||
    blocks.some((block) => statementsIn(block).some((statement) => statement.kind === "check"))
  );
}

/** @throws {Refusal} with every fault of the model. */
export function readModel(sources: Sources, options: ReadOptions = {}): Model {
  try {
    return read(sources, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const place = { file: normalize(sources.root), line: 1, column: 1 };
    throw refusal("limit", place, "the model nests too deeply to be read", "Split it into smaller parts.");
  }
}

function read(sources: Sources, { composed = false, allowEmpty = false, warn }: ReadOptions): Model {
  const compiled = compile(sources);
  const { root, typeErrors } = compiled;
  const reader = new Reader(compiled, composed);
  const unit = reader.attempt(root, () => readUnit(reader, { root, role: "model", clients: [] }));
  const sound = unit?.complete && reader.faults.length + typeErrors.length === 0;
  if (sound) warn?.(reader, unit);
  const model = sound ? reader.attempt(root, () => modelOf(reader, unit)) : undefined;
  if (typeErrors.length + reader.faults.length > 0) throw new Refusal(sources.tidy(typeErrors, reader.faults));
  if (!model) throw new Error("a part of the model was refused without a reason");
  if (allowEmpty || claimsSomething(model.program)) return model;
  const hint = "Add an `invariant`, an `assert` or `refines(Spec)`.";
  throw refusal("nothing-to-prove", { file: model.program.file, line: 1, column: 1 }, "the model claims nothing", hint);
}
