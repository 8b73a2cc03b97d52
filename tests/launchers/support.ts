import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { leasesOf, MAIN, scratchFolder } from "../support/processes.js";

if (process.env.DIABAT_TEST_ISOLATED !== "1" || !("lo" in os.networkInterfaces())) {
  throw new Error('These tests start servers with no authentication. Run them by "npm run test:launchers".');
}

export const sh = (script, env = {}) =>
  execFileSync("bash", ["-ec", script], { encoding: "utf8", env: { ...process.env, ...env } }).trim();

/** A PATH on which `diabat` is this checkout. */
export function pathWithDiabat() {
  const folder = scratchFolder();
  fs.symlinkSync(MAIN, path.join(folder, "diabat"));
  return `${folder}:${process.env.PATH}`;
}

export const workersOf = (out) => new Set(leasesOf(out).map(({ worker }) => worker));

export const pidOf = (worker) => Number(/:(\d+)/.exec(worker)[1]);
