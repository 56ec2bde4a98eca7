/** A run in the Informal Trace Format of Apalache and Quint (Apalache's ADR 015). */
import { showWaiting } from "../search/describe/waiting.js";
import type { Run } from "../search/explore/replay.js";
import type { Snapshot } from "../search/explore/snapshot.js";
import { showValue, type TableValue, type Value } from "../search/values/value.js";

type Json = boolean | string | number | readonly Json[] | { readonly [key: string]: Json };

function table({ sort, entries, otherwise }: TableValue): Json {
  if (sort.form === "set") return { "#set": entries.filter(([, present]) => present).map(([key]) => encode(key)) };
  if (sort.form === "map") {
    const held = (entry: Value): readonly Value[] =>
      typeof entry === "object" && entry.kind === "data" ? entry.fields : [];
    return { "#map": entries.flatMap(([key, entry]) => held(entry).map((value) => [encode(key), encode(value)])) };
  }
  const listed = { "#map": entries.map((pair) => pair.map(encode)) };
  return otherwise === undefined ? listed : { entries: listed, otherwise: encode(otherwise) };
}

function encode(value: Value): Json {
  if (typeof value === "boolean") return value;
  if (typeof value === "bigint") return { "#bigint": String(value) };
  if (value.kind === "element") return showValue(value);
  if (value.kind === "list") return value.items.map(encode);
  if (value.kind === "table") return table(value);
  const { name, fields } = value.sort.variants[value.variant]!;
  const items = value.fields.map(encode);
  const record = Object.fromEntries(fields.map((field, i) => [field.name, items[i]!]));
  switch (value.sort.form) {
    case "enum":
      return name;
    case "option":
      return value.variant === 0 ? { tag: "None", value: { "#tup": [] } } : { tag: "Some", value: items[0]! };
    case "tuple":
      return { "#tup": items };
    case "record":
      return record;
    case "union":
      return { tag: name, value: record };
  }
}

/** A local is a map from threads, without those for which it does not matter. */
function variables({ constants, shared, threads }: Snapshot): [string, Json][] {
  const taken = new Set(constants.keys());
  // Only the variables that steplocal adds have a backslash in their names. They give way to the model's own.
  for (const { name } of [...shared.keys(), ...threads[0]!.keys()]) if (!name.includes("\\")) taken.add(name);
  const nameOf = ({ name }: { readonly name: string }): string => {
    if (!name.includes("\\")) return name;
    let wanted = name.replace(/\\$/, "").replaceAll("\\", ".");
    while (taken.has(wanted)) wanted += "_";
    taken.add(wanted);
    return wanted;
  };
  return [
    ...[...constants].map(([constant, value]): [string, Json] => [constant, encode(value)]),
    ...[...shared].map(([v, value]): [string, Json] => [nameOf(v), encode(value)]),
    ...[...threads[0]!.keys()].map((v): [string, Json] => {
      const values = threads.map((locals) => locals.get(v));
      return [nameOf(v), { "#map": values.flatMap((it, i) => (it === undefined ? [] : [[`Tid#${i}`, encode(it)]])) }];
    }),
  ];
}

/** There is one state more than steps: a last step that cannot be taken is shown as changing nothing. */
export function itfOf({ violation, states }: Run, source: string): Json {
  const { trace, kind, text, loop, waiting } = violation;
  const first = states[0];
  const params = [...(first?.constants.keys() ?? [])];
  const all = first ? [undefined, ...trace] : [];
  return {
    "#meta": {
      format: "ITF",
      "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
      source,
      status: "violation",
      description: `${kind}: ${text}`,
      ...(waiting && { waiting: waiting.map(showWaiting) }),
    },
    params,
    ...(loop !== undefined && { loop }),
    vars: (first ? variables(first) : []).map(([name]) => name).slice(params.length),
    states: all.map((step, index) => ({
      "#meta": {
        index,
        ...(step && { step: step.step, actions: step.actions }),
        ...(step?.thread !== undefined && { thread: `Tid#${step.thread}` }),
      },
      ...Object.fromEntries(variables(states[index] ?? states.at(-1)!)),
    })),
  };
}
