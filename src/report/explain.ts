/** The result of `explain`, for a terminal. */
import type { ExplainResult, Explanation } from "../commands/explain/obligation.js";
import type { ObligationResult } from "../commands/prove/result.js";
import type { FormulaText } from "../search/describe/obligation.js";
import { plural } from "../search/describe/plural.js";
import { faultRows, rowsOf } from "./counterexample.js";
import { showMark, showReason, showRisk } from "./prove.js";
import { harmless, type Style, shellWord, showRows, whereIn } from "./style.js";
import { showStepText } from "./translate.js";

/** More spare hypotheses than this are only counted, and a longer formula is spelt out only if it is at fault. */
const MAX_SPARE = 12;
const MAX_FORMULA = 100;

/** What only adds to the length of a list of hypotheses, unless the proof needs it. */
function isRoutine({ role }: FormulaText): boolean {
  return role === "range" || role === "thread" || role === "hint";
}

class Page {
  private readonly obligation: ObligationResult;
  private readonly explanation: Explanation;

  constructor(
    private readonly result: ExplainResult,
    private readonly style: Style,
  ) {
    [this.obligation] = result.obligations;
    this.explanation = result.explanation;
  }

  private section(title: string, lines: readonly string[]): string[] {
    return lines.length > 0 ? [this.style.paint("bold", title), ...lines, ""] : [];
  }

  private note(text: string): string {
    return this.style.paint("dim", `  ${text}`);
  }

  private formula(formula: FormulaText, mark = " "): string {
    const where = formula.implicit ? "" : `   ${this.style.paint("dim", whereIn(this.result.model.file, formula))}`;
    return `  ${mark} ${harmless(formula.at ? `at ${formula.at}: ${formula.text}` : formula.text)}${where}`;
  }

  private underHeadings<F extends FormulaText>(formulas: readonly F[], show: (formula: F) => string[]): string[] {
    return [...new Set(formulas.map((formula) => formula.heading))].flatMap((heading) => [
      `  ${this.style.paint("cyan", heading)}`,
      ...formulas.filter((formula) => formula.heading === heading).flatMap(show),
    ]);
  }

  private heading(): string[] {
    const { obligation, style } = this;
    const { status, step, merged } = obligation;
    const origin = step ? `${step.routine}, ${whereIn(this.result.model.file, step)}: ` : "";
    return [
      ...(status === "proved"
        ? [
            `${showMark(obligation, style)}  ${harmless(origin)}proved`,
            `    It checks whether ${harmless(this.explanation.risk)}.`,
          ]
        : showRisk(obligation, this.result.model.file, style)),
      ...showReason(obligation),
      ...(merged ? [`    It stands for ${harmless(merged.join(", "))} too, where the assertions are the same.`] : []),
      "",
    ];
  }

  private step(): string[] {
    const { step } = this.explanation;
    if (!step) return [];
    const { to } = this.obligation;
    const branch = step.transitions.length > 1 && to ? [this.note(`This obligation is about its way to ${to}.`)] : [];
    return this.section("The step", [...showStepText(step, this.style).map((line) => `  ${line}`), ...branch]);
  }

  private hypotheses(): string[] {
    const { hypotheses } = this.explanation;
    const { expects } = this.obligation;
    const list = (formulas: readonly FormulaText[]): string[] => this.underHeadings(formulas, (f) => [this.formula(f)]);
    if (hypotheses.every(({ needed }) => needed === undefined)) {
      const stated = hypotheses.every(isRoutine) ? hypotheses : hypotheses.filter((formula) => !isRoutine(formula));
      const routine = hypotheses.length - stated.length;
      const rest = routine > 0 ? [this.note(`and ${routine} more, from types or hints; --json lists them`)] : [];
      const lines = [...list(stated), ...rest];
      return this.section(
        expects === "sat" ? "These must be able to hold together" : "Given",
        lines.length > 0 ? lines : [this.note("nothing")],
      );
    }
    const spare = hypotheses.filter((formula) => !formula.needed && !isRoutine(formula));
    const needed = hypotheses.filter((formula) => formula.needed);
    return [
      ...this.section(
        expects === "sat"
          ? "These contradict each other"
          : `Given, and needed (${needed.length} of ${hypotheses.length})`,
        needed.length > 0 ? list(needed) : [this.note("nothing")],
      ),
      ...this.section(
        "Given, but not needed",
        spare.length > MAX_SPARE ? [this.note("all the others; --json lists them")] : list(spare),
      ),
    ];
  }

  private goals(): string[] {
    const { goals, where } = this.explanation;
    const mark = this.obligation.status === "failed" ? this.style.paint("red", "✗") : this.style.paint("yellow", "?");
    const spelt = goals.filter(
      ({ formula, text, open }) =>
        formula !== text && (open || (formula.length <= MAX_FORMULA && !/\$\d/.test(formula))),
    );
    return this.section("To show", [
      ...this.underHeadings(goals, (goal) => [
        this.formula(goal, goal.open ? mark : " "),
        ...(spelt.includes(goal) ? [this.note(`    that is, ${goal.formula}`)] : []),
      ]),
      ...(spelt.some((goal) => /\$\d/.test(goal.formula)) ? where.map((text) => this.note(`where ${text}`)) : []),
    ]);
  }

  private counterexample(): string[] {
    const { counterexample } = this.obligation;
    if (!counterexample) return [];
    const sizes = Object.entries(counterexample.sizes).map(([sort, size]) => `${plural(size, "value")} of ${sort}`);
    const rows = [
      ...faultRows(counterexample),
      ...rowsOf(this.obligation, counterexample.variables),
      { title: "with", cells: sizes.length > 0 ? [sizes.join(", ")] : [] },
    ];
    return this.section("Counterexample", [
      ...showRows(rows, "  ", this.style),
      this.note(
        counterexample.check === "exact"
          ? "Checked by evaluation: it meets all that is given, and not the goal."
          : "Checked by evaluation, though a quantifier over all numbers was tried at some of them only.",
      ),
    ]);
  }

  private byHand(): string[] {
    const { smt, expects } = this.obligation;
    if (!smt) return ["Simplification settles it: each goal is plainly true, or is given. No solver is asked.", ""];
    const file = shellWord(this.style.path(smt));
    return this.section("By hand", [
      `  z3 ${file}`,
      this.note(`It holds if the answer is ${expects}. cvc5 reads the same file.`),
    ]);
  }

  lines(): string[] {
    const { name, argument, obligations } = this.result.model;
    return [
      ...this.heading(),
      ...this.step(),
      ...this.hypotheses(),
      ...this.goals(),
      ...this.counterexample(),
      ...this.byHand(),
      `This is one obligation of the ${obligations} of ${harmless(name)}. To decide them all: steplocal prove ${shellWord(argument)}`,
    ];
  }
}

export function showExplanation(result: ExplainResult, style: Style): string {
  return `${new Page(result, style).lines().join("\n")}\n`;
}
