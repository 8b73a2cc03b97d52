import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { diabat, ROOT, scratchFolder } from "../support/processes.js";

test("a fault of the command's own names the line of the source", async () => {
  const folder = scratchFolder();
  const saboteur = path.join(folder, "break.cjs");
  fs.writeFileSync(saboteur, 'require("path").parse = () => { throw new TypeError("broken"); };');
  const job = path.join(ROOT, "examples/tully.yaml");
  const { code, stderr } = await diabat(["run", job], { cwd: folder, env: { NODE_OPTIONS: `-r ${saboteur}` } });
  expect(code).toBe(1);
  const [, source, line] = /\((cli\/\S+\.ts):(\d+):\d+\)/.exec(stderr);
  expect(fs.readFileSync(path.join(ROOT, source), "utf8").split("\n")[line - 1]).toContain("path.parse(");
});
