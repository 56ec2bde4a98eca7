/**
 * Code that goes through the values of variables: those of a quantifier, a table's index, and a step's choices.
 * A loop that leaves out values which could matter adds to the instance's `doubt`, once it has run to its end.
 */
import * as B from "../../core/logic/build.js";
import { inRange } from "../../core/logic/range.js";
import { containsSort, erase, INT, NAT, setOf, type TableSort } from "../../core/logic/sort.js";
import { substituter } from "../../core/logic/substitute.js";
import { type Binder, freeIn, mentions, type Term, type Variable } from "../../core/logic/term.js";
import { type Limit, landmarksOf, limitOf, literalsOf, relevance, type Side, sourceOf } from "./cover.js";
import { Doubt, type Instance } from "./instance.js";
import { aboutEntry, aboutFilled, partOf, spread } from "./parts.js";
import { tablesOf } from "./tables.js";

/** Values for some variables such that some formulas hold. */
export interface Query {
  readonly picks: readonly Variable[];
  /** The picks that are new objects, each with the condition that it is not allocated. Only the least is tried. */
  readonly fresh: ReadonlyMap<Variable, Term>;
  readonly conditions: readonly Term[];
}

/** The function that a loop is written into; `Code` says what each member does. */
interface Emitter {
  readonly unit: { readonly instance: Instance; constant(value: unknown): string };
  line(text: string): void;
  fresh(): string;
  hold(expression: string, keyword?: "const" | "let"): string;
  block(head: string, fill: () => void, binds?: readonly Variable[], names?: readonly string[]): void;
  loop: Emitter["block"];
  value(term: Term): string;
  stored(term: Term): string;
}

interface Loop {
  readonly v: Variable;
  readonly open: ReadonlySet<Variable>;
  readonly literals: readonly Term[];
  /** What is computed from a solution. Without it, the question is only whether there is one. */
  readonly outputs?: readonly Term[];
}

/** A range with more numbers than this counts as unbounded. */
const WIDEST = { picked: 256, quantified: 10_000 };

function limit(code: Emitter, it: Limit, side: Side): string {
  const [loose, tight] = side === "low" ? ["min", "max"] : ["max", "min"];
  const inner = (part: Limit): string => limit(code, part, side);
  const bound = side === "low" ? "Z.below" : "Z.above";
  switch (it.kind) {
    case "none":
    case "empty":
      return (it.kind === "none") === (side === "low") ? "-Infinity" : "Infinity";
    case "term":
      return `${bound}(${code.value(it.term)})`;
    case "keys":
      return `Math.${loose}(...R.keys(${code.value(it.term)}).map(${bound},Z))`;
    case "items":
      return `Math.${loose}(0,...T.items(${code.value(it.term)}).map(${bound},Z))`;
    case "shift":
      return `(${inner(it.inner)}+(${it.by}))`;
    case "if":
      return `(${code.value(it.test)}?${inner(it.yes)}:${inner(it.no)})`;
    default:
      return `Math.${it.kind === "tightest" ? tight : loose}(${it.parts.map(inner).join()})`;
  }
}

/** An expression for the array of the numbers and keys that these landmarks stand for. */
function marked(code: Emitter, landmarks: readonly Term[]): string {
  const parts = landmarks.map((it) => (it.sort.kind === "table" ? `...R.keys(${code.value(it)})` : code.value(it)));
  return `[${parts.join()}]`;
}

/** The names of a loop's variables: its range, why it leaves values out, and numbers that it tries besides. */
type Range = Readonly<Record<"low" | "high" | "cut", string> & { notable?: string }>;

