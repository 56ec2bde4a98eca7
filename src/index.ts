/** The package: the vocabulary that models import, and the commands as functions. */
import type { ErrorResult } from "./commands/common.js";
import { type ExploreOptions, type ExploreResult, explore as exploreWith } from "./commands/explore.js";
import { type InferOptions, type InferResult, infer as inferWith } from "./commands/infer.js";
import type { MutantsResult } from "./commands/mutants.js";
import type { ProveOptions } from "./commands/prove/options.js";
import type { ScrutinisedResult } from "./commands/prove/result.js";
import { prove as proveWith } from "./commands/prove.js";
import { type VariantsOptions, type VariantsResult, variants as variantsWith } from "./commands/variants.js";
import { watch as watchWith } from "./commands/watch.js";
import { WRITERS } from "./report/writers.js";

export type { CommonOptions, ErrorResult } from "./commands/common.js";
export type { ExplainOptions, ExplainResult, Explanation } from "./commands/explain/obligation.js";
export { explain } from "./commands/explain.js";
export type { Coverage, ExploreOptions, ExploreResult, StudyBounds } from "./commands/explore.js";
export type { Closest, InferOptions, InferProgress, InferResult, Inferred } from "./commands/infer.js";
export { type ListResult, list } from "./commands/list.js";
export type { Mutant, MutantsResult } from "./commands/mutants.js";
export * from "./commands/new.js";
export type { ProveOptions, ProveProgress } from "./commands/prove/options.js";
export type * from "./commands/prove/result.js";
export { type TranslateResult, translate } from "./commands/translate.js";
export type { VariantCheck, VariantsOptions, VariantsResult } from "./commands/variants.js";
export type { Diagnostic, Place } from "./core/program/diagnostic.js";
export * from "./core/vocabulary.js";
export { exitCode } from "./report/exit-code.js";
export type { Counterexample } from "./search/counterexample/result.js";
export type { AutomatonText, StepText } from "./search/describe/automaton.js";
export type { Binding } from "./search/describe/binding.js";
export type { Net } from "./search/explore/net.js";
export type { TraceStep, Violation } from "./search/explore/violation.js";
export type { Status } from "./search/prover/discharge.js";

/** Proves bundled studies, models and folders of them. It never rejects: a refusal or a breakdown is in the result. */
export function prove(what: string | readonly string[], options: ProveOptions = {}): Promise<ScrutinisedResult> {
  return proveWith(what, options, WRITERS);
}

/** Yields the result of `prove`, and again after each change, until `options.signal` aborts or the caller stops. */
export function watch(
  what: string | readonly string[],
  options: ProveOptions = {},
): AsyncGenerator<ScrutinisedResult, void> {
  return watchWith(what, options, WRITERS);
}

/** Searches a finite instance of a study or model for a run that breaks a claim. It never rejects. */
export function explore(what: string, options: ExploreOptions = {}): Promise<ExploreResult | ErrorResult> {
  return exploreWith(what, options, WRITERS);
}

/** Finds the annotations that a study or model lacks, and proves it with them. It never rejects. */
export function infer(what: string, options: InferOptions = {}): Promise<InferResult | ErrorResult> {
  return inferWith(what, options, WRITERS);
}

/** Proves each mechanical mutant of a proved model, to list those that its proof does not notice. No file is changed. */
export function variants(
  what: string,
  options: VariantsOptions & { readonly generate: true },
): Promise<MutantsResult | ErrorResult>;
/** Applies each faulty twin of a study, and checks that it fails as its `study.yaml` says. No file is changed. */
export function variants(what: string, options?: VariantsOptions): Promise<VariantsResult | ErrorResult>;
export async function variants(
  what: string,
  options: VariantsOptions & { readonly generate?: boolean } = {},
): Promise<MutantsResult | VariantsResult | ErrorResult> {
  if (options.generate) return (await import("./commands/mutants.js")).mutants(what, options);
  return variantsWith(what, options, WRITERS);
}
