/** Looks for a small model of a sequent's hypotheses that falsifies a goal, and checks it with our own evaluator. */
import * as B from "../../core/logic/build.js";
import { freeIn, freeInAll, subterms, type Term, TermTooDeep, type Variable } from "../../core/logic/term.js";
import type { Formula, Sequent } from "../../core/obligations/obligation.js";
import type { Theory } from "../../core/program/program.js";
import { writeScript } from "../../core/smt/script.js";
import type { Answer } from "../../host/solver/answer.js";
import { type Environment, Evaluator, type World } from "../values/evaluate.js";
import type { Value } from "../values/value.js";
import { Scope } from "./scope.js";
import { SolverModel, UnreadableModel } from "./solver-model.js";

export interface Countermodel {
  readonly environment: Environment;
  readonly world: World;
  /** The first goal that is false; absent if the sequent has none. */
  readonly goal?: Formula;
  /** Whether the check had to try an unbounded quantifier at some numbers only. */
  readonly sampled: boolean;
}

/** Asks for a model of a script's body. */
export type Ask = (body: string) => Promise<Answer>;

/** Numbers beyond this make a counterexample hard to read, so a smaller one is looked for. */
const READABLE = 9n;

function numbersNear(values: readonly bigint[]): bigint[] {
  const near = [0n, 3n, -3n, ...values].flatMap((n) => [n, n + 1n, n - 1n, n + 2n]);
  return [...new Set(near)]
    .sort((a, b) => Number((a < 0n ? -2n * a + 1n : 2n * a) - (b < 0n ? -2n * b + 1n : 2n * b)))
    .slice(0, 200);
}

async function solve(
  scope: Scope,
  sequent: Sequent,
  grounded: readonly Term[],
  theory: Theory,
  ask: Ask,
): Promise<(Countermodel & { large: boolean }) | undefined> {
  const place = { file: "scope", line: 0 };
  const script = writeScript({
    assume: grounded.map((term) => ({ term, role: "scope", text: "", place })),
    show: [],
    sortNames: theory.sortNames,
    sizes: scope.size,
  });
  const answer = await ask(script.body);
  if (answer.status !== "sat") return undefined;
  const { constants, functions, sorts } = script.encoder;
  const model = new SolverModel(answer.details, sorts);
  const unknowns = new Map(scope.unknowns.map((v) => [v, model.valueOf(constants.get(v), v.sort)]));
  const numbers = [...unknowns.values()].filter((value) => typeof value === "bigint");
  const literals = [...subterms(grounded)].flatMap((term) => B.intValue(term) ?? []);
  const world: World = {
    size: scope.size,
    numbers: numbersNear([...numbers, ...literals]),
    apply: (symbol, args) => model.valueOf(functions.get(symbol), symbol.result, args),
  };
  const evaluator = new Evaluator(world);
  const environment = new Map<Variable, Value>(
    [...scope.literals].map(([v, literal]) => [v, evaluator.evaluate(literal, unknowns)]),
  );
  if (!sequent.assume.every(({ term }) => evaluator.evaluate(term, environment) === true)) return undefined;
  const goal = sequent.show.find(({ term }) => evaluator.evaluate(term, environment) === false);
  if (!goal && sequent.show.length > 0) return undefined;
  return {
    environment,
    world,
    goal,
    sampled: evaluator.sampled,
    large: numbers.some((n) => n > READABLE || n < -READABLE),
  };
}

/**
 * Without the axioms about numbers that share no symbol with the rest. They may have infinite models only, and cannot
 * rule a counterexample out unless they contradict each other, which fails the proof too.
 */
function withoutStrayAxioms({ assume, show }: Sequent): Sequent {
  const symbolsOf = ({ term }: Formula): unknown[] => [
    ...freeIn(term),
    ...[...subterms([term])].flatMap((part): unknown[] => (part.op === "apply" ? [part.symbol] : [])),
  ];
  const aboutNumbers = ({ term }: Formula): boolean =>
    [...subterms([term])].every(({ sort }) => sort.kind === "int" || sort.kind === "bool");
  const general = (formula: Formula): boolean =>
    formula.role === "axiom" || (formula.role === "range" && freeIn(formula.term).size === 0);
  const stray = new Set(show.length > 0 ? assume.filter((formula) => general(formula) && aboutNumbers(formula)) : []);
  if (stray.size === 0) return { assume, show };
  const used = new Set([...assume.filter((formula) => !stray.has(formula)), ...show].flatMap(symbolsOf));
  for (let known = -1; known !== stray.size; ) {
    known = stray.size;
    for (const formula of stray) {
      if (!symbolsOf(formula).some((symbol) => used.has(symbol))) continue;
      stray.delete(formula);
      for (const symbol of symbolsOf(formula)) used.add(symbol);
    }
  }
  return { assume: assume.filter((formula) => !stray.has(formula)), show };
}

/** `also` are terms whose variables should get values too. */
export async function searchScope(
  whole: Sequent,
  scale: number,
  theory: Theory,
  ask: Ask,
  also: readonly Term[] = [],
): Promise<Countermodel | undefined> {
  // The derived ranges say that sets and maps are finite, as they are in any scope.
  const assume = whole.assume.filter(({ role, derived }) => role !== "range" || !derived);
  const sequent = withoutStrayAxioms({ assume, show: whole.show });
  const hypotheses = sequent.assume.map((formula) => formula.term);
  const refuted = sequent.show.length > 0 ? [B.not(B.and(...sequent.show.map((formula) => formula.term)))] : [];
  try {
    const scope = new Scope(scale, freeInAll([...hypotheses, ...refuted, ...also]), theory.objects);
    const grounded = [...scope.constraints, ...[...hypotheses, ...refuted].map((term) => scope.ground(term))].filter(
      (term) => term !== B.TRUE,
    );
    if (grounded.includes(B.FALSE)) return undefined;
    const found = await solve(scope, sequent, grounded, theory, ask);
    if (!found?.large) return found;
    const small = scope.unknowns
      .filter((v) => v.sort.kind === "int")
      .map((v) => B.and(B.le(B.int(-READABLE), v), B.le(v, B.int(READABLE))));
    return (await solve(scope, sequent, [...grounded, ...small], theory, ask)) ?? found;
  } catch (error) {
    if (error instanceof UnreadableModel || error instanceof TermTooDeep) return undefined;
    throw error;
  }
}