function numberRange(code: Emitter, { v, open, literals, outputs }: Loop, { low, high, cut, notable }: Range): void {
  const formula = B.and(...literals);
  code.line(`${low}=${limit(code, limitOf(v, "low", formula, open), "low")};`);
  code.line(`${high}=${limit(code, limitOf(v, "high", formula, open), "high")};`);
  const widest = outputs ? WIDEST.picked : WIDEST.quantified;
  const tooWide = `if(${low}===Infinity||${high}===-Infinity){${low}=1;${high}=0;}else if(${high}-${low}>${widest})`;
  const landmarks = outputs?.some((term) => freeIn(term).has(v)) ? undefined : landmarksOf(v, formula, open);
  if (landmarks)
    code.block(tooWide, () => {
      const marks = code.hold(marked(code, landmarks));
      code.line(`${low}=Math.max(${low},Math.min(0,${high},...${marks}.map(Z.below,Z))-1);`);
      code.line(`${high}=Math.min(${high},Math.max(0,${low},...${marks}.map(Z.above,Z))+1);`);
    });
  code.block(tooWide, () => {
    const far = outputs ? code.unit.instance.extent.numbers : "R.reach";
    code.line(`${cut}=${outputs ? Doubt.numbers : Doubt.quantifier};`);
    const whole = notable && code.hold(`[${low},${high}]`);
    code.line(
      `if(${low}<-${widest})${low}=Math.min(${high},-${outputs && code.unit.instance.extent.unsigned ? 0 : far});`,
    );
    code.line(`${high}=Math.min(${high},Math.max(${outputs ? low : `${low}+${far}`},${far}));`);
    if (whole) code.line(`${notable}=R.notable(...${whole},${low},${high});`);
  });
}

/** A sort with more values than this is picked part by part, if it has parts. */
const FEW = 64;

/** An expression that iterates over the tables that can meet the literals. */
function tables(code: Emitter, { v, open, literals, outputs }: Loop): string {
  const sort = v.declared as TableSort;
  const [key, entry] = [partOf(v, "key", sort.index), partOf(v, "entry", sort.entry)];
  const filled = partOf(v, "filled", setOf(sort.index));
  const [options, k, allows, table, keys] = [code.hold("[]"), code.fresh(), code.fresh(), code.fresh(), code.fresh()];
  const gather = (): void => {
    const entries = code.hold("[]");
    const query = { picks: [entry], fresh: new Map(), conditions: aboutEntry(literals, [v, key, entry], open) };
    solutions(code, query, [entry], () => code.line(`${entries}.push(${code.stored(entry)});`));
    code.line(`${options}.push(${entries});`);
  };
  code.loop(`for(let ${k}=0;${k}<${code.unit.instance.count(sort.index)};${k}++)`, gather, [key], [k]);
  const test = (): void => code.line(`return ${code.value(aboutFilled(literals, v, filled, open))};`);
  code.loop(`function ${allows}(${table},${keys})`, test, [v, filled], [table, keys]);
  return `${code.unit.constant(tablesOf)}(R,${options},${allows},${outputs ? Doubt.collections : Doubt.quantifier})`;
}

