/** The HTML report: one file, which holds its style, its script and its data, and may load nothing else. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { packagePath } from "../../host/package.js";
import { harmless } from "../style.js";
import type { ReportData } from "./data.js";

/** The modules of `script/`, each after those that it imports. They are joined into one, so no two may declare the same name. */
const SCRIPTS = ["dom.js", "outline.js", "graph.js", "run.js", "detail.js", "main.js"];

/** A browser reads every line break as a line feed, and the hashes are of what it reads. */
function asset(...path: readonly string[]): string {
  return readFileSync(packagePath(...path), "utf8").replaceAll("\r\n", "\n");
}

function hash(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** The script puts the model's text on the page as text nodes only, so `<` is all that must be hidden here. */
export function reportPage(data: ReportData): string {
  const [style, script] = [
    asset("assets", "report.css"),
    SCRIPTS.map((name) => asset("dist", "report", "html", "script", name))
      .join("\n")
      .replace(/^import [^;]*;\n|^export /gm, ""),
  ];
  const json = JSON.stringify(data, (_, value: unknown) => (typeof value === "string" ? harmless(value) : value));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hash(style)}; script-src ${hash(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>steplocal report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. steplocal prove --json gives the same results.</noscript>
<script type="application/json" id="data">${json.replaceAll("<", "\\u003c")}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
