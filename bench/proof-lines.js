// Counts a study's lines of proof: its annotations, and the definitions that only they use.
import { readFileSync } from "node:fs";
import { ts } from "ts-morph";

const ANNOTATIONS = new Set(["invariant", "abstraction", "rely", "lemma", "induction", "hint", "rank", "helpful"]);

const isAnnotation = (node) =>
  ts.isExpressionStatement(node) &&
  ts.isCallExpression(node.expression) &&
  ANNOTATIONS.has(node.expression.expression.getText());

function definedBy(statement) {
  if (ts.isFunctionDeclaration(statement)) return statement.name.text;
  const [first] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  return first?.initializer && ts.isArrowFunction(first.initializer) ? first.name.getText() : undefined;
}

/** Blank lines and comments do not count. */
export function proofLines(paths) {
  const statements = paths.flatMap(
    (path) => ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true).statements,
  );
  const definitions = new Map(statements.filter(definedBy).map((statement) => [definedBy(statement), statement]));
  /** The definitions that these nodes use, directly or not. Annotations within them go to `annotations`, if given. */
  const used = (roots, annotations) => {
    const found = new Set();
    const visit = (node) => {
      if (annotations && isAnnotation(node)) return void annotations.add(node);
      const definition = ts.isIdentifier(node) && definitions.get(node.text);
      if (
        definition &&
        !found.has(definition) &&
        node.parent !== definition &&
        node.parent.parent?.parent !== definition
      ) {
        found.add(definition);
        visit(definition);
      }
      ts.forEachChild(node, visit);
    };
    for (const root of roots) visit(root);
    return found;
  };
  const annotations = new Set();
  used(statements, annotations);
  const ofProof = used(annotations);
  const ofCode = used(
    statements.filter((statement) => !ofProof.has(statement) && !ts.isImportDeclaration(statement)),
    new Set(),
  );
  return [...annotations, ...[...ofProof].filter((definition) => !ofCode.has(definition))]
    .flatMap((node) => node.getText().split("\n"))
    .filter((line) => !/^\s*(\/\/|\/?\*\*? |$)/.test(line)).length;
}