/** Runs `body` with each value of the variable that is worth trying. Each round starts with the doubt from before. */
function each(code: Emitter, loop: Loop, body: () => void): void {
  const { v, open, literals, outputs } = loop;
  const { instance } = code.unit;
  const { equal, keys } = sourceOf(v, literals, open);
  if (equal) {
    const name = code.value(equal);
    const fits = (): void => guarded(code, [inRange(v, v.declared)], body);
    code.block("", fits, [v], [name]);
    return;
  }
  const sort = v.declared;
  const direct = sort.kind === "int" || instance.isOrdinal(sort);
  const matters = outputs || !instance.isFinite(sort) ? relevance(v, [...literals, ...(outputs ?? [])], open) : B.TRUE;
  if (!keys && sort.kind === "table" && instance.isDense(sort) && instance.count(sort) > FEW) {
    const [before, cut, all, table] = [
      code.hold("R.doubt"),
      code.hold("0", "let"),
      code.hold("[0]", "let"),
      code.fresh(),
    ];
    code.block(`if(${code.value(matters)})`, () => code.line(`${all}=${tables(code, loop)};`));
    code.loop(`for(const ${table} of ${all})`, () => {
      code.line(`${cut}|=R.doubt;R.doubt=${before};`);
      code.block("", body, [v], [table]);
    });
    code.line(`R.doubt|=${cut};`);
    return;
  }
  const [low, high, cut] = [code.hold("0", "let"), code.hold("0", "let"), code.hold("0", "let")];
  const notable = sort.kind === "int" && outputs && instance.extent.notable ? code.hold("[]", "let") : undefined;
  const values = direct ? "" : code.hold("[0]", "let");
  code.block(`if(${code.value(matters)})`, () => {
    if (sort.kind === "int") numberRange(code, loop, { low, high, cut, notable });
    else if (direct) code.line(`${high}=${instance.count(sort) - 1};`);
    else {
      code.line(`${values}=${keys ? `R.keys(${code.value(keys)})` : `R.values(${code.unit.constant(sort)})`};`);
      code.line(`${high}=${values}.length-1;`);
      const numeric = sort.kind === "data" && containsSort(sort, (part) => part.kind === "int");
      const reason = !outputs ? Doubt.quantifier : numeric ? Doubt.numbers : Doubt.collections;
      if (!keys && !instance.isFinite(sort)) code.line(`${cut}=${reason};`);
    }
  });
  const [before, round] = [code.hold("R.doubt"), code.fresh()];
  const last = notable ? code.hold(`${high}+${notable}.length`) : high;
  const count = outputs && instance.dice ? code.hold(`${last}-${low}+1`) : undefined;
  const shift = count && code.hold(`R.dice(${count})`);
  code.loop(`for(let ${round}=${low};${round}<=${last};${round}++)`, () => {
    code.line(`${cut}|=R.doubt;R.doubt=${before};`);
    const i = count ? code.hold(`${low}+(${round}-${low}+${shift})%${count}`) : round;
    const fits = (): void => guarded(code, keys && !direct && erase(sort) !== sort ? [inRange(v, sort)] : [], body);
    // Negative numbers come last, since a run is easier to read without them.
    const signed = `${low}>=0||${high}<0?${i}:${i}-${low}<=${high}?${i}-${low}:${high}+${low}-${i}`;
    const near = !direct
      ? `${values}[${i}]`
      : sort.kind === "int"
        ? `Z.of(${sort === INT && outputs ? signed : i})`
        : i;
    code.block("", fits, [v], [code.hold(notable ? `${i}>${high}?${notable}[${i}-${high}-1]:${near}` : near)]);
  });
  code.line(`R.doubt|=${cut};`);
}

function guarded(code: Emitter, conditions: readonly Term[], body: () => void): void {
  const real = conditions.filter((condition) => condition !== B.TRUE);
  if (real.length === 0) {
    body();
    return;
  }
  const label = code.fresh();
  code.block(`${label}:`, () => {
    for (const condition of real) code.line(`if(!${code.value(condition)})break ${label};`);
    body();
  });
}

function leastUnallocated(code: Emitter, v: Variable, free: Term, body: () => void): void {
  const [i, count] = [code.hold("0", "let"), code.unit.instance.count(v.sort)];
  code.loop(`for(;${i}<${count};${i}++)`, () => code.line(`if(${code.value(free)})break;`), [v], [i]);
  code.line(`if(${i}===${count})R.doubt|=${Doubt.heap};`);
  code.block("else", body, [v], [i]);
}

