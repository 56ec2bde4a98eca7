/** Queries and answers. An answer is `unsat` only if the solver said exactly that, and nothing else went wrong. */
import { oneLine } from "../../core/smt/sexp.js";
import { parseSexps } from "./sexp.js";

export interface Query {
  /** Declarations and assertions. */
  readonly body: string;
  /** The solver's own count of work, which does not depend on the machine or its load. */
  readonly resources: number;
  readonly seed: number;
  /** Z3 answers most queries sooner after a `(push)`, and some only with the preprocessing that it does without. */
  readonly incremental: boolean;
  /** How often the solver may look for instances of quantifiers in a candidate model. Each round is slower than the last. */
  readonly rounds?: number;
  /** With `false`, instances of quantifiers come from candidate models alone. */
  readonly matching?: boolean;
  /** What else to ask for: a model if `sat`, or the names of the hypotheses that were needed if `unsat`. */
  readonly want?: "model" | "core";
  /** Has the bundled Z3 count the instances of each quantifier, if it cannot decide the query. */
  readonly profile?: boolean;
}

export interface Answer {
  /** `error`: the solver broke or said something else. */
  readonly status: "unsat" | "sat" | "unknown" | "error";
  /** The model or core that was asked for, or why there is no verdict. */
  readonly details: string;
  /** The resources used, if the solver says. */
  readonly cost?: number;
  /** For `profile`: the line of the body on which each quantifier stands, and how many instances it got. */
  readonly instances?: readonly (readonly [line: number, count: number])[];
  /** Whether an earlier run got this answer. */
  readonly cached?: boolean;
  /** Milliseconds that went on starting the solver, and not on the query. */
  readonly waited?: number;
}

export const TIME_OUT: Answer = { status: "unknown", details: "time-out" };

/** Whether the answer follows from the query alone, and not from the clock, the memory or an accident. */
export function isRepeatable({ status, details }: Answer): boolean {
  return status === "unknown" ? !/time-?out|memory|interrupted/.test(details) : status !== "error";
}

/** One solver process, answering one query at a time. A query that breaks it does not affect the next. */
export interface Solver {
  /** Never rejects. Past `milliseconds` the process is killed and the answer is `unknown`. */
  ask(query: Query, milliseconds: number): Promise<Answer>;
  /** Gives up the query in hand, if any, which is answered with an error. */
  interrupt?(): void;
  /** It answers nothing more. */
  close(): void;
}

/** Z3 words it by where it was when the count ran out. */
const EXHAUSTED = /resource limit|canceled/;

/** `verdict` is all that the solver printed up to and for `(check-sat)`. */
export function readAnswer(verdict: string, details: string, statistics: string): Answer {
  const status = verdict.trim();
  if (status !== "unsat" && status !== "sat" && status !== "unknown") {
    return EXHAUSTED.test(/^\(error "([^"]*)"\)/.exec(status)?.[1] ?? "")
      ? { status: "unknown", details: "resource limit" }
      : { status: "error", details: status.slice(0, 500) || "the solver said nothing" };
  }
  const [count] = parseSexps(statistics) ?? [];
  const cost = typeof count === "object" && count[0] === ":rlimit" ? Number(count[1]) : undefined;
  if (status !== "unknown") return { status, details, cost };
  const [reason] = parseSexps(details) ?? [];
  const given = typeof reason === "object" && reason[1] ? oneLine(reason[1]).replaceAll('"', "") : "";
  return { status, details: EXHAUSTED.test(given) ? "resource limit" : given || "no reason given", cost };
}
