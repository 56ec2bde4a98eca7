/** The edits that a proof does not notice. */
import type { Mutant, MutantsResult } from "../commands/mutants.js";
import { plural } from "../search/describe/plural.js";
import { harmless, type Style, whereIn } from "./style.js";

const LONGEST = 70;

function brief(text: string): string {
  const line = text.replace(/\s+/g, " ");
  return harmless(line.length > LONGEST ? `${line.slice(0, LONGEST - 1)}…` : line);
}

export function showMutants({ study, file, mutants }: MutantsResult, style: Style): string {
  const having = (status: Mutant["status"]): Mutant[] => mutants.filter((it) => it.status === status);
  const [survived, unknown] = [having("survived"), having("unknown")];
  const width = Math.max(0, ...[...survived, ...unknown].map((it) => whereIn(file, it).length));
  const row = (it: Mutant): string => {
    const change =
      it.replace === "{}" ? style.paint("dim", "left out") : `${style.paint("dim", "→")}  ${brief(it.replace)}`;
    const open = it.obligation === undefined ? "" : style.paint("dim", `   ${it.obligation}`);
    return `  ${style.paint("cyan", whereIn(file, it).padEnd(width))}  ${brief(it.find)}  ${change}${open}`;
  };
  const section = (title: string, rows: readonly Mutant[]): string[] =>
    rows.length > 0 ? [title, ...rows.map(row), ""] : [];
  const counts = [
    `${having("caught").length} caught`,
    `${survived.length} still proved`,
    `${unknown.length} undecided`,
    `${having("refused").length} refused`,
  ];
  return [
    ...section("Still proved after each of these edits. If one is a fault, the model claims too little.", survived),
    ...section("Neither proved nor refuted:", unknown),
    `${harmless(study)}: of ${plural(mutants.length, "mutant")}, ${counts.join(", ")}`,
    "",
  ].join("\n");
}
