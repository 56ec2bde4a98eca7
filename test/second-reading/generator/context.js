// Where an expression or statement is generated, and so what it may do.

/**
 * - `mode`: `code`, `formula` or `start`, which is an initial value.
 * - `variables`: those in scope, as `{ text, type }` with `shared`, `local`, `ghost`, `fixed` (not assignable),
 *   `borrowed` (not to be changed in place), `imported`, `rigid`, `copy` (of state, in a formula).
 * - `budget`: how many accesses the step has `left`.
 * - `ghosts`, `locals`, `state`: whether these may be read. `effects`: whether it may write or choose.
 * - `views`: whether `of` and `at` may be used, and `rely` whether `old` may. `inView`: inside one of them.
 * - `stored`: the value is kept somewhere. `owns`: tells the places that may be written. `jumps`: the ways out.
 * - `calls`: how deeply definitions may still nest. `favours`: tells the variables to use most.
 */
export class Context {
  constructor(fields) {
    Object.assign(this, fields);
  }

  with(fields) {
    return Object.assign(new Context(this), fields);
  }

  and(...variables) {
    const hidden = new Set(variables.map(({ text }) => text));
    return this.with({ variables: [...this.variables.filter(({ text }) => !hidden.has(text)), ...variables] });
  }

  allowing(accesses) {
    return this.with({ budget: { left: accesses } });
  }

  get isFree() {
    return this.budget.left > 50;
  }

  /** Whether the model has yet to make this slip: something that a sound reader may have to refuse. */
  maySlip(kind) {
    return this.model.slip === kind && this.model.slipsLeft > 0;
  }

  /** What `make` gives, if anything, counts as the slip. Nothing inside it slips again. */
  slipping(make) {
    const { slipsLeft } = this.model;
    this.model.slipsLeft = 0;
    const made = make();
    this.model.slipsLeft = slipsLeft - (made ? 1 : 0);
    return made;
  }

  /** Whether a collection may get a second name here, or be changed through one. */
  get aliases() {
    return this.model.slip === "alias" && this.model.random.chance(0.7);
  }

  /** Takes accesses from the budget. A whole collection needs an unlimited one. */
  spend(accesses) {
    if (accesses > this.budget.left) return false;
    this.budget.left = Math.max(0, this.budget.left - (this.isFree ? 0 : accesses));
    return true;
  }

  get readable() {
    const { ghosts, locals, state, inView } = this;
    return this.variables.filter(
      (it) =>
        (ghosts || !it.ghost) && (locals || !it.local) && (state || !(it.shared || it.local)) && !(inView && it.copy),
    );
  }

  /** For a body that runs any number of times. */
  get repeated() {
    // TypeScript's narrowing ends at a function.
    const context = this.with({ effects: false, variables: this.variables.filter(({ narrowed }) => !narrowed) });
    return this.isFree || this.repeats ? context : context.allowing(0);
  }
}

export const UNLIMITED = 1000;
/** The accesses of a whole collection or record. */
export const MANY = 10;
