/** A counterexample sorted by whose state it is. Every kind of report lays out these rows. */

import type { ObligationResult } from "../commands/prove/result.js";
import type { Counterexample } from "../search/counterexample/result.js";

type Entry = Counterexample["variables"][number];

export interface Row {
  /** `shared`, `this thread`, `Node#0`, … */
  readonly title: string;
  readonly cells: readonly string[];
}

export interface Group {
  readonly title: string;
  /** Which thread it is and where, as far as that is known. */
  readonly who?: string;
  readonly entries: readonly Entry[];
}

const ORDER = ["constants", "shared", "this step", "this thread", "other thread"];

/** `x = 0 ⇒ 1` before and after, or `x := 1` if the value before is of no account. */
export function showEntry({ name, before, after }: Entry): string {
  if (after === undefined) return `${name} = ${before}`;
  return before === undefined ? `${name} := ${after}` : `${name} = ${before} ⇒ ${after}`;
}

function placed({ name, owner }: Entry): readonly [title: string, name: string] {
  const [, subject, field] = /^(.+#\d+)\.(.+)$/.exec(name) ?? [];
  if (subject) return [subject, field!];
  if (owner === "other") return ["other thread", name.replace(/^other\./, "")];
  if (owner === "step") return ["this step", name];
  return [owner === "self" ? "this thread" : owner === "constant" ? "constants" : "shared", name];
}

/** The variables by owner, each under its name there: `other.val` is the other thread's `val`. */
export function groupsOf({ kind, from }: ObligationResult, variables: readonly Entry[]): Group[] {
  const groups = new Map<string, Entry[]>(ORDER.map((title) => [title, []]));
  const who = new Map<string, string[]>([
    ["this thread", kind === "stable" ? [`at ${from}`] : []],
    ["other thread", []],
  ]);
  const isIdentity = ({ name, owner }: Entry): boolean => name === owner && (owner === "self" || owner === "other");
  const named = new Map(variables.filter(isIdentity).map((entry) => [entry.before, placed(entry)[0]]));
  const isOfProgress = ["decreases", "spares", "enabled"].includes(kind);
  const waiter = variables.find(({ name, owner }) => isOfProgress && name === "waiter" && owner === "constant");
  for (const entry of variables.filter((it) => it !== waiter)) {
    const [subject, name] = placed(entry);
    const title = named.get(subject) ?? (subject === "constants" && kind === "lemma" ? "for" : subject);
    const label = (value?: string): string[] => (value ? [value.replaceAll('"', "")] : []);
    if (entry.name === "other.label")
      who.get(title)!.push(`at ${[...label(entry.before), ...label(entry.after)].join(" ⇒ ")}`);
    else if (isIdentity(entry)) who.get(title)!.unshift(entry.before!);
    else groups.set(title, [...(groups.get(title) ?? []), { ...entry, name }]);
  }
  if (waiter) {
    const title = named.get(waiter.before) ?? waiter.before!;
    who.set(title, [...(who.get(title) ?? []), "(the waiter)"]);
    groups.set(title, groups.get(title) ?? []);
  }
  const rank = (title: string): number => (ORDER.includes(title) ? ORDER.indexOf(title) : ORDER.length);
  return [...groups]
    .map(([title, entries]) => ({ title, who: who.get(title)?.join(" ") || undefined, entries }))
    .filter((group) => group.who || group.entries.length > 0)
    .sort((a, b) => rank(a.title) - rank(b.title) || a.title.localeCompare(b.title, "en"));
}

export function rowsOf(obligation: ObligationResult, variables: readonly Entry[]): Row[] {
  return groupsOf(obligation, variables).map(({ title, who, entries }) => ({
    title,
    cells: [...(who ? [who] : []), ...entries.map(showEntry)],
  }));
}

/** Where within the conjunct it goes wrong. */
export function faultRows({ failsAt, part }: Counterexample): Row[] {
  return [
    { title: "fails at", cells: failsAt.map(({ name, value }) => `${name} = ${value}`) },
    { title: "false part", cells: part ? [part] : [] },
  ].filter((row) => row.cells.length > 0);
}

/** Only what makes the step possible and the conjunct false. */
export function decidingRows(obligation: ObligationResult, counterexample: Counterexample): Row[] {
  const deciding = counterexample.variables.filter((entry) => entry.deciding);
  return [...faultRows(counterexample), ...rowsOf(obligation, deciding)];
}
