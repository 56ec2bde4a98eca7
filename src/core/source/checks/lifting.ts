/**
 * The premises under which a library's refinement lifts to its client (Bila et al. 2022, Theorem 3.7), and under
 * which the client's atomic calls stand for a call, an effect and a return. `docs/obligations.md` has the argument.
 */
import { basename, normalize } from "node:path";
import { TRUE } from "../../logic/build.js";
import { convert } from "../../logic/convert.js";
import { showSort } from "../../logic/sort.js";
import type { Place } from "../../program/diagnostic.js";
import { analyse } from "../../program/flow.js";
import { type Routine, statementsIn } from "../../program/program.js";
import type { Library, Reader, Unit } from "../context.js";
import { holdsState } from "../modules.js";
import { exportsOf, nameOf } from "../names.js";
import { ts } from "../typescript.js";

function crashes(unit: Unit): boolean {
  return unit.routines.some((routine) => routine.kind === "crash");
}

export function checkPremises(reader: Reader, client: Unit, library: Library, implementation: Unit): void {
  const fail = (message: string, hint: string): void => reader.report("lifting", library.node, message, hint);
  const specification = implementation.specification;
  if (specification?.root !== library.root || !specification.canonical) {
    fail(
      "the implementation does not claim to be linearizable to this library",
      "It must say `linearizable` or `durablyLinearizable` of the same module.",
    );
    return;
  }
  const offered = [...exportsOf(reader, library.root).values()].filter(
    (d) => ts.isFunctionDeclaration(d) && client.effectful.get(d),
  );
  const operations = new Set(implementation.operations.map(nameOf));
  for (const needed of new Set([...offered, ...library.called])) {
    if (!operations.has(nameOf(needed)) || exportsOf(reader, library.root).get(nameOf(needed)) !== needed) {
      fail(
        `the implementation has no operation \`${nameOf(needed)}\``,
        "Library and implementation must have the same external actions.",
      );
    }
  }
  for (const { name, parameters } of implementation.routines) {
    for (const [i, arg] of specification.canonical.operations.get(name)?.args.entries() ?? []) {
      const parameter = parameters[i];
      if (parameter && convert(arg, arg.declared, parameter.declared)?.fits !== TRUE) {
        fail(
          `the implementation's \`${name}\` takes only ${showSort(parameter.declared)}, but the library's takes ${showSort(arg.declared)}`,
          "Give the parameter the same type in both.",
        );
      }
    }
  }
  const actions = [
    ...implementation.routines,
    ...client.routines.filter((r) => [...library.modules].some((m) => r.place.file === normalize(m.fileName))),
  ];
  for (const { name } of actions.filter((routine) => routine.kind === "action")) {
    fail(
      `the library has the action \`${name}\``,
      "A library has operations and system steps only, since the client's threads call it.",
    );
  }
  const common = [...implementation.modules, ...implementation.beneath, ...library.modules].find(
    (module) =>
      holdsState(module) &&
      (library.modules.has(module) ? !specification.modules.includes(module) : client.modules.includes(module)),
  );
  if (common)
    fail(`client and library share the state of ${basename(common.fileName)}`, "Their states must be disjoint.");
  if (crashes(client) !== crashes(implementation)) {
    fail(
      `the ${crashes(client) ? "client" : "library"} can crash, but the ${crashes(client) ? "library" : "client"} cannot`,
      "They must share the crash.",
    );
  }
  if (client.recovery && implementation.recovery)
    fail(
      "client and library both have a recovery program",
      "Make the client's recovery atomic, in the body of `crash`.",
    );
}

/** Each implementation is proved alone, so no other library may touch its state. */
export function checkApart(reader: Reader, client: Unit, implementations: ReadonlyMap<Library, Unit>): void {
  const footprint = (library: Library): ts.SourceFile[] => {
    const { modules = [], beneath = [] } = implementations.get(library) ?? {};
    return [...library.modules, ...modules, ...beneath].filter(holdsState);
  };
  for (const [i, library] of client.libraries.entries()) {
    const earlier = client.libraries
      .slice(0, i)
      .filter((other) => implementations.has(other) || implementations.has(library));
    const common = earlier.flatMap(footprint).find((module) => footprint(library).includes(module));
    if (common)
      reader.report(
        "lifting",
        library.node,
        `two libraries share the state of ${basename(common.fileName)}`,
        "Their states must be disjoint.",
      );
  }
}

/**
 * A real call takes several steps. The step around it can be taken for atomic only if nothing else in it could be
 * seen in between: no external action, no guard and no write that a crash would keep.
 */
export function checkCallSteps(reader: Reader, client: Unit, routine: Routine): void {
  type Seen = { readonly call?: Place; readonly visible?: string };
  const step = (seen: Seen, next: Seen): Seen => {
    const both = { call: seen.call ?? next.call, visible: seen.visible ?? next.visible };
    if (both.call && both.visible && (next.call || next.visible)) {
      reader.report(
        "lifting",
        both.call,
        `the step that calls the library also ${both.visible}`,
        "Give the call a step of its own, between labels.",
      );
    }
    return both;
  };
  analyse<Seen>(routine.body, routine.kind === "operation" ? {} : { visible: "is an action, system step or crash" }, {
    join: (a, b) => ({ call: a.call ?? b.call, visible: a.visible ?? b.visible }),
    atomic: (statement, seen) => {
      const inside = statementsIn(statement.body);
      if (statement.library) return step(seen, { call: statement.place });
      const call = inside.find((s) => s.kind === "atomic" && s.library);
      return step(seen, { call: call?.kind === "atomic" ? call.place : undefined, visible: "has an atomic statement" });
    },
    step: (statement, seen) => {
      if (statement.kind === "label") return {};
      const slot = statement.kind === "assign" ? client.slots.get(statement.target) : undefined;
      if (slot?.durability === "persistent" && !slot.ghost) return step(seen, { visible: "writes persistent state" });
      if (statement.kind === "guard") return step(seen, { visible: "has a guard" });
      return statement.kind === "emit" || statement.kind === "finish"
        ? step(seen, { visible: "calls or returns" })
        : seen;
    },
  });
}
