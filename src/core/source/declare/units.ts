/** Reads an automaton, after its specification and along with the implementations of its libraries. */
import { basename } from "node:path";
import { enumOf } from "../../logic/sort.js";
import { variable } from "../../logic/term.js";
import { IDLE } from "../../program/program.js";
import { checkUnit } from "../checks/check.js";
import { checkExports, checkForeignImports } from "../checks/exports.js";
import { refuse, textOf } from "../positions.js";
import { AlreadyRefused, type Reader } from "../reader.js";
import { collectLabels, hasLabels } from "../resolve/labels.js";
import {
  type Directive,
  directivesIn,
  faceOf,
  holdsState,
  isMemory,
  modulesOf,
  statementsOf,
} from "../resolve/modules.js";
import { declarationOf, exportsOf, moduleNamed, nameOf } from "../resolve/names.js";
import { ts } from "../typescript.js";
import { slotOf, Unit } from "../unit.js";
import { declareOwed } from "./annotations.js";
import { declareCanonical } from "./canonical.js";
import { checkMarks, declareCrash } from "./crash.js";
import { CLAIMS, declareAnnotations, declareModules, declareSteps, declareUnused, isReplaced } from "./module.js";
import { declareLife, recoveryOperation } from "./policies.js";

interface Request {
  readonly root: ts.SourceFile;
  /** The name under which it is imported; absent for the model itself. */
  readonly alias?: string;
  readonly role: Unit["role"];
  /** The automata that are waiting for this one. */
  readonly clients: readonly ts.SourceFile[];
  /** For a sequential object: the operations that the model has. */
  readonly implemented?: readonly string[];
  readonly durable?: ts.Node;
}

function directives(
  reader: Reader,
  unit: Unit,
  files: Iterable<ts.SourceFile>,
  ...words: readonly string[]
): Directive[] {
  return directivesIn(reader, unit, statementsOf(files), new Set(words));
}

function otherModule(
  reader: Reader,
  unit: Unit,
  node: ts.Expression,
  clients: readonly ts.SourceFile[],
): ts.SourceFile {
  const file = moduleNamed(reader, unit, node);
  if (clients.includes(file) || unit.face.has(file))
    throw refuse("recursion", node, "this model would rest on itself", "A chain of refinements must end.");
  return file;
}

/** Which modules are the model's own may not be settled yet, so a unit without any asks for the labels. */
function isOperation(reader: Reader, { root, name, prefix, role }: Unit, node: ts.Node): boolean {
  return ts.isFunctionDeclaration(node) && hasLabels(reader, new Unit(root, name, prefix, role), node);
}

function readSpecification(reader: Reader, unit: Unit, clients: readonly ts.SourceFile[]): void {
  const [claim, second] = directives(reader, unit, unit.face, ...CLAIMS);
  if (second)
    reader.report(
      "two-specifications",
      second.node,
      "a model has one specification",
      "Let the first refine the second, as a chain.",
    );
  if (!claim) return;
  const { word, node } = claim;
  if (unit.role === "object")
    throw refuse(
      "not-sequential",
      node,
      "a sequential object cannot have a specification of its own",
      "Use `refines` for each link of a chain.",
    );
  const [module, direction] = node.arguments;
  if (direction && !ts.isStringLiteralLike(direction))
    reader.report(
      "unsupported",
      direction,
      "the kind of simulation must be a literal",
      'Write "forward" or "backward".',
    );
  else if (direction?.text === "backward") unit.direction = "backward";
  const root = otherModule(reader, unit, module!, clients);
  const recoveries = directives(reader, unit, modulesOf(reader, unit.root, faceOf(reader, root)), "recovery").map(
    (it) => declarationOf(reader, unit, it.node.arguments[0]!),
  );
  const implemented = [...exportsOf(reader, unit.root)]
    .filter(([, it]) => isOperation(reader, unit, it) && !recoveries.includes(it))
    .map(([name]) => name);
  const [role, durable] = [
    word === "refines" ? "specification" : "object",
    word === "durablyLinearizable" ? node : undefined,
  ] as const;
  unit.claim = claim;
  unit.specification = readUnit(reader, { root, alias: textOf(module!), role, clients, implemented, durable });
}

