/** The steps into a value: to an item, an entry or a field. */
import * as B from "../../logic/build.js";
import { convert, join, splitAbsent, withAbsent } from "../../logic/convert.js";
import {
  type DataSort,
  enumOf,
  erase,
  type ListSort,
  NEVER,
  payload,
  type Sort,
  showSort,
  type TableSort,
} from "../../logic/sort.js";
import type { Term } from "../../logic/term.js";
import { plain } from "../nodes.js";
import { textOf } from "../positions.js";
import type { Domain, Node, Step, Value } from "../tree.js";
import type { ts } from "../typescript.js";
import { belonging, joinAll, mismatch, overlaps, widened } from "./conversions.js";
import { gap, gapIs, inheritedGap, NO_GAP, settled, unless } from "./gaps.js";

export const NULL: Sort = withAbsent(NEVER, ["null"]);
export const UNDEFINED: Sort = withAbsent(NEVER, ["undefined"]);

export function orUndefined(sort: Sort): Sort {
  return join(sort, UNDEFINED)!;
}

/** Outside it, JavaScript has `undefined`. */
export function definedIf(
  reason: Domain["reason"],
  source: ts.Node,
  text: () => string,
  holds: (...args: Value[]) => Term,
): Domain {
  return { reason, source, text, holds, gap: (...args) => unless(holds(...args), "undefined") };
}

/** The value without `null` and `undefined`. */
export function present(source: ts.Node, sort: Sort): Step {
  const { core } = splitAbsent(sort);
  const domain: Domain =
    core === NEVER
      ? { reason: "present", source, text: () => "", holds: () => B.FALSE, gap: () => gap("stray") }
      : belonging(source, sort, core)!;
  return {
    ...plain((term) => convert(term!, sort, core)?.term ?? B.unspecified(core), ["whole"]),
    ...{ operands: [], sort: core, put: (part) => widened(part, core, sort) },
    domain: { ...domain, reason: "present", text: () => `${textOf(source)} is present` },
  };
}

export function item(source: ts.Node, sort: ListSort, index: Node, text: () => string): Step {
  const holds = (items: Value, i: Value): Term => B.and(gapIs(i.gap, "none"), B.inBounds(items.term, i.term));
  return {
    ...plain(B.at, ["part"]),
    ...{ operands: [index], sort: sort.item },
    put: (part, items, i) => B.update(items!.term, i!.term, part),
    domain: {
      ...{ reason: "index", source, text, holds },
      gap: (items, i) => B.ite(gapIs(i!.gap, "stray"), i!.gap, unless(holds(items!, i!), "undefined")),
    },
  };
}

/** A key of any sort that overlaps the table's: its term as an index, and whether it is one. */
export function keying(key: Node, index: Sort): (value: Value) => { term: Term; fits: Term } {
  if (key.sort !== NEVER && !overlaps(key.sort, index) && index !== NEVER)
    throw mismatch(key.source, key.sort, showSort(index));
  return (value) => {
    const { term, fits } = convert(value.term, key.sort, index) ?? { term: B.unspecified(index), fits: B.FALSE };
    const exact = settled({ term, gap: value.gap });
    return { term: exact.term, fits: B.and(gapIs(exact.gap, "none"), fits) };
  };
}

/** The result of a lookup. Nothing is known of it unless its key is `usable`, and a stray table or key makes it stray. */
function found(term: Term, table: Value, key: Value, usable: Term): Value {
  return {
    term: B.ite(usable, term, B.unspecified(term.sort, key.term)),
    gap: inheritedGap(["part", "part"], [table, key]),
  };
}

