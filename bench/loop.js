// The edit-and-prove loop: cold runs, reruns, the watch, and where the time goes.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Editor } from "../test/editor/client.js";
import { against, CLI, floor, inSeconds, measure, median, newFolder, root, table } from "./measure.js";

const STUDIES = ["tml", "hash-set"];
const HARD = ["hybrid-broadcast.ts", "mesi-cache.ts", "paxos.ts", "rdcss.ts"];
const PHASES = {
  start: "Start Node, read `study.yaml`",
  load: "Load the compiler and our code (the solvers start meanwhile)",
  read: "Type-check, read and translate",
  generate: "Generate the obligations",
  solve: "Encode, solve and write them",
  net: "Search for a run that refutes the proof",
  "follow-up": "Warnings and reports",
  end: "Print and exit",
};
const EDITS = 5;
const edited = (tml, n) => tml.replace(/invariant\("R2", \(\) => /, `$&2 * loc !== ${2 * n + 1} && `);

async function coldAndAgain(study) {
  const probe = new URL("phases.js", import.meta.url).href;
  const { seconds: cold, cwd } = await measure(["--import", probe, CLI, "prove", study]);
  const marks = { ...JSON.parse(readFileSync(join(cwd, "phases.json"), "utf8")), "steplocal:end": 1000 * cold };
  const ends = Object.keys(PHASES).map((phase) => marks[`steplocal:${phase}`] / 1000);
  const { seconds: again } = await measure([CLI, "prove", study], { cwd });
  return { cold, again, cwd, phases: ends.map((end, i) => end - (ends[i - 1] ?? 0)) };
}

/** One process of native Z3, over the files that a run wrote. */
async function nativeZ3(study, cwd) {
  const { obligations } = JSON.parse(readFileSync(join(cwd, "solver-out", study, "report.json"), "utf8"));
  const solved = obligations.filter((o) => o.smt);
  const texts = solved.map((o) => `${readFileSync(o.smt, "utf8").replace("(set-logic ALL)", "(push)")}(reset)\n`);
  writeFileSync(join(cwd, "all.smt2"), texts.join(""));
  const { seconds, stdout } = await measure(["-t:10000", "all.smt2"], { cwd, command: "z3" });
  const agreeing = stdout.split(/\s+/).filter((answer, i) => answer === solved[i]?.expects).length;
  return `${inSeconds(seconds)} (${agreeing} of ${solved.length} decided)`;
}

/** From saving an edit of one assertion of TML to the result. Each edit gives an assertion that is new to the cache. */
async function watched() {
  const cwd = newFolder();
  cpSync(join(root, "automata/tml"), join(cwd, "tml"), { recursive: true });
  const file = join(cwd, "tml/tml.ts");
  const text = readFileSync(file, "utf8");
  const child = spawn(process.execPath, [CLI, "prove", "tml", "--watch", "--json"], {
    cwd,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const edits = [];
  try {
    await lines.next();
    for (let n = 1; n <= EDITS; n++) {
      await new Promise((resolve) => setTimeout(resolve, 500));
      const start = performance.now();
      writeFileSync(file, edited(text, n));
      const { value } = await lines.next();
      const seconds = (performance.now() - start) / 1000;
      const { verdict, obligations } = JSON.parse(value);
      const solved = obligations.filter((o) => o.smt);
      const again = solved.filter((o) => !o.cached).length;
      if (verdict !== "proved" || again === 0) throw new Error(`the edit gave ${verdict}, with ${again} solved again`);
      edits.push({ seconds, again: `${again} of ${solved.length}` });
    }
  } finally {
    child.kill();
  }
  await once(child, "exit");
  return edits;
}

/** The same edits in an editor: from the change to its diagnostics. */
async function typed() {
  const cwd = newFolder();
  const [file, text] = [join(cwd, "tml.ts"), readFileSync(join(root, "automata/tml/tml.ts"), "utf8")];
  const editor = await new Editor(cwd).start();
  const seconds = [];
  try {
    editor.write(file, text);
    await editor.diagnostics(file);
    for (let n = 1; n <= EDITS; n++) {
      await new Promise((resolve) => setTimeout(resolve, 500));
      const start = performance.now();
      editor.write(file, edited(text, n));
      const diagnostics = await editor.diagnostics(file);
      seconds.push((performance.now() - start) / 1000);
      if (diagnostics.length > 0) throw new Error(`the edit gave ${diagnostics[0].message}`);
    }
  } finally {
    await editor.end();
  }
  return median(seconds);
}

/** Prints its tables, and gives the floor in seconds. */
export async function loop(repeats) {
  const floors = [];
  const runs = new Map(STUDIES.map((study) => [study, []]));
  await floor();
  // The first run on a machine also stores the compiled code.
  await measure([CLI, "prove", STUDIES[0]]);
  // In turns, so that a change in the machine's load falls on both sides of a ratio.
  for (let n = 0; n < repeats; n++) {
    floors.push(await floor());
    for (const study of STUDIES) runs.get(study).push(await coldAndAgain(study));
  }
  const base = median(floors);
  const of = (study, pick) => median(runs.get(study).map(pick));
  const cold = (study) => of(study, (run) => run.cold);
  const rows = [["The floor", inSeconds(base), "", ""]];
  for (const study of STUDIES) {
    const again = of(study, (run) => run.again);
    const { megabytes } = await measure([CLI, "prove", study], { memory: true });
    rows.push(
      [`\`prove ${study}\`, cold`, inSeconds(cold(study)), ...against(cold(study) / base, 1.2, "× the floor")],
      ["… its memory, over all processes", "", ...against(megabytes, 600, "MB")],
      ["… again, unchanged", inSeconds(again), ...against(again / base, 0.22, "× the floor")],
    );
  }
  const edits = await watched();
  for (const [name, seconds] of [
    [`\`prove tml --watch\`, first edit of an assertion (${edits[0].again} solved again)`, edits[0].seconds],
    [`… median of ${EDITS} edits`, median(edits.map((edit) => edit.seconds))],
  ])
    rows.push([name, inSeconds(seconds), ...against(seconds / base, 0.37, "× the floor")]);
  const typing = await typed();
  rows.push([
    `An edit in an editor to its diagnostics, median of ${EDITS}`,
    inSeconds(typing),
    ...against(typing / base, 0.4, "× the floor"),
  ]);
  for (const name of HARD) {
    const times = [];
    while (times.length < repeats)
      times.push((await measure([CLI, "prove", join(root, "test/models/hard", name)])).seconds);
    rows.push([
      `\`prove ${name}\`, cold`,
      inSeconds(median(times)),
      ...against(median(times) / base, 2.5, "× the floor"),
    ]);
  }
  table(["Run", "Time", "Figure", "Limit"], rows);

  const phases = Object.values(PHASES).map((name, i) => [
    name,
    ...STUDIES.map((s) => inSeconds(of(s, (run) => run.phases[i]))),
  ]);
  const version = /\d[\d.]+\d/.exec(spawnSync("z3", ["--version"], { encoding: "utf8" }).stdout ?? "")?.[0];
  const native = [];
  for (const study of STUDIES) native.push(version ? await nativeZ3(study, runs.get(study)[0].cwd) : "not installed");
  table(
    ["Phase of a cold run", ...STUDIES.map((study) => `\`${study}\``)],
    [...phases, [`For comparison: native z3 ${version ?? ""} over the same files, in one process`, ...native]],
  );
  return base;
}
