// One file of a generated model: its classes, state, operations, actions and annotations.
import { Context, UNLIMITED } from "./context.js";
import { condition, expression, stored } from "./expressions.js";
import { parameters } from "./functions.js";
import { ODD_EXPORTS, ODD_MEMBERS, ODD_WRITERS } from "./outside.js";
import { formula, inFormula, newOperation, ofProgress } from "./routines.js";
import { effect, ghostly, simple } from "./statements.js";
import { BOOL, contains, INT, isScalar, NAT } from "./types.js";

const hasObjects = (type) => contains(type, ({ kind }) => kind === "class");

export class Module {
  /** The parts of its text, in their order. */
  parts = { imports: [], types: [], constants: [], definitions: [], classes: [], state: [], code: [] };
  variables = [];
  classes = [];
  procedures = [];
  callSites = [];
  operations = [];
  #labels = 0;
  #definitions = {};
  #generics = new Map();

  constructor(model, isLibrary) {
    Object.assign(this, { model, random: model.random, exported: isLibrary ? "export " : "" });
  }

  /** In an operation. */
  get context() {
    const allowed = { state: true, locals: true, effects: true, threaded: true, mayBlock: true, mayCall: true };
    const limits = { budget: { left: 0 }, calls: this.model.calls, procedures: 2, jumps: [] };
    return new Context({
      model: this.model,
      module: this,
      mode: "code",
      variables: this.variables,
      ...allowed,
      ...limits,
    });
  }

  /** In an initial value. */
  get start() {
    const variables = this.variables.filter((it) => it.rigid);
    return this.context
      .with({ mode: "start", variables, effects: false, state: false, locals: false, threaded: false, calls: 0 })
      .allowing(UNLIMITED);
  }

  /** Each module counts from one, so that two have labels of the same spelling. */
  label() {
    return `${this.exported && this.model.distinctLabels ? "V" : "L"}${++this.#labels}`;
  }

  /** A string that names some of these labels, or of all that the module's operations have. */
  someLabels(own) {
    const { random } = this;
    const all = own ?? this.operations.flatMap(({ labels }) => labels);
    const sites = this.callSites.filter(({ label }) => all.includes(label));
    const range = (labels) =>
      random
        .some(2, 2, () => random.below(labels.length))
        .sort((a, b) => a - b)
        .map((i) => labels[i])
        .join("..");
    const inner = (pick) => (({ label, procedure }) => pick(label, procedure))(random.pick(sites));
    const item = () =>
      random.first([
        [all.length > 0 && 3, () => random.pick(all)],
        [all.length > 1 && 3, () => range(all)],
        [!own && 1, () => "idle"],
        [!own && this.operations.length > 0 && 1, () => `${random.pick(this.operations).name}.*`],
        [sites.length > 0 && 1, () => inner((label) => `${label}.*`)],
        [sites.length > 0 && 1, () => inner((label, { labels }) => `${label}.${random.pick(labels)}`)],
        [
          !own && sites.length > 0 && 1,
          () => inner((_, { labels, imported }) => (!imported || this.model.distinctLabels) && range(labels)),
        ],
        [
          !own && sites.length > 0 && 0.4,
          () => inner((_, { name, receiver, imported }) => !receiver && !imported && `${name}.*`),
        ],
        [
          !own && this.exported && this.procedures.some((it) => it.isUsed) && 4,
          () => random.pick(this.procedures.find((it) => it.isUsed).labels),
        ],
      ]);
    return `"${random.some(1, 2, item).join(", ")}"`;
  }

  define(text) {
    this.parts.definitions.push(text);
  }

  /** Counts a definition more for code or for formulas, unless there are enough. */
  hasRoom(mode) {
    this.#definitions[mode] = (this.#definitions[mode] ?? 0) + 1;
    return this.#definitions[mode] <= 4;
  }

  has(template) {
    return this.#generics.has(template);
  }

