// Random models with proofs. `pick(n)` gives a number below `n`.

/** A counter with a proof, in which each part is now and then replaced by a random one. */
export function randomProof(pick) {
  const term = () => ["x", "seen", "0", "1", "2", "seen + 1", "x + 1", "x - 1"][pick(8)];
  const relation = () => ["<", "<=", "===", "!==", ">="][pick(5)];
  const formula = () => `${term()} ${relation()} ${term()}`;
  const slots = {
    start: ["0", () => String(1 + pick(2))],
    abstractStart: ["0", () => String(1 + pick(2))],
    read: ["x", term],
    scratch: ["seen", () => `${term()} - ${pick(2)}`],
    assertion: ["true", formula],
    local: ["seen <= x", () => [`seen ${relation()} x`, "seen === x", formula()][pick(3)]],
    global: ["y <= 1", () => `y ${relation()} ${pick(3)}`],
    firstY: ["0", () => String(pick(3))],
    nextY: ["1", () => String(pick(3))],
    rely: [
      "old(x) <= x",
      () => ["old(x) <= x && old(reads) < reads", "old(x) <= x + 1", "old(x) === x", "true"][pick(4)],
    ],
    result: ["seen", term],
    abstraction: [
      "Spec.count > seen",
      () => `Spec.count ${["===", relation()][pick(2)]} ${["seen + 1", term()][pick(2)]}`,
    ],
    lemma: ["k >= 0", () => `k ${relation()} ${pick(2)}`],
  };
  const names = Object.keys(slots);
  // Faults that only interference shows are rare among the formulas, so those parts are replaced more often.
  const weighted = [...names, "local", "local", "rely", "rely", "abstraction"];
  const changed = [weighted[pick(weighted.length)], names[pick(names.length * 3)]];
  const p = Object.fromEntries(names.map((name) => [name, changed.includes(name) ? slots[name][1]() : slots[name][0]]));
  const relies = changed.includes("rely") || pick(2) === 0;
  return {
    "spec.ts": `
      export let count: Nat = ${p.abstractStart};
      export let pc: "idle" | "called" | "done" = local("idle");
      export let result: Int = local(0);
      export const invIncrement = external(() => { requires(pc === "idle"); pc = "called"; });
      export const doIncrement = internal(() => { requires(pc === "called"); result = count; count++; pc = "done"; });
      export const retIncrement = external((r: Int) => { requires(pc === "done" && r === result); pc = "idle"; });`,
    "model.ts": `
      import * as Spec from "./spec.js";
      refines(Spec);
      let x: Nat = ${p.start}, y: Nat = ${p.firstY}, scratch: Nat = 0, reads: Nat = 0;
      export function increment(): Int {
        let seen: Int = 0;
        invariant("L1", () => seen >= 0);
        invariant("L2", () => seen >= 0 && ${p.local});
        abstraction("L1, L2", () => Spec.pc === "called");
        abstraction("L3", () => Spec.pc === "done" && Spec.result === seen && ${p.abstraction});
        while (true) {
          L1: atomic: { seen = ${p.read}; scratch = ${p.scratch}; y = ${p.nextY}; reads++; }
          L2: atomic: { assert(${p.assertion}); if (cas(x, seen, seen + 1)) { Spec.doIncrement(); break; } }
        }
        L3: return ${p.result};
      }
      ${changed.includes("lemma") ? `lemma((k: Nat) => ${p.lemma}); invariant(() => y === 0);` : ""}
      invariant(() => ${p.global});
      ${relies ? `rely(() => ${p.rely});` : ""}
      abstraction(() => Spec.count === x);
      abstraction("idle", () => Spec.pc === "idle");`,
  };
}
