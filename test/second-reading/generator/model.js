// A random, well-typed model: `model.ts`, and sometimes a module `library.ts` that it imports.
import { Random } from "../random.js";
import { Module } from "./module.js";
import { newProcedure } from "./routines.js";
import { INT, isScalar, list, option, palette } from "./types.js";

const SLIPS = ["access", "ghost", "alias", "copy", "literal", "parameter", "syntax", "export"];
const WORDS =
  `self local ghost arbitrary starting initially axiom internal external requires waitFor assert cas choose assign
  everyObject invariant rely prophecy resolve lemma induction hint persistent volatile system alongside crash everyThread
  recovery recovered recoverer forall exists implies equal old div tabulate table of at localOf remaining allocated
  progress mayWait rank helpful`.split(/\s+/);

class Model {
  /** The short names that patterns have bound. */
  taken = new Set();
  #counts = new Map();
  #declarations = new Set();
  #constants = new Map();

  constructor(seed) {
    const random = new Random("model", seed);
    this.random = random;
    this.slip = random.chance(0.25) ? random.pick(SLIPS) : undefined;
    this.slipsLeft = 1;
    this.hasGhosts = this.slip === "ghost" || random.chance(0.3);
    /** Whether many calls inside expressions change state, and whether many are generic. */
    this.impure = random.chance(0.15);
    this.generic = this.slip === "literal" || random.chance(0.15);
    /** How deeply definitions nest. */
    this.calls = random.pick([1, 1, 1, 2]);
    this.crashes = random.chance(0.15);
    this.recovers = this.crashes && random.chance(0.4);
    this.distinctLabels = random.chance(0.6);
    /** How readily code does what has a side condition. A step that fails one ends its run. */
    this.risk = random.pick([0.03, 0.1, 0.3]);
    this.classes = random.chance(0.3) ? [{ kind: "class", name: "Node", text: "Node", members: [], methods: [] }] : [];
    this.types = palette(random, this.classes);
    for (const type of this.classes) for (const types of Object.values(this.types)) types.push(option(type, "null"));
    for (const type of this.types.all) this.declares(type);
    this.library = random.chance(0.25) ? new Module(this, true) : undefined;
    this.main = new Module(this, false);
    this.first = this.library ?? this.main;
  }

  name(prefix) {
    this.#counts.set(prefix, (this.#counts.get(prefix) ?? 0) + 1);
    return `${prefix}${this.#counts.get(prefix)}`;
  }

  /** Notes that the model names this type. */
  declares(type) {
    for (const declaration of type.declarations ?? []) this.#declarations.add(declaration);
    return type;
  }

  /** A value of a type that has no literals. */
  lastResort(type) {
    if (type.kind === "class") return "origin";
    if (!this.#constants.has(type.name))
      this.#constants.set(type.name, `${this.first.exported}const SOME_${type.name}: ${type.text} = arbitrary();`);
    return `SOME_${type.name}`;
  }

  #addState(module, most) {
    const { random, types } = this;
    if (random.chance(0.3)) module.addConstant();
    if (module === this.first) for (const type of this.classes) module.addClass(type);
    // Most statements are about the busy variables, so that they get in each other's way.
    const busy =
      this.slip === "parameter"
        ? list(option(INT, "undefined"))
        : random.pick(types.all.filter((type) => !isScalar(type)));
    const parts = this.slip === "alias" ? [busy, busy.item ?? busy.entry ?? busy] : [];
    for (const type of [busy, ...parts]) module.addVariable(type, { busy: true });
    for (const type of random.some(1, most - 1, () => random.pick(types.all))) module.addVariable(type);
    if (this.slip === "access") module.addVariable(INT, { ghost: false });
    if (this.slip === "ghost") module.addVariable(random.pick(types.scalars), { ghost: true });
  }

