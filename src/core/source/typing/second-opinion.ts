/** A sort that is not written where it decides what values there are must have all that TypeScript sees there. */
import { splitAbsent } from "../../logic/convert.js";
import { enumOf, hasForm, NEVER, payload, type Sort } from "../../logic/sort.js";
import { includes } from "../meaning/conversions.js";
import { ts } from "../typescript.js";

export function covers(checker: ts.TypeChecker, sort: Sort, type: ts.Type): boolean {
  const { core, absent } = splitAbsent(sort);
  if (type.isUnion()) return type.types.every((member) => covers(checker, sort, member));
  if (type.flags & ts.TypeFlags.Null) return absent.includes("null");
  if (type.flags & ts.TypeFlags.Undefined) return absent.includes("undefined");
  if (type.isStringLiteral()) return includes(core, enumOf([type.value]));
  if (core === NEVER) return (type.flags & ts.TypeFlags.Never) !== 0;
  if (/^(unknown|\{\})$/.test(checker.typeToString(type))) return false;
  if (!(type.flags & ts.TypeFlags.Object)) return true;
  const has = (part: Sort | undefined, it: ts.Type): boolean => !part || covers(checker, part, it);
  const fields = (sortOf: (name: string) => Sort | undefined): boolean =>
    type.getProperties().every((it) => has(sortOf(it.name), checker.getTypeOfSymbol(it)));
  if (core.kind === "data")
    return core.variants.some((v) =>
      fields((name) => (name === core.tag ? enumOf([v.name]) : v.fields.find((f) => f.name === name)?.sort)),
    );
  if (core.kind !== "list" && core.kind !== "table") return true;
  const parts =
    core.kind === "list" ? [core.item] : [core.index, core.form === "map" ? payload(core.entry) : core.entry];
  if ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference)
    return checker
      .getTypeArguments(type as ts.TypeReference)
      .every((it, i) => has(parts[i] ?? (core.kind === "list" ? core.item : undefined), it));
  // A `Record`.
  const isKey = ({ name }: ts.Symbol): boolean => !hasForm(parts[0]!, "enum") || includes(parts[0], enumOf([name]));
  return (
    type.getProperties().every(isKey) &&
    fields(() => parts[1]) &&
    checker.getIndexInfosOfType(type).every((it) => has(parts[1], it.type))
  );
}