  /** The name of the template's definition, which `write` makes the first time. */
  once(template, prefix, write) {
    if (!this.has(template)) {
      this.#generics.set(template, this.model.name(prefix));
      this.define(write(this.#generics.get(template)));
    }
    return this.#generics.get(template);
  }

  /** A name for a value that mentions no other. */
  constant(value) {
    const name = this.model.name("K");
    this.parts.constants.push(`const ${name} = ${value};`);
    return name;
  }

  /** Says what becomes of shared state in a crash. */
  #lasting(value, mayBeLost = true) {
    if (!this.model.crashes) return value;
    return `${mayBeLost && this.random.chance(0.5) ? "volatile" : "persistent"}(${value})`;
  }

  /** Gives the class `type` its fields and constructor, and makes one object. */
  addClass(type) {
    const { random, model } = this;
    const plain = (types) => random.pick(types.filter((it) => !hasObjects(it)));
    const lines = [];
    const add = (name, fieldType, flags = {}) => type.members.push({ name, type: fieldType, ...flags });
    const initial = (it) => stored(it, this.start, 1);
    const next = model.types.all.find((it) => it.item === type && it.kind === "option");
    const given = [];
    const body = [];
    add("count", INT);
    lines.push(`count: Int = ${this.#lasting(initial(INT))};`);
    if (next) add("next", next);
    if (next) lines.push(`next: ${next.text} = ${this.#lasting(next.absent)};`);
    for (const name of ["first", "second", "third"].slice(0, 1 + random.below(3))) {
      const it = plain(random.chance(0.7) ? model.types.scalars : model.types.all);
      const access = random.pick(["", "", "public ", "private ", "protected "]);
      const hidden = access.startsWith("pr");
      const field = (text, flags, key = name) => {
        add(key, it, flags);
        return lines.push(text);
      };
      random.first([
        [2, () => field(`${access}${name}: ${it.text} = ${this.#lasting(initial(it))};`, { hidden })],
        [1.5, () => field(`#${name}: ${it.text} = ${this.#lasting(initial(it))};`, { hidden: true }, `#${name}`)],
        [model.hasGhosts && 1, () => field(`${name}: ${it.text} = ghost(${initial(it)});`, { ghost: true })],
        [it.absent === "undefined" && !model.crashes && 3, () => field(`${name}?: ${it.item.text};`)],
        [2, () => given.push([`${access}readonly ${name}: ${it.text}`, it]) && add(name, it, { hidden, fixed: true })],
        [
          !model.crashes && 1,
          () =>
            given.push([`${name}: ${it.text}`, it]) &&
            body.push(`this.${name} = ${name};`) &&
            field(`${name}: ${it.text};`),
        ],
      ]);
    }
    type.given = given.map(([, it]) => it);
    if (random.chance(0.3))
      body.push(`this.count ${random.pick(["=", "+="])} ${random.pick(["this.count", "1"])} + ${initial(INT)};`);
    type.writes = random.chance(0.2);
    if (type.writes) {
      this.parts.constants.push(`${this.exported}let made: Int = ${this.#lasting("0")};`);
      this.variables.push({ text: "made", type: INT, shared: true });
      body.push("if (starting()) made = 1;", "else made = 2;");
    }
    if (model.slip === "syntax" && !type.writes && random.chance(0.5)) {
      this.parts.constants.push(`let last: ${type.text} | null = ${this.#lasting("null")};`);
      type.writes = true;
      body.push(
        random.pick(["last = this;", "this.publish();", "const me = this;\nlast = me;", "last = [this][0];"]),
        "this.count = 1;",
      );
      lines.push("publish(): void { last = this; }");
    } else if (model.slip === "syntax" && random.chance(0.3)) lines.push(random.pick(ODD_MEMBERS)("count"));
    if (given.length + body.length > 0)
      lines.push(
        `constructor(${given.map(([text]) => text).join(", ")}) {\n${body.join("\n")}\n}${random.chance(0.3) ? ";" : ""}`,
      );
    this.classes.push(type);
    this.parts.classes.push(() => `${this.exported}class ${type.text} {\n${[...lines, ...type.methods].join("\n")}\n}`);
    this.parts.state.push(`${this.exported}const origin = new ${type.text}(${type.given.map(initial).join(", ")});`);
    this.variables.push({ text: "origin", type, rigid: true, fixed: true });
  }

  addConstant() {
    const { random, model } = this;
    const type = random.pick(model.types.all.filter((it) => !hasObjects(it)));
    const text = model.name("C");
    const value = expression(type, this.start, 1);
    this.parts.constants.push(
      `${this.exported}const ${text}: ${type.text} = ${random.chance(0.3) ? "arbitrary()" : value};`,
    );
    this.variables.push({ text, type, rigid: true, fixed: true, borrowed: true });
    if (random.chance(0.4))
      this.parts.code.push(
        `axiom(() => ${expression(BOOL, this.start.with({ mode: "formula", variables: this.start.variables.filter((it) => !hasObjects(it.type)) }), 2)});`,
      );
  }

  /** Each module counts from one, so that two have variables of the same spelling. */
  addVariable(type, flags = {}) {
    const { random, model } = this;
    const text = `${this.exported || !model.sameNames ? model.name("x") : `x${this.parts.state.length + 1}`}`;
    const ghost = flags.ghost ?? (model.hasGhosts && random.chance(0.3));
    const local = random.chance(0.25);
    const isOpen = !hasObjects(type) && !(model.crashes && local) && random.chance(0.25);
    let value = isOpen ? "arbitrary()" : stored(type, this.start, 1);
    const earlier =
      model.crashes && !local && !ghost && this.variables.find((it) => it.shared && !it.ghost && it.type === type);
    if (earlier) value = `volatile(${earlier.text})`;
    else if (!local && !ghost) value = model.crashes && random.chance(0.15) ? value : this.#lasting(value);
    else if (model.crashes && random.chance(0.4)) value = `${ghost ? "volatile" : "persistent"}(${value})`;
    if (model.crashes && !local && !ghost && !/^(volatile|persistent)\(/.test(value))
      this.parts.code.push(`${random.pick(["volatile", "persistent"])}(${text});`);
    if (local) value = `local(${value})`;
    const inferred = !isOpen && ["boolean", "number"].includes(type.kind) && random.chance(0.2);
    this.parts.state.push(
      `${this.exported}let ${text}${inferred ? "" : `: ${type.text}`} = ${ghost ? `ghost(${value})` : value};`,
    );
    this.variables.push({ ...flags, text, type, ghost, local, shared: !local });
  }

  addOperation(options = {}) {
    const { random, model } = this;
    const operation = newOperation(this.context, { name: model.name("op"), ...options });
    const { name, signature, text } = operation;
    const declared = `function ${name}${signature} {\n${text}\n}`;
    const odd = !options.plain && this.context.maySlip("export") && random.chance(0.4) && model.slipsLeft--;
    this.parts.code.push(
      random.first([
        [odd && 100, () => random.pick(ODD_EXPORTS)(name, signature, text)],
        [10, () => `export ${declared}`],
        [1, () => `${declared}\nexport { ${name} };`],
      ]),
    );
    if (!odd) this.operations.push(operation);
    return operation;
  }

  /** The parameters and statements of an atomic step. */
  #atomic(c) {
    const given = parameters(c, 2, { fixed: true });
    const inner = c.allowing(UNLIMITED).and(...given.variables);
    const guard =
      c.threaded && this.random.chance(0.2) ? [`requires(${condition(inner.with({ effects: false }), 1)});`] : [];
    return {
      given,
      text: `(${given.text}) => {\n${[...guard, ...this.random.some(1, 2, () => simple(inner, 1))].join("\n")}\n}`,
    };
  }

  get #unthreaded() {
    return this.context.with({ threaded: false, locals: false, mayBlock: false });
  }

