// Compiled code is kept between runs, and a run does not depend on it.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CodeCache, cacheFolder } from "../../dist/cli/code-cache.js";
import { cli, scratch } from "../support/project.js";

test("the command stores its code once, and replaces what is damaged", async () => {
  const home = scratch();
  const translate = async () => {
    const { exit, stdout } = await cli(["translate", "tml"], { env: { XDG_CACHE_HOME: home } });
    const entries = readdirSync(join(home, "steplocal")).map((name) => join(home, "steplocal", name));
    return { exit, stdout, entries, inodes: entries.map((path) => statSync(path).ino) };
  };
  const first = await translate();
  expect([first.exit, first.entries.length]).toEqual([0, 2]);
  expect(await translate()).toEqual(first);
  writeFileSync(first.entries[0], readFileSync(first.entries[0]).fill(7, 5000, 6000));
  const mended = await translate();
  expect(mended.stdout).toBe(first.stdout);
  expect(mended.inodes.map((inode, i) => inode === first.inodes[i])).toEqual([false, true]);
});

test("an edit that keeps a file's length is seen", () => {
  const folder = scratch();
  const run = (n) => {
    writeFileSync(join(folder, "a.cjs"), `module.exports = ${n};`);
    const cache = new CodeCache(join(folder, "cache"));
    const value = cache.load(join(folder, "a.cjs"), () => undefined);
    cache.save();
    return value;
  };
  expect([run(1), run(2), run(2)]).toEqual([1, 2, 2]);
  expect(readdirSync(join(folder, "cache"))).toHaveLength(1);
});

test("it can be switched off, is never in the working folder, and may be unwritable", async () => {
  const home = scratch({ file: "" });
  const env = { XDG_CACHE_HOME: home, STEPLOCAL_CODE_CACHE: "off" };
  expect((await cli(["translate", "tml"], { env })).exit).toBe(0);
  expect(existsSync(join(home, "steplocal"))).toBe(false);
  expect(cacheFolder({ XDG_CACHE_HOME: "relative" })).toBeUndefined();
  expect(await cli(["translate", "tml"], { env: { XDG_CACHE_HOME: join(home, "file") } })).toMatchObject({
    exit: 0,
    stderr: "",
  });
});
