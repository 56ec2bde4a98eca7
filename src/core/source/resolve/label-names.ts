/**
 * The labels that a string such as `"R1..R3, W2, R4.*, idle"` names. Each name starts at a label or function, which
 * is looked up as any name is: in the module that uses it, and only then in the one other module that has it.
 */
import { Refusal } from "../../program/diagnostic.js";
import { IDLE } from "../../program/program.js";
import { refuse } from "../positions.js";
import { ts } from "../typescript.js";
import type { SiteLabel, Unit } from "../unit.js";
import { isStepLabel } from "./labels.js";
import { nameOf, walk } from "./names.js";

/** A label, as seen from one of the functions that it is inside. */
interface Found {
  readonly index: number;
  /** The calls that lead to that function. */
  readonly route: string;
  readonly file: ts.SourceFile;
}

const declaredNames = new WeakMap<ts.SourceFile, Set<string>>();

/** The labels of a module, and its functions that have some. */
function namesIn(file: ts.SourceFile): ReadonlySet<string> {
  if (!declaredNames.has(file)) {
    const names = new Set<string>();
    walk(file, (node) => {
      if (isStepLabel(node)) names.add(node.label.text).add(nameOf(ts.findAncestor(node, ts.isFunctionLike) ?? node));
    });
    declaredNames.set(file, names);
  }
  return declaredNames.get(file)!;
}

/** The names by which the function at `depth` knows the groups that a label is in, as in `read.*` and `R4.*`. */
function groupsOf({ within, sites }: SiteLabel, depth: number): string[] {
  const route = (end: number): string[] => sites.slice(depth, end);
  return sites.flatMap((site, i) => {
    if (i < depth) return [];
    const call = i < sites.length - 1 ? [site, site.replace(/\.\d+$/, "")] : [];
    return [nameOf(within[i]!), ...call].map((last) => [...route(i), last].join("."));
  });
}

/** `home` is the module whose names come first. */
export function labelsNamed(unit: Unit, node: ts.Expression, home: ts.SourceFile = node.getSourceFile()): Set<string> {
  return new Set(namesOf(node).flatMap((part) => labelsOf(unit, node, home, part)));
}

export function namesAnyLabel(unit: Unit, node: ts.Expression): boolean {
  return namesOf(node).some((part) => {
    try {
      return labelsOf(unit, node, node.getSourceFile(), part).length > 0;
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  });
}

function namesOf(node: ts.Expression): string[] {
  if (ts.isStringLiteralLike(node)) return node.text.split(",").map((part) => part.trim());
  throw refuse("unknown-label", node, "labels are named by a string literal", 'Write them as "L1..L3, idle".');
}

function labelsOf(unit: Unit, node: ts.Node, home: ts.SourceFile, part: string): string[] {
  const { labels } = unit;
  const unknown = (what: string): Error => {
    const known = [...labels.slice(0, 40).map((label) => label.name), labels.length > 40 ? "…" : IDLE];
    return refuse("unknown-label", node, what, `The labels are ${known.join(", ")}.`);
  };
  const lookUp = (name: string, goesBy: (label: SiteLabel, depth: number) => boolean, missing: string): Found[] => {
    const all = labels.flatMap((label, index) =>
      label.within.flatMap((owner, depth) =>
        goesBy(label, depth)
          ? [{ index, route: label.sites.slice(0, depth).join("."), file: owner.getSourceFile() }]
          : [],
      ),
    );
    const [own, outermost] = [all.filter(({ file }) => file === home), all.filter(({ route }) => route === "")];
    const isOwn = own.length > 0 || namesIn(home).has(name.split(".")[0]!);
    const [module, other] = new Set((isOwn ? own : outermost.length > 0 ? outermost : all).map(({ file }) => file));
    if (!module) throw unknown(missing);
    if (other) throw unknown(`several imported modules have a \`${name}\``);
    return all.filter(({ file }) => file === module);
  };
  const instances = (name: string): Found[] => {
    const last = name.slice(name.lastIndexOf(".") + 1);
    const goesBy = ({ sites }: SiteLabel, depth: number): boolean =>
      sites.at(-1) === last && sites.slice(depth).join(".") === name;
    return lookUp(name, goesBy, `there is no label \`${name}\``);
  };
  if (part === IDLE) return [IDLE];
  if (part.endsWith(".*")) {
    const group = part.slice(0, -2);
    const missing = `\`${group}\` is no operation, and calls no procedure`;
    return lookUp(group, (label, depth) => groupsOf(label, depth).includes(group), missing).map(
      ({ index }) => labels[index]!.name,
    );
  }
  const [first, last = first, extra] = part.split("..").map((end) => end.trim()) as [string, string?, string?];
  const [starts, ends] = [instances(first), instances(last)];
  return starts.flatMap((start) => {
    const end =
      ends.find(({ route }) => route === start.route) ?? (starts.length + ends.length === 2 ? ends[0] : undefined);
    if (extra !== undefined || !end || end.index < start.index)
      throw unknown(`\`${part}\` is not a range in source order`);
    return labels.slice(start.index, end.index + 1).map((label) => label.name);
  });
}
