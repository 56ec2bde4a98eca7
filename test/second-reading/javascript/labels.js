// The labels of a model, one for each way of reaching a labelled statement, and those that a string names.
import ts from "typescript";
import { descendants, enclosingFunction, isFunction, isStepLabel } from "./names.js";

export class Labels {
  /** `calls` are the calls of procedures that lead to the statement `node`, and `functions` the functions it is in. */
  all = [];
  #known = new Map();

  constructor(names) {
    this.names = names;
    this.operations = names.exportedFunctions().filter(({ fn }) => names.isLabelled(fn));
    const files = [...names.sources.values()];
    const order = ({ fn }) => files.indexOf(fn.getSourceFile()) * 1e6 + fn.pos;
    for (const { name, fn } of this.operations.toSorted((a, b) => order(a) - order(b))) this.#add(name, [], [], [fn]);
  }

  /** A labelled statement that the model exports, but that no operation reaches. */
  get dropped() {
    const isExported = (node) =>
      ts.isExportAssignment(node) || node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
    return descendants(this.names.sources.get("model.ts")).find(
      (node) =>
        isStepLabel(node) && ts.findAncestor(node, isExported) && !this.all.some((label) => label.node === node),
    );
  }

  #add(operation, qualifiers, calls, functions) {
    let last;
    let count = 0;
    const visit = (node) => {
      if (isFunction(node)) return;
      if (isStepLabel(node)) {
        [last, count] = [node, 0];
        const path = [...qualifiers, { text: node.label.text, node }];
        this.all.push({ name: path.map(({ text }) => text).join("."), path, node, operation, calls, functions });
      }
      ts.forEachChild(node, visit);
      const procedure = this.names.procedureCalled(node);
      if (!procedure) return;
      const here = [{ text: last?.label.text ?? functions.at(-1).name?.text, node: last }];
      if (++count > 1) here.push({ text: String(count) });
      this.#add(operation, [...qualifiers, ...here], [...calls, node], [...functions, procedure]);
    };
    visit(functions.at(-1).body);
  }

  reached(operation, calls, node) {
    return this.all.find(
      (label) =>
        label.operation === operation && label.node === node && label.calls.every((call, i) => call === calls[i]),
    ).name;
  }

  /** The labels at which an `invariant` applies. */
  ofInvariant(call) {
    const fn = enclosingFunction(call);
    const inside = this.all.filter(({ functions }) => !fn || functions.includes(fn)).map(({ name }) => name);
    if (call.arguments.length === 1) return new Set(fn ? inside : [...inside, "idle"]);
    return this.named(call.arguments[0].text, call);
  }

  /** The labels of the operations that a `progress` is about. */
  ofProgress(call) {
    const fn = enclosingFunction(call);
    return this.all.filter(({ functions }) => !fn || functions[0] === fn).map(({ name }) => name);
  }

  /** The labels that `text` names where `site` stands. */
  named(text, site) {
    if (!this.#known.has(site)) this.#known.set(site, this.#named(text, site));
    return this.#known.get(site);
  }

  #named(text, site) {
    const labels = text.split(",").flatMap((part) => {
      const item = part.trim();
      if (item === "idle") return [{ name: item }];
      if (item.endsWith(".*")) return this.#below(item.slice(0, -2), site);
      const [from, to = from] = item.split("..").map((end) => this.#spelled(end.trim(), site));
      return from.flatMap((first) => {
        const start = this.all.indexOf(first);
        return this.all.slice(start, this.all.findIndex((label, i) => i >= start && to.includes(label)) + 1);
      });
    });
    return new Set(labels.map(({ name }) => name));
  }

  /** A module's own label comes before one of the same spelling elsewhere. */
  #spelled(text, site) {
    const length = text.split(".").length;
    const found = this.all.filter(({ name }) => `.${name}`.endsWith(`.${text}`));
    const own = found.filter(({ path }) => path.at(-length).node?.getSourceFile() === site.getSourceFile());
    return own.length > 0 ? own : found;
  }

  #below(text, site) {
    const inFunction = this.all.filter(({ functions }) =>
      functions.some((fn) => (fn.name ?? fn.parent.name)?.text === text),
    );
    if (inFunction.length > 0) return inFunction;
    return this.#spelled(text, site).flatMap((head) => this.all.filter(({ name }) => name.startsWith(`${head.name}.`)));
  }
}
