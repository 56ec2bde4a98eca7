/** Conversions between sorts that overlap: `Nat` and `Int`, `T` and `T | null`, unions of literals, and so on. */
import * as build from "./build.js";
import { and, construct, FALSE, field, implies, is, isSome, ite, TRUE, unspecified, unwrap } from "./build.js";
import { inRange } from "./range.js";
import {
  type Absent,
  type DataSort,
  enumOf,
  erase,
  type Field,
  hasForm,
  INT,
  type ListSort,
  listOf,
  mapOf,
  NAT,
  NEVER,
  optionOf,
  partsOf,
  payload,
  recordOf,
  type Sort,
  setOf,
  type TableSort,
  totalOf,
  tupleOf,
  unionOf,
  type Variant,
} from "./sort.js";
import { boundVariable, type Term } from "./term.js";

export interface Converted {
  readonly term: Term;
  /** When the value belongs to the target sort. Otherwise `term` is unspecified. */
  readonly fits: Term;
}

/** A sort without its `null` and `undefined`, and which of the two it had. */
export function splitAbsent(sort: Sort): { core: Sort; absent: Absent[] } {
  if (!hasForm(sort, "option")) return { core: sort, absent: [] };
  const { core, absent } = splitAbsent(payload(sort));
  return { core, absent: [...absent, sort.variants[0]!.name as Absent] };
}

export function withAbsent(core: Sort, absent: readonly Absent[]): Sort {
  const nullable = absent.includes("null") ? optionOf(core, "null") : core;
  return absent.includes("undefined") ? optionOf(nullable, "undefined") : nullable;
}

/** Whether a value is `null`, or `undefined`. */
export function isAbsent(term: Term, which: Absent): Term {
  if (!hasForm(term.sort, "option")) return FALSE;
  return ite(isSome(term), isAbsent(unwrap(term), which), build.bool(term.sort.variants[0]!.name === which));
}

export function absentValue(sort: Sort, which: string): Term | undefined {
  if (!hasForm(sort, "option")) return undefined;
  if (sort.variants[0]!.name === which) return build.none(sort);
  const inner = absentValue(payload(sort), which);
  return inner && build.some(sort, inner);
}

/** A value of the declared sort `from` as one of `to`, or nothing if they have no value in common, or some in two shapes. */
export function convert(term: Term, from: Sort, to: Sort): Converted | undefined {
  if (from === to || erase(from) === to) return { term, fits: TRUE };
  if (erase(from) === erase(to)) return { term, fits: inRange(term, to) };
  if (from === NEVER) return { term: unspecified(to), fits: TRUE };
  if (hasForm(from, "option")) return fromOption(term, from, to);
  if (hasForm(to, "option")) {
    const inner = convert(term, from, payload(to));
    return inner && { term: build.some(to, inner.term), fits: inner.fits };
  }
  if (from.kind === "data" && to.kind === "data") return betweenData(term, from, to);
  if (from.kind === "list" && to.kind === "list") return betweenLists(term, from, to);
  return from.kind === "table" && to.kind === "table" ? betweenTables(term, from, to) : undefined;
}

function fromOption(term: Term, from: DataSort, to: Sort): Converted | undefined {
  const absent = absentValue(to, from.variants[0]!.name);
  if (from.variants.length === 1) return absent && { term: absent, fits: TRUE };
  const inner = convert(unwrap(term), payload(from), to);
  if (!inner) return undefined;
  if (!absent) return { term: inner.term, fits: and(isSome(term), inner.fits) };
  return { term: ite(isSome(term), inner.term, absent), fits: implies(isSome(term), inner.fits) };
}

/** A record with a field of one literal is also a union with one variant. */
function asVariantOf(tag: string, sort: DataSort): Variant | undefined {
  const { fields } = sort.variants[0]!;
  const mark = fields.find((f) => f.name === tag)?.sort;
  if (sort.form !== "record" || !mark || !hasForm(mark, "enum") || mark.variants.length !== 1) return undefined;
  return { name: mark.variants[0]!.name, fields: fields.filter((f) => f.name !== tag) };
}

