// A conversion between two sorts keeps a value as JavaScript has it, and says truly whether the target has that value.
import { expect, test } from "vitest";
import { convert, withAbsent } from "../../dist/core/logic/convert.js";
import * as S from "../../dist/core/logic/sort.js";
import { variable } from "../../dist/core/logic/term.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";
import { fromJavaScript, randomValue, sizeOf, toJavaScript } from "./conversion.js";
import { NUMBERS, show } from "./javascript/values.js";
import { Random } from "./random.js";

const ROUNDS = 20 * Number(process.env.STEPLOCAL_ROUNDS ?? 150);

/** Two sorts made with the same `shape` differ in their details. */
function sortOf(shape, detail, depth) {
  const names = () => detail.some(1, 3, () => detail.pick(["a", "b", "c"]));
  const nullable = (sort) =>
    withAbsent(
      sort,
      ["null", "undefined"].filter(() => detail.chance(0.3)),
    );
  const part = () => sortOf(shape, detail, depth - 1);
  const key = () => nullable(S.enumOf(names()));
  const leaves = [() => S.enumOf(names()), () => detail.pick([S.INT, S.NAT])];
  const wholes = [
    () => S.listOf(part()),
    () => ((item) => (detail.chance(0.5) ? S.listOf(item) : S.tupleOf([item])))(part()),
    () => S.recordOf(["p", "q"].map((name) => ({ name, sort: part() }))),
    () => S.setOf(key()),
    () => S.mapOf(key(), part()),
    () => {
      const variants = ["a", "b", "c"].map((name) => ({ name, fields: [{ name: "p", sort: part() }] }));
      if (detail.chance(0.8)) return S.unionOf("kind", variants.slice(detail.below(2)));
      return S.recordOf([{ name: "kind", sort: key() }, ...variants[1].fields]);
    },
  ];
  return nullable(shape.pick(depth === 0 ? leaves : wholes)());
}

test("a conversion keeps the value, and fits exactly if the target has it", { timeout: 60_000 + ROUNDS * 20 }, () => {
  const evaluator = new Evaluator({ size: sizeOf, numbers: NUMBERS.map(BigInt) });
  const counts = { true: 0, false: 0 };
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = new Random("conversion", seed);
    const [from, to] = [0, 1].map(() => sortOf(new Random("shape", seed), random, 1 + (seed % 2)));
    const [it, value] = [variable("it", from), randomValue(from, random)];
    const made = convert(it, from, to);
    if (!made) continue;
    const [term, fits] = [made.term, made.fits].map((each) => evaluator.evaluate(each, new Map([[it, value]])));
    const [before, there] = [toJavaScript(value), fromJavaScript(toJavaScript(value), to)];
    const what = `${show(before)} from ${S.showSort(from)} to ${S.showSort(to)}`;
    expect(fits, what).toBe(there !== undefined && show(toJavaScript(there)) === show(before));
    if (fits) expect(show(toJavaScript(term)), what).toBe(show(before));
    counts[fits]++;
  }
  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(ROUNDS / 20);
});
