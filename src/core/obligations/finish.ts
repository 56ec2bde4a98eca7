/** From a family's statement to a complete obligation: trivial goals go, and what the sorts imply is added. */
import { and, apply, eq, forall, not, select, TRUE } from "../logic/build.js";
import { hasBoundedKeys, hasExtremeKeys } from "../logic/finite.js";
import { inRange } from "../logic/range.js";
import { showSort } from "../logic/sort.js";
import { assuming, rewriter } from "../logic/substitute.js";
import {
  boundVariable,
  type FunctionSymbol,
  freeIn,
  freeInAll,
  subterms,
  type Term,
  type Variable,
} from "../logic/term.js";
import type { Place } from "../program/diagnostic.js";
import { columnOf, SELF } from "../program/program.js";
import { consequences, withWitnesses } from "./hints.js";
import type { Formula, Obligation, Sequent, Statement } from "./obligation.js";
import { seeksNumber, withSmallWitnesses } from "./shapes.js";
import { OTHER, otherOf, type Views } from "./views.js";

function distinct(formulas: readonly Formula[]): Formula[] {
  const seen = new Set([TRUE]);
  return formulas.filter(({ term }) => !seen.has(term) && seen.add(term));
}

/** That a column's entries for the two named threads are those threads' locals. */
function links(views: Views, free: ReadonlySet<Variable>, place: Place): Formula[] {
  return views.locals
    .filter((local) => free.has(columnOf(local)))
    .flatMap((local) =>
      (
        [
          [SELF, local],
          [OTHER, otherOf(local)],
        ] as const
      )
        .filter(([, copy]) => free.has(copy))
        .map(([thread, copy]) => ({
          role: "thread",
          term: eq(select(columnOf(local), thread), copy),
          text: `of(${thread.short}, ${local.short}) is ${copy.short}`,
          place,
        })),
    );
}

function everyResult(symbol: FunctionSymbol, holds: (result: Term) => Term): Term {
  const args = symbol.parameters.map((sort, i) => boundVariable(`x${i + 1}`, sort));
  return forall(args, holds(apply(symbol, args)));
}

/** A consequence of finiteness, for each variable and function that the formulas mention. */
function finiteness(formulas: readonly Formula[], follows: (value: Term) => Term, place: Place): Formula[] {
  const terms = formulas.map((formula) => formula.term);
  const functions = new Set([...subterms(terms)].flatMap((term) => (term.op === "apply" ? term.symbol : [])));
  return [
    ...[...freeInAll(terms)].map((v) => [v.short, follows(v)] as const),
    ...[...functions].map((symbol) => [symbol.name, everyResult(symbol, follows)] as const),
  ].map(([name, term]) => ({
    role: "range",
    term,
    text: `the sets and maps of ${name} are finite`,
    place,
    derived: true,
  }));
}

/** Ranges, which the side conditions keep, and what is known of constants and functions by their declarations. */
function implied(views: Views, formulas: readonly Formula[], place: Place): Formula[] {
  const { functions, objects } = views.theory;
  const free = freeInAll(formulas.map((formula) => formula.term));
  const ranges = [...free].map((v) => ({
    role: "range",
    term: inRange(v, v.declared),
    text: `${v.short} is a value of ${showSort(v.declared)}`,
    place,
  }));
  const results = functions.map((symbol) => ({
    role: "range",
    term: everyResult(symbol, (result) => inRange(result, symbol.result)),
    text: `${symbol.name} gives values of ${showSort(symbol.result)}`,
    place,
  }));
  const used = objects.filter((object) => free.has(object));
  const apart = and(
    ...used.flatMap((a, i) =>
      used
        .slice(i + 1)
        .filter((b) => b.sort === a.sort)
        .map((b) => not(eq(a, b))),
    ),
  );
  return [
    ...ranges,
    ...results,
    { role: "objects", term: apart, text: "the module's objects differ", place },
    ...links(views, free, place),
  ];
}

/** Reads a column's entry for one of the two named threads as that thread's local. */
function localiser(views: Views): (term: Term) => Term {
  const locals = new Map<Term, Variable>(views.locals.map((local) => [columnOf(local), local]));
  const rewrite = rewriter((term) => {
    const local = term.op === "select" ? locals.get(term.args[0]!) : undefined;
    return local && term.args[1] === SELF ? local : local && term.args[1] === OTHER ? otherOf(local) : term;
  });
  return (term) => ([...freeIn(term)].some((v) => locals.has(v)) ? rewrite(term) : term);
}

/** Nothing if the statement has no goals to begin with. */
export function finish(views: Views, statement: Statement): Obligation | undefined {
  const { reserve, hints = [], ...rest } = statement;
  const expects = statement.kind === "vacuity" ? "sat" : "unsat";
  if (statement.show.length === 0 && expects === "unsat") return undefined;
  const localise = localiser(views);
  const localised = (formulas: readonly Formula[]): Formula[] =>
    distinct(
      formulas.map((formula) =>
        localise(formula.term) === formula.term ? formula : { ...formula, term: localise(formula.term) },
      ),
    );
  const assume = localised(statement.assume);
  const goals = localised(statement.show);
  const simplify = assuming([...assume, ...implied(views, goals, statement.place)].map((formula) => formula.term));
  const show = goals
    .filter((goal) => simplify(goal.term) !== TRUE)
    .map((goal) => ({
      ...goal,
      term: withSmallWitnesses(hints.length > 0 ? withWitnesses(goal.term, hints) : goal.term),
    }));
  // Finiteness costs a quantifier, so it is stated only where a number, or a whole state, is looked for.
  const finite =
    expects === "sat"
      ? finiteness(assume, (value) => and(hasBoundedKeys(value), hasExtremeKeys(value)), statement.place)
      : finiteness(
          show.filter((goal) => seeksNumber(goal.term)),
          hasBoundedKeys,
          statement.place,
        );

  const complete = (hypotheses: readonly Formula[]): Sequent => {
    const instances =
      hints.length === 0
        ? []
        : hypotheses.map((formula) => ({ ...formula, role: "hint", term: consequences(formula.term, hints) }));
    const stated = [...finite, ...hypotheses, ...instances];
    return { assume: distinct([...implied(views, [...stated, ...show], statement.place), ...stated]), show };
  };
  const settled = expects === "unsat" ? show.length === 0 : assume.length === 0;
  const sequent = settled ? { assume, show } : complete(assume);
  const widened = (): Sequent | undefined => {
    const wide = localised([...assume, ...(reserve?.() ?? [])]);
    return wide.length > assume.length ? complete(wide) : undefined;
  };
  return { ...rest, ...sequent, goals: statement.show, automaton: views.automaton, expects, widened };
}

/** Whether simplification has left nothing for a solver to do. */
export function isSettled(obligation: Obligation): boolean {
  return (obligation.expects === "unsat" ? obligation.show : obligation.assume).length === 0;
}
