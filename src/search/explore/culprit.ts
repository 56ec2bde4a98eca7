/** Where within a broken claim it goes wrong. */
import { TID, totalOf } from "../../core/logic/sort.js";
import type { Variable } from "../../core/logic/term.js";
import { columnOf, SELF } from "../../core/program/program.js";
import { faultIn, type WordedFault, wordFault } from "../counterexample/deciding.js";
import { wordsOf } from "../describe/term.js";
import { Evaluator } from "../values/evaluate.js";
import type { Value } from "../values/value.js";
import { unwrap, upTo } from "./instance.js";
import { NOBODY, shownBy } from "./machine.js";
import type { Fault, Space } from "./space.js";

/** Of a fault in the loaded state. Gives nothing unless the plain evaluator agrees that the claim is false. */
export function culpritOf(
  { instance, machine, worlds }: Space,
  { watch, thread, args }: Fault,
): WordedFault | undefined {
  if (!watch?.formula) return undefined;
  const environment = new Map<Variable, Value>();
  const give = (variables: readonly Variable[], values: ArrayLike<number>, from = 0): void => {
    for (const [i, v] of variables.entries()) environment.set(v, instance.decode(v.sort, values[from + i]!));
  };
  give(worlds.constants, instance.world);
  give(machine.shared, machine.state);
  give(shownBy(watch), args);
  if (thread !== NOBODY) give([SELF], [thread]);
  if (thread !== NOBODY) give(machine.locals, machine.state, machine.base(thread));
  for (const [i, v] of machine.locals.entries()) {
    const column = instance.tuples.record(upTo(machine.threads).map((t) => machine.state[machine.base(t) + i]!));
    environment.set(columnOf(v), instance.decode(totalOf(TID, v.sort), column));
  }
  const evaluator: Evaluator = new Evaluator({
    size: (sort) => instance.count(sort),
    numbers: upTo(2 * instance.reach + 1, -instance.reach).map(BigInt),
    apply: (symbol, values) => {
      const table = instance.world[worlds.addressing.tableOf(symbol)]!;
      const isKey = (key: number): boolean =>
        symbol.parameters.every((sort, i) =>
          evaluator.equal(values[i]!, instance.decode(sort, instance.tuples.get(key, i + 1))),
        );
      const key = instance.keys(table).find(isKey);
      return instance.decode(symbol.result, key === undefined ? 0 : unwrap(instance.lookup(table, key)));
    },
  });
  if (evaluator.evaluate(watch.formula, environment) !== false) return undefined;
  return wordFault(faultIn(evaluator, watch.formula, environment), wordsOf(watch.claim));
}