/** Emits `body` so that it runs once for each solution. `R.doubt` then holds the doubt about that solution alone. */
export function solutions(code: Emitter, query: Query, outputs: readonly Term[] | undefined, body: () => void): void {
  const { instance } = code.unit;
  const rank = (v: Variable): number => (query.fresh.has(v) ? 2 : instance.isFinite(v.declared) ? 0 : 1);
  /** `made` holds the values that were spread, innermost first, to be put together once their parts are picked. */
  type Made = readonly (readonly [Variable, Term])[];
  const level = (order: readonly Variable[], pending: readonly Term[], wanted: typeof outputs, made: Made): void => {
    const open = new Set(order);
    const [whole, term] = made[0] ?? [];
    if (whole && !mentions(term!, open)) {
      code.block("", () => level(order, pending, wanted, made.slice(1)), [whole], [code.value(term!)]);
      return;
    }
    const literals = pending.filter((literal) => mentions(literal, open));
    const [v, ...rest] = order;
    const next = (): void => level(rest, literals, wanted, made);
    const isLarge = (it: Variable): boolean =>
      it.declared.kind === "data" &&
      !instance.isOrdinal(it.declared) &&
      instance.count(it.declared) > FEW &&
      Object.values(sourceOf(it, literals, open)).every((source) => !source);
    const pick = (): void => {
      if (!v) body();
      else if (query.fresh.has(v)) leastUnallocated(code, v, query.fresh.get(v)!, next);
      else if (!isLarge(v)) each(code, { v, open, literals, outputs: wanted }, next);
      else {
        const { parts, term: value } = spread(v);
        const put = substituter(new Map([[v, value]]));
        const narrowed = literals.flatMap((literal) => literalsOf(put(literal)));
        level([...parts, ...rest], narrowed, wanted?.map(put), [[v, value], ...made]);
      }
    };
    guarded(
      code,
      pending.filter((literal) => !mentions(literal, open)),
      pick,
    );
  };
  const literals = query.conditions.flatMap((condition) => literalsOf(condition));
  level(
    query.picks.toSorted((a, b) => rank(a) - rank(b)),
    literals,
    outputs,
    [],
  );
}

export function quantifier(code: Emitter, binder: Binder): string {
  const exists = binder.op === "exists";
  const [result, before, label] = [code.hold(exists ? "0" : "1", "let"), code.hold("R.doubt"), code.fresh()];
  const query = { picks: binder.bound, fresh: new Map(), conditions: literalsOf(binder.args[0]!, exists) };
  // A doubtful witness does not end the search, since a certain one may follow.
  const found = (): void => code.line(`${result}=${exists ? 1 : 0};if(R.doubt===${before})break ${label};`);
  code.block(`${label}:`, () => solutions(code, query, undefined, found));
  return result;
}

export function tabulated(code: Emitter, binder: Binder): string {
  const { instance } = code.unit;
  const [sort, v, body] = [binder.sort as TableSort, binder.bound[0]!, binder.args[0]!];
  const at = (keys: string): string => {
    const [entries, key] = [code.hold("[]"), code.fresh()];
    const add = (): void => code.line(`${entries}.push(${code.stored(body)});`);
    code.loop(`for(const ${key} of ${keys})`, add, [v], [key]);
    return entries;
  };
  if (instance.isFinite(sort.index)) {
    const keys = code.unit.constant(instance.values(sort.index));
    return instance.isDense(sort) ? `T.record(${at(keys)})` : `R.sparse(${keys},${at(keys)},0)`;
  }
  if (!freeIn(body).has(v)) return `T.record([${code.stored(body)}])`;
  const landmarks = landmarksOf(v, body, new Set([v]));
  if (landmarks && sort.index.kind === "int") {
    const marks = code.hold(marked(code, landmarks));
    const keys = code.hold(`R.span(${sort.index === NAT ? 0 : `Math.min(0,...${marks})-1`},Math.max(0,...${marks})+1)`);
    const entries = at(keys);
    if (sort.index !== NAT) code.line(`if(${entries}[0]!==${entries}.at(-1))R.doubt|=${Doubt.table};`);
    return `R.sparse(${keys},${entries},${entries}.at(-1))`;
  }
  if (landmarks && sort.form !== "total") {
    // A set or map is finite, so it is empty at the keys that its body cannot tell apart.
    const keys = code.hold(marked(code, landmarks));
    return `R.sparse(${keys},${at(keys)},0)`;
  }
  if (sort.form === "total") return `(R.doubt|=${Doubt.table},0)`;
  const [keys, entries] = [code.hold("[]"), code.hold("[]")];
  const query = { picks: [v], fresh: new Map(), conditions: [sort.form === "set" ? body : B.isSome(body)] };
  solutions(code, query, [v], () => code.line(`${keys}.push(${code.stored(v)});${entries}.push(${code.value(body)});`));
  return `R.sparse(${keys},${entries},0)`;
}
