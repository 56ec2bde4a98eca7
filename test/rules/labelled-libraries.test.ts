// A client of a labelled library on PSC. Each premise of the lifting has a twin that breaks it.
import { expect, test } from "vitest";
import { explore } from "../../dist/index.js";
import { holds, refused, writeModel } from "../support/models.js";

const PSC = 'import { Cell, fenced, persist, sfence } from "steplocal/memory/psc";';

const FILES = {
  "spec.ts": `${PSC}
export { Cell, persist };
export const x = new Cell(0);
export function put(v: Int): void { requires(v >= 1); S1: x.write(v); S2: x.flush(); S3: return; }
export function get(): Int { let r: Int; G1: r = x.read(); G2: return r; }
export function barrier(): void { B1: sfence(); B2: return; }
export const cell = (): Cell => x;
recovery(restart);
export function restart(): void { C1: return; }
invariant(() => forall((c: Cell, t: Tid) => implies(c === x, c.awaited[t] === 0)));`,

  "impl.ts": `${PSC} import * as Spec from "./spec.js";
refines(Spec);
const y = new Cell(0);
export function put(v: Int): void {
  requires(v > 0);
  abstraction("L1", () => at(Spec, "S1") && localOf<Int>(Spec.put, "v") === v);
  L1: { y.write(v); advance("S1"); }
  L2: { y.flush(); advance("S2"); }
  L3: return;
}
export function get(): Int {
  let r: Int;
  abstraction("H2", () => at(Spec, "G2") && localOf<Int>(Spec.get, "r") === r);
  H1: { r = y.read(); advance("G1"); }
  H2: return r;
}
export function barrier(): void { F1: { sfence(); advance("B1"); } F2: return; }
recovery(restart); // its own
export function restart(): void { D1: return; }
alongside(persist, () => Spec.persist(Spec.x));
invariant(() => forall((c: Cell) => c === y));
abstraction(() => forall((c: Spec.Cell) => c === Spec.x));
abstraction(() => Spec.x.stored === y.stored && Spec.x.queue === y.queue && Spec.x.open === y.open);
${Object.entries({ idle: "idle", L2: "S2", L3: "S3", H1: "G1", F1: "B1", F2: "B2", D1: "C1" })
  .map(([own, its]) => `abstraction("${own}", () => at(Spec, "${its}"));`)
  .join("\n")}`,

  "model.ts": `${PSC} import * as Lib from "./spec.js"; import * as Impl from "./impl.js";
uses(Lib, Impl);
recovery(recover);
const flag = new Cell(0);
export function recover(): void { R1: Lib.restart(); R2: return; }
export function go(): void {
  invariant("S2", () => Lib.x.stored > 0 || !Lib.x.persisted());
  invariant("S3, P2..P5", () => Lib.x.stored > 0);
  P1: Lib.put(1);
  P2: flag.write(1);
  P3: flag.flushOpt();
  P4: Lib.barrier();
  P5: {}
}
export function look(): void {
  let seen: Int;
  invariant("K2, G1", () => Lib.x.stored > 0);
  invariant("G2", () => localOf<Int>(Lib.get, "r") > 0);
  invariant("K3", () => seen > 0);
  K1: if (flag.read() !== 1) return;
  K2: seen = Lib.get();
  K3: assert(seen > 0);
}
invariant(() => Lib.x.queue.every((write) => write.value > 0) && implies(flag.mayPersist(1), Lib.x.stored > 0));`,
};

const atP5 = (code) => ["P5: {}", `P5: ${code}`, "lifting"];

