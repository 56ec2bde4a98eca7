// A second reading of the encoding: random terms, their plain meaning against the solver and against our evaluator.
// STEPLOCAL_ROUNDS=1000 is the long mode; STEPLOCAL_FIRST_ROUND starts elsewhere.
import { afterAll, expect, test } from "vitest";
import * as B from "../../dist/core/logic/build.js";
import type { OpaqueSort } from "../../dist/core/logic/sort.js";
import { substitute } from "../../dist/core/logic/substitute.js";
import { boundVariable, freeIn, subterms, type Term, type Variable } from "../../dist/core/logic/term.js";
import { flattened } from "../../dist/core/smt/flatten.js";
import { type Line, writeScript } from "../../dist/core/smt/script.js";
import { WasmSolver } from "../../dist/host/solver/wasm.js";
import { showTerm } from "../../dist/search/describe/term.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";
import { defaultValue, type Value } from "../../dist/search/values/value.js";
import { Generator } from "./terms.js";

const ROUNDS = Number(process.env.STEPLOCAL_ROUNDS ?? 40);
const FIRST = Number(process.env.STEPLOCAL_FIRST_ROUND ?? 0);
/** The checks that need no solver are this many times as many. */
const CHEAPER = 25;

/** Z3 gets the first two wrong if told that every update of a finite set is finite. The last adds -1 to a `Set<Nat>`. */
const HARD = [234, 705, 29816];

const solver = new WasmSolver();
afterAll(() => solver.close());

interface Round {
  readonly seed: number;
  readonly generator: Generator;
  /** True by the plain meaning, if unspecified terms have their default values. */
  readonly truth: Term;
  /** The same with the variables' values put in, so that the constructors have simplified it. */
  readonly closed: Term;
  /** Whether it is true whatever the unspecified values are. */
  readonly certain: boolean;
}

function round(seed: number): Round {
  const generator = new Generator(seed);
  const made = generator.formula(1 + (seed % 3));
  const elements = new Map([...generator.elements.values()].flatMap((all) => all.map((v, i) => [v, i] as const)));
  const values = [...generator.pins].map(([v, pin]) => [v, pin.value(elements)] as const);
  const truth = made.value(new Map([...elements, ...values])) ? made.term : B.not(made.term);
  const closed = substitute(truth, new Map([...generator.pins].map(([v, pin]) => [v, pin.term])));
  return { seed, generator, truth, closed, certain: !generator.meaning.guessed };
}

const rounds = (count: number): Round[] => Array.from({ length: count }, (_, i) => round(FIRST + i));

test("the terms cover every operation", () => {
  const operations = new Set([...subterms(rounds(600).map(({ truth }) => truth))].map(({ op }) => op));
  expect([...operations].sort().join(" ")).toBe(
    "add and apply at call construct div eq exists field forall generate implies is ite le length list literal lt mul " +
      "not or push rem select store sub tabulate unspecified update variable",
  );
});

test("the constructors keep the meaning, and our evaluator gives it", { timeout: 0 }, () => {
  const faults: string[] = [];
  let exact = 0;
  for (const { seed, generator, truth, closed } of [...rounds(ROUNDS * CHEAPER), ...HARD.map(round)]) {
    const evaluator = new Evaluator({
      size: generator.meaning.size,
      apply: (symbol) => defaultValue(symbol.result),
      numbers: [-2n, -1n, 0n, 1n, 2n],
    });
    const environment = new Map<Variable, Value>();
    for (const [sort, all] of generator.elements)
      for (const [index, v] of all.entries()) environment.set(v, { kind: "element", sort: sort as OpaqueSort, index });
    for (const [v, pin] of generator.pins) environment.set(v, evaluator.evaluate(pin.term, environment));
    for (const term of [truth, closed]) {
      evaluator.sampled = false;
      const value = evaluator.evaluate(term, environment);
      if (evaluator.sampled) continue;
      exact++;
      if (value !== true) faults.push(`${seed}: ${showTerm(term)}`);
    }
  }
  if (process.env.STEPLOCAL_ROUNDS) console.log({ exact, faults: faults.length });
  expect(faults).toEqual([]);
  expect(exact).toBeGreaterThan(ROUNDS * CHEAPER);
});

