/** An obligation's SMT-LIB file. */

import { basename } from "node:path";
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import type { Theory } from "../../core/program/program.js";
import { comment } from "../../core/smt/names.js";
import { scriptOf } from "../../core/smt/query.js";
import { showTerm, wordsOf } from "../describe/term.js";

/** The first line of every file that we write under `obligations/`. */
export const SIGNATURE = "steplocal obligation";

/** A complete file, which `z3 FILE` and `cvc5 FILE` both run. */
export function fileText(obligation: Obligation, sequent: Sequent, theory: Theory): string {
  const { name, place, risk, expects, effect, merged = [] } = obligation;
  const heading = [
    `${SIGNATURE} ${name}, for ${basename(place.file)}:${place.line}`,
    ...(merged.length > 0 ? [`The same obligation stands for ${merged.join(", ")}.`] : []),
    `It holds if the answer is ${expects}. Otherwise ${risk}.`,
    ...(effect ? ["gstep and lstep leave every variable that is not defined below as it is."] : []),
  ];
  const worded = (formulas: readonly Formula[]): Formula[] => formulas.map((it) => ({ ...it, text: wordsOf(it) }));
  const { body } = scriptOf(
    obligation,
    { assume: worded(sequent.assume), show: worded(sequent.show), flat: sequent.flat, spell: showTerm },
    theory,
  );
  return `${heading.map(comment).join("\n")}\n(set-logic ALL)\n\n${body}\n(check-sat)\n`;
}