holds(
  "a client with a cell of its own calls a labelled library",
  FILES,
  // The cells are disjoint.
  ["P5: {}", "P5: Lib.x.write(1);", "ghost-flow"],
  atP5("Lib.cell().flush();"),
  ["const flag = new Cell(0);", "const flag = Lib.x;", "ghost-flow"],
  atP5("choose((c: Cell) => true).flush();"),
  atP5("arbitrary<Cell>().flush();"),
  atP5("atomic: everyObject((c: Cell) => c.write(1));"),
  atP5("atomic: waitFor(table((c: Cell) => c.read()).every((v) => v < 2));"),
  atP5("atomic: waitFor(fenced(self));"),
  atP5("assert(fenced(self));"),
  atP5("if (flag.stored === 1) return;"),
  ["export function go()", "export function go(c: Cell)", "lifting"],
  ["const flag = new Cell(0);", "const flag = new Cell(0); declare function other(): Cell;", "lifting"],
  ["L3: return;", "L3: atomic: { everyObject((c: Cell) => c.flushOpt()); return; }", "lifting"],
  ["const flag = new Cell(0);", "const flag = new Cell(0); initially(() => Lib.x.stored === 0);", "lifting"],
  ["export const x =", "initially(() => forall((c: Cell) => c.stored === 0)); export const x =", "lifting"],
  // The implementation persists in steps of its own.
  ["uses(Lib, Impl);", "uses(Lib, Impl); alongside(persist, (c: Cell) => assert(c.stored >= 0));", "lifting"],
  ["P5: {}\n}", "P5: assert(n >= 0);\n} let n: Int = ghost(0); alongside(persist, (c: Cell) => { n++; });", "lifting"],
  // Store fences are in the histories.
  ['{ sfence(); advance("B1"); }', 'advance("B1");', ["Impl.same-F1-F2"]],
  // The client keeps the calling policy, and the implementation asks for no more.
  ["Lib.put(1)", "Lib.put(0)", ["side-P1", "step-P1.S1-P1.S2"]],
  ["requires(v > 0)", "requires(v > 1)", ["Impl.callable-put"]],
  ["R1: Lib.restart();", "", "lifting"],
  ["R1: Lib.restart();", "R0: Lib.barrier(); R1: Lib.restart();", "lifting"],
  ["R1: Lib.restart();", "R0: if (flag.read() === 1) { R1: Lib.restart(); }", "lifting"],
  ["R2: return;", "R2: Lib.restart(); R3: return;", "lifting"],
  atP5("Lib.restart(); P6: {}"),
  ["recovery(restart);\n", "", "lifting"],
  // A call and a return are steps of their own, and the library's operations are not the client's.
  ["P1: Lib.put(1);", "Lib.put(1);", "lifting"],
  ["P2: flag.write(1);", "flag.write(1); P2: {}", "two-accesses"],
  ["uses(Lib, Impl);", 'uses(Lib, Impl); export { get } from "./spec.js";', "unsupported"],
  ["refines(Spec);", 'refines(Spec, "backward");', "lifting"],
);

const withCell = (...names) => ({
  ...FILES,
  "cells.ts": `${PSC} export const z = new Cell(0);`,
  ...Object.fromEntries(names.map((name) => [name, `import "./cells.js"; ${FILES[name]}`])),
});

holds(
  "a module of cells may be the client's",
  withCell("model.ts"),
  ["refines(Spec);", 'refines(Spec); import "./cells.js";', "lifting"],
  ["export const x =", 'import "./cells.js"; export const x =', "lifting"],
);

test("explore runs the client with the implementation, in one memory", async () => {
  const bounds = { threads: 1, calls: 3, crashes: 1, numbers: 1, annotations: false };
  const right = await explore(writeModel(FILES), bounds);
  expect(right).toMatchObject({ verdict: "no-violation" });
  const wrong = { ...FILES, "impl.ts": FILES["impl.ts"].replace("y.flush();", "") };
  const { violation } = await explore(writeModel(wrong), bounds);
  expect(violation).toMatchObject({ kind: "assert", text: "seen > 0" });
  expect(violation.trace.map(({ step }) => step)).toContain("P1.L2");
});

