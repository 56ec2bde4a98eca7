// The package as users get it: installed in an empty folder.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { describe, expect, test } from "vitest";
import { root, run, scratch } from "./support/project.js";

// npm's own settings from `npm test` would point the inner npm at this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);

async function succeed(command, args, cwd) {
  const result = await run(command, args, { cwd, env });
  expect(result.exit, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

/** The project's files in a new git repository, with nothing installed or built. */
async function freshCopy() {
  const copy = scratch();
  const skipped = /^(.*node_modules|dist|\.git|obligations|solver-out)$/;
  cpSync(root, copy, {
    recursive: true,
    filter: (path) => !skipped.test(path.slice(root.length).replace(/^[\\/]/, "")),
  });
  await succeed("git", ["init", "-q"], copy);
  await succeed("git", ["add", "-A"], copy);
  await succeed("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Copy"], copy);
  return copy;
}

async function installed(what) {
  const folder = scratch({ "package.json": '{ "private": true, "type": "module" }' });
  await succeed("npm", ["install", "--prefer-offline", what], folder);
  return folder;
}

const PNPM = ["--yes", "--prefer-offline", "pnpm@10.34.10"];

const tsc = (folder, ...args) =>
  succeed(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...args], folder);

describe("from a fresh clone", () => {
  let clone = "";
  let packed = "";

  test("`npm start` alone installs, builds and proves TML", async () => {
    clone = await freshCopy();
    expect(await succeed("npm", ["start"], clone)).toContain("proved safe: tml refines TMS2");
  });

  test("the packed package proves TML, starts a study, and types a user's models", async () => {
    const [{ filename }] = Object.values(
      JSON.parse(await succeed("npm", ["pack", "--json", "--ignore-scripts"], clone)),
    );
    packed = join(clone, filename);
    const tarball = readFileSync(packed);
    const { messages } = await publint({
      pack: { tarball: tarball.buffer.slice(tarball.byteOffset, tarball.byteOffset + tarball.length) },
      level: "warning",
    });
    expect(messages).toEqual([]);

    const folder = await installed(packed);
    expect(await succeed("npx", ["steplocal", "prove", "tml"], folder)).toContain("proved safe: tml refines TMS2");
    expect(existsSync(join(folder, "obligations/tml/same-R2-R3.smt2"))).toBe(true);

    await succeed("npx", ["steplocal", "new", "mine"], folder);
    cpSync(join(root, "automata/tml/tml.ts"), join(folder, "mine/tml.ts"));
    const script =
      'import { prove } from "steplocal";\nconst { verdict } = await prove(["mine", "mine/tml.ts"]);\nconsole.log(verdict);\n';
    writeFileSync(join(folder, "use.js"), script);
    expect(await succeed(process.execPath, ["use.js"], folder)).toBe("proved\n");

    writeFileSync(
      join(folder, "mine/use.ts"),
      'import { prove, type Verdict } from "steplocal";\nexport const v: Verdict = (await prove("tml")).verdict;\n',
    );
    await tsc(folder, "-p", "mine");
    await tsc(folder, "-p", "mine", "--module", "nodenext", "--moduleResolution", "nodenext");
  });

  test("pnpm installs the packed package, with its licence", async () => {
    const folder = scratch({ "package.json": "{}" });
    await succeed("npx", [...PNPM, "add", packed], folder);
    expect(await succeed("npx", ["steplocal", "prove", "tml"], folder)).toContain("proved safe: tml refines TMS2");
    expect(readFileSync(join(folder, "node_modules/steplocal/LICENSE"), "utf8")).toMatch(/MIT.*the steplocal authors/s);
  });

  test.runIf(process.env.STEPLOCAL_LONG)("pnpm installs a git URL in the way that the manual gives", async () => {
    const [folder, add] = [scratch({ "package.json": "{}" }), [...PNPM, "add", `git+file://${clone}`]];
    const { stdout } = await run("npx", add, { cwd: folder, env });
    writeFileSync(join(folder, "pnpm-workspace.yaml"), /^onlyBuiltDependencies:\n.*/m.exec(stdout)[0]);
    await succeed("npx", add, folder);
    expect(await succeed("npx", ["steplocal", "prove", "tml"], folder)).toContain("proved safe: tml refines TMS2");
  });

  test("installed from a git URL, it proves TML", async () => {
    const folder = await installed(`git+file://${clone}`);
    expect(await succeed("npx", ["steplocal", "prove", "tml"], folder)).toContain("proved safe: tml refines TMS2");
  });
});

test.runIf(process.env.STEPLOCAL_LONG)("one script packs the VS Code extension", async () => {
  const clone = await freshCopy();
  expect(await succeed("npm", ["run", "vsix"], clone)).toMatch(/extension\.js.*failed\.svg/s);
  expect(existsSync(join(clone, "steplocal.vsix"))).toBe(true);
});

test("the bundled models type-check as an editor sees them", async () => {
  expect(await tsc(root, "-p", "automata")).toBe("");
});
