// The comparison notices each kind of fault. A reader is made faulty by giving it another text than JavaScript runs.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { root } from "../support/project.js";
import { loadBuild } from "./build.js";
import { examine } from "./examine.js";
import { shrink } from "./shrink.js";

const build = await loadBuild(root);

const MODEL = `import { choose, ghost, internal, invariant, old, rely, waitFor } from "steplocal";
import type { Int, Nat } from "steplocal";
let x: Int = 0;
let n: Nat = 0;
let seen: Int = ghost(0);
let rows: Int[][] = [];
function grew(): boolean { const now = old(x); return old(x <= x) && now <= x + 9; }
export function work(a: Int): Int {
  let row: Int[] = [a];
  invariant("L1..L2", () => x < 2);
  L1: x = a + 1;
  L2: atomic: { n = n + a; seen = x; }
  L3: waitFor(x < 4);
  L4: x = choose((v: Int) => 0 <= v && v < 3);
  L5: atomic: { rows = [row.slice()]; row.push(1); }
  L6: return a * 2;
}
export const reset = internal(() => { x = 0; });
rely(() => old(x) <= x);
rely(() => grew());
`;

function edited(text, find, replacement) {
  expect(text.split(find), find).toHaveLength(2);
  return text.replace(find, replacement);
}

/** A reader that takes one piece of a model for another. */
function misreading(find, replacement) {
  const loadModel = (file, options) => {
    writeFileSync(file, readFileSync(file, "utf8").replace(find, replacement));
    return build.loadModel(file, options);
  };
  return { ...build, loadModel };
}

const kindOf = (reader, text) => examine(reader, { "model.ts": text }, { steps: 400 }).difference?.kind;

test("the model itself is read rightly", () => {
  expect(examine(build, { "model.ts": MODEL }, { steps: 400 }).status).toBe("same");
});

test.each([
  ["state", "x = a + 1", "x = a + 2"],
  ["events", "a * 2", "a * 3"],
  ["blocking", "x < 4", "x < 3"],
  ["side-condition", "n: Nat", "n: Int"],
  ["choice", "v < 3", "v < 2"],
  ["invariant", "x < 2", "x < 3"],
  ["assertion-labels", "L1..L2", "L1..L3"],
  ["rely", "old(x) <= x)", "old(x) >= x)"],
  ["labels", "L6:", "L7:"],
  ["operations", "export const reset = internal(() => { x = 0; });", ""],
])("%s: `%s` read as `%s`", (kind, find, replacement) => {
  expect(MODEL).toContain(find);
  expect(kindOf(misreading(find, replacement), MODEL)).toBe(kind);
});

// Here JavaScript runs a model that has to be refused, and the reader is shown one that is fine.
test.each([
  ["accesses", "L2: atomic: {", "L2: {"],
  ["state", "[row.slice()]", "[row]"],
  [
    "copy-in-view",
    "const now = old(x); return old(x <= x) && now <= x + 9;",
    "const now = x; return old(now) === x;",
    "return true;",
  ],
])("%s: `%s` written as `%s`", (kind, fine, wrong, read = fine) => {
  expect(kindOf(misreading(wrong, read), edited(MODEL, fine, wrong))).toBe(kind);
});

test("ghost: a reader that lets a ghost steer", () => {
  const steered = edited(MODEL, "x < 4", "seen < 2");
  const { loadModel } = misreading("ghost(0)", "0");
  const marked = (state) => ({ ...state, ghost: state.variable.short === "seen" });
  const lenient = (file, options) => {
    const { automaton, ...rest } = loadModel(file, options);
    return { ...rest, automaton: { ...automaton, shared: automaton.shared.map(marked) } };
  };
  expect(kindOf({ ...build, loadModel: lenient }, steered)).toBe("ghost");
});

test("internal-error: a reader that breaks", () => {
  expect(kindOf({ ...build, loadModel: () => undefined.automaton }, MODEL)).toBe("internal-error");
});

test("a model with a difference is shrunk to what matters", () => {
  const reader = misreading("a + 1", "a + 2");
  const differs = (files) => examine(reader, files).difference?.kind === "state";
  const small = shrink({ "model.ts": MODEL }, differs, 60)["model.ts"];
  expect(small).toContain("x = a + 1");
  expect(small.length).toBeLessThan(MODEL.length / 3);
});