const SMALL = {
  "spec.ts": "export function op(): void { S1: {} S2: return; }",
  "impl.ts": `import * as Spec from "./spec.js"; refines(Spec); /* impl */
export function op(): void { L1: advance("S1"); L2: return; }
${["idle", "S1", "S2"].map((its, i) => `abstraction("${i ? `L${i}` : its}", () => at(Spec, "${its}"));`).join(" ")}`,
  "box.ts": "export class Box { v: Int = 0; }",
  "model.ts": `import * as Lib from "./spec.js"; import * as Impl from "./impl.js"; import { Box } from "./box.js";
uses(Lib, Impl);
const box = new Box();
invariant(() => box.v === 0);
export function go(): void { P1: Lib.op(); P2: assert(box.v === 0); }`,
};

holds("a class that one side knows only by its type is shared all the same", SMALL, [
  "/* impl */",
  'import type { Box } from "./box.js"; export const spoil = system((b: Box) => { b.v = 7; });',
  "lifting",
]);

refused("a store fence is the memory's, and not any step of that name", "lifting", {
  "spec.ts": `import { sfence } from "steplocal/memory/psc-fences";
export function op(): void { S1: sfence(); S2: return; }`,
  "impl.ts": `import * as Spec from "./spec.js"; refines(Spec); crash();
export const fence = system((t: Tid) => {}, "external");
export function op(): void { L1: return; }`,
  "model.ts": `import * as Lib from "./spec.js"; import * as Impl from "./impl.js";
uses(Lib, Impl); // here
export function go(): void { P1: Lib.op(); P2: return; }`,
});

refused("a recovery that can throw comes last", "lifting", {
  ...Object.fromEntries(
    ["a", "b"].flatMap((name) => [
      [
        `${name}.ts`,
        `crash(); recovery(${name}); export function ${name}(): void { ${name}1: throw "abort"; ${name}2: return; }`,
      ],
      [
        `${name}-impl.ts`,
        `import * as Spec from "./${name}.js"; refines(Spec); crash(); recovery(${name});
export function ${name}(): void { I1: throw "abort"; I2: return; }`,
      ],
    ]),
  ),
  "model.ts": `import * as A from "./a.js"; import * as AI from "./a-impl.js"; uses(A, AI);
import * as B from "./b.js"; import * as BI from "./b-impl.js";
uses(B, BI); // here
recovery(recover);
export function recover(): void { R1: A.a(); R2: B.b(); R3: return; }`,
});

const SEQUENTIAL = {
  "count.ts": "export let k: Int = 0;",
  "seq.ts": `import "./count.js"; export let n: Int = 0;
export function inc(): Int { n++; return n; }
export const peek = (): Int => n;`,
  "atomic.ts": `import * as Seq from "./seq.js"; import "./count.js"; linearizable(Seq); /* atomic */
let m: Int = 0;
abstraction(() => Seq.n === m);
export function inc(): Int { let r: Int; I1: atomic: { m++; r = m; linearize(); } I2: return r; }`,
  "model.ts": `import * as Seq from "./seq.js"; import * as Atomic from "./atomic.js"; import { k } from "./count.js";
uses(Seq, Atomic);
export function go(): void { let r: Int; A1: { r = Seq.inc(); } A2: assert(r === r); }`,
};

holds(
  "what an assert may rest on beside a sequential library",
  SEQUENTIAL,
  ["r = Seq.inc();", "r = Seq.inc(); assert(Seq.peek() === r);", "lifting"],
  ["assert(r === r)", "assert(k === 0)", "lifting"],
);

holds(
  "a sequential library's implementation keeps out of a shared memory",
  {
    ...SEQUENTIAL,
    ...FILES,
    "seq.ts": `crash(); ${SEQUENTIAL["seq.ts"]}`,
    "atomic.ts": SEQUENTIAL["atomic.ts"]
      .replace("linearizable(Seq);", "durablyLinearizable(Seq); crash();")
      .replace("= 0;", "= persistent(0);"),
    "count.ts": "",
    "model.ts": `import * as Seq from "./seq.js"; import * as Atomic from "./atomic.js"; uses(Seq, Atomic);
import * as Lib from "./spec.js"; import * as Impl from "./impl.js"; uses(Lib, Impl); recovery(recover);
export function recover(): void { R1: Lib.restart(); R2: return; }`,
  },
  ["/* atomic */", `${PSC} export const spoil = system((c: Cell) => { c.stored = 7; });`, "lifting"],
);

