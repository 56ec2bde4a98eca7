// Imports and exports as `require` and `exports`. A variable is a cell that never changes, so a copy of it is live.
import ts from "typescript";

export function importOf({ importClause, moduleSpecifier }) {
  if (moduleSpecifier.text === "steplocal") return "";
  const module = `require("${moduleSpecifier.text}")`;
  const { name, namedBindings } = importClause ?? {};
  const listed = (namedBindings?.elements ?? []).map((it) => `${(it.propertyName ?? it.name).text}: ${it.name.text}`);
  const whole = namedBindings?.name ? `const ${namedBindings.name.text} = ${module};` : "";
  return `const { ${[...(name ? [`default: ${name.text}`] : []), ...listed].join(", ")} } = ${module}; ${whole}`;
}

/** The statements that export what a statement does. They run once the module has. */
export function exportsOf(statement) {
  const has = (kind) => statement.modifiers?.some((modifier) => modifier.kind === kind);
  if (ts.isExportDeclaration(statement)) {
    const { exportClause, moduleSpecifier } = statement;
    const module = moduleSpecifier && `require("${moduleSpecifier.text}")`;
    if (!exportClause)
      return [`{ const { default: _, ...all } = ${module}; for (const key in all) exports[key] ??= all[key]; }`];
    if (exportClause.name) return [`exports.${exportClause.name.text} = ${module};`];
    return exportClause.elements.map(
      (it) => `exports.${it.name.text} = ${module ? `${module}.` : ""}${(it.propertyName ?? it.name).text};`,
    );
  }
  if (!has(ts.SyntaxKind.ExportKeyword) || ts.isTypeAliasDeclaration(statement) || ts.isInterfaceDeclaration(statement))
    return [];
  const names = (statement.declarationList?.declarations ?? [statement]).map(({ name }) => name?.text ?? "$default");
  return names.map((name) => `exports.${has(ts.SyntaxKind.DefaultKeyword) ? "default" : name} = ${name};`);
}
