// Legal TypeScript just outside the accepted syntax. A reader may refuse it, but must not misread it.
import { condition, expression } from "./expressions.js";
import { path, target } from "./paths.js";
import { INT } from "./types.js";

export function outsideStatement(c) {
  const { model } = c;
  const x = target(
    c,
    ({ type, imported, shared }) => type.kind === "number" && !imported && (c.isFree || !shared),
  )?.text;
  if (!x) return undefined;
  const n = () => expression(INT, c, 1);
  const [v, f] = [model.name("v"), model.name("f")];
  const defined = (text, use) => {
    c.module.define(text);
    return `${x} = ${use};`;
  };
  const field = () => path(c, ({ type }) => type.kind === "option" && type.item.kind === "list")?.text;
  return model.random.first([
    [1, () => defined(`function ${f}(${v}: Int = 2): Int { return ${v}; }`, `${f}() + ${f}(${n()})`)],
    [1, () => defined(`function ${f}(...${v}: Int[]): Int { return ${v}.length; }`, `${f}(${n()}, ${n()})`)],
    [
      1,
      () => defined(`function ${f}(a: Int, b: Int): Int { return a - b; }`, `${f}(...[${n()}, ${n()}] as [Int, Int])`),
    ],
    [1, () => `{ const [${v} = 2]: (Int | undefined)[] = [${condition(c, 0)} ? ${n()} : undefined]; ${x} = ${v}; }`],
    [1, () => `{ const [, ...${v}]: Int[] = [${n()}, ${n()}]; ${x} = ${v}.length; }`],
    [1, () => `{ const { a: ${v} = 2 }: { a: Int | undefined } = { a: undefined }; ${x} = ${v}; }`],
    [1, () => `{ var ${v}: Int = ${n()}; } ${x} = ${v};`],
    [1, () => `${x} = ${x}++ + ${n()};`],
    [1, () => `${x} = (${x} = ${n()}) + ${x};`],
    [1, () => `${x} = Math.max(...[${n()}, ${n()}]);`],
    [1, () => `${x} = ${n()} ${model.random.pick(["** 2", "& 1", ">> 1"])};`],
    [1, () => `${x} = (${n()} satisfies Int);`],
    [1, () => `if (${x} + 0 == ${n()}) ${x} = 0;`],
    [1, () => `try { ${x} = ${n()}; } finally { ${x} = 1; }`],
    [2, () => ((xs) => xs && `${x} = ${xs}?.length ?? 0;`)(field())],
  ]);
}

/** Ways to export an operation, from its name, its parameters with its result type, and its body. */
export const ODD_EXPORTS = [
  (name, signature, body) => `export const ${name} = ${signature} => {\n${body}\n};`,
  (name, signature, body) => `export const ${name} = function ${signature} {\n${body}\n};`,
  (name, signature, body) => `export function ${name}${signature} {\n${body}\n}\nexport { ${name} as ${name}Again };`,
  (name, signature, body) => `function ${name}${signature} {\n${body}\n}\nexport const ${name}Alias = ${name};`,
  (name, signature, body) => `function ${name}${signature} {\n${body}\n}\nexport default ${name};`,
  (_, signature, body) => `export default ${signature} => {\n${body}\n};`,
  (name, signature, body) => `export namespace Inside { export function ${name}${signature} {\n${body}\n} }`,
  (name, signature, body) => `export const inside = { ${name}${signature} {\n${body}\n} };`,
  (name, signature, body) => `export class Inside { static ${name}${signature} {\n${body}\n} }`,
  (name, signature, body) => `export default function ${name}${signature} {\n${body}\n}`,
  (name, signature, body) => `export class Inside { ${name}${signature} {\n${body}\n} }`,
  (name, signature, body) => `export let ${name} = ${signature} => {\n${body}\n};`,
];

/** Ways to export code without labels, from a name and a statement. */
export const ODD_WRITERS = [
  (name, statement) => `export function ${name}(): void { ${statement} }`,
  (name, statement) => `export const ${name} = (): void => { ${statement} };`,
  (name, statement) => `function ${name}(): void { ${statement} }\nexport const ${name}Alias = ${name};`,
  (name, statement) => `export class Inside { ${name}(): void { ${statement} } }`,
  (_, statement) => `export default (): void => { ${statement} };`,
  (_, statement) => `export default function (): void { ${statement} }`,
];

/** Class members, from the name of a field that holds a number. */
export const ODD_MEMBERS = [
  (field) => `get twice(): Int { return this.${field} * 2; }`,
  () => "static count: Int = 0;",
  (field) => `later = (): Int => this.${field};`,
];