/** Whether a variant's name alone shows that the target has none of its values. */
function isLeftOut(name: string, from: DataSort, to: DataSort): boolean {
  if (from.form === "record") return false;
  if (to.form !== "record") return from.form === to.form && from.tag === to.tag && build.variantNamed(to, name) < 0;
  const mark = to.variants[0]!.fields.find((f) => f.name === from.tag)?.sort;
  return mark !== undefined && !convert(construct(enumOf([name]), 0), enumOf([name]), mark);
}

function betweenData(term: Term, from: DataSort, to: DataSort): Converted | undefined {
  let result: Converted | undefined;
  let complete = true;
  const cases = from.variants.map((_, v) => variantTo(term, from, v, to));
  if (from.variants.some(({ name }, v) => !cases[v] && !isLeftOut(name, from, to))) return undefined;
  for (const [v, converted] of [...cases.entries()].reverse()) {
    complete &&= converted !== undefined;
    if (!converted) continue;
    const fits = and(implies(is(term, v), converted.fits), result?.fits ?? TRUE);
    result = { term: result ? ite(is(term, v), converted.term, result.term) : converted.term, fits };
  }
  if (!result || complete) return result;
  const known = build.or(...cases.map((converted, v) => (converted ? is(term, v) : FALSE)));
  return { term: ite(known, result.term, unspecified(to)), fits: and(known, result.fits) };
}

function variantTo(term: Term, from: DataSort, v: number, to: DataSort): Converted | undefined {
  const source = from.variants[v]!;
  const parts = new Map(source.fields.map((f, i) => [f.name, { term: field(term, v, i), sort: f.sort }]));
  let name: string | undefined = from.form === to.form && from.tag === to.tag ? source.name : undefined;
  if (to.tag !== undefined && from.form === "record") {
    name = asVariantOf(to.tag, from)?.name;
    parts.delete(to.tag);
  } else if (from.tag !== undefined && to.form === "record") {
    const mark = enumOf([source.name]);
    name = "record";
    parts.set(from.tag, { term: construct(mark, 0), sort: mark });
  }
  const position = name === undefined ? -1 : build.variantNamed(to, name);
  const fields = to.variants[position]?.fields;
  if (fields?.length !== parts.size) return undefined;
  const converted = fields.map((f) => {
    const part = parts.get(f.name);
    return part && convert(part.term, part.sort, f.sort);
  });
  if (!converted.every((c) => c !== undefined)) return undefined;
  return {
    term: construct(
      to,
      position,
      converted.map((c) => c.term),
    ),
    fits: and(...converted.map((c) => c.fits)),
  };
}

function betweenLists(term: Term, from: ListSort, to: ListSort): Converted | undefined {
  if (term.op === "list" && term.args.length === 0 && from.item === NEVER)
    return { term: build.list(to.item, []), fits: TRUE };
  const i = boundVariable("i", NAT, [term]);
  const item = convert(build.at(term, i), from.item, to.item);
  if (!item) return undefined;
  const fits = build.forall([i], implies(build.lt(i, build.length(term)), item.fits));
  return { term: build.generate(build.length(term), i, item.term), fits };
}

function betweenTables(term: Term, from: TableSort, to: TableSort): Converted | undefined {
  if (from.form !== to.form) return undefined;
  if (from.index === NEVER)
    return { term: ite(build.eq(term, build.emptyTable(from)), build.emptyTable(to), unspecified(to)), fits: TRUE };
  if (to.form === "total" && from.index !== to.index) return undefined;
  const [source, target] = [erase(from).index, erase(to).index];
  const [oldKey, newKey] = [boundVariable("k", source, [term]), boundVariable("k", target, [term])];
  const [forth, back] = [convert(oldKey, source, to.index), convert(newKey, target, source)];
  const entryAt = (key: Term): Converted | undefined => {
    const entry = build.select(term, key);
    if (to.form !== "map") return convert(entry, from.entry, to.entry);
    // A key whose value is `undefined` is there all the same.
    const inner = convert(unwrap(entry), payload(from.entry), payload(to.entry));
    const made = inner && ite(isSome(entry), build.some(to.entry, inner.term), build.none(to.entry));
    return inner && { term: made!, fits: implies(isSome(entry), inner.fits) };
  };
  if (!forth || !back || !entryAt(oldKey)) return undefined;
  const present = entryAt(back.term)!.term;
  const entry = back.fits === TRUE ? present : ite(back.fits, present, build.select(build.emptyTable(to), newKey));
  const keyFits = to.form === "total" ? TRUE : implies(build.has(term, oldKey), forth.fits);
  return { term: build.tabulate(to, newKey, entry), fits: build.forall([oldKey], and(keyFits, entryAt(oldKey)!.fits)) };
}

