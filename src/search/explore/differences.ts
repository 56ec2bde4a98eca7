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
