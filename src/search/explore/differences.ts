/** Keeps a run short: a `Record` is told by the entries that change, and by one entry if all are the same. */
import { showValue, type TableValue, type Value } from "../values/value.js";

export interface Named {
  readonly name: string;
  readonly value: Value;
  readonly internal?: true;
}

function isRecord(value: Value | undefined): value is TableValue {
  return typeof value === "object" && value.kind === "table" && value.sort.form === "total";
}

function same(a: Value | undefined, b: Value | undefined): boolean {
  return a === undefined || b === undefined ? a === b : showValue(a) === showValue(b);
}

export function abridged(value: Value): Value {
  if (!isRecord(value)) return value;
  const entries = value.entries.map(([index, entry]) => [index, abridged(entry)] as const);
  const otherwise = value.otherwise === undefined ? undefined : abridged(value.otherwise);
  const usual = otherwise ?? entries[0]?.[1];
  const isUniform = entries.length > 1 && entries.every(([, entry]) => same(entry, usual));
  return isUniform ? { ...value, entries: [], otherwise: usual } : { ...value, entries, otherwise };
}

/** An array or set of more items than this is told by those that change, if they are few. */
const FEW = 8;

function partsOf(named: Named, was: Value | undefined, show: (index: Value) => string): Named[] | undefined {
  const { name, value } = named;
  if (typeof was !== "object" || typeof value !== "object") return undefined;
  let parts: Named[] = [];
  if (was.kind === "list" && value.kind === "list" && was.items.length > FEW && value.items.length >= was.items.length)
    parts = value.items.flatMap((it, i) =>
      same(it, was.items[i]) ? [] : [{ ...named, name: `${name}[${i}]`, value: it }],
    );
  if (was.kind === "table" && value.kind === "table" && was.sort.form === "set") {
    const [before, after] = [was, value].map((set) => set.entries.flatMap(([key, is]) => (is ? [show(key)] : [])));
    const only = (these: string[], others: string[], has: boolean): Named[] =>
      these.filter((it) => !others.includes(it)).map((it) => ({ ...named, name: `${name}.has(${it})`, value: has }));
    if (before!.length > FEW / 2) parts = [...only(after!, before!, true), ...only(before!, after!, false)];
  }
  return parts.length > 0 && parts.length <= FEW / 2 ? parts : undefined;
}

/** What is new in `after`. `show` words an index. */
export function differences(
  before: readonly Named[],
  after: readonly Named[],
  show: (index: Value) => string,
): Named[] {
  return after.flatMap((named): Named[] => {
    const { name, value } = named;
    const earlier = before.filter((it) => it.name === name).map((it) => it.value);
    if (earlier.some((it) => same(it, value))) return [];
    const [was, another] = earlier;
    const parts = another === undefined && partsOf(named, was, show);
    if (parts) return parts;
    if (another !== undefined || !isRecord(was) || !isRecord(value) || !same(was.otherwise, value.otherwise))
      return [named];
    const indices = new Map([...value.entries, ...was.entries].map(([index]) => [show(index), index]));
    const entriesOf = ({ entries, otherwise }: TableValue): Named[] =>
      [...indices].flatMap(([text, index]) => {
        const entry = entries.find(([key]) => same(key, index))?.[1] ?? otherwise;
        return entry === undefined ? [] : [{ ...named, name: `${name}[${text}]`, value: entry }];
      });
    return differences(entriesOf(was), entriesOf(value), show);
  });
}
