/** A thread's many actions in one function. Each call in it has one target, so the engine can inline their guards. */
import type { Instance } from "./instance.js";
import { HOLDS, type Runner, type Watcher } from "./machine.js";
import { COST } from "./work.js";

/** Takes every move, and gives their doubt. If some claim is not plainly true, it takes none and gives -1. */
export type Dispatch = (thread: number) => number;

export function dispatchOf(
  instance: Instance,
  watchers: readonly Watcher[],
  moves: readonly { readonly runner: Runner; readonly emit: () => unknown }[],
): Dispatch {
  const names = [
    ...watchers.map((_, i) => `const w${i}=W[${i}].run;`),
    ...moves.map((_, i) => `const r${i}=M[${i}].runner.run,e${i}=M[${i}].emit;`),
  ];
  const body = [
    `R.spend(${COST.inlined * names.length});let doubt=0;`,
    ...watchers.map((_, i) => `if(w${i}(t)!==${HOLDS})return -1;`),
    ...moves.map((_, i) => `R.doubt=0;r${i}(t,e${i});doubt|=R.doubt;`),
  ];
  const text = `"use strict";${names.join("")}return function(t){${body.join("\n")}return doubt;};`;
  return new Function("R", "W", "M", text)(instance, watchers, moves) as Dispatch;
}
