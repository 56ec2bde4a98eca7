// What the generator has to reach, in the words in which a run reports what it has used.
import { readFileSync } from "node:fs";
import ts from "typescript";

const statementsOf = (path) =>
  ts.createSourceFile(
    path,
    readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"),
    ts.ScriptTarget.ES2022,
    true,
  ).statements;

/** These relate two automata, and are left to the tests of the rules. */
const RELATING = [
  "refines",
  "abstraction",
  "advance",
  "onBehalfOf",
  "owed",
  "specified",
  "linearizable",
  "durablyLinearizable",
  "linearize",
  "linearized",
  "uses",
  "separable",
];
/** TypeScript needs these to check any program, or a `for…of` loop. */
const BUILT_IN = /^(Boolean|(Callable|Newable)?Function|IArguments|Number|Object|RegExp|String|Symbol|Itera\w+)$/;

function memberName(owner, member) {
  if (ts.isConstructSignatureDeclaration(member)) return `new ${owner}`;
  const name = ts.isIndexSignatureDeclaration(member) ? "index" : (member.name.text ?? "iterator");
  return `${owner.replace(/^Readonly/, "")}.${name}`;
}

function namesIn(path) {
  return statementsOf(path).flatMap((statement) => {
    const declaration = statement.declarationList?.declarations[0] ?? statement;
    const { text } = declaration.name;
    if (BUILT_IN.test(text) || RELATING.includes(text)) return [];
    const members = (declaration.members ?? declaration.type.members ?? []).map((member) => memberName(text, member));
    if (ts.isTypeAliasDeclaration(declaration)) return [text];
    return ts.isVariableDeclaration(declaration) && members.length > 0 ? members : [text, ...members];
  });
}

export const WORDS = [...new Set(namesIn("src/core/vocabulary.ts"))];
export const STANDARD_LIBRARY = [...new Set(namesIn("assets/lib.d.ts"))];
