/** Turns a term of the whole system into one that prints as the text of an annotation. */
import * as B from "../../core/logic/build.js";
import { type DataSort, hasForm, isScalar, type Sort, showSort, TID } from "../../core/logic/sort.js";
import { rebuild, substitute, unfold } from "../../core/logic/substitute.js";
import { type Binder, type Call, freeIn, type Term, type Variable, variable } from "../../core/logic/term.js";
import { columnOf, SELF, type StateVariable } from "../../core/program/program.js";
import { type Names, Unwritable } from "./names.js";

const UNWRITABLE = new Set(["element", "unspecified", "store", "update", "push", "list", "tabulate", "generate"]);

/** Whether it has few enough nodes to print on a line, not counting the bodies of definitions. */
export function isSmall(term: Term): boolean {
  let room = 40;
  const fits = (part: Term): boolean =>
    room-- > 0 && (part.op === "call" ? part.args.slice(0, part.definition.explicit) : part.args).every(fits);
  return fits(term);
}

/** A term that prints as this text. */
function verbatim(text: string, sort: Sort): Variable {
  return variable(`text\\${text}`, sort, text);
}

function isKey(sort: Sort): boolean {
  return sort.kind === "int" || hasForm(sort, "enum") || (sort.kind === "opaque" && !sort.heap);
}

function applied(name: string, args: readonly Term[], result: Sort): Term {
  return B.apply({ name, parameters: args.map((arg) => arg.sort), result }, args);
}

export class Speller {
  private readonly shared = new Map<Term, StateVariable>();
  private readonly columns = new Map<Term, StateVariable>();
  private readonly bound = new Set<string>();

  constructor(private readonly names: Names) {
    const { automaton } = names;
    const specification = automaton.refinement?.specification;
    for (const { shared, locals, canonical } of specification ? [automaton, specification] : [automaton]) {
      for (const each of shared) this.shared.set(each.variable, each);
      for (const each of canonical ? [] : locals) this.columns.set(columnOf(each.variable), each);
    }
  }

  /** A variable to bind, with a name that nothing else in the annotation has. */
  bind(sort: Sort): Variable {
    this.names.sort(sort);
    const letters = sort === TID ? "tuw" : sort.kind === "int" ? "ijk" : "vxyz";
    for (let n = 0; ; n++) {
      const name = `${letters[n % letters.length]}${n < letters.length ? "" : Math.floor(n / letters.length) + 1}`;
      const isLocal = [...this.columns.values()].some((each) => each.variable.short === name);
      if (this.bound.has(name) || isLocal || this.names.isTaken(name)) continue;
      this.bound.add(name);
      return variable(`bound\\${name}`, sort, name);
    }
  }

  private asThread(thread: Term, term: Term): Term {
    return thread === SELF ? term : applied(this.names.word("of"), [this.spell(thread), term], term.sort);
  }

  private state({ variable: v, origin, place }: StateVariable): Term {
    if (origin === "module") return verbatim(this.names.declared(v.name, place.file), v.sort);
    const [, owner, name] = /^(.+)\.(\p{ID_Continue}+)$/u.exec(v.name) ?? [];
    const twins = [...this.columns.values()].filter(
      (other) => other.variable.name.endsWith(`.${name}`) && other.variable.name.startsWith(`${owner}.`),
    );
    if (origin !== "function" || !owner || twins.length > 1) throw new Unwritable();
    this.names.sort(v.declared);
    const type = showSort(v.declared);
    const value = `${this.names.word("localOf")}<${type}>(${this.names.declared(owner, place.file)}, "${name}")`;
    const namesakes = [...this.columns.values()].filter((other) => other.variable.name.endsWith(`.${name}`));
    const within = owner.replace(/(?:^|\.)(.)/g, (_, first: string) => first.toUpperCase());
    const wanted = namesakes.length > 1 || this.names.isTaken(name!) ? `${name}In${within}` : name!;
    return verbatim(`${this.names.define(wanted, type, value)}()`, v.sort);
  }

