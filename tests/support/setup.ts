import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, afterEach } from "vitest";
import { compared, keepOutcome, worstOf } from "./outcomes.js";
import { endStrays } from "./processes.js";

fc.configureGlobal({ seed: 2026 });

// Every test file gets a temporary folder and a kernel cache of its own, and no launcher's variables.
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "diabat-test-"));
process.env.DIABAT_TEST_SCRATCH = scratch;
process.env.DIABAT_CACHE = path.join(scratch, "cache");
const OF_A_LAUNCHER =
  /^((SLURM|OMPI|PMIX?|MPI|MV2|PALS|FLUX|PBS|LSB|LSF)_|NSLOTS|JOB_COMPLETION_INDEX|DIABAT_TOKEN|DIABAT_RANKS)/;
for (const name of Object.keys(process.env)) {
  if (OF_A_LAUNCHER.test(name)) delete process.env[name];
}

// `npm run validate` asks for the tightest comparison of every test that makes any.
const outcomes = { file: "", tests: [] };
afterEach(({ task }) => {
  const rows = compared.splice(0);
  outcomes.file = task.file.name;
  const name = task.suite ? `${task.name} (${task.suite.name})` : task.name;
  if (rows.length > 0) outcomes.tests.push({ name, rows: [worstOf(rows)], failed: task.result?.state === "fail" });
});
afterAll(() => {
  if (process.env.DIABAT_TEST_OUTCOMES) keepOutcome(process.env.DIABAT_TEST_OUTCOMES, outcomes.file, outcomes);
});

afterEach(endStrays);
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));
