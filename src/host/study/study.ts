/** What a `study.yaml` says. */

/** The bounds of a finite instance; `docs/studies.md` gives their meaning. */
export interface StudyBounds {
  readonly threads?: number;
  readonly size?: number;
  /** By the name of a sort or class, in place of `size`. */
  readonly sizes?: Readonly<Record<string, number>>;
  readonly numbers?: number;
  readonly calls?: number;
  readonly crashes?: number;
  readonly states?: number;
}

export interface Edit {
  /** Relative to the study; by default its model. */
  readonly file?: string;
  /** Must occur exactly once. */
  readonly find: string;
  readonly replace: string;
}

/** A faulty twin of the study. */
export interface Variant extends Edit {
  readonly fault: string;
  readonly also: readonly Edit[];
  /** The label, call or action at which `prove` must fail. */
  readonly step?: string;
  /** Whether `explore` must find a run that shows the fault. */
  readonly run: boolean;
  readonly explore?: StudyBounds;
}

/** A result that is taken from elsewhere: from a paper, from tests alone, or from the proof of another study. */
export interface Premise {
  readonly claim: string;
  readonly source: string;
  readonly by: "publication" | "test" | "study";
}

export interface Study {
  readonly version: 1;
  readonly title: string;
  readonly model: string;
  readonly claim: string;
  readonly source?: string;
  /** What the claim needs besides the obligations. */
  readonly restsOn: readonly Premise[];
  readonly deviations: readonly string[];
  /** `failed`: the algorithm is wrong. `explored`: it has no proof, and only a bounded search stands behind it. */
  readonly expect: "proved" | "failed" | "explored";
  readonly limits: { readonly timeout?: number };
  readonly explore: StudyBounds;
  readonly variants: readonly Variant[];
}