  /** By the definition's name if that is in reach and all its locals are one thread's; otherwise by its body. */
  private call(term: Call): Term {
    const { name, parameters, explicit } = term.definition;
    const args = term.args.slice(0, explicit);
    const threads = parameters.flatMap((p, i) => {
      const arg = term.args[i]!;
      if (i < explicit || (arg === p && p !== SELF)) return [];
      return [p === SELF ? arg : arg.op === "select" && arg.args[0] === columnOf(p) ? arg.args[1] : undefined];
    });
    const thread = threads[0] ?? SELF;
    try {
      if (threads.some((each) => each !== thread) || (thread !== SELF && args.some((arg) => freeIn(arg).has(SELF))))
        throw new Unwritable();
      if (this.names.isAmbiguous(name)) throw new Unwritable();
      const spelled = args.map((arg) => this.spell(arg));
      return this.asThread(thread, applied(this.names.declared(name), spelled, term.sort));
    } catch (error) {
      if (!(error instanceof Unwritable)) throw error;
      if (!isSmall(term.definition.body)) throw error;
      return this.spell(unfold(term));
    }
  }

  private quantifier(term: Binder): Term {
    if (term.bound.some(({ sort }) => sort.kind === "opaque" && sort.heap)) throw new Unwritable();
    const bound = term.bound.map((v) => this.bind(v.declared));
    const body = this.spell(substitute(term.args[0]!, new Map(term.bound.map((v, i) => [v, bound[i]!]))));
    return B[this.names.word(term.op) as "forall" | "exists"](bound, body);
  }

  private variable(v: Variable): Term {
    if (v === SELF) this.names.word("self");
    if (v === SELF || /^(bound|template)\\/.test(v.name)) return v;
    if (this.shared.has(v)) return this.state(this.shared.get(v)!);
    // Nothing says which module a constant is from.
    if (this.names.isAmbiguous(v.name)) throw new Unwritable();
    return verbatim(this.names.declared(v.name), v.sort);
  }

  /** @throws {Unwritable} */
  spell(term: Term): Term {
    const [a, b] = term.args as [Term, Term];
    const abstract = this.names.automaton.refinement?.specification.pc;
    const args = (): Term[] => term.args.map((arg) => this.spell(arg));
    if (UNWRITABLE.has(term.op)) throw new Unwritable();
    if (term.op === "variable") return this.variable(term);
    if (term.op === "call") return this.call(term);
    if (term.op === "forall" || term.op === "exists") return this.quantifier(term);
    if (term.op === "apply") return applied(this.names.declared(term.symbol.name), args(), term.sort);
    if (term.op === "select" && this.columns.has(a)) return this.asThread(b, this.state(this.columns.get(a)!));
    if (term.op === "select" && this.shared.get(a)?.origin === "field") return B.select(a, this.spell(b));
    if (term.op === "select" && a.sort.kind === "table" && a.sort.form === "total" && !isKey(b.sort)) {
      // Only a `Table` can have such keys, and it is read like a map.
      const [table, key] = args() as [Term, Term];
      if (table.op !== "variable") throw new Unwritable();
      return applied(`${table.short}.get`, [key], term.sort);
    }
    if (term.op === "is" && abstract && a.op === "select" && a.args[0] === columnOf(abstract)) {
      const { name } = (a.sort as DataSort).variants[term.variant]!;
      const text = `${this.names.word("at")}(${this.names.specification()}, "${name}")`;
      return this.asThread(a.args[1]!, verbatim(text, term.sort));
    }
    if (term.op === "not" && (a.op === "le" || a.op === "lt"))
      return this.spell(B[a.op === "le" ? "lt" : "le"](a.args[1]!, a.args[0]!));
    if (term.op === "eq" && term.args.some((arg) => arg.op === "construct" && !isScalar(arg.sort)))
      return applied(this.names.word("equal"), args(), term.sort);
    if (term.op === "div" || term.op === "implies") this.names.word(term.op);
    return rebuild(term, args());
  }
}
