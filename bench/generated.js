// Models of any size.
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const HEAD = 'import { invariant, type Nat, old, rely } from "steplocal";';

/** A counter that `labels` steps raise, with an assertion of its own at each. */
export function manyLabels(labels, withRely) {
  return `${HEAD}
let x: Nat = 0;
export function work(): void {
let seen: Nat = 0;
${lines(labels, (i) => `invariant("L${i}", () => seen <= x + ${i});`)}
${lines(labels, (i) => `L${i}: atomic: { x = x + ${i + 1}; }`)}
}
${withRely ? "rely(() => old(x) <= x);" : ""}`;
}

/** Ten labels, which share out the raising of `variables` counters, and have an assertion on each. */
export function manyVariables(variables, withRely) {
  const each = (label, line) => lines(variables / 10, (k) => line(10 * k + label));
  return `${HEAD}
${lines(variables, (i) => `let x${i}: Nat = 0;`)}
export function work(): void {
let seen: Nat = 0;
${lines(variables, (i) => `invariant("L0..L9", () => seen <= x${i});`)}
${lines(10, (label) => `L${label}: atomic: {\n${each(label, (i) => `x${i} = x${i} + 1;`)}\n}`)}
}
${withRely ? lines(variables, (i) => `rely(() => old(x${i}) <= x${i});`) : ""}`;
}
