// Small programs on the view model, each thread of which runs once, and what a recovery finds after them.
import { join } from "node:path";
import { loadModel } from "../../dist/commands/load.js";
import { explore } from "../../dist/index.js";
import { reachable } from "../../dist/search/explore/reachable.js";
import { scratch } from "../support/project.js";

/** Gives each statement a label. Statements end in `;` or open a block, and conditions hold neither sign. */
function labelled(prefix, code) {
  let n = 0;
  return code.replace(/[^\s;{}][^;{}]*[;{]/g, (statement) => `${prefix}${++n}: ${statement}`);
}

/** The threads start in order, which restricts nothing, since starting does nothing. */
function source(threads, recovery) {
  const operation = (code, i) => `
    export function thread${i}(): void {
      atomic: { requires(!crashed && started === ${i} && !used); started++; }
      used = true;
      ${labelled(`T${i}_`, code)}
      atomic: finished++;
    }`;
  return `
    import { assert, ghost, implies, local, persistent, requires, volatile } from "steplocal";
    import type { Int, Nat } from "steplocal";
    import { Cell, crashed, fence, fenceSync } from "steplocal/memory/views";
    const x = new Cell(0), y = new Cell(0), z = new Cell(0);
    let started: Nat = volatile(0), finished: Nat = ghost(0), used: boolean = local(false);
    let a: Int = local(0), b: Int = local(0), c: Int = local(0), image: Int = ghost(-1);
    let made: Cell | null = persistent(null);
    ${threads.map(operation).join("")}
    export function recover(): void {
      atomic: { requires(crashed && started === 0); started++; }
      C1: a = x.read();
      C2: b = y.read();
      C3: { c = z.read(); image = 100 * a + 10 * b + c; }
      ${labelled("R", recovery)}
    }`;
}

function instance(threads, recovery, more) {
  const file = join(scratch({ "model.ts": source(threads, recovery) }), "model.ts");
  return { file, bounds: { threads: threads.length, calls: threads.length, crashes: 1, numbers: 2, ...more } };
}

/** "safe", or the assertion that some run breaks. */
export async function verdict(threads, recovery = "", more = {}) {
  const { file, bounds } = instance(threads, recovery, more);
  const result = await explore(file, { ...bounds, annotations: false });
  if (result.verdict === "no-violation" && result.diagnostics.every((d) => d.code !== "beyond-bounds")) return "safe";
  if (result.violation?.kind === "assert") return result.violation.text;
  throw new Error(JSON.stringify(result));
}

export function statesOf(file, bounds, overlay) {
  const { automaton, theory } = loadModel(file, { overlay });
  const states = reachable(automaton, theory, bounds);
  if (!states.complete) throw new Error("the search did not end");
  return states;
}

/** The digits of x, y and z after a crash at any moment, and after one that comes when all threads have finished. */
export function images(threads) {
  const { file, bounds } = instance(threads, "");
  const states = statesOf(file, bounds);
  const [any, end] = [new Set(), new Set()];
  states.forEach(() => {
    if (states.read("image") < 0) return;
    const image = String(states.read("image")).padStart(3, "0");
    any.add(image);
    if (Number(states.read("finished")) === bounds.threads) end.add(image);
  });
  return { any: [...any].sort().join(" "), end: [...end].sort().join(" ") };
}
