/** The numbers that a model's own text makes worth trying: its literals, and where its conditions change. */
import { unfolder } from "../../core/logic/substitute.js";
import { freeIn, subterms, type Term, type Variable } from "../../core/logic/term.js";
import { Evaluator } from "../values/evaluate.js";
import { literalsOf } from "./cover.js";

/** How many numbers in a row are tried in a condition, and how many conditions. */
const [STRETCH, MOST_CONDITIONS] = [130n, 60];
const MOST_DEPTH = 8;
const MOST_PAIRED = 5;

const evaluator = new Evaluator({ size: () => 1, apply: () => 0n, numbers: [] });
const ARITHMETIC = new Set("variable literal add sub mul div rem eq lt le not and or ite".split(" "));

/** The one number that a small arithmetical formula is about. */
function subjectOf(term: Term): Variable | undefined {
  const [v, other] = freeIn(term);
  if (!v || other || v.sort.kind !== "int" || term.sort.kind !== "bool" || term.depth > MOST_DEPTH) return undefined;
  return [...subterms([term])].every((part) => ARITHMETIC.has(part.op)) ? v : undefined;
}

/** Where the two sides of a comparison first change their order, going from 0 in this direction. */
function crossing({ args: [a, b] }: Term, v: Variable, direction: bigint): bigint[] {
  const order = (n: bigint): number => {
    const [x, y] = [a!, b!].map((side) => evaluator.evaluate(side, new Map([[v, n * direction]])) as bigint);
    return x! < y! ? -1 : x! > y! ? 1 : 0;
  };
  const first = order(0n);
  let [low, high] = [0n, 1n];
  for (; order(high) === first; high *= high < 16n ? 2n : 16n) {
    if (high > 2n ** 80n) return [];
    low = high;
  }
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (order(middle) === first) low = middle;
    else high = middle;
  }
  return [high, ...(order(high) === 0 ? [high + 1n] : []), low].map((n) => n * direction);
}

/** The first two numbers from `start` on at which all the formulas hold. */
function solutionsFrom(start: bigint, formulas: readonly Term[], v: Variable): bigint[] {
  const found: bigint[] = [];
  for (let n = start; n < start + STRETCH && found.length < 2; n++)
    if (formulas.every((formula) => evaluator.evaluate(formula, new Map([[v, n]])))) found.push(n);
  return found;
}

const divides = (term: Term): boolean => [...subterms([term])].some(({ op }) => op === "rem");

/** Those that a condition asks for come first, then the literals, then their neighbours and differences. */
export function notableNumbers(terms: readonly Term[]): bigint[] {
  const all = [...subterms(terms.map(unfolder()))];
  const isComparison = ({ op, args }: Term): boolean => ["eq", "lt", "le"].includes(op) && args[0]!.sort.kind === "int";
  const comparisons = all.filter((term) => isComparison(term) && subjectOf(term)).slice(0, MOST_CONDITIONS);
  const crossings = (term: Term): bigint[] => [1n, -1n].flatMap((way) => crossing(term, subjectOf(term)!, way));
  const ordered = comparisons.filter((term) => !divides(term)).map(crossings);
  // A remainder repeats, so it is solved by trying, from each place where the conditions beside it change.
  const periodic = all
    .filter((term) => term.op === "and" || comparisons.includes(term))
    .map((term) => literalsOf(term).filter(subjectOf))
    .flatMap((formulas) => formulas.filter(divides).map((it) => formulas.filter((f) => subjectOf(f) === subjectOf(it))))
    .slice(0, MOST_CONDITIONS)
    .flatMap((formulas) => {
      const starts = [...subterms(formulas)]
        .filter((it) => comparisons.includes(it) && !divides(it))
        .flatMap(crossings);
      return [...new Set([0n, ...starts])].flatMap((start) => solutionsFrom(start, formulas, subjectOf(formulas[0]!)!));
    });
  const literals = all.flatMap((term) => (term.op === "literal" && typeof term.value === "bigint" ? [term.value] : []));
  const [firsts, rest] = [ordered.flatMap((it) => it.slice(0, 1)), ordered.flatMap((it) => it.slice(1))];
  const largest = [...new Set(literals)]
    .filter((n) => n > 2n)
    .sort((a, b) => (a > b ? -1 : 1))
    .slice(0, MOST_PAIRED);
  const differences = largest.flatMap((a, i) => largest.slice(i + 1).map((b) => a - b));
  const neighbours = literals.flatMap((n) => [n + 1n, n - 1n]);
  return [...new Set([...periodic, ...firsts, ...rest, ...literals, ...neighbours, ...differences])];
}
