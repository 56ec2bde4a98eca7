/** Which quantifiers keep the solver busy on a goal that it cannot decide. This only advises. */
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import type { Place } from "../../core/program/diagnostic.js";
import type { Theory } from "../../core/program/program.js";
import { scriptOf } from "../../core/smt/query.js";
import type { Solver } from "../../host/solver/answer.js";
import { wordsOf } from "../describe/term.js";
import { PROFILE } from "./ladder.js";

export interface Instances extends Place {
  readonly text: string;
  readonly count: number;
}

const SHOWN = 3;

interface Command {
  /** The line on which it starts, from 1. */
  readonly line: number;
  readonly text: string;
}

function commandsOf(body: string): Command[] {
  let line = 1;
  return body.split(/^(?=\()/m).map((text) => {
    const command = { line, text: text.replace(/^;.*$/gm, "") };
    line += text.split("\n").length - 1;
    return command;
  });
}

/** For each line of a query, the formula that it is part of. A shared term goes to the first formula that uses it. */
function ownersIn(body: string, { assume, show }: Sequent): (line: number) => Formula | undefined {
  const commands = commandsOf(body);
  const stating = commands.filter(({ text }) => /^\(assert\s+\(!|^\(define-fun\s+\|?goal\./.test(text));
  const ownerOf = (command: Command | undefined): Formula | undefined => {
    if (!command || stating.includes(command)) return command && [...assume, ...show][stating.indexOf(command)];
    const name = /^\(define-fun\s+(\S+)/.exec(command.text)?.[1];
    return ownerOf(commands.find((it) => it.line > command.line && it.text.split(/[\s()]+/).includes(name!)));
  };
  return (line) => ownerOf(commands.findLast((command) => command.line <= line));
}

/** The claims with most instances in a short attempt, most first. */
export async function busiest(
  obligation: Obligation,
  sequent: Sequent,
  theory: Theory,
  solver: Solver,
  milliseconds: number,
): Promise<Instances[]> {
  // In the flat form no definition is left, so each quantifier stands in the claim that it comes from.
  const { body } = scriptOf(obligation, { ...sequent, flat: true }, theory);
  const { instances = [] } = await solver.ask({ ...PROFILE, body, profile: true }, milliseconds);
  const ownerOf = ownersIn(body, sequent);
  const counts = new Map<string, Instances>();
  for (const [line, count] of instances) {
    const owner = ownerOf(line);
    if (!owner || owner.role === "range") continue;
    const key = JSON.stringify([owner.place, owner.text]);
    counts.set(key, { ...owner.place, text: wordsOf(owner), count: count + (counts.get(key)?.count ?? 0) });
  }
  return [...counts.values()].sort((a, b) => b.count - a.count).slice(0, SHOWN);
}
