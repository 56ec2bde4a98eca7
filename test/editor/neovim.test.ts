// The language server under a real editor.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installed } from "../loop/support.js";
import { cliPath, root, run, scratch } from "../support/project.js";

test.runIf(installed("nvim"))(
  "in neovim, breaking an assertion of TML shows an error, and mending it clears that",
  async () => {
    const text = readFileSync(join(root, "automata/tml/tml.ts"), "utf8");
    const cwd = scratch({ "tml.ts": text });
    const env = {
      ...process.env,
      NODE: process.execPath,
      CLI: cliPath,
      MODEL: join(cwd, "tml.ts"),
      XDG_CACHE_HOME: cwd,
    };
    const script = `lua dofile([[${join(root, "test/editor/neovim.lua")}]])`;
    const { stdout, stderr } = await run(
      "nvim",
      ["--headless", "-u", "NONE", "-i", "NONE", "-n", "-c", script, "-c", "qa!"],
      { cwd, env },
    );
    expect(stdout, stderr).not.toBe("");
    const { opened, broken, mended } = JSON.parse(stdout);
    expect(opened).toBe(0);
    expect(broken).toContainEqual({ code: "step-R1-R2", text: "implies(glb === loc, val !== mem[addr])" });
    expect(mended).toContain("✓ R2");
    expect(readFileSync(join(cwd, "tml.ts"), "utf8")).toBe(text);
  },
);