/** Of a `Record`, a `Table` or a field's column. */
export function totalEntry(sort: TableSort, key: Node, name?: string): Step {
  // In a formula, a negative number keeps its value where a `Nat` is declared.
  const index = keying({ ...key, sort: erase(key.sort) }, sort.index);
  const domain = belonging(key.source, key.sort, sort.index);
  const lacking: Domain["gap"] = (_, k) => B.ite(gapIs(k!.gap, "stray"), k!.gap, unless(index(k!).fits, "undefined"));
  return {
    ...{ operands: [key], sort: sort.entry, key: name, keeps: ["part"] },
    value: (table, k) =>
      found(B.select(table!.term, index(k!).term), table!, k!, keying(key, erase(sort.index))(k!).fits),
    put: (part, table, k) => B.store(table!.term, index(k!).term, part),
    domain: {
      reason: "range",
      source: key.source,
      text: () => "",
      ...domain,
      holds: domain && ((_, k) => domain.holds!(k!)),
      gap: lacking,
    },
  };
}

export function fieldOfObject(column: TableSort, object: Node): Step {
  const put: Step["put"] = (part, table, it) => B.store(table!.term, it!.term, part);
  return { ...plain(B.select, ["part"]), operands: [object], sort: column.entry, put };
}

/** Looking a key up asks nothing of it: one of a wider sort is merely missing. */
export function mapEntry(sort: TableSort, key: Node): Step {
  const index = keying(key, erase(sort).index);
  const flat = orUndefined(payload(sort.entry));
  const domain = belonging(key.source, key.sort, sort.index);
  return {
    ...{ operands: [key], sort: flat, keeps: ["part"] },
    value: (table, k) => {
      const entry = B.ite(index(k!).fits, B.select(table!.term, index(k!).term), B.none(sort.entry));
      return found(widened(entry, sort.entry, flat), table!, k!, B.not(gapIs(k!.gap, "stray")));
    },
    put: flat === sort.entry ? (part, table, k) => B.store(table!.term, index(k!).term, part) : undefined,
    putDomain: domain && { ...domain, holds: (_, k) => domain.holds!(k!), gap: () => NO_GAP },
  };
}

/** Of a record, tuple or union; nothing if no variant has it. */
export function field(source: ts.Node, sort: DataSort, name: string): Step | undefined {
  const byVariant = (term: Term, cases: readonly (readonly [number, Term])[]): Term =>
    cases.slice(0, -1).reduceRight((rest, [v, value]) => B.ite(B.is(term, v), value, rest), cases.at(-1)![1]);
  if (name === sort.tag) {
    const tags = enumOf(sort.variants.map((v) => v.name));
    const tag = (term: Term): Term =>
      byVariant(
        term,
        sort.variants.map((variant, v) => [v, B.member(tags, variant.name)]),
      );
    return { ...plain(tag, ["part"]), operands: [], sort: tags, key: name };
  }
  const owners = sort.variants.flatMap(({ fields }, v) => {
    const position = fields.findIndex((f) => f.name === name);
    return position < 0 ? [] : [{ v, position, fields, sort: fields[position]!.sort }];
  });
  if (owners.length === 0 || sort.form === "option") return undefined;
  const common = joinAll(
    source,
    owners.map((owner) => owner.sort),
  );
  const get = (term: Term): Term =>
    byVariant(
      term,
      owners.map((o) => [o.v, widened(B.field(term, o.v, o.position), o.sort, common)]),
    );
  const put = (part: Term, { term }: Value): Term =>
    byVariant(
      term,
      owners.map((o) => [
        o.v,
        B.construct(
          sort,
          o.v,
          o.fields.map((_, i) => (i === o.position ? part : B.field(term, o.v, i))),
        ),
      ]),
    );
  const has = ({ term }: Value): Term => B.or(...owners.map((o) => B.is(term, o.v)));
  const text = (): string => `${textOf(source)} exists in this variant`;
  return {
    ...plain(get, ["part"]),
    ...{ operands: [], sort: common, key: name },
    put: owners.every((owner) => owner.sort === common) ? put : undefined,
    domain: owners.length < sort.variants.length ? definedIf("present", source, text, has) : undefined,
  };
}
