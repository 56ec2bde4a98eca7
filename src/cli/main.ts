#!/usr/bin/env node
/** The command's entry. It runs `program.ts` from one bundled file, and that and the compiler from cached compiled code. */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { CodeCache, cacheFolder } from "./code-cache.js";

const require: NodeJS.Require = createRequire(import.meta.url);
const cache: CodeCache = new CodeCache(cacheFolder(process.env));

function loadCompiler(): unknown {
  // By the time it ends, a run that reads a model has compiled most of what the next one needs.
  process.once("exit", () => cache.save());
  const path: string = require("../../assets/typescript-path.cjs");
  return cache.load(path, createRequire(path));
}

const bundle: string = fileURLToPath(new URL("bundle.cjs", import.meta.url));
const { main } = cache.load(bundle, (name) => (name === "compiler" ? loadCompiler() : require(name))) as {
  main(): Promise<void>;
};
await main();
