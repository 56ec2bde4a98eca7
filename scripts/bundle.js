// Puts the command line into one file, dist/cli/bundle.cjs: Node takes longer to find and link modules than to run them.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outfile = join(root, "dist/cli/bundle.cjs");
/** The packages of many small files that every run needs. */
const INLINED = ["commander", "yaml", "zod"];
const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

const inPlace = {
  name: "in-place",
  setup({ onLoad }) {
    // src/cli/main.ts loads the compiler.
    onLoad({ filter: /assets[\\/]typescript\.cjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace('require("./typescript-path.cjs")', '"compiler"'),
    }));
    // Each module keeps its own address, by which it finds the files beside it.
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(join(root, "dist"))) return undefined;
      const own = JSON.stringify(relative(dirname(outfile), path));
      const url = `require("node:url").pathToFileURL(require("node:path").join(__dirname, ${own})).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

const licences = INLINED.map(
  (name) => `${name}\n\n${readFileSync(join(root, "node_modules", name, "LICENSE"), "utf8")}`,
);
const { outputFiles } = await build({
  ...{
    entryPoints: [join(root, "dist/cli/program.js")],
    outfile,
    absWorkingDir: root,
    write: false,
    plugins: [inPlace],
  },
  ...{ bundle: true, platform: "node", format: "cjs", target: "node20", supported: { "dynamic-import": false } },
  external: ["compiler", ...Object.keys(dependencies).filter((name) => !INLINED.includes(name))],
  banner: { js: '"use strict";' },
  footer: { js: `/*\n${licences.join("\n")}*/` },
});
writeFileSync(`${outfile}.${process.pid}`, outputFiles[0].contents);
renameSync(`${outfile}.${process.pid}`, outfile);
