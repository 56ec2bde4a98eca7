/** How the saved source names what the model declares, and what it must import to do so. */
import { basename, dirname, relative, sep } from "node:path";
import type { Automaton } from "../../core/automaton/automaton.js";
import { partsOf, type Sort, TID } from "../../core/logic/sort.js";
import { packagePath } from "../../host/package.js";
import type { Outline } from "./outline.js";

/** `module` imports the model, and so sees only what that exports. `copy` continues the model's own text. */
export type Form = "module" | "copy";

/** The part of the vocabulary that an inferred annotation can use. */
const WORDS = new Set("abstraction at div equal exists forall implies invariant localOf of self".split(" "));

export class Unwritable extends Error {}

export function specifierOf(file: string, importer: string): string {
  const bundled = /^(specs|memory)\/.*(?=\.ts$)/.exec(relative(packagePath("automata"), file).replaceAll(sep, "/"));
  if (bundled) return `steplocal/${bundled[0]}`;
  const path = relative(dirname(importer), file).replaceAll(sep, "/").replace(/ts$/, "js");
  return path.startsWith("../") ? path : `./${path}`;
}

export class Names {
  /** By specifier, what is imported from it: `x`, `type T` or `* as Spec`. */
  private readonly imports = new Map<string, Set<string>>();
  /** The text of each function that was defined, by its name. */
  readonly definitions = new Map<string, string>();
  private readonly aliases = new Set<string>();
  /** The file that each name in use comes from. */
  private readonly origins = new Map<string, string>();
  private readonly home: Outline | undefined;

  /** `outlines` are those of the model's files. */
  constructor(
    readonly automaton: Automaton,
    private readonly outlines: ReadonlyMap<string, Outline>,
    readonly form: Form,
  ) {
    this.home = form === "copy" ? outlines.get(automaton.file) : undefined;
  }

  isTaken(name: string): boolean {
    return [...this.outlines.values()].some(({ declared, imported }) => declared.has(name) || imported.has(name));
  }

  /** Whether several files declare it. A qualifier says only on whose behalf a file was read. */
  isAmbiguous(qualified: string): boolean {
    const name = qualified.slice(qualified.lastIndexOf(".") + 1);
    return [...this.outlines.values()].filter(({ declared }) => declared.has(name)).length > 1;
  }

  private bring(name: string, specifier: string, item: string): string {
    if (this.home?.declared.has(name) || (this.origins.get(name) ?? specifier) !== specifier) throw new Unwritable();
    this.origins.set(name, specifier);
    if (!this.home?.imported.has(name))
      this.imports.set(specifier, (this.imports.get(specifier) ?? new Set<string>()).add(item));
    return name;
  }

  /** A word of the vocabulary. */
  word(name: string): string {
    return this.bring(name, "steplocal", /^[A-Z]/.test(name) ? `type ${name}` : name);
  }

  /** A function without parameters that stands for `value`. Gives its name. */
  define(wanted: string, type: string, value: string): string {
    let name = wanted;
    const text = (): string => `function ${name}(): ${type} { return ${value}; }`;
    while (this.isTaken(name) || WORDS.has(name) || (this.definitions.get(name) ?? text()) !== text()) name += "_";
    this.definitions.set(name, text());
    return name;
  }

  specification(): string {
    const { name, file } = this.automaton.refinement!.specification;
    return this.bring(name, specifierOf(file, this.automaton.file), `* as ${name}`);
  }

  /** Something at the top of a module, by the name that terms give it, such as `glb` or `Spec.latest`. */
  declared(qualified: string, within?: string, isType = false): string {
    const root = this.automaton.file;
    const specification = this.automaton.refinement?.specification;
    const name = qualified.slice(qualified.lastIndexOf(".") + 1);
    const likely = name === qualified ? root : (specification?.file ?? root);
    const file = (within ? [within] : [likely, ...this.outlines.keys()]).find(
      (each) => this.outlines.get(each)?.declared.has(name) && (name === qualified || each !== root),
    );
    if (file === root && this.form === "copy") return name;
    if (!file || !this.outlines.get(file)!.declared.get(name)) throw new Unwritable();
    if (file === specification?.file && !isType) return `${this.specification()}.${name}`;
    if (file !== root && !isType && this.isAmbiguous(name)) {
      const module = basename(file).replace(/\.m?ts$/, "");
      const alias = name + `-${module}`.replace(/[^\p{ID_Continue}]+(.?)/gu, (_, first: string) => first.toUpperCase());
      return this.bring(alias, specifierOf(file, root), `${name} as ${alias}`);
    }
    return this.bring(name, specifierOf(file, root), isType ? `type ${name}` : name);
  }

  /** Puts in scope every name that `showSort` prints for the sort. */
  sort(sort: Sort): void {
    for (const part of partsOf(sort)) this.sort(part);
    if (sort.kind === "int") this.word(sort.natural ? "Nat" : "Int");
    if (sort === TID) this.word("Tid");
    if (sort.kind !== "opaque" || sort === TID) return;
    try {
      this.declared(sort.name, undefined, true);
    } catch (error) {
      // Sorts of one name are the same, wherever they are declared.
      if (sort.heap || this.home?.declared.has(sort.name) || !/^\p{ID_Start}\w*$/u.test(sort.name)) throw error;
      this.aliases.add(`type ${sort.name} = ${this.word("Sort")}<"${sort.name}">;`);
    }
  }

  /** The lines that make the names used so far mean what they should. */
  preamble(): string[] {
    const rank = (specifier: string): string => (specifier.startsWith(".") ? `~${specifier}` : specifier);
    const lines = [...this.imports]
      .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
      .flatMap(([specifier, items]) => {
        const all = [...items].sort();
        const types = all.filter((item) => item.startsWith("type ")).map((item) => item.slice("type ".length));
        const values = all.filter((item) => !/^(type |\*)/.test(item));
        return [
          ...all.filter((item) => item.startsWith("*")),
          ...(values.length > 0 ? [`{ ${values.join(", ")} }`] : []),
          ...(types.length > 0 ? [`type { ${types.join(", ")} }`] : []),
        ].map((clause) => `import ${clause} from ${JSON.stringify(specifier)};`);
      });
    return [...lines, ...this.aliases];
  }
}
