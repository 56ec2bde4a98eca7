/** A thread's many actions in one function. Their first guards are tested there, and what those share is read once. */
import { TRUE } from "../../core/logic/build.js";
import { subterms, type Term } from "../../core/logic/term.js";
import { literalsOf } from "./cover.js";
import type { Query } from "./loops.js";
import { HOLDS, type Machine, type Runner, type Watcher } from "./machine.js";
import { COST } from "./work.js";

/** Takes every move, and gives their doubt. If some claim is not plainly true, it takes none and gives -1. */
export type Dispatch = (thread: number) => number;

/** These are quick, and leave no doubt. */
const PLAIN = new Set(["variable", "literal", "element", "not", "eq", "lt", "le", "is", "select", "at", "length"]);

/** A condition of the query that can be tested by itself. */
function guardOf({ picks, conditions }: Query): Term {
  const isPlain = (term: Term): boolean =>
    (PLAIN.has(term.op) || (term.op === "construct" && term.args.length === 0)) && !picks.some((v) => v === term);
  return conditions.flatMap((it) => literalsOf(it)).find((literal) => [...subterms([literal])].every(isPlain)) ?? TRUE;
}

export function dispatchOf(
  machine: Machine,
  watchers: readonly Watcher[],
  moves: readonly { readonly runner: Runner; readonly emit: () => unknown }[],
): Dispatch {
  const unit = machine.unit(
    Object.fromEntries([
      ...watchers.map(({ run }, i) => [`w${i}`, run]),
      ...moves.flatMap(({ runner, emit }, i) => [
        [`r${i}`, runner.run],
        [`e${i}`, emit],
      ]),
    ]),
  );
  const name = unit.define([], (code) => {
    code.line(`R.spend(${COST.inlined * (watchers.length + moves.length)});let doubt=0;`);
    for (const [i, { watch }] of watchers.entries())
      code.line(`if(${code.value(guardOf(watch.query))}&&w${i}(t)!==${HOLDS})return -1;`);
    for (const [i, { runner }] of moves.entries()) {
      const guard = code.value(guardOf(machine.slice.trim(runner.move).query));
      code.line(`if(${guard}){R.doubt=0;r${i}(t,e${i});doubt|=R.doubt;}`);
    }
    code.line("return doubt;");
  });
  return unit.link<Dispatch>([name])[0]!;
}