/** The least sort that holds the values of both, if there is one. */
export function join(a: Sort, b: Sort): Sort | undefined {
  if (a === b || b === NEVER) return a;
  if (a === NEVER) return b;
  if (hasForm(a, "option") || hasForm(b, "option")) {
    const [x, y] = [splitAbsent(a), splitAbsent(b)];
    const core = join(x.core, y.core);
    return core && withAbsent(core, [...x.absent, ...y.absent]);
  }
  if (a.kind === "int" && b.kind === "int") return INT;
  if (a.kind === "data" && b.kind === "data") return joinData(a, b);
  if (a.kind === "list" && b.kind === "list") {
    const item = join(a.item, b.item);
    return item && listOf(item);
  }
  if (a.kind !== "table" || b.kind !== "table" || a.form !== b.form) return undefined;
  const [index, entry] = [join(a.index, b.index), join(a.entry, b.entry)];
  if (!index || !entry) return undefined;
  if (a.form === "total") return a.index === b.index ? totalOf(index, entry) : undefined;
  return a.form === "set" ? setOf(index) : mapOf(index, join(payload(a.entry), payload(b.entry))!);
}

function joinFields(a: readonly Field[], b: readonly Field[]): Field[] | undefined {
  if (a.length !== b.length) return undefined;
  const fields = a.map((f, i) => ({
    name: f.name,
    sort: f.name === b[i]!.name ? join(f.sort, b[i]!.sort) : undefined,
  }));
  return fields.every((f): f is Field => f.sort !== undefined) ? fields : undefined;
}

function joinData(a: DataSort, b: DataSort): Sort | undefined {
  if (a.form === "enum" && b.form === "enum") return enumOf([...a.variants, ...b.variants].map((v) => v.name));
  if (a.form === b.form && (a.form === "record" || a.form === "tuple")) {
    const fields = joinFields(a.variants[0]!.fields, b.variants[0]!.fields);
    if (fields) return a.form === "record" ? recordOf(fields) : tupleOf(fields.map((f) => f.sort));
  }
  return tagged([a, b]);
}

/**
 * Records and unions as one union, told apart by a field that holds a literal in each. Two with the same literal are
 * joined field by field; if the union is to be `exact`, only where that adds no value.
 */
export function tagged(sorts: readonly DataSort[], exact = false): DataSort | undefined {
  const declared = sorts.find((sort) => sort.tag !== undefined)?.tag;
  const tags = declared === undefined ? sorts[0]!.variants[0]!.fields.map((f) => f.name) : [declared];
  for (const tag of tags) {
    const variants = new Map<string, Variant>();
    const added = sorts
      .flatMap((sort): readonly (Variant | undefined)[] =>
        sort.tag === tag ? sort.variants : [asVariantOf(tag, sort)],
      )
      .every((variant) => {
        const known = variant && (variants.get(variant.name) ?? variant).fields;
        const differing = variant?.fields.filter((f, i) => f.sort !== known![i]?.sort) ?? [];
        if (exact && (differing.length > 1 || differing.some((f) => partsOf(splitAbsent(f.sort).core).length > 0)))
          return false;
        const fields = variant && joinFields(variant.fields, known!);
        return fields && variants.set(variant.name, { name: variant.name, fields });
      });
    if (added) return unionOf(tag, [...variants.values()]);
  }
  return undefined;
}
