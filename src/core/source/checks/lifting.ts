/**
 * The premises under which a library's refinement lifts to its client (Bila et al. 2022, Theorem 3.7), and under
 * which the client's atomic calls stand for a call, an effect and a return. `docs/obligations.md` has the argument.
 */
import { basename } from "node:path";
import { showSort } from "../../logic/sort.js";
import type { Variable } from "../../logic/term.js";
import { effectsOf, effectsOfCallee } from "../effects.js";
import { includes } from "../meaning/conversions.js";
import type { Reader } from "../reader.js";
import { holdsState, isInert, isMemory } from "../resolve/modules.js";
import { exportsOf, nameOf } from "../resolve/names.js";
import { ts } from "../typescript.js";
import { isLost, type Library, type TypedRoutine, type Unit } from "../unit.js";
import { analyse, eventsIn } from "./paths.js";
import { recoversFirst } from "./separation.js";
import { type Event, type Outline, reach, type Survey, type Touch } from "./survey.js";

/** An automaton, and the implementations of its libraries and of theirs. */
export function beneath(unit: Unit): Unit[] {
  return [unit, ...[...unit.implementations.values()].flatMap(beneath)];
}

/** The modules with state that a library takes for itself, as specified or as implemented. */
function footprintOf(reader: Reader, client: Unit, library: Library): ts.SourceFile[] {
  const implementation = client.implementations.get(library);
  const units = implementation ? [...beneath(implementation), implementation.specification ?? implementation] : [];
  const withObjects = new Set([...reader.objects].map((node) => node.getSourceFile()));
  return [...library.modules, ...units.flatMap(({ files }) => files)].filter(
    (module) =>
      (holdsState(module) || withObjects.has(module)) && !(library.labelled && isMemory(reader, client, module)),
  );
}

/** The parameters of each operation, other than the hidden recovery of a sequential object's implementation. */
function operationsOf({ canonical, routines }: Unit): Map<string, readonly Variable[]> {
  if (canonical) return new Map([...canonical.operations].map(([name, { args }]) => [name, args]));
  return new Map(routines.flatMap(({ kind, name, parameters }) => (kind === "operation" ? [[name, parameters]] : [])));
}

function checkPolicy(reader: Reader, client: Unit, library: Library, implementation: Unit): void {
  const fail = (message: string, hint: string): void => reader.report("lifting", library.node, message, hint);
  const recovering = beneath(implementation).filter(({ recovery }) => recovery);
  const recover = implementation.specification!.recovery?.operation;
  const isSpecified = (it: Unit): boolean =>
    it === implementation && it.recovery!.visible && !!recover && nameOf(recover) === nameOf(it.recovery!.operation);
  if (!library.labelled) {
    if (client.recovery && recovering.length > 0)
      fail(
        "client and library both have a recovery program",
        "Make the client's recovery atomic, in the body of `crash`.",
      );
  } else if (implementation.life || !recovering.every(isSpecified))
    fail(
      "the implementation restricts its callers after a crash, and the library does not",
      "Give both the same recovery program.",
    );
  else if (recover && !recoversFirst(reader, client, recover))
    fail(
      `the client does not keep to calling \`${nameOf(recover)}\` first`,
      "Call it at the start of the client's own recovery program, and nowhere else.",
    );
}

