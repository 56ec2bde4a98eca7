/** Which of many sets of formulas cannot hold. Nearly always all can, and one query then shows it. */
import { and, FALSE, TRUE } from "../../core/logic/build.js";
import { inRange } from "../../core/logic/range.js";
import { BOOL } from "../../core/logic/sort.js";
import { rebuild, substituter, unfold } from "../../core/logic/substitute.js";
import { freeInAll, type Term, variable } from "../../core/logic/term.js";
import type { Theory } from "../../core/program/program.js";
import { writeScript } from "../../core/smt/script.js";
import type { Solver } from "../../host/solver/answer.js";

/** About how many conjuncts go into one query, and the resource count for it. */
const BATCH = 300;
const RESOURCES = 150_000;
/** A backstop for one query. */
const MILLISECONDS = 10_000;

const CONNECTIVES = new Set(["not", "and", "or", "implies", "ite", "eq"]);

/** Weakens a formula until it is cheap to satisfy: each part with a quantifier becomes an unknown truth value. */
export function weakener(): (term: Term) => Term {
  const quantified = new Map<Term, boolean>();
  const isQuantified = (term: Term): boolean => {
    if (!quantified.has(term)) {
      const inner = term.op === "call" ? [...term.args, term.definition.body] : term.args;
      const comparesCollections = term.op === "eq" && ["list", "table"].includes(term.args[0]!.sort.kind);
      const binds = term.pointwise || term.op === "forall" || term.op === "exists";
      quantified.set(term, binds || comparesCollections || inner.some(isQuantified));
    }
    return quantified.get(term)!;
  };
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    if (!isQuantified(term)) return term;
    if (!done.has(term)) {
      const isConnective =
        term.args.length > 0 && term.args.every((arg) => arg.sort === BOOL) && CONNECTIVES.has(term.op);
      if (term.op === "call") done.set(term, visit(unfold(term)));
      else if (isConnective) done.set(term, rebuild(term, term.args.map(visit)));
      else done.set(term, variable(`quantified\\${term.id}`, BOOL, "quantified"));
    }
    return done.get(term)!;
  };
  return visit;
}

/** The formula over variables of its own, with their ranges. */
function apart(formula: Term, copy: number, weaken: (term: Term) => Term): Term {
  const ranged = and(formula, ...[...freeInAll([formula])].map((v) => weaken(inRange(v, v.declared))));
  const copies = [...freeInAll([ranged])].map(
    (v, i) => [v, variable(`copy\\${copy}.${i}`, v.declared, `x${copy}.${i}`)] as const,
  );
  return substituter(new Map(copies))(ranged);
}

/**
 * The formulas that the solver shows to be unsatisfiable, each by itself. Those of a batch share no variable, so if the
 * batch can be met, so can each. A batch that the solver cannot decide is given the benefit of the doubt.
 */
export async function unsatisfiable(
  formulas: readonly Term[],
  solver: Solver,
  { sortNames }: Theory,
): Promise<Set<Term>> {
  const found = new Set<Term>([FALSE]);
  const weaken = weakener();
  const place = { file: "warnings", line: 0 };
  const search = async (part: readonly Term[]): Promise<void> => {
    const assume = part.map((formula, i) => ({ term: apart(formula, i, weaken), role: "case", text: "", place }));
    const { body } = writeScript({ assume, show: [], sortNames });
    const { status } = await solver.ask({ body, resources: RESOURCES, seed: 0, incremental: true }, MILLISECONDS);
    if (status !== "unsat") return;
    if (part.length === 1) found.add(part[0]!);
    else for (const half of [part.slice(0, part.length >> 1), part.slice(part.length >> 1)]) await search(half);
  };
  const open = [...new Set(formulas)].filter((formula) => formula !== TRUE && formula !== FALSE);
  let [start, size] = [0, 0];
  for (const [i, formula] of open.entries()) {
    size += formula.op === "and" ? formula.args.length : 1;
    if (size < BATCH && i < open.length - 1) continue;
    await search(open.slice(start, i + 1));
    [start, size] = [i + 1, 0];
  }
  return found;
}