interface Question {
  readonly what: string;
  readonly assume: readonly Term[];
  readonly show?: Term;
  readonly valid: boolean;
}

/** Equality by reads alone, so that the flat form can make a function of a table. */
function readsAs(a: Term, b: Term, depth = 0): Term {
  if (a.sort.kind !== "table") return B.eq(a, b);
  const key = boundVariable(`key${depth}`, a.sort.index, [a, b]);
  return B.forall([key], readsAs(B.select(a, key), B.select(b, key), depth + 1));
}

function questionsOf({ generator, truth, closed, certain }: Round): Question[] {
  const sizes = [...generator.elements].flatMap(([sort, all]) => {
    const any = boundVariable("any", sort);
    const apart = all.flatMap((a, i) => all.slice(i + 1).map((b) => B.not(B.eq(a, b))));
    return [...apart, B.forall([any], B.or(...all.map((element) => B.eq(any, element))))];
  });
  const free = [...generator.pins.keys()].filter((v) => freeIn(truth).has(v));
  const pins = B.and(...free.map((v) => B.eq(v, generator.pins.get(v)!.term)));
  const quantified = B.forall(free, B.implies(pins, truth));
  const given = [...sizes, pins];
  const read = [...sizes, ...free.map((v) => readsAs(v, generator.pins.get(v)!.term))];
  const byReads = [
    { what: "cannot be refuted by reads", assume: read, show: B.not(truth), valid: false },
    { what: "follows by reads", assume: [...read, closed], show: truth, valid: true },
  ];
  return [
    { what: "can be assumed", assume: [...given, truth, closed, quantified], valid: false },
    { what: "cannot be refuted", assume: given, show: B.not(truth), valid: false },
    { what: "follows from its simplified form", assume: [...given, closed], show: truth, valid: true },
    { what: "gives its simplified form", assume: [...given, truth], show: closed, valid: true },
    { what: "follows from its quantified form", assume: [...given, quantified], show: truth, valid: true },
    { what: "gives its quantified form", assume: [...given, truth], show: quantified, valid: true },
    ...(free.some(({ sort }) => sort.kind === "table") ? byReads : []),
    ...(certain ? [{ what: "can be proved", assume: given, show: truth, valid: true }] : []),
  ];
}

function inBothForms(question: Question): Question[] {
  const { what, assume, show, valid } = question;
  const plain = show ? [...assume, show] : assume;
  const terms = flattened(plain);
  if (terms.every((term, i) => term === plain[i])) return [question];
  const flat = { what: `${what}, flat`, assume: terms.slice(0, assume.length), show: terms[assume.length], valid };
  return [question, flat];
}

test("a term means the same to the solver as a goal and as a hypothesis, free and bound", { timeout: 0 }, async () => {
  const line = (term: Term): Line => ({ term, role: "test", text: "", place: { file: "", line: 0 } });
  const counts = { asked: 0, unsat: 0, sat: 0, unknown: 0, error: 0, functions: 0 };
  const faults: string[] = [];
  for (const each of [...rounds(ROUNDS), ...HARD.map(round)]) {
    for (const { what, assume, show, valid } of questionsOf(each).flatMap(inBothForms)) {
      const { body } = writeScript({ assume: assume.map(line), show: show ? [line(show)] : [], sortNames: new Map() });
      const query = { body, resources: 30_000, seed: 0, incremental: true, rounds: 6 };
      const { status, details } = await solver.ask(query, 60_000);
      counts.asked++;
      counts[status]++;
      if (/\$(select|y)_at\b/.test(body)) counts.functions++;
      // The solver is told only some of what is finite, so it may see a counter-model where there is none.
      const wrong = valid ? status === "sat" && !body.includes("is_finite") : status === "unsat";
      if (wrong || status === "error")
        faults.push(`${each.seed}: ${what}: ${status} ${details} ${showTerm(each.truth)}`);
    }
  }
  if (process.env.STEPLOCAL_ROUNDS) console.log({ ...counts, faults: faults.length });
  expect(faults).toEqual([]);
  expect(counts.unsat).toBeGreaterThan(counts.asked / 2);
  expect(counts.functions).toBeGreaterThan(5);
  expect(counts.sat).toBeGreaterThan(counts.asked / 20);
});
