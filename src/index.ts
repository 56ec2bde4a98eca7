/** The package: the vocabulary that models import, and the commands as functions. */

export * from "./commands/explain.js";
export * from "./commands/explore.js";
export * from "./commands/infer.js";
export { type ListResult, list } from "./commands/list.js";
export * from "./commands/new.js";
export type { CommonOptions, ErrorResult } from "./commands/options.js";
export {
  type ProveOptions,
  type ProveProgress,
  prove,
  type ScrutinisedObligation,
  type ScrutinisedResult,
} from "./commands/prove.js";
export { type TranslateResult, translate } from "./commands/translate.js";
export * from "./commands/variants.js";
export { watch } from "./commands/watch.js";
export * from "./core/vocabulary.js";
export * from "./report/result.js";
export type { AutomatonText, StepText } from "./search/describe/automaton.js";
