/** The names at the top of a module, from its syntax alone. */
import { ts } from "../../core/source/typescript.js";

export interface Outline {
  /** Whether each declared name is exported. */
  readonly declared: ReadonlyMap<string, boolean>;
  /** The names that its imports bind. */
  readonly imported: ReadonlySet<string>;
  /** Its functions that consist of returning a boolean, each with its parameters as they are written. */
  readonly predicates: readonly { readonly name: string; readonly parameters: readonly [string, string][] }[];
}

function boundBy({ importClause }: ts.ImportDeclaration): string[] {
  const bindings = importClause?.namedBindings;
  if (!bindings) return [];
  return ts.isNamespaceImport(bindings) ? [bindings.name.text] : bindings.elements.map((each) => each.name.text);
}

function predicateOf(node: ts.Statement): Outline["predicates"] {
  if (!ts.isFunctionDeclaration(node) || !node.name || node.typeParameters) return [];
  const [only, more] = node.body?.statements ?? [];
  if (!only || more || !ts.isReturnStatement(only) || node.type?.kind !== ts.SyntaxKind.BooleanKeyword) return [];
  if (/\bcas\(/.test(only.getText())) return [];
  return [
    { name: node.name.text, parameters: node.parameters.map((p) => [p.name.getText(), p.type?.getText() ?? ""]) },
  ];
}

export function outlineOf(file: string, text: string): Outline {
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.ES2022, true);
  const declared = new Map<string, boolean>();
  for (const node of statements) {
    const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [node];
    for (const declaration of declarations as readonly ts.NamedDeclaration[])
      if (declaration.name && ts.isIdentifier(declaration.name))
        declared.set(declaration.name.text, (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0);
  }
  const imported = new Set(statements.filter(ts.isImportDeclaration).flatMap(boundBy));
  return { declared, imported, predicates: statements.flatMap(predicateOf) };
}
