// What a module says that a model owes, if its specification calls a function of that module.
import { holds, refused } from "../support/models.js";

const BELL = `export let rings: Int = ghost(0);
export function ring(): void {
  owed(() => specified(rings - old(rings)) <= rings - old(rings), "./chime.ts");
  rings++;
}`;

const model = (specification, code, bell = BELL) => ({
  "bell.ts": bell,
  "chime.ts": "export const loud = true;",
  "spec.ts": `import { ring } from "./bell.js";
export const go = external(() => { ${specification} });`,
  "model.ts": `import { ring } from "./bell.js"; import * as Spec from "./spec.js";
refines(Spec);
export const go = external(() => { ${code} });`,
});

holds("each step meets it", model("ring();", "ring( );"), ["ring( );", "", ["same-go"]]);

holds("nothing is owed for a function that the specification does not call", model("{}", "", BELL.replace("<=", "<")), [
  "{ {} }",
  "{ ring(); }",
  ["same-go"],
]);

const importing = (files, ...names) => ({
  ...files,
  ...Object.fromEntries(names.map((name) => [name, `import "./chime.js"; /* ${name} */ ${files[name]}`])),
});

holds(
  "nor if both sides import the file that stands in for that",
  importing(model("ring();", ""), "spec.ts", "model.ts"),
  ['import "./chime.js"; /* spec.ts */', "", ["same-go"]],
  ['import "./chime.js"; /* model.ts */', "", ["same-go"]],
);

const owing = (state, formula) => ({
  ...model("ring();", "ring();"),
  "bell.ts": `${state}\nexport function ring(): void { owed(() => ${formula}); } // here`,
});

const LOCAL = "let n: Int = local(0);";
const SHARED = "let n: Int = 0; class Box { v: Int = 0; }";

for (const [state, formula] of [
  [LOCAL, "specified(n) === 0"],
  [LOCAL, "old(n) === 0"],
  [LOCAL, "old(specified(n)) === 0"],
  [LOCAL, "forall((t: Tid) => specified(of(t, n)) === 0)"],
  [SHARED, "forall((x: Box) => specified(x.v) === x.v)"],
  [SHARED, "[n].every((k) => specified(k) === k)"],
  [SHARED, "{ const k = n; return specified(k) === k; }"],
])
  refused(`it cannot say ${formula}`, "misplaced-mention", owing(state, formula));

refused("`specified` stands in `owed` itself", "misplaced-mention", {
  ...model("", ""),
  "bell.ts": "export let n: Int = 0;\nexport function ring(): void {}",
  "model.ts": `import { n } from "./bell.js"; import * as Spec from "./spec.js";
refines(Spec);
export const go = external(() => {});
abstraction(() => specified(n) === n); // here`,
});

refused("it is about shared state", "misplaced-mention", {
  ...model("ring();", "ring();"),
  "bell.ts": "let n: Int = local(0);\nexport function ring(): void { owed(() => n === 0); } // here",
});

refused(
  "`specified` needs a specification",
  "no-specification",
  "let n: Int = 0;\ninvariant(() => specified(n) === 0); // here",
);

refused("and for state that the specification has", "undeclared", {
  ...model("", ""),
  "model.ts": `import * as Spec from "./spec.js";
refines(Spec);
let n: Int = 0;
export const go = external(() => {});
abstraction(() => specified(n) === 0); // here`,
});
