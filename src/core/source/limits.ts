/** Bounds on what a model may ask of the reader. All are far above real use; `docs/diagnostics.md` states them. */

/** Levels of syntax within one file. */
export const MAX_NESTING = 400;
/** Calls within calls. */
export const MAX_CALL_DEPTH = 64;
/** Statements of a model once every call is expanded. */
export const MAX_STATEMENTS = 100_000;
/** Labels of a model once every procedure call is expanded. */
export const MAX_LABELS = 10_000;
/** Nodes of one function's tree once its calls are expanded. */
export const MAX_FUNCTION_SIZE = 500_000;
