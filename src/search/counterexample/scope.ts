/**
 * A formula in a finite scope: each opaque sort has a few values, and each collection a few entries. Every variable
 * becomes a literal built of scalar unknowns, so that little but arithmetic is left for the solver. Numbers are not
 * bounded. A model in a scope is a model of the formula; that a scope has none shows nothing.
 */

import * as B from "../../core/logic/build.js";
import { BOOL, NAT, type Sort, type TableSort } from "../../core/logic/sort.js";
import { rewriter, substitute, substituter, unfolder } from "../../core/logic/substitute.js";
import { type Binder, boundVariable, type Term, type Variable, variable } from "../../core/logic/term.js";
import { boundsOf } from "../values/bounds.js";
import { valuesOf } from "../values/evaluate.js";
import { defaultValue, termOf } from "../values/value.js";

/** A quantifier with more instances than this stays a quantifier. */
const MAX_EXPANSION = 700;

export class Scope {
  /** Each variable as a literal over `unknowns`. */
  readonly skeletons = new Map<Variable, Term>();
  readonly unknowns: Variable[] = [];
  /** What the unknowns must meet. */
  readonly constraints: Term[] = [];
  /** The same literals in a form that evaluates exactly. */
  readonly literals = new Map<Variable, Term>();
  private readonly lengths = new Set<Term>();
  private readonly unfold = unfolder();
  private readonly pin: (term: Term) => Term;
  private readonly expand: (term: Term) => Term;
  private readonly put: (term: Term) => Term;

  /** `objects` are the references that must differ in any case. */
  constructor(
    readonly scale: number,
    variables: Iterable<Variable>,
    private readonly objects: readonly Variable[],
  ) {
    for (const v of variables) {
      const [skeleton, literal] = this.shape(v.declared);
      this.skeletons.set(v, skeleton);
      this.literals.set(v, literal);
    }
    this.put = substituter(this.skeletons);
    this.expand = rewriter((term) => (term.op === "forall" || term.op === "exists" ? this.instances(term) : term));
    this.pin = rewriter(defaulted);
  }

  readonly size = (sort: Sort): number =>
    sort.kind === "opaque" && sort.heap
      ? this.scale + Math.max(1, this.objects.filter((object) => object.sort === sort).length)
      : this.scale;

  /** A formula of the original variables, as one of the unknowns. Unspecified terms get their default values. */
  ground(term: Term): Term {
    return this.pin(this.expand(this.put(this.unfold(term))));
  }

  private unknown(sort: Sort): Variable {
    const made = variable(`unknown\\${this.unknowns.length}`, sort, `x${this.unknowns.length}`);
    this.unknowns.push(made);
    if (sort === NAT) this.constraints.push(B.le(B.ZERO, made));
    return made;
  }

  /** A value of the sort, given pointwise for the solver and entry by entry for the evaluator. */
  private shape(sort: Sort): readonly [Term, Term] {
    const both = (make: (side: 0 | 1) => Term): readonly [Term, Term] => [make(0), make(1)];
    if (sort.kind === "table") return this.table(sort);
    if (sort.kind === "list") {
      const length = this.unknown(NAT);
      this.lengths.add(length);
      this.constraints.push(B.le(length, B.int(this.scale)));
      const items = Array.from({ length: this.scale }, () => this.shape(sort.item));
      const i = boundVariable("i", NAT);
      return both((side) =>
        B.generate(
          length,
          i,
          items.map((item) => item[side]).reduceRight((rest, item, k) => B.ite(B.eq(i, B.int(k)), item, rest)),
        ),
      );
    }
    if (sort.kind !== "data" || sort.form === "enum") {
      const scalar = this.unknown(sort);
      return [scalar, scalar];
    }
    const variants = sort.variants.map(({ fields }) => ({
      chosen: this.unknown(BOOL),
      fields: fields.map((f) => this.shape(f.sort)),
    }));
    return both((side) =>
      variants
        .map(({ fields }, v) =>
          B.construct(
            sort,
            v,
            fields.map((f) => f[side]),
          ),
        )
        .reduceRight((rest, made, v) => B.ite(variants[v]!.chosen, made, rest)),
    );
  }

  private table(sort: TableSort): readonly [Term, Term] {
    const all = valuesOf(sort.index, this.size)?.map((value) => termOf(value, sort.index));
    const keys =
      all?.map((key) => [key, key] as const) ?? Array.from({ length: this.scale }, () => this.shape(sort.index));
    const entries = keys.map(() => this.shape(sort.entry));
    const absent = termOf(defaultValue(sort.entry), sort.entry);
    const otherwise = all
      ? entries.at(-1)!
      : sort.form === "total"
        ? this.shape(sort.entry)
        : ([absent, absent] as const);
    const k = boundVariable("k", sort.index);
    return [
      B.tabulate(
        sort,
        k,
        keys.reduceRight((rest, [key], i) => B.ite(B.eq(k, key), entries[i]![0], rest), otherwise[0]),
      ),
      keys.reduceRight((table, [, key], i) => B.store(table, key, entries[i]![1]), B.constantTable(sort, otherwise[1])),
    ];
  }

  /** A bound on a number that holds in the whole scope. */
  private extreme(term: Term, side: "lower" | "upper"): bigint | undefined {
    const [base, offset] = B.offsetOf(term);
    if (base === B.ZERO || this.lengths.has(base))
      return offset + (base !== B.ZERO && side === "upper" ? BigInt(this.scale) : 0n);
    if (base.op !== "ite" || base.depth > 12) return undefined;
    const [a, b] = base.args.slice(1).map((branch) => this.extreme(branch, side));
    return a === undefined || b === undefined ? undefined : offset + (a > b === (side === "upper") ? a : b);
  }

  /** A quantifier as the conjunction or disjunction of its instances, over those variables where that is exact. */
  private instances(binder: Binder): Term {
    const domain = (v: Variable): Term[] | undefined => {
      if (v.sort.kind !== "int") return valuesOf(v.declared, this.size)?.map((value) => termOf(value, v.declared));
      const bounds = boundsOf(binder).get(v)!;
      const [low, high] = (["lower", "upper"] as const).map((side) =>
        bounds[side].map((end) => this.extreme(end, side)).find((n) => n !== undefined),
      );
      if (low === undefined || high === undefined || high - low > MAX_EXPANSION) return undefined;
      return Array.from({ length: Math.max(0, Number(high - low) + 1) }, (_, i) => B.int(low + BigInt(i)));
    };
    let tuples = [new Map<Variable, Term>()];
    const kept: Variable[] = [];
    for (const v of binder.bound) {
      const values = domain(v);
      if (values && values.length * tuples.length <= MAX_EXPANSION)
        tuples = tuples.flatMap((tuple) => values.map((value) => new Map(tuple).set(v, value)));
      else kept.push(v);
    }
    if (kept.length === binder.bound.length) return binder;
    const parts = tuples.map((tuple) =>
      this.expand(B[binder.op as "forall" | "exists"](kept, substitute(binder.args[0]!, tuple))),
    );
    return binder.op === "forall" ? B.and(...parts) : B.or(...parts);
  }
}

function defaulted(term: Term): Term {
  const [a, b] = term.args as [Term, Term];
  const otherwise = (defined: Term): Term => B.ite(defined, term, termOf(defaultValue(term.sort), term.sort));
  if (term.op === "unspecified") return otherwise(B.FALSE);
  if (term.op === "at") return otherwise(B.inBounds(a, b));
  if (term.op === "field") return otherwise(B.is(a, term.variant));
  return term.op === "div" || term.op === "rem" ? otherwise(B.not(B.eq(b, B.ZERO))) : term;
}
