/**
 * Weakens the candidates to an inductive set. They are never all given to the solver: it has a working set, and a
 * counter-model either falsifies a candidate, which joins that set, or satisfies them all. Then the state after it
 * becomes an example, which drops every candidate that it falsifies.
 */

import { TID } from "../../core/logic/sort.js";
import { substitute } from "../../core/logic/substitute.js";
import { freeIn, freeInAll } from "../../core/logic/term.js";
import { OTHER } from "../../core/obligations/views.js";
import type { Environment } from "../values/evaluate.js";
import { type Breach, type Checker, isClause } from "./checker.js";
import { Circuit } from "./circuit.js";
import type { Examples, Focus, Row } from "./separate.js";
import type { Support } from "./support.js";
import type { Clause, Template } from "./template.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Round {
  readonly vocabulary: Vocabulary;
  readonly templates: readonly Template[];
  readonly examples: Examples;
  readonly checker: Checker;
  readonly support: Support;
  /** The working set, which this changes. */
  readonly held: Set<Clause>;
  /** Is told of every counter-model. */
  observe(breach: Breach): void;
}

function focusOf({ move, broken, before, size }: Breach): Focus {
  if (!isClause(broken)) {
    const state = freeIn(broken.failure);
    const ofAll = broken.claim.term.op === "forall" || state.has(OTHER);
    return { state, threads: new Set(ofAll ? Array(size(TID)).keys() : [0]) };
  }
  const named = broken.variables.flatMap((v) => (v.sort === TID ? (before.get(v) as { index: number }).index : []));
  const said = broken.literals.flatMap(({ atom }) => (atom.at ? [] : substitute(atom.term, move.after)));
  const state = new Set([...freeInAll(said)].filter((v) => !broken.variables.includes(v)));
  return { state, threads: new Set([0, ...named]) };
}

/** The clauses that the claims need, or nothing if the candidates are too weak for them. */
export async function weaken(round: Round): Promise<ReadonlySet<Clause> | undefined> {
  const { vocabulary, templates, examples, checker, support, held } = round;
  const circuit = new Circuit(vocabulary, checker.scope.size);
  const global = templates.map((template) => ({ ...template, threads: 0 }));
  const rowsOf = ({ evaluator }: Breach, state: Environment): Row[] =>
    circuit
      .run(circuit.leaves.map((leaf) => (evaluator.evaluate(leaf, state) ? -1 : 0)))
      .map((words, i) => ({ words, assignment: circuit.assignments[i]! }));
  // The solver and the evaluator can differ on a quantifier over numbers, and then a clause is found twice.
  const learn = (clause: Clause | undefined): boolean =>
    clause !== undefined && ![...held].some(({ term }) => term === clause.term) && held.add(clause).size > 0;

  const answer = (breach: Breach): boolean => {
    const { kind } = breach.move;
    const focus = focusOf(breach);
    if (kind !== "start" && learn(examples.separate(rowsOf(breach, breach.before), templates, focus))) return true;
    const after = rowsOf(breach, breach.after());
    const rows = kind === "interference" ? after.filter((row) => row.assignment[0] === 0) : after;
    if (kind === "interference" && learn(examples.separate(rows, global, focus))) return true;
    if (!isClause(breach.broken)) return false;
    examples.add(rows);
    for (const clause of held) if (breach.broken === clause || examples.falsify(rows, clause)) held.delete(clause);
    return true;
  };

  for (;;) {
    const { needed, open } = support.survey(held);
    if (open.size === 0) return needed;
    for (const [move, wanted] of open) {
      for (let targets = wanted; ; ) {
        targets = targets.filter((target) => !isClause(target) || held.has(target));
        if (targets.length === 0) break;
        const { breach, core } = await checker.check(move, targets, held);
        if (!breach) {
          // What the solver cannot decide here is left to the ordinary obligations.
          support.record(move, targets, core ?? [...held]);
          break;
        }
        round.observe(breach);
        if (!answer(breach)) return undefined;
      }
    }
  }
}
