/** How each kind of solver is told of a query's seed and limit. */
import type { Query } from "./answer.js";

export interface Dialect {
  readonly args: (query: Query) => string[];
  /** Ends with `(check-sat)`. */
  readonly script: (query: Query) => string;
  /** The keys of `get-info` that it answers whatever the verdict. */
  readonly info: readonly string[];
}

function producing({ want }: Query): string {
  return want ? `(set-option :produce-${want === "core" ? "unsat-cores" : "models"} true)` : "";
}

export function z3Script(query: Query): string {
  const { body, resources, seed, incremental, rounds, matching = true } = query;
  const limit = rounds === undefined ? "" : `(set-option :smt.mbqi.max_iterations ${rounds})`;
  const options = `(set-option :smt.random_seed ${seed})(set-option :sat.random_seed ${seed})${producing(query)}`;
  return `${options}${limit}${matching ? "" : "(set-option :smt.ematching false)"}${incremental ? "(push)" : ""}\n${body}\n(set-option :rlimit ${resources})(check-sat)`;
}

function standardScript(query: Query): string {
  return `${producing(query)}(set-logic ALL)\n${query.body}\n(check-sat)`;
}

export const Z3: Dialect = { args: () => ["-smt2", "-in"], script: z3Script, info: [":rlimit", ":reason-unknown"] };

/** One unit of cvc5's resource count takes about as long as this many of Z3's. */
const CVC5_UNIT = 5;

export const CVC5: Dialect = {
  args: ({ resources, seed, incremental }) => [
    "--lang=smt2",
    "--quiet",
    `--rlimit-per=${Math.ceil(resources / CVC5_UNIT)}`,
    `--seed=${seed}`,
    `--sat-random-seed=${seed}`,
    // Without this, cvc5 gives up when matching finds no more instances.
    "--full-saturate-quant",
    ...(incremental ? [] : ["--enum-inst-interleave"]),
  ],
  script: standardScript,
  info: [],
};

/** Any other solver gets standard SMT-LIB on its input. Only the clock limits it. */
export const STANDARD: Dialect = { args: () => [], script: standardScript, info: [] };
