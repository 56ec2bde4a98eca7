/** The labels of an automaton. They are found before its code is read, since code can name them. */
import { IDLE } from "../../program/program.js";
import { MAX_CALL_DEPTH, MAX_LABELS } from "../limits.js";
import { refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { ts } from "../typescript.js";
import type { FunctionNode, SiteLabel, Unit } from "../unit.js";
import { declarationOf, exportsOf, methodCalled, nameOf, walk } from "./names.js";

export const ATOMIC = "atomic";

/** A label of a function, or a call in it under the name that qualifies the callee's labels. */
type Landmark = { readonly name: string; readonly node: ts.Node; readonly callee?: FunctionNode };

export function isStepLabel(node: ts.Node): node is ts.LabeledStatement {
  return ts.isLabeledStatement(node) && node.label.text !== ATOMIC;
}

/** In a composed system, the operation that runs for this call of a library's function. */
export function implementationOf(
  reader: Reader,
  unit: Unit,
  call: ts.Node,
  declaration: ts.Node,
): FunctionNode | undefined {
  const file = reader.composed && !unit.libraryOf(call) ? unit.libraryOf(declaration)?.implementation : undefined;
  const found = file && exportsOf(reader, file).get(nameOf(declaration));
  return found && ts.isFunctionDeclaration(found) ? found : undefined;
}

function calleeOf(reader: Reader, unit: Unit, call: ts.CallExpression): FunctionNode | undefined {
  const declaration = declarationOf(reader, unit, call.expression);
  if (!declaration || !ts.isFunctionDeclaration(declaration)) return methodCalled(reader, call);
  return implementationOf(reader, unit, call, declaration) ?? declaration;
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
    if (isStepLabel(node)) {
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

export function hasLabelsIn(reader: Reader, unit: Unit, owner: FunctionNode, part: ts.Node): boolean {
  return landmarks(reader, unit, owner).some(({ node }) => part.pos <= node.pos && node.end <= part.end);
}

/** The name that qualifies the labels of the procedure at this call. */
export function callSite(reader: Reader, unit: Unit, caller: FunctionNode, call: ts.Node): string | undefined {
  return landmarks(reader, unit, caller).find(({ node }) => node === call)?.name;
}

/** The labels of the unit's operations in source order, with those of a procedure at each place that calls it. */
export function collectLabels(reader: Reader, unit: Unit): SiteLabel[] {
  const labels: SiteLabel[] = [];
  const taken = new Set([IDLE]);
  const duplicate = (node: ts.Node, name: string): void => {
    const hint = name === IDLE ? "`idle` is where a thread is between operations." : "Labels are unique in a module.";
    reader.report("duplicate-label", node, `the label \`${name}\` is taken`, hint);
  };
  const visit = (within: readonly FunctionNode[], outer: readonly string[]): void => {
    for (const { name: site, node, callee } of landmarks(reader, unit, within.at(-1)!)) {
      if (labels.length >= MAX_LABELS) {
        const message = `the model has more than ${MAX_LABELS} labels once its calls are expanded`;
        throw refuse("limit", node, message, "Split it into a chain of refinements.");
      }
      const sites = [...outer, site];
      if (callee && !within.includes(callee)) visit([...within, callee], sites);
      if (callee) continue;
      const name = sites.join(".");
      if (taken.has(name)) duplicate(node, site);
      taken.add(name);
      labels.push({ name, declaration: node, within, sites });
    }
  };
  for (const operation of unit.operations) visit([operation], []);
  for (const module of unit.modules) {
    const seen = new Set([IDLE]);
    walk(module, (node) => {
      if (!isStepLabel(node)) return;
      if (seen.has(node.label.text)) duplicate(node, node.label.text);
      seen.add(node.label.text);
    });
  }
  return labels;
}
