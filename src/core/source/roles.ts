/** What a free variable of a term stands for, seen from one automaton. */
import type { Variable } from "../logic/term.js";
import { columnOf, oldOf, SELF } from "../program/program.js";
import type { Unit } from "./context.js";

/** `other` is a constant, a temporary or a bound variable. */
export type Role =
  | "shared"
  | "local"
  | "label"
  | "self"
  | "column"
  | "old"
  | "oldLocal"
  | "specification"
  | "specificationLocal"
  | "other";

const tables = new WeakMap<Unit, { readonly size: number; readonly roles: Map<Variable, Role> }>();

function tableOf(unit: Unit): Map<Variable, Role> {
  const roles = new Map<Variable, Role>([[SELF, "self"]]);
  const add = (v: Variable, role: Role, columnRole?: Role): void => {
    roles
      .set(v, role)
      .set(
        oldOf(v),
        role === "shared" || role === "column"
          ? "old"
          : role.startsWith("specification")
            ? "specification"
            : "oldLocal",
      );
    if (columnRole) add(columnOf(v), columnRole);
  };
  const { specification } = unit;
  for (const { variable, shared } of unit.slots.values())
    add(variable, shared ? "shared" : "local", shared ? undefined : "column");
  add(unit.pc, "label", "column");
  for (const { variable, shared } of specification?.slots.values() ?? []) {
    add(variable, shared ? "specification" : "specificationLocal", shared ? undefined : "specification");
  }
  if (specification?.pc) add(specification.pc, "specificationLocal", "specification");
  return roles;
}

export function roleOf(unit: Unit, v: Variable): Role {
  const slot = unit.slots.get(v);
  if (slot) return slot.shared ? "shared" : "local";
  if (tables.get(unit)?.size !== unit.slots.size) tables.set(unit, { size: unit.slots.size, roles: tableOf(unit) });
  return tables.get(unit)!.roles.get(v) ?? "other";
}