refused("a library does not import its client", "lifting", {
  "lib.ts": `import { LIMIT } from "./model.js"; export let n: Int = 0;
export function dec(k: Int): void { requires(k >= LIMIT); n = n - k; }`,
  "model.ts": `import * as Lib from "./lib.js";
uses(Lib); // here
export const LIMIT = 0;
let own: Int = 0;
export const f = internal((k: Int) => { own = k; });`,
});

refused("what a specification passes on is no part of its model", "unsupported", {
  "env.ts": "export const disturb = system(() => {});",
  "spec.ts": 'export * from "./env.js";',
  "model.ts": `import * as Spec from "./spec.js"; refines(Spec);
import "./env.js"; // here
import {} from "./env.js"; // here
import { /* disturb */ } from "./env.js"; // here
export {} from "./env.js"; // here`,
});

refused("nor can the model pass it on too", "unsupported", {
  "claims.ts": "let n: Int = 0; invariant(() => n === 0);",
  "spec.ts": 'export * from "./claims.js";',
  "model.ts": `import * as Spec from "./spec.js"; refines(Spec);
export * from "./claims.js"; // here`,
});

refused("a model cannot add to the memory that it shares", "lifting", {
  "model.ts": `import type { Cell } from "steplocal/memory/psc"; import "steplocal/memory/psc";
separable(); // here
export const rot = system((c: Cell) => { c.stored = 7; });`,
});

refused("a class that is imported as `Set` still acts when its module is loaded", "lifting", {
  "state.ts": "export let n: Int = 0; export class W { constructor(v: Int) { n = v; } }",
  "seven.ts": 'import { W as Set } from "./state.js"; export const seven = new Set(7);',
  "spec.ts":
    'export { seven } from "./seven.js"; import { n } from "./state.js"; export { n }; export function get(): Int { return n; }',
  "impl.ts": `import * as Spec from "./spec.js"; export * from "./seven.js"; linearizable(Spec);
abstraction(() => Spec.n === 7);
export function get(): Int { L1: linearize(); L2: return 7; }`,
  "model.ts": `import * as Lib from "./spec.js"; import * as Impl from "./impl.js";
uses(Lib, Impl); // here
export function go(): void { let r: Int; P1: r = Lib.get(); P2: assert(r === 0); }`,
});

const RESTARTING = {
  "env.ts": "export const disturb = system(() => {});",
  "late.ts": "crash(() => {});",
  "base.ts": "export function other(): void { O1: return; }",
  "spec.ts": `import "./env.js"; import "./late.js"; crash(); recovery(restart);
export function restart(): void { C1: return; }
export function other(): void { O1: return; }`,
  "impl.ts": `import * as Spec from "./spec.js"; refines(Spec);
import "./env.js"; crash(); recovery(restart); // implemented
export function restart(): void { D1: return; }
export function other(): void { E1: return; }
abstraction("idle", () => at(Spec, "idle")); abstraction("D1", () => at(Spec, "C1")); abstraction("E1", () => at(Spec, "O1"));`,
  "model.ts": `import * as Lib from "./spec.js"; import * as Impl from "./impl.js"; uses(Lib, Impl);
recovery(recover);
export function recover(): void { R1: Lib.restart(); R2: return; }`,
};

holds(
  "a client calls the very automaton that the implementation refines",
  RESTARTING,
  [
    'import "./env.js"; crash(); recovery(restart); //',
    'export * from "./env.js"; crash(); recovery(restart); //',
    "lifting",
  ],
  ["recovery(restart); //", "recovery(other); //", "lifting"],
  ["import * as Lib", 'import "./late.js"; import * as Lib', "lifting"],
  [
    "C1: return; }\nexport function other(): void { O1: return; }",
    'C1: return; }\nexport { other } from "./base.js";',
    "lifting",
  ],
  ["recovery(recover);", 'recovery(recover); progress("wait-free");', "lifting"],
);
