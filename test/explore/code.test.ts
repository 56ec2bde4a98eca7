// Compiled terms against the plain evaluator, on seeded random terms.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as B from "../../dist/core/logic/build.js";
import * as S from "../../dist/core/logic/sort.js";
import { variable } from "../../dist/core/logic/term.js";
import { Unit } from "../../dist/search/explore/code.js";
import { Instance } from "../../dist/search/explore/instance.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";

const { BOOL, INT, NAT } = S;
const Key = S.opaque("Key");
const [Maybe, Items, Keys, Counts] = [S.optionOf(INT, "null"), S.listOf(INT), S.setOf(Key), S.totalOf(Key, INT)];
const [Numbers, Sparse] = [S.setOf(INT), S.mapOf(INT, Key)];
const Shape = S.unionOf("kind", [
  { name: "dot", fields: [] },
  { name: "line", fields: [{ name: "length", sort: INT }] },
  { name: "mark", fields: [{ name: "key", sort: Key }] },
]);
const SORTS = [BOOL, INT, Key, Maybe, Items, Keys, Counts, Numbers, Sparse, Shape];
const free = SORTS.flatMap((sort, i) => [variable(`a${i}`, sort), variable(`b${i}`, sort)]);

/** A term of the sort; `roll(n)` gives a number below n. */
function randomTerm(roll, sort, depth, scope = free) {
  const pick = (options) => options[roll(options.length)];
  const sub = (of, inner = scope) => randomTerm(roll, of, depth - 1, inner);
  const bind = (declared, make) => {
    const v = variable(`x${roll(2)}`, declared, "x");
    return make(v, (of) => sub(of, [...scope, v, v, v, v]));
  };
  const leaf = () => (sort === INT && roll(3) === 0 ? B.int(roll(6) - 2) : pick(scope.filter((v) => v.sort === sort)));
  if (depth === 0) return leaf();
  const quantify = (v, guard, body) =>
    roll(2) ? B.forall([v], B.implies(guard, body)) : B.exists([v], B.and(guard, body));
  const stored = () => B.store(sub(sort), sub(sort.index), sub(sort.entry));
  const own = new Map([
    [
      BOOL,
      [
        () => B.not(sub(BOOL)),
        () => pick([B.and, B.or, B.implies])(sub(BOOL), sub(BOOL)),
        () => pick([B.lt, B.le, B.eq])(sub(INT), sub(INT)),
        () => ((of) => B.eq(sub(of), sub(of)))(pick(SORTS)),
        () => B.is(sub(Shape), roll(3)),
        () => pick([() => B.has(sub(Keys), sub(Key)), () => B.has(sub(pick([Numbers, Sparse])), sub(INT))])(),
        () => bind(pick([Key, Keys, BOOL]), (v, inner) => quantify(v, B.TRUE, inner(BOOL))),
        () => bind(NAT, (v, inner) => quantify(v, B.lt(v, sub(INT)), inner(BOOL))),
        () => bind(INT, (v, inner) => quantify(v, B.has(sub(pick([Numbers, Sparse])), v), inner(BOOL))),
        () => bind(pick([INT, NAT]), (v, inner) => quantify(v, inner(BOOL), inner(BOOL))),
      ],
    ],
    [
      INT,
      [
        () => pick([B.add, B.sub, B.div, B.rem])(sub(INT), sub(INT)),
        () => B.mul(sub(INT), B.int(roll(3) - 1)),
        () => B.length(sub(Items)),
        () => B.at(sub(Items), sub(INT)),
        () => B.unwrap(sub(Maybe)),
        () => B.field(sub(Shape), 1, 0),
        () => B.select(sub(Counts), sub(Key)),
      ],
    ],
    [Key, [() => B.field(sub(Shape), 2, 0), () => B.unwrap(B.select(sub(Sparse), sub(INT)))]],
    [Maybe, [() => B.none(Maybe), () => B.some(Maybe, sub(INT))]],
    [
      Items,
      [
        () => B.list(INT, [sub(INT), sub(INT)]),
        () => B.push(sub(Items), sub(INT)),
        () => B.update(B.push(sub(Items), B.ONE), B.ZERO, sub(INT)),
        () => bind(NAT, (v, inner) => B.generate(B.length(sub(Items)), v, inner(INT))),
      ],
    ],
    [Keys, [stored, () => bind(Key, (v, inner) => B.tabulate(Keys, v, inner(BOOL)))]],
    [Counts, [stored, () => bind(Key, (v, inner) => B.tabulate(Counts, v, inner(INT)))]],
    [Numbers, [stored, () => bind(INT, (v, inner) => B.tabulate(Numbers, v, B.and(B.has(free[14], v), inner(BOOL))))]],
    [Sparse, [() => B.store(sub(Sparse), sub(INT), roll(2) ? B.none(Sparse.entry) : B.some(Sparse.entry, sub(Key)))]],
    [
      Shape,
      [() => B.construct(Shape, 0), () => B.construct(Shape, 1, [sub(INT)]), () => B.construct(Shape, 2, [sub(Key)])],
    ],
  ]).get(sort);
  return pick([leaf, () => B.ite(sub(BOOL), sub(sort), sub(sort)), ...own, ...own])();
}

test("a compiled term that leaves no doubt has the evaluator's value", () => {
  const instance = new Instance({ sizeOf: () => 2, size: 2, numbers: 2, largest: 1000, longest: 100 });
  const numbers = Array.from({ length: 41 }, (_, i) => BigInt(i - 20));
  const evaluator = new Evaluator({ size: () => 2, numbers });
  const addressing = { read: (v) => `s[${free.indexOf(v)}]`, column: () => undefined };
  let compared = 0;
  const agree = fc.property(fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat()))), (stream) => {
    const roll = (n) => stream.next().value % n;
    const sort = roll(2) ? BOOL : SORTS[roll(SORTS.length)];
    const term = randomTerm(roll, sort, 4);
    const s = new Int32Array(free.length);
    const unit = new Unit(instance, addressing, { s });
    const [run] = unit.link([unit.define([], (code) => code.line(`return ${code.value(term)};`))]);
    for (let round = 0; round < 3; round++) {
      for (const [i, v] of free.entries()) s[i] = instance.values(v.sort)[roll(instance.values(v.sort).length)];
      instance.doubt = 0;
      const value = instance.decode(sort, run(0));
      if (instance.doubt !== 0) continue;
      const environment = new Map(free.map((v, i) => [v, instance.decode(v.sort, s[i])]));
      expect(evaluator.equal(value, evaluator.evaluate(term, environment))).toBe(true);
      compared++;
    }
  });
  fc.assert(agree, { seed: 1, numRuns: Number(process.env.RUNS ?? 1500) });
  expect(compared).toBeGreaterThan(3500);
});
