/** Positions in a model, and what is said about them. */

export interface Place {
  /** An absolute path. */
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic extends Partial<Place> {
  readonly severity: "error" | "warning";
  /** Stable across releases; `docs/diagnostics.md` lists them. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

/** Thrown for input that is not understood. It carries every fault that was found. */
export class Refusal extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((d) => d.message).join("\n"));
    this.diagnostics = diagnostics;
  }
}

export function fault(code: string, place: Partial<Place> | undefined, message: string, hint: string): Diagnostic {
  return { severity: "error", code, message, hint, file: place?.file, line: place?.line, column: place?.column };
}

export function refusal(code: string, place: Partial<Place> | undefined, message: string, hint: string): Refusal {
  return new Refusal([fault(code, place, message, hint)]);
}
