/** The labels of an automaton, found before its code is read, and the strings that name them. */
import { IDLE } from "../program/program.js";
import { type FunctionNode, placeOf, type Reader, refuse, type SiteLabel, type Unit } from "./context.js";
import { MAX_CALL_DEPTH, MAX_LABELS } from "./limits.js";
import { ATOMIC } from "./lower/statements.js";
import { exportsOf, meaningOf, nameOf, walk } from "./names.js";
import { ts } from "./typescript.js";

/** A label of a function, or a call in it under the name that qualifies the callee's labels. */
type Landmark = { readonly name: string; readonly node: ts.Node; readonly callee?: FunctionNode };

/** In a composed system, the operation that runs for a call of a library's specification. */
export function implementationOf(reader: Reader, unit: Unit, declaration: ts.Node): ts.FunctionDeclaration | undefined {
  const file = reader.composed
    ? unit.libraries.find((l) => l.modules.has(declaration.getSourceFile()))?.implementation
    : undefined;
  const found = file && exportsOf(reader, file).get(nameOf(declaration));
  return found && ts.isFunctionDeclaration(found) ? found : undefined;
}

function calleeOf(reader: Reader, unit: Unit, call: ts.CallExpression): FunctionNode | undefined {
  const meaning = meaningOf(reader, unit, call.expression);
  if (meaning?.kind === "declaration" && ts.isFunctionDeclaration(meaning.node)) {
    const inLibrary = unit.libraries.some((library) => library.modules.has(call.getSourceFile()));
    return (inLibrary ? undefined : implementationOf(reader, unit, meaning.node)) ?? meaning.node;
  }
  if (meaning || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  const method = reader.compiled.checker.getSymbolAtLocation(call.expression)?.valueDeclaration;
  return method && ts.isMethodDeclaration(method) ? method : undefined;
}

const landmarksByUnit = new WeakMap<Unit, Map<ts.Node, readonly Landmark[]>>();

function landmarks(reader: Reader, unit: Unit, owner: FunctionNode, depth = 0): readonly Landmark[] {
  const known = landmarksByUnit.get(unit) ?? landmarksByUnit.set(unit, new Map()).get(unit)!;
  // Recursion and deep calls are refused where the call is read; here they only have to end.
  if (known.has(owner) || depth > MAX_CALL_DEPTH) return known.get(owner) ?? [];
  const found: Landmark[] = [];
  known.set(owner, []);
  let [last, calls] = [nameOf(owner), 0];
  const visit = (node: ts.Node): void => {
    if (ts.isFunctionLike(node)) return;
    if (ts.isLabeledStatement(node) && node.label.text !== ATOMIC) {
      [last, calls] = [node.label.text, 0];
      found.push({ name: last, node });
    }
    ts.forEachChild(node, visit);
    const callee = ts.isCallExpression(node) ? calleeOf(reader, unit, node) : undefined;
    if (callee && landmarks(reader, unit, callee, depth + 1).length > 0)
      found.push({ name: calls++ === 0 ? last : `${last}.${calls}`, node, callee });
  };
  if (owner.body) visit(owner.body);
  known.set(owner, found);
  return found;
}

/** Whether a function takes more than one step: it has labels, or calls one that has. */
export function hasLabels(reader: Reader, unit: Unit, node: FunctionNode): boolean {
  return landmarks(reader, unit, node).length > 0;
}

export function callSite(reader: Reader, unit: Unit, caller: FunctionNode, call: ts.Node): string {
  const landmark = landmarks(reader, unit, caller).find(({ node }) => node === call);
  if (!landmark)
    throw refuse(
      "misplaced-label",
      call,
      "a procedure cannot be called here",
      "Call it in a statement of an operation or procedure.",
    );
  return landmark.name;
}

/** The labels of these operations in source order, with those of a procedure at each place that calls it. */
export function collectLabels(reader: Reader, unit: Unit): SiteLabel[] {
  const labels = new Map<string, SiteLabel>();
  const visit = (owner: FunctionNode, prefix: string, within: readonly ts.Node[]): void => {
    for (const { name, node, callee } of landmarks(reader, unit, owner)) {
      if (labels.size >= MAX_LABELS)
        throw refuse(
          "limit",
          node,
          `the model has more than ${MAX_LABELS} labels once its calls are expanded`,
          "Split it into a chain of refinements.",
        );
      if (callee && !within.includes(callee)) visit(callee, `${prefix}${name}.`, [...within, callee]);
      if (callee) continue;
      if (labels.has(prefix + name)) duplicate(reader, node, name);
      labels.set(prefix + name, { name: prefix + name, operation: nameOf(within[0]!), place: placeOf(node), within });
    }
  };
  for (const operation of unit.operations) visit(operation, "", [operation]);
  for (const module of unit.modules) {
    const seen = new Set([IDLE]);
    walk(module, (node) => {
      if (!ts.isLabeledStatement(node) || node.label.text === ATOMIC) return;
      if (seen.has(node.label.text)) duplicate(reader, node, node.label.text);
      seen.add(node.label.text);
    });
  }
  return [...labels.values()];
}

function duplicate(reader: Reader, node: ts.Node, name: string): void {
  const hint = name === IDLE ? "`idle` is where a thread is between operations." : "Labels are unique in a module.";
  reader.report("duplicate-label", node, `the label \`${name}\` is taken`, hint);
}

/** The labels that a string such as `"R1..R3, W2, R4.*, idle"` names. */
export function labelsNamed(unit: Unit, node: ts.Expression): Set<string> {
  if (!ts.isStringLiteralLike(node))
    throw refuse("unknown-label", node, "labels are named by a string literal", 'Write them as "L1..L3, idle".');
  const { labels } = unit;
  const file = placeOf(node).file;
  const unknown = (what: string): Error => {
    const known = labels.map((label) => label.name);
    return refuse(
      "unknown-label",
      node,
      what,
      `The labels are ${[...known.slice(0, 40), known.length > 40 ? "…" : IDLE].join(", ")}.`,
    );
  };
  /** Each place where a label of this name stands, by the call sites that qualify it. */
  const instances = (name: string): Map<string, number> => {
    const all = [...labels.entries()].filter(([, label]) => label.name === name || label.name.endsWith(`.${name}`));
    const near = all.filter(([, label]) => label.place.file === file || label.name === name);
    if (all.length === 0) throw unknown(`there is no label \`${name}\``);
    return new Map((near.length > 0 ? near : all).map(([i, label]) => [label.name.slice(0, -name.length), i]));
  };
  const named = (part: string): string[] => {
    if (part === IDLE) return [IDLE];
    if (part.endsWith(".*")) {
      const site = part.slice(0, -2);
      const inside = labels.filter((label) => label.operation === site || `.${label.name}`.includes(`.${site}.`));
      if (inside.length === 0) throw unknown(`\`${site}\` is no operation, and calls no procedure`);
      return inside.map((label) => label.name);
    }
    const [first, last = first, extra] = part.split("..").map((end) => end.trim()) as [string, string?, string?];
    const [starts, ends] = [instances(first), instances(last)];
    const ranges = [...starts].map(
      ([site, start]) =>
        [start, ends.get(site) ?? (starts.size === 1 && ends.size === 1 ? [...ends.values()][0]! : -1)] as const,
    );
    if (extra !== undefined || ranges.some(([start, end]) => end < start))
      throw unknown(`\`${part}\` is not a range in source order`);
    return ranges.flatMap(([start, end]) => labels.slice(start, end + 1).map((label) => label.name));
  };
  return new Set(node.text.split(",").flatMap((part) => named(part.trim())));
}
