// Packs the VS Code extension: npm run vsix [-- FILE]
import { execSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { resolve } from "node:path";

const cwd = new URL("../editors/vscode/", import.meta.url);
const out = resolve(process.argv[2] ?? "steplocal.vsix");
copyFileSync(new URL("../LICENSE", import.meta.url), new URL("LICENSE", cwd));
execSync("npm ci --include=dev", { cwd, stdio: "inherit" });
execSync(`npx vsce package --no-dependencies --allow-missing-repository --out "${out}"`, { cwd, stdio: "inherit" });
