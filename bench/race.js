// One state graph, the filter lock with six threads, for steplocal, Spin and Rumur: each from its source to its answer.
// Usage: node bench/race.js   It installs Debian's spin, rumur and gcc if they are missing.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { against, CLI, inSeconds, measure, median, newFolder, root, table } from "./measure.js";

const SPIN = "spin -a filter.pml && gcc -O2 -DSAFETY -o pan pan.c && ./pan -m1000000 -w24";
const RUMUR = `rumur filter.m -o filter.c && gcc -O3 ${process.arch === "x64" ? "-mcx16" : ""} -o filter filter.c -lpthread && ./filter`;
const REPEATS = 3;

function install() {
  if (["spin", "rumur", "gcc"].every((tool) => spawnSync("sh", ["-c", `command -v ${tool}`]).status === 0)) return;
  const apt = `${process.getuid() === 0 ? "" : "sudo "}apt-get -qq`;
  execFileSync("sh", ["-c", `${apt} update && ${apt} install -y --no-install-recommends spin rumur gcc libc6-dev`]);
}

async function timed(command, args, statesIn) {
  const cwd = newFolder();
  cpSync(join(root, "bench/race"), cwd, { recursive: true });
  const { seconds, stdout } = await measure(args, { cwd, command });
  return { seconds, states: Number(statesIn(stdout)) };
}

/** The two take turns, so that a change in the machine's load falls on both. */
async function heat(name, [script, pattern], flags, limit, mostStates) {
  const [theirs, ours] = [[], []];
  for (let i = 0; i < REPEATS; i++) {
    theirs.push(await timed("sh", ["-c", script], (text) => pattern.exec(text)[1]));
    const args = [CLI, "explore", "filter.ts", "--threads", "6", "--json", ...flags];
    ours.push(await timed(process.execPath, args, (text) => JSON.parse(text).states));
  }
  const [peer, own] = [theirs, ours].map((runs) => median(runs.map(({ seconds }) => seconds)));
  if (ours[0].states > mostStates(theirs[0].states)) process.exitCode = 1;
  const counts = [theirs, ours].map(([{ states }]) => states.toLocaleString("en"));
  return [name, counts[0], inSeconds(peer), counts[1], inSeconds(own), ...against(own / peer, limit, "×")];
}

export async function race() {
  install();
  table(
    ["The race", "Their states", "Their time", "Our states", "Our time", "Figure", "Limit"],
    [
      await heat("Spin, without symmetry", [SPIN, /(\d+) states, stored/], ["--no-symmetry"], 1, (states) => states),
      await heat("Rumur, with symmetry", [RUMUR, /(\d+) states,/], [], 2, () => 15_000),
    ],
  );
}

if (import.meta.filename === process.argv[1]) await race();
