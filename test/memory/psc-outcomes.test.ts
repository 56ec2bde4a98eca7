// What a crash can leave of small programs on PSC: at any moment, and after the program has ended.
import { expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { reachable } from "../../dist/search/explore/reachable.js";
import { writeModel } from "../support/models.js";

/** Runs the instructions once, one a step, and gives the images of x, y, z and w that are found after a crash. */
function images(program, width) {
  const names = ["x", "y", "z", "w"].slice(0, width);
  const { automaton, theory } = loadModel(
    writeModel(`
      import { Cell, lsfence, sfence } from "steplocal/memory/psc";
      ${program.includes("Block") ? 'import { beginBlock, endBlock } from "steplocal/memory/psc-blocks";' : ""}
      const ${names.map((name) => `${name} = new Cell(0)`)};
      let lock: boolean = volatile(false);
      let ended: boolean = persistent(false);
      let image: Int[] = persistent([]);
      export function run(): void {
        requires(image.length === 0);
        ${program
          .split("; ")
          .map((instruction, i) => `L${i}: ${instruction};`)
          .join("\n")}
        END: ended = true;
      }
      crash(() => { image = [${names.map((name) => `${name}.read()`)}]; });`),
  );
  const states = reachable(automaton, theory, { threads: 1, calls: 1, crashes: 1 });
  expect(states.complete).toBe(true);
  const [any, end] = [new Set(), new Set()];
  states.forEach((state) => {
    if (states.crashes(state) === 0) return;
    const image = states.read("image").items.join("");
    any.add(image);
    if (states.read("ended")) end.add(image);
  });
  return [any, end].map((found) => [...found].sort().join(" "));
}

const ALL = "00 01 10 11";
const BLOCK = "beginBlock([x, y]); x.write(1); y.write(1); endBlock([x, y])";
const NESTED =
  "beginBlock([x, y]); x.write(1); beginBlock([z, w]); z.write(1); w.write(1); endBlock([z, w]); y.write(1); endBlock([x, y])";
const FENCING_CAS = "atomic: { sfence();cas(lock, false, true) }";

test.each([
  ["x.write(1); y.write(1)", ALL, ALL],
  [BLOCK, "00 11", "00 11"],
  [`${BLOCK}; x.flush()`, "00 11", "11"],
  ["x.write(1); x.flush(); y.write(1)", "00 10 11", "10 11"],
  ["x.write(1); x.flushOpt(); sfence(); y.write(1)", "00 10 11", "10 11"],
  ["x.write(1); x.flushOpt(); lsfence([x]); y.write(1)", "00 10 11", "10 11"],
  [`x.write(1); x.flushOpt(); ${FENCING_CAS}; y.write(1)`, "00 10 11", "10 11"],
  ["x.write(1); x.flushOpt(); y.write(1)", ALL, ALL],
  ["x.write(1); x.flushOpt(); lsfence([y]); y.write(1)", ALL, ALL],
  ["x.write(1); x.flushOpt(); cas(lock, false, true); y.write(1)", ALL, ALL],
  ["x.write(1); x.flushOpt(); y.cas(0, 1)", ALL, ALL],
  ["x.write(1); sfence(); y.write(1)", ALL, ALL],
  [NESTED, "0000 0011 1100 1111", "0000 0011 1100 1111"],
  ["beginBlock([x]); x.write(1); x.flush(); endBlock([x])", "0", ""],
])("%s leaves %s, and at its end %s", (program, any, end) => {
  expect(images(program, any.split(" ")[0].length)).toEqual([any, end]);
});