  addAction() {
    const word = this.random.pick(["internal", "external"]);
    this.parts.code.push(`export const ${this.model.name("act")} = ${word}(${this.#atomic(this.context).text});`);
  }

  addSystemStep() {
    const name = this.model.name("sys");
    const { given, text } = this.#atomic(this.#unthreaded);
    this.parts.code.push(`export const ${name} = system(${text}${this.random.chance(0.3) ? ', "external"' : ""});`);
    return { name, given };
  }

  addAlongside(text, given) {
    const made = effect(ghostly(this.#unthreaded.and(...given.variables)), 1);
    this.parts.code.push(`alongside(${text}, (${given.text}) => { ${made ?? ""}; });`);
  }

  addCrash() {
    const c = this.#unthreaded.with({ effects: false }).allowing(UNLIMITED);
    const each =
      this.random.chance(0.7) &&
      effect(
        c.with({
          threaded: true,
          locals: true,
          calls: 0,
          owns: (route) => route.root.local && !route.steps.some((step) => step.heap),
        }),
        1,
      );
    this.parts.code.push(
      this.random.chance(0.2)
        ? "crash();"
        : `crash(() => {\n${simple(c, 1)}\n${each ? `everyThread(() => { ${each}; });` : ""}\n});`,
    );
  }

  addOddWriter() {
    const made = effect(this.context.allowing(UNLIMITED).with({ owns: (route) => route.shared }), 1);
    if (made) this.parts.code.push(this.random.pick(ODD_WRITERS)(this.model.name("w"), `${made};`));
  }

  addLemma() {
    const { random, model } = this;
    const n = { text: model.name("n"), type: NAT, fixed: true, near: true };
    const claim = expression(BOOL, inFormula(this.#unthreaded).with({ views: false }).and(n), 2);
    const text = `${random.pick(["lemma", "induction"])}((${n.text}: Nat) => ${claim});`;
    if (random.chance(0.5)) this.lemma = model.name("fact");
    this.parts.state.push(this.lemma ? `const ${this.lemma} = ${text}` : text);
  }

  addProphecy() {
    this.prophecy = this.model.name("guess");
    this.parts.state.push(`let ${this.prophecy}: Int = prophecy();`);
  }

  addAnnotations() {
    const { random, parts } = this;
    const c = inFormula(this.context);
    for (let i = 1 + random.below(2); i > 0; i--)
      parts.code.push(`invariant(${random.chance(0.5) ? `${this.someLabels()}, ` : ""}${formula(c)});`);
    for (let i = this.model.slip === "copy" ? 2 : random.below(3); i > 0; i--)
      parts.code.push(`rely(${formula(c.with({ rely: true, locals: false }))});`);
    const somewhere = () => (random.chance(0.5) ? `${this.someLabels()}, ` : "");
    parts.code.push(...ofProgress(c, somewhere, this.operations.length > 0));
    const operation = random.pick(this.operations);
    const own = operation && random.pick(operation.variables.filter(({ type }) => isScalar(type)));
    if (own && random.chance(0.3)) {
      const variable = {
        ...own,
        text: `localOf<${own.type.text}>(${operation.name}, "${own.text}")`,
        fixed: true,
        near: true,
      };
      parts.code.push(`invariant("${operation.name}.*", ${formula(c.and(variable))});`);
    }
    const real = c.with({ locals: false, threaded: false, views: false, ghosts: false });
    if (random.chance(0.15)) parts.code.push(`initially(${formula(real)});`);
  }

  get text() {
    return Object.values(this.parts)
      .flat()
      .map((part) => (typeof part === "function" ? part() : part))
      .join("\n");
  }
}
