// Takes the README's picture of the HTML report, for a twin of the ticket lock: npm run picture
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { prove } from "../dist/index.js";
import { launch } from "../test/report/browser.js";

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const model = path("automata/ticket-lock/ticket-lock.ts");
const early = readFileSync(model, "utf8").replace("nowServing !== myTicket", "nowServing + 1 < myTicket");
const out = mkdtempSync(join(tmpdir(), "steplocal-"));
const browser = await launch();
try {
  await prove("ticket-lock", { out, overlay: new Map([[model, early]]) });
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, colorScheme: "light" });
  await page.goto(pathToFileURL(join(out, "solver-out/ticket-lock/report.html")).href);
  await page.screenshot({ path: path("docs/report.png") });
} finally {
  await browser.close();
  rmSync(out, { recursive: true, force: true });
}
