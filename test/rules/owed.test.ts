// What a module says that a model owes, if its specification calls a function of that module.
import { holds, refused } from "../support/models.js";

const BELL = `export let rings: Int = ghost(0);
export function ring(): void {
  owed(() => specified(rings - old(rings)) <= rings - old(rings), "chime");
  rings++;
}`;

const model = (specification, code, bell = BELL) => ({
  "bell.ts": bell,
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

holds(
  "nor if it has the step that stands in for that",
  model("ring(); }); export const chime = internal(() => {", ""),
  ["const chime", "const toll", ["same-go"]],
);

refused("it is about shared state", "misplaced-mention", {
  ...model("ring();", "ring();"),
  "bell.ts": "let n: Int = local(0);\nexport function ring(): void { owed(() => n === 0); } // here",
});

refused(
  "`specified` needs a specification",
  "no-specification",
  "let n: Int = 0;\ninvariant(() => specified(n) === 0); // here",
);

refused("and is for the proof only", "ghost-flow", {
  ...model("", ""),
  "bell.ts": "export let n: Int = 0;\nexport function ring(): void {}",
  "model.ts": `import { n } from "./bell.js"; import * as Spec from "./spec.js";
refines(Spec);
export const go = external(() => { assign(n, specified(n)); }); // here`,
});

refused("and for state that the specification has", "undeclared", {
  ...model("", ""),
  "model.ts": `import * as Spec from "./spec.js";
refines(Spec);
let n: Int = 0;
export const go = external(() => {});
abstraction(() => specified(n) === 0); // here`,
});