  #writeLibrary() {
    const { random, library } = this;
    this.#addState(library, 3);
    const procedure = random.chance(0.55) && newProcedure(library.context.with({ procedures: 1 }), false);
    if (procedure) procedure.isUsed = true;
    // With `export *` a procedure would be an operation too.
    const reexports = !procedure && this.distinctLabels;
    if (reexports && random.chance(0.6)) library.addOperation({ plain: true });
    if (reexports) library.addAction();
    const step = random.chance(0.4) && library.addSystemStep();
    library.addAnnotations();
    return { procedure, reexports, step };
  }

  /** The model imports the library's state by name, under other names, or as a namespace. */
  #importLibrary({ procedure, reexports, step }) {
    const { random, library, main } = this;
    const style = random.pick(["namespace", "names", "renamed"]);
    const imported = [];
    const refer = (name) => {
      if (style === "namespace" && name !== "origin") return `Library.${name}`;
      const as = style === "renamed" && name !== "origin" ? `${name}Imported` : name;
      imported.push(as === name ? name : `${name} as ${as}`);
      return as;
    };
    this.sameNames = style !== "names";
    main.variables.push(...library.variables.map((it) => ({ ...it, text: refer(it.text), imported: true })));
    if (procedure) main.procedures.push({ ...procedure, text: refer(procedure.name), imported: true });
    if (step) main.addAlongside(refer(step.name), step.given);
    main.parts.imports.push('import * as Library from "./library.js";');
    if (reexports) main.parts.imports.push('export * from "./library.js";');
    else if (!procedure) main.parts.imports.push('export * as Inner from "./library.js";');
    return imported;
  }

  #writeMain() {
    const { random, main } = this;
    const mustCall = main.procedures[0];
    this.#addState(main, 4);
    if (random.chance(0.12)) main.addLemma();
    if (!this.crashes && random.chance(0.08)) main.addProphecy();
    main.addOperation({ mustCall });
    if (random.chance(0.2)) main.addOperation();
    if (this.recovers) main.parts.code.push(`recovery(${main.addOperation({ plain: true }).name});`);
    if (random.chance(0.3)) main.addAction();
    if (random.chance(0.08)) main.addSystemStep();
    if (this.crashes) main.addCrash();
    if (main.context.maySlip("export")) main.addOddWriter();
    else if (this.slip !== "export" && random.chance(0.06))
      main.define("export default function twice(n: Int): Int { return 2 * n; }");
    main.addAnnotations();
  }

  #withVocabulary(module) {
    const { text } = module;
    const words = WORDS.filter((word) => new RegExp(`(?<![.\\w])${word}\\b`).test(text));
    return `import { ${words.join(", ")} } from "steplocal";\nimport type { Int, Nat, Sort, Table, Tid } from "steplocal";\n${text}\n`;
  }

  files() {
    const { random, library, main, first } = this;
    if (random.chance(0.15)) {
      this.uninterpreted = "mystery";
      first.parts.constants.push(`${first.exported}declare function mystery(n: Int): Nat;`);
    }
    const imported = library && this.#importLibrary(this.#writeLibrary());
    this.#writeMain();
    first.parts.types.push(
      ...[...this.#declarations].map((it) => first.exported + it),
      ...(random.chance(0.1) ? ["type Nothing = never;;"] : []),
    );
    first.parts.constants.unshift(...this.#constants.values());
    if (!library) return { "model.ts": this.#withVocabulary(main) };
    const types = [...this.#declarations].map((it) => it.match(/\w+ (\w+)/)[1]);
    const values = [
      ...imported,
      ...this.classes.map(({ text }) => text),
      ...[...this.#constants.keys()].map((it) => `SOME_${it}`),
      this.uninterpreted ?? [],
    ].flat();
    const qualified = types.find((name) => !["Box", "Pair"].includes(name));
    main.parts.imports.push(
      `import { ${[...values, ...types.filter((it) => it !== qualified).map((it) => `type ${it}`)].join(", ")} } from "./library.js";`,
    );
    if (qualified) main.parts.types.push(`type ${qualified} = Library.${qualified};`);
    return { "library.ts": this.#withVocabulary(library), "model.ts": this.#withVocabulary(main) };
  }
}

/** The `files` by name, and the kind of `slip` that they may have. */
export function generate(seed) {
  const model = new Model(seed);
  return { files: model.files(), slip: model.slip };
}