/** Settles which modules are the automaton's own, and which of those are libraries that it calls by specification. */
function gatherModules(reader: Reader, unit: Unit, clients: readonly ts.SourceFile[]): void {
  const foreign = new Set<ts.SourceFile>();
  for (let above = unit.specification; above; above = above.specification)
    for (const file of above.face) foreign.add(file);
  for (const { node } of directives(reader, unit, unit.face, "uses")) {
    reader.attempt(node, () => {
      const [root, implementation] = node.arguments.map((argument) => otherModule(reader, unit, argument, clients));
      if (foreign.has(root!) || unit.libraries.some((library) => library.root === root))
        throw refuse(
          "lifting",
          node,
          "this module is already in use",
          "A library is neither the specification nor another library.",
        );
      const face = faceOf(reader, root!);
      const labelled = [...exportsOf(reader, root!).values()].some((it) => isOperation(reader, unit, it));
      const isOwn = (module: ts.SourceFile): boolean =>
        holdsState(module) && !(labelled && isMemory(reader, unit, module));
      const modules = new Set(
        modulesOf(reader, root!, new Set()).filter((module) => face.has(module) || isOwn(module)),
      );
      if ([...unit.face].some((module) => modules.has(module)))
        throw refuse("lifting", node, "the library imports its client", "Move what both need to a module of its own.");
      unit.libraries.push({ root: root!, modules, implementation, labelled, called: new Set(), node });
      for (const file of labelled ? modules : []) unit.called.add(file);
      for (const file of implementation ? faceOf(reader, implementation) : []) foreign.add(file);
    });
  }
  const own = modulesOf(reader, unit.root, foreign);
  checkForeignImports(reader, unit, foreign);
  for (const { implementation, modules, labelled } of reader.composed ? unit.libraries : []) {
    for (const file of implementation ? modulesOf(reader, implementation, new Set()) : []) {
      if (modules.has(file) || own.includes(file)) continue;
      unit.embedded.add(file);
      if (labelled) unit.called.add(file);
    }
  }
  unit.modules = [...own.slice(0, -1), ...unit.embedded, unit.root];
}

function gatherOperations(reader: Reader, unit: Unit): void {
  const operations: ts.FunctionDeclaration[] = [];
  for (const [name, node] of unit.role === "object" ? [] : exportsOf(reader, unit.root)) {
    if (!ts.isFunctionDeclaration(node) || !hasLabels(reader, unit, node)) continue;
    const message = `the operation \`${nameOf(node)}\` is exported as \`${name}\`, or from another automaton`;
    if (name === nameOf(node) && unit.modules.includes(node.getSourceFile()) && !unit.libraryOf(node))
      operations.push(node);
    else reader.report("unsupported", node, message, "Export it under its own name.");
  }
  for (const { node } of directives(reader, unit, unit.embedded, "recovery"))
    if (!unit.called.has(node.getSourceFile())) operations.push(recoveryOperation(reader, unit, node));
  const order = (node: ts.Node): number => unit.modules.indexOf(node.getSourceFile());
  unit.operations = operations.sort((a, b) => order(a) - order(b) || a.pos - b.pos);
  unit.labels = collectLabels(reader, unit);
  const pc = variable(
    `${unit.prefix}label\\`,
    enumOf([IDLE, ...unit.labels.map((label) => label.name)]),
    `${unit.prefix}label`,
  );
  unit.pc = slotOf({ variable: pc, name: pc.short, shared: false, origin: "derived", declaration: unit.root });
  reader.nameSort(pc.sort, `${unit.prefix}Label`);
}

function declareCrashes(reader: Reader, unit: Unit, { durable }: Request): void {
  const handlers = directives(reader, unit, unit.modules, "crash")
    .map(({ node }) => node)
    .filter((node) => !isReplaced(reader, unit, node));
  const origin =
    handlers.at(-1) ?? durable ?? (unit.claim?.word === "durablyLinearizable" ? unit.claim.node : undefined);
  if (unit.role === "object" && handlers[0] && !durable)
    reader.report("durability", handlers[0], "this object can crash", "Claim `durablyLinearizable` of it.");
  else if (origin) declareCrash(reader, unit, origin, handlers);
}

export function readUnit(reader: Reader, request: Request): Unit {
  const { root, alias, role } = request;
  const name = reader.automatonName(alias ?? basename(root.fileName).replace(/\.m?ts$/, ""));
  const unit = new Unit(root, name, alias === undefined ? "" : `${name}.`, role);
  const clients = [...request.clients, root];
  const { failures } = reader;
  // Syntax that is not accepted is given no meaning, and without its specification most of a model would be misread.
  if (statementsOf(modulesOf(reader, root, new Set())).filter((node) => !reader.accepts(node)).length > 0)
    throw new AlreadyRefused();
  unit.face = faceOf(reader, root);
  readSpecification(reader, unit, clients);
  gatherModules(reader, unit, clients);
  gatherOperations(reader, unit);

  const faces = [
    unit.face,
    ...unit.libraries.map(({ implementation }) => (implementation ? faceOf(reader, implementation) : [])),
  ];
  const [durable] = faces.flatMap((files) => directives(reader, unit, files, "durablyLinearizable"));
  if (durable) declareLife(reader, unit, durable.node);
  declareModules(reader, unit);
  if (role === "object") declareCanonical(reader, unit, request.implemented!, request.durable !== undefined);
  declareSteps(reader, unit);
  declareAnnotations(reader, unit);
  declareCrashes(reader, unit, request);
  if (unit.specification?.complete) declareOwed(reader, unit, unit.specification);
  unit.reached = new Set(unit.used);
  declareUnused(reader, unit);
  for (const library of reader.composed ? [] : unit.libraries.filter(({ implementation }) => implementation)) {
    const beneath = {
      root: library.implementation!,
      alias: textOf(library.node.arguments[1]!),
      role: "model",
      clients,
    } as const;
    unit.implementations.set(library, readUnit(reader, beneath));
  }
  checkMarks(reader, unit);
  checkExports(reader, unit);
  checkUnit(reader, unit);
  unit.complete = reader.failures === failures;
  return unit;
}
