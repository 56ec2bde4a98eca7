// Compares a state of the automaton with that of the running JavaScript. Variables are matched by where they are declared.
import { basename } from "node:path";
import ts from "typescript";
import { fromJavaScript, toJavaScript } from "./conversion.js";
import { Difference } from "./difference.js";
import { positionOf } from "./javascript/names.js";
import { isContainer, show, ValueSet } from "./javascript/values.js";

const keyOf = ({ file, line, column }) => `${basename(file)}:${line}:${column}`;

export class Variables {
  #byPlace = new Map();
  #found = new Map();

  constructor(automaton) {
    this.automaton = automaton;
    for (const state of [...automaton.shared, ...automaton.locals].filter(({ origin }) => origin !== "derived"))
      this.#byPlace.set(keyOf(state.place), [...(this.#byPlace.get(keyOf(state.place)) ?? []), state]);
  }

  /** The automaton's variables for a declaration. A procedure's can have several. */
  of(declaration) {
    if (!this.#found.has(declaration)) {
      const { name } = declaration;
      const here = name ? [declaration, name].flatMap((node) => this.#byPlace.get(keyOf(positionOf(node))) ?? []) : [];
      const named = ({ variable, origin }) => origin !== "function" || variable.short.split(".").includes(name.text);
      this.#found.set(declaration, [...new Set(here)].filter(named));
    }
    return this.#found.get(declaration);
  }

  compare({ run: { machine }, reader }, { shared, threads }) {
    const compareCell = (cell, values, isNeeded) => {
      const states = this.of(cell.declaration);
      const name = `${cell.owner ? `${show(cell.owner)}.` : ""}${cell.declaration.name?.text}`;
      if (states.length === 0 && isNeeded) throw new Difference("variables", `the reader has no variable for ${name}`);
      const held = states.map(({ variable }) => {
        const whole = reader.value(variable, values);
        const value = cell.owner
          ? reader.evaluator.lookup(whole, fromJavaScript(cell.owner, variable.sort.index))
          : whole;
        return show(toJavaScript(value));
      });
      if (held.length === 0) return;
      const ours = held.indexOf(show(cell.held));
      Difference.unless("state", name, show(cell.held), held[Math.max(0, ours)]);
      const { variable, ghost } = states[ours];
      if (isNeeded) Difference.unless("ghost", `whether ${name} is a ghost`, cell.ghost, ghost);
      // A proof assumes that a variable is within its range.
      if (
        held.length === 1 &&
        fromJavaScript(cell.held, cell.owner ? variable.declared.entry : variable.declared) === undefined
      )
        throw new Difference("range", `${name} is ${show(cell.held)}, which the reader's sort for it does not have`);
    };
    for (const cell of machine.cells) if (!cell.constant) compareCell(cell, shared, true);
    for (const [t, { label, locals, stack }] of machine.threads.entries()) {
      Difference.unless("label", `the label of thread ${t}`, label, toJavaScript(threads[t].get(this.automaton.pc)));
      for (const cell of locals.values()) compareCell(cell, threads[t], true);
      // A collection may change through an alias once its variable is of no more use, so only its uses show later changes.
      const isCurrent = ({ held, stored }) =>
        !isContainer(held) || (stored.step === machine.steps && show(stored.value) === show(held));
      for (const cell of stack.flatMap((frame) => [...frame.cells.values()]).filter(isCurrent))
        compareCell(cell, threads[t], false);
    }
    for (const declaration of machine.names.nodes.filter(ts.isClassDeclaration))
      for (const { variable } of this.of(declaration)) {
        const objects = new ValueSet(
          [...machine.objects].filter(([, of]) => of === declaration).map(([object]) => object),
        );
        Difference.unless(
          "state",
          `the objects of ${declaration.name.text}`,
          show(objects),
          show(toJavaScript(reader.value(variable, shared))),
        );
      }
  }

  /** All that is not for the proof only, and has a name in the source. Of the locals, those of thread `t` if given. */
  showReal(reader, { shared, threads }, t, declarations) {
    const named = new Set(declarations.flatMap((declaration) => this.of(declaration)));
    const real = (states, values) =>
      states
        .filter((it) => !it.ghost && named.has(it))
        .map(({ variable }) => `${variable.name} = ${show(toJavaScript(reader.value(variable, values)))}`);
    const ofThread = (locals) => [toJavaScript(locals.get(this.automaton.pc)), ...real(this.automaton.locals, locals)];
    return [...real(this.automaton.shared, shared), ...(t === undefined ? threads : [threads[t]]).flatMap(ofThread)];
  }
}