function checkPremises(reader: Reader, client: Unit, library: Library, implementation: Unit): void {
  const fail = (message: string, hint: string): void => reader.report("lifting", library.node, message, hint);
  const { specification } = implementation;
  if (
    specification?.root !== library.root ||
    library.labelled === !!specification.canonical ||
    implementation.direction !== "forward"
  ) {
    fail(
      `the implementation does not claim to ${library.labelled ? "refine" : "be linearizable to"} this library`,
      `It must say ${library.labelled ? "`refines`, forward," : "`linearizable` or `durablyLinearizable`"} of the same module.`,
    );
    return;
  }
  const [operations, implemented] = [operationsOf(specification), new Set(implementation.operations.map(nameOf))];
  const exported = exportsOf(reader, library.root);
  const acts = (node: ts.Node): boolean =>
    client.callees.get(node)?.some((callee) => !library.labelled && !effectsOfCallee(callee).isPure("chooses")) ===
    true;
  for (const needed of new Set([
    ...[...exported.values()].filter((it) => ts.isFunctionDeclaration(it) && acts(it)),
    ...library.called,
  ])) {
    if (!operations.has(nameOf(needed)) || !implemented.has(nameOf(needed)) || exported.get(nameOf(needed)) !== needed)
      fail(
        `the implementation has no operation \`${nameOf(needed)}\``,
        "Library and implementation must have the same external actions. Recovery is none.",
      );
  }
  for (const { name, parameters } of implementation.routines) {
    for (const [i, { declared }] of operations.get(name)?.entries() ?? []) {
      const taken = parameters[i]?.declared ?? declared;
      if (!includes(taken, declared))
        fail(
          `the implementation's \`${name}\` takes only ${showSort(taken)}, but the library's takes ${showSort(declared)}`,
          "Give the parameter the same type in both.",
        );
    }
  }
  const actions = [
    ...implementation.routines,
    ...client.routines.filter(({ source }) => client.libraryOf(source) === library),
  ];
  for (const { name } of actions.filter((routine) => routine.kind === "action"))
    fail(
      `the library has the action \`${name}\``,
      "A library has operations and system steps only, since the client's threads call it.",
    );
  // The client must call the very automaton that the implementation refines: the same modules, in the same order.
  const parts = specification.modules.filter((it) => holdsState(it) || !isInert(reader, client, it));
  const [wanted, loaded] = [parts, client.modules].map((all) => all.filter((it) => !isMemory(reader, client, it)));
  const moved = loaded!.filter((it) => parts.includes(it)).find((it, i) => it !== wanted![i]);
  const odd = parts.find((it) => !client.modules.includes(it)) ?? moved;
  const how = "Import the library first, and pass none of its modules on with `export *`.";
  if (odd) fail(`the client does not load ${basename(odd.fileName)} as the library does`, how);
  for (const { kind, name, source, body } of specification.routines) {
    if (kind === "operation" && client.libraryOf(source) !== library)
      fail(`\`${name}\` is not the library's own`, "Declare it in the library's module, and in no other library's.");
    // A step in the histories is the memory's own, and not one of its name.
    const isShared = isMemory(reader, client, source.getSourceFile()) && effectsOf(body).events.some((it) => it.name);
    if (isShared && kind === "system" && !implementation.routines.some((it) => it.source === source))
      fail(`the implementation's \`${name}\` is not the memory's`, "Import the module that the library has it from.");
  }
  const common = footprintOf(reader, client, library).find((module) =>
    library.modules.has(module) ? !specification.modules.includes(module) : client.files.includes(module),
  );
  if (common)
    fail(`client and library share the state of ${basename(common.fileName)}`, "Their states must be disjoint.");
  if (client.crashes !== implementation.crashes)
    fail(
      `the ${client.crashes ? "client" : "library"} can crash, but the ${client.crashes ? "library" : "client"} cannot`,
      "They must share the crash.",
    );
  checkPolicy(reader, client, library, implementation);
  if (client.progress.size > 0)
    fail("progress does not lift to an implementation", "Call its code as procedures, or write `uses(Library)`.");
  const hint = "Name an object, and use the memory's instructions on it.";
  for (const { source, caller } of library.labelled ? beneath(client).flatMap((it) => it.trespasses) : [])
    reader.report("lifting", source, "this could reach the other side's part of the memory", hint, caller);
  if (client.role !== "model" && !client.specification)
    fail(
      "a specification cannot rest on a library's implementation",
      "Its atomic calls have more traces. Write `uses(Library)` to mean those.",
    );
}

export function checkImplementations(reader: Reader, client: Unit): void {
  const { libraries, implementations } = client;
  for (const [library, implementation] of implementations) checkPremises(reader, client, library, implementation);
  // Each implementation is proved alone, so no other library may touch its state.
  const footprint = (library: Library): ts.SourceFile[] => footprintOf(reader, client, library);
  for (const [i, library] of libraries.entries()) {
    const earlier = libraries.slice(0, i).filter((other) => implementations.has(other) || implementations.has(library));
    const common = earlier.flatMap(footprint).find((module) => footprint(library).includes(module));
    const message = common && `two libraries share the state of ${basename(common.fileName)}`;
    if (message) reader.report("lifting", library.node, message, "Their states must be disjoint.");
  }
}

const APART = "Give the call a step of its own, between labels.";

interface Seen {
  readonly call?: ts.Node;
  readonly visible?: string;
  readonly touches: readonly Touch[];
}

function visibleIn(client: Unit, event: Event): string | undefined {
  if (event.kind === "atomic") return event.library ? undefined : "has an atomic statement";
  if (event.kind === "guard" || event.kind === "requires") return "has a guard";
  if (event.kind === "shows" || event.kind === "ends") return "calls or returns";
  const lasts = event.kind === "touch" && event.writes && event.slot.durability === "persistent" && !event.slot.ghost;
  return lasts && client.crashes ? "writes persistent state" : undefined;
}

/**
 * A real call takes several steps. The step around it can be taken for atomic only if nothing else in it could be
 * seen in between: no external action, no guard and no write that a crash would keep. Gives all that those steps touch.
 */
