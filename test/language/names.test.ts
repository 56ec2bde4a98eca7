// Syntax is accepted only if it is listed, and names lead to declarations.
import { describe, expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { fails, holds, refused, writeModel } from "../support/models.js";

describe("syntax that is not listed is refused, also where nothing calls it", () => {
  for (const code of [
    "async function f() {}",
    "function* f() {}",
    "function f<T>(...all: T[]): void {}",
    "function f<const T>(x: T): void {}",
    "function f(this: Int): void {}",
    "function f({ a = 1 }: { a: Int }): void {}",
    "const f = (n: Int = 1) => n;",
    "class A { static n: Int = 0; }",
    "class A { get n(): Int { return 0; } }",
    "class A {} class B extends A {}",
    "abstract class A {}",
    "function f(): void { var n = 0; }",
    "function f(): void { try {} finally {} }",
    "function f(b: boolean): void { b ||= true; }",
    "const r = { __proto__: 1 };",
  ])
    refused(code, "unsupported", `${code} // here\ninvariant(() => true);`);
  for (const code of ["enum E { A }", "namespace N {}", "export default 1;"])
    refused(code, "host-code", `${code} // here\ninvariant(() => true);`);
});

describe("a label's name is looked up in its own module first", () => {
  const helper = (name) => `export function ${name}(): void { L1: {} }`;
  refused("even if its procedure is never called", "unknown-label", {
    "model.ts": 'import "./a.js"; export function run(): void { L1: {} }',
    "a.ts": `${helper("wait")}\ninvariant("L1", () => true); // here`,
  });
  refused("and two imported ones are not mixed", "unknown-label", {
    "model.ts": `import { a } from "./a.js"; import { b } from "./b.js";
      export function run(): void { R1: a(); R2: b(); }\ninvariant("L1", () => true); // here`,
    "a.ts": helper("a"),
    "b.ts": helper("b"),
  });
});

describe("nothing that a client could call drops out", () => {
  const counter = "class Counter { n: Int = 0;\nbump(): void { this.n = 1; } // here\n}";
  refused("a method of an exported class", "operation-without-labels", `export ${counter}\ninvariant(() => true);`);
  refused(
    "or object",
    "operation-without-labels",
    `${counter}\nexport const c = new Counter();\ninvariant(() => c.n === 0);`,
  );
  holds("but a namespace of definitions may be exported", {
    "model.ts": 'export * as Maths from "./maths.js";\ninvariant(() => true);',
    "maths.ts": "export function twice(n: Int): Int { return 2 * n; }",
  });
  test("a module that is imported for its types alone is no part of the model, with a warning", () => {
    const warnings = (text) =>
      loadModel(writeModel({ "model.ts": 'import type { T } from "./t.js";\ninvariant(() => true);', "t.ts": text }))
        .warnings;
    expect(warnings("export type T = Int;")).toEqual([]);
    expect(warnings("export type T = Int;\ninvariant(() => false);").map(({ code }) => code)).toEqual(["types-only"]);
  });
});

describe("the step that calls a library's implementation", () => {
  const client = (code) => ({
    "model.ts": `import * as Counter from "./counter.js"; import * as Code from "./code.js"; uses(Counter, Code);
      let last: Nat = ghost(0);
      export function take(): void { let ticket: Nat; let seen: Nat = ghost(0);\n${code}\nT3: return; }`,
    "counter.ts": "export let count: Nat = 0;\nexport function next(): Nat { count++; return count; }",
    "code.ts": `import * as Counter from "./counter.js"; linearizable(Counter); abstraction(() => Counter.count === x);
      let x: Nat = 0;
      export function next(): Nat { let mine: Nat; N1: atomic: { x++; mine = x; linearize(); } N2: return mine; }`,
  });
  holds("may assert what is the thread's own", client("T1: { ticket = Counter.next(); assert(ticket > 0); }"));
  refused(
    "but gives no ghost's value to a later assert",
    "lifting",
    client("T1: { ticket = Counter.next(); seen = Counter.count; } // here\nT2: assert(seen === ticket);"),
  );
  refused(
    "and writes no shared ghost that a claim is about",
    "lifting",
    client("T1: { ticket = Counter.next(); last = ticket; } // here\ninvariant(() => last === Counter.count);"),
  );
  refused("a specification cannot have one", "lifting", {
    ...client(""),
    "model.ts": 'import * as Spec from "./spec.js"; refines(Spec);',
    "spec.ts":
      'import * as Counter from "./counter.js"; import * as Code from "./code.js";\nuses(Counter, Code); // here',
  });
});

describe("no code that a client can run is dropped", () => {
  const state = "let x: Int = 0;\ninvariant(() => x === 0);";
  refused(
    "a constructor",
    "operation-without-labels",
    `${state}\nexport class C {\nconstructor() { x = 1; } // here\n}`,
  );
  refused(
    "a method with labels",
    "not-exported",
    `${state}\nexport class C {\nspoil(): void { S1: x = 1; } // here\n}`,
  );
  refused(
    "a method of an object inside an exported value",
    "operation-without-labels",
    `${state}\nclass C {\nspoil(): void { x = 1; } // here\n}\nexport const all = { it: new C() };`,
  );
  refused("an action of the specification", "not-exported", {
    "spec.ts": "export const tick = external(() => {}); // here",
    "model.ts": 'import * as Spec from "./spec.js";\nexport { tick } from "./spec.js";\nrefines(Spec);',
  });
});

describe("an annotation in a procedure that nobody calls still counts", () => {
  const model = (annotation) => ({
    "part.ts": `export let x: Int = 0;\nexport function unused(): void { ${annotation}; U1: x = 0; }`,
    "model.ts":
      'import { x } from "./part.js";\nexport function run(): void { R1: assign(x, 1); }\ninvariant(() => x >= 0);',
  });
  fails("a rely", model("rely(() => x === old(x))"), "rely-R1");
  fails("an assertion at other labels", model('invariant("idle", () => x === 0)'), "step-R1-idle");
});

describe("what `export *` passes on", () => {
  fails(
    "has its labels at every call too",
    {
      "part.ts": "export function work(): void { W1: return; }",
      "model.ts": `import { work } from "./part.js"; export * from "./part.js"; let f: Int = local(0);
        export function op(): void { L1: { f = 1; work(); f = 0; } }
        invariant("W1, L1, idle", () => f === 0);`,
    },
    "step-L1-L1.W1",
  );
  const hidden = (hiding, code = "export function bad(): void { B1: n = 1; }") => ({
    "part.ts": `let n: Int = 0; invariant(() => n === 0); export const other: Int = 1;\n${code} // here`,
    "model.ts": `export * from "./part.js"; ${hiding}`,
  });
  for (const hiding of [
    "export type bad = Int;",
    "class bad {} export { type bad };",
    'import type { other } from "./part.js"; export { other as bad };',
  ])
    fails(`is not hidden by ${hiding}`, hidden(hiding), "step-B1-idle");
  refused("nor by a declaration without a value", "unsupported", {
    "part.ts": "export function f(): Int { return -1; }",
    "model.ts": 'export * from "./part.js";\nexport declare function f(): Nat; // here',
  });
  refused(
    "nor is a function without labels",
    "operation-without-labels",
    hidden("export type bad = Int;", "export const bad = () => { n = 1; };"),
  );
});

holds(
  "a bare import of the specification, or of a module of its helpers, changes nothing",
  {
    "helpers.ts": "export function one(): Int { return 1; }",
    "spec.ts": 'export * from "./helpers.js";\nexport const go = external(() => {});',
    "model.ts": `import * as Spec from "./spec.js"; import "./spec.js"; import "./helpers.js";
      refines(Spec);
      export const go = external(() => {});`,
  },
  ["export function one", "invariant(() => true); export function one", "unsupported"],
);
