// Makes a model smaller, for as long as it keeps a property.
import ts from "typescript";
import { descendants } from "./javascript/names.js";

/** Replacements `[start, end, text]`, those that save most first. */
function editsOf(text) {
  const source = ts.createSourceFile("model.ts", text, ts.ScriptTarget.ES2022, true);
  const edits = descendants(source).flatMap((node) => {
    const by = (replacement) => [node.getStart(), node.end, replacement];
    const inner = (test) =>
      descendants(node, (it) => !test(it))
        .filter(test)
        .map((it) => by(it.getText()));
    // A declaration goes once nothing names it.
    const name = node.parent === source && (node.declarationList?.declarations[0] ?? node).name?.text;
    if (ts.isImportDeclaration(node) || (name && text.match(new RegExp(`\\b${name}\\b`, "g")).length > 1)) return [];
    if (ts.isClassElement(node)) return ts.isMethodDeclaration(node) ? [] : [by("")];
    if (ts.isBlock(node) && ts.isFunctionLike(node.parent)) return [];
    if (ts.isStatement(node)) return [by(node.parent.statements ? "" : ";"), ...(name ? [] : inner(ts.isStatement))];
    const isCompound = (it) =>
      ts.isExpression(it) && it.getChildCount() > 0 && !ts.isFunctionLike(it) && it.parent.expression !== it;
    if (!isCompound(node) && !ts.isParenthesizedExpression(node)) return [];
    return [by("0"), by("true"), by("false"), ...inner((it) => ts.isExpression(it) && !ts.isFunctionLike(it))];
  });
  const saved = ([start, end, replacement]) => end - start - replacement.length;
  return edits.filter((edit) => saved(edit) > 0).sort((a, b) => saved(b) - saved(a));
}

/** Without the declarations and imports whose names occur nowhere else. */
function pruned(files) {
  const all = Object.values(files).join("\n");
  const isUnused = (name) =>
    name && ts.isIdentifier(name) && all.match(new RegExp(`\\b${name.text}\\b`, "g")).length === 1;
  for (const [file, text] of Object.entries(files)) {
    const source = ts.createSourceFile(file, text, ts.ScriptTarget.ES2022, true);
    const isIdle = (node) => !/\b(L|V)\d+:|= (internal|external|system)/.test(node.getText());
    const unused = descendants(source).find(
      (node) =>
        (node.parent === source || ts.isMethodDeclaration(node) || ts.isImportSpecifier(node)) &&
        isUnused((node.declarationList?.declarations[0] ?? node).name) &&
        isIdle(node),
    );
    if (unused)
      return pruned({ ...files, [file]: text.slice(0, unused.pos) + text.slice(unused.end).replace(/^,/, "") });
  }
  return files;
}

/** Asks `keeps` of at most `attempts` models. */
export function shrink(files, keeps, attempts) {
  let smallest = files;
  let left = attempts;
  for (let known; known !== smallest; ) {
    known = smallest;
    for (const name of Object.keys(files).toReversed()) {
      const failed = new Set();
      for (let edits = editsOf(smallest[name]); edits.length > 0 && left > 0; ) {
        const [start, end, replacement] = edits.shift();
        const text = smallest[name];
        const key = `${text.slice(start, end)}\n${replacement}`;
        if (failed.has(key)) continue;
        left--;
        const candidate = {
          ...smallest,
          [name]: (text.slice(0, start) + replacement + text.slice(end)).replace(/\n\s*\n/g, "\n"),
        };
        const kept = keeps(candidate) && ([pruned(candidate)].find(keeps) ?? candidate);
        if (kept) [smallest, edits] = [kept, editsOf(kept[name])];
        else failed.add(key);
      }
    }
  }
  return smallest;
}
