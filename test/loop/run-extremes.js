// Proves each generated model in this one process, whose heap the test caps, and prints what came of it.
import { writeFileSync } from "node:fs";
import { Proving } from "../../dist/commands/prove/run.js";
import { Files } from "../../dist/host/files/files.js";
import { Session } from "../../dist/host/solver/session.js";
import { WRITERS } from "../../dist/report/writers.js";
import * as groups from "./extremes.js";

const options = { jobs: 1, explore: false };
const session = await Session.open(options);
const results = {};
for (const [group, models] of Object.entries(groups))
  for (const [name, text] of Object.entries(models)) {
    writeFileSync("model.ts", text);
    const { verdict, diagnostics } = await new Proving(session, options, WRITERS, Files.now()).run(["model.ts"]);
    results[`${group}: ${name}`] = { verdict, errors: diagnostics.filter((d) => d.severity === "error") };
  }
session.close();
console.log(JSON.stringify(results));