function checkCallSteps(reader: Reader, client: Unit, outlines: ReadonlyMap<TypedRoutine, Outline>): Set<Touch> {
  const touched = new Set<Touch>();
  // The first and last steps of a labelled library are its own.
  const isClients = (it: Event): it is Touch =>
    it.kind === "touch" && ![it.source, it.slot.declaration].every((node) => client.libraryOf(node)?.labelled);
  const join = (a: Seen, b: Seen): Seen => ({
    ...{ call: a.call ?? b.call, visible: a.visible ?? b.visible },
    touches: [...new Set([...a.touches, ...b.touches])],
  });
  const step = (event: Event, seen: Seen, insideAtomic: boolean): Seen => {
    if (insideAtomic && event.kind !== "ends") return seen;
    const call = eventsIn([event])
      .filter((it) => it.kind === "atomic")
      .find((it) => it.library)?.source;
    const next = { call, visible: visibleIn(client, event), touches: isClients(event) ? [event] : [] };
    const both = join(seen, next);
    if (both.call && both.visible && (next.call || next.visible))
      reader.report("lifting", both.call, `the step that calls the library also ${both.visible}`, APART);
    if (both.call) for (const touch of both.touches) touched.add(touch);
    return both;
  };
  for (const [{ kind }, outline] of outlines) {
    const visible = kind === "operation" ? undefined : "is an action, system step or crash";
    analyse<Seen>(outline, { visible, touches: [] }, { atLabel: { touches: [] }, join, step });
  }
  return touched;
}

/**
 * The rest of a step is moved to the effect of its call. Nothing that is claimed may be able to tell: not by shared
 * state, by looking at the thread from elsewhere, or by what a crash leaves of its locals.
 */
export function checkLiftedCalls(
  reader: Reader,
  client: Unit,
  survey: Survey,
  outlines: ReadonlyMap<TypedRoutine, Outline>,
  isReal: (touch: Touch) => boolean,
): void {
  const moved = checkCallSteps(reader, client, outlines);
  // With a specification, the invariants only serve the proof. Without one, they are what is claimed.
  const claimed = client.annotations
    .filter(({ word }) => !client.specification && (word === "invariant" || word === "rely"))
    .flatMap(({ formula, labels }) => effectsOf(formula).mentions.map((mention) => ({ ...mention, labels })));
  const reads = eventsIn([...outlines.values()].flat()).filter((it): it is Touch => it.kind === "touch" && !it.writes);
  const cells = [
    ...survey.sinks.filter(({ use }) => use === "assert").flatMap(({ value, control }) => [value, control]),
    ...claimed.map(({ slot }) => (slot?.ghost || slot?.origin === "allocated" ? survey.slots.get(slot) : undefined)),
    // Which objects are allocated is the only shared state that real code can read without an access.
    ...reads.filter((it) => it.slot.origin === "allocated" && !it.making && isReal(it)).map(({ cell }) => cell),
  ];
  const relied = reach(
    cells.filter((cell) => cell !== undefined),
    "from",
  );
  const looks = reads.filter(({ cell }) => relied.has(cell));
  const watched = new Set(
    [...looks.filter((it) => it.elsewhere), ...claimed.filter((it) => it.column)].map(({ slot }) => slot),
  );
  for (const slot of client.crashes ? client.slots.values() : []) {
    // A function's own code sets its variables anew before it reads them.
    const home = slot.origin === "function" ? ts.findAncestor(slot.declaration, ts.isFunctionLike) : undefined;
    const isHome = (name: string): boolean =>
      client.labels.some((it) => it.name === name && it.within.some((fn) => fn === home));
    const isSeenLater =
      looks.some((it) => it.slot === slot && (!home || it.forProof)) ||
      claimed.some((it) => it.slot === slot && !(it.labels && [...it.labels].every(isHome)));
    if (isSeenLater && !isLost(slot)) watched.add(slot);
  }
  // A new object and its fields are private, but it can be seen that it has been allocated.
  const races = ({ slot, cell, writes, making, elsewhere }: Touch): boolean =>
    slot.shared || elsewhere
      ? relied.has(cell) && (!making || (writes && slot.origin === "allocated"))
      : writes && watched.has(slot);
  // Of state that the implementation has too, the proof sees another copy.
  const twice = new Set([...client.implementations.values()].flatMap(beneath).flatMap(({ files }) => files));
  const isAdrift = (it: Touch): boolean =>
    it.slot.origin === "module" &&
    twice.has(it.slot.declaration.getSourceFile()) &&
    (it.forProof || (!isReal(it) && !client.libraryOf(it.slot.declaration)));
  for (const { slot, source, caller } of looks.filter((it) => client.adrift.has(it.slot) || isAdrift(it))) {
    const message = `a claim rests on \`${slot.variable.short}\`, which the implementation changes in its own way`;
    reader.report("lifting", source, message, "Claim only what calls of the library show.", caller);
  }
  for (const { slot, source, writes, caller } of [
    ...[...moved].filter(races),
    ...looks.filter((it) => it.elsewhere && it.slot === client.pc),
  ]) {
    const message = `a claim rests on this ${writes ? "write" : "read"} of \`${slot.variable.short}\`, which is not atomic with a call of the library`;
    const hint = `${APART} Or leave the implementation out of \`uses\`, to mean atomic calls.`;
    reader.report("lifting", source, message, hint, caller);
  }
}
