/**
 * `npm run validate` runs the checks that are too slow for CI, and then the papers' tests, and writes docs/validation.md.
 * `npm run validate -- WORD...` runs those whose paper or name contains a word. Runs are kept in validation.run/, so the
 * suite goes on where it was stopped.
 *
 * A file in papers/ exports `checks`: a list of { name, rows }, where `rows(run)` resolves to a list of
 * { what, expected, measured, error, tolerance }. `run(name, settings)` runs examples/validation/<name>.yaml, with
 * settings as for --set, and resolves to its result.json. A row with `disputed`, a sentence of evidence, expects a
 * printed value that is known not to reproduce, and may miss without failing. So may one with `unlike`, a sentence on
 * why the printed value is not the result of the same calculation.
 */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { columns } from "../../cli/terminal.js";
import { brief } from "../../core/job/errors.js";
import { sha256 } from "../../proto/bytes.js";
import { keepOutcome, keptOutcomes, passes } from "../support/outcomes.js";
import { diabat, ROOT, resultText } from "../support/processes.js";
import { PAPERS, testFile } from "./catalogue.js";
import { verdictOf, writePage } from "./page.js";

async function run(name, settings = {}) {
  const file = path.join(ROOT, "examples/validation", `${name}.yaml`);
  const overrides = Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${JSON.stringify(value)}`]);
  const out = path.join(
    ROOT,
    "validation.run",
    overrides.length > 0 ? `${name}-${sha256(...overrides).toString("hex", 0, 4)}` : name,
  );
  const attempt = (...flags) => diabat(["run", file, "--out", out, ...overrides, ...flags]);
  // Without its result a run must be replayed, and is then refused if the job or the numerics have changed.
  fs.rmSync(path.join(out, "result.json"), { force: true });
  let ending = await attempt();
  if (ending.code === 2 && ending.stderr.includes("--overwrite")) ending = await attempt("--overwrite");
  if (ending.code === 75) process.exit(75);
  if (ending.code !== 0) throw new Error(ending.stderr.trim());
  return JSON.parse(resultText(out));
}

const OUTCOMES = path.join(ROOT, "validation.run/outcomes");
const words = process.argv.slice(2);
const isWanted = (title) => words.length === 0 || words.some((word) => title.includes(word));
const folder = new URL("papers/", import.meta.url);
const tally = { pass: 0, disputed: 0, unlike: 0, fail: 0 };

function print(compared) {
  const table = compared.map((row) => {
    const { what, expected, measured, error = 0, tolerance } = row;
    const verdict = passes(row) ? "pass" : row.disputed ? "disputed" : row.unlike ? "unlike" : "fail";
    tally[verdict]++;
    return [
      `  ${what}`,
      ...[expected, measured ?? Number.NaN].map((value) => brief(value, 6)),
      ...[error ?? Number.NaN, tolerance].map((value) => brief(value, 2)),
      { pass: "pass", disputed: "paper not reproduced", unlike: "not comparable", fail: "FAIL" }[verdict],
    ];
  });
  console.log(columns([["", "expected", "measured", "error", "tolerance", "verdict"], ...table]));
}

const defined = [];
for (const file of fs.readdirSync(folder).sort()) {
  const { checks } = await import(new URL(file, folder).href);
  const paper = path.parse(file).name;
  if (!PAPERS.some(({ key }) => key === paper.split(".")[0]))
    throw new Error(`catalogue.ts has no section for ${file}.`);
  for (const { name, rows } of checks) {
    defined.push({ paper, name });
    const title = `${paper}: ${name}`;
    if (!isWanted(title)) continue;
    console.log(`\n${title}`);
    try {
      const compared = await rows(run);
      keepOutcome(OUTCOMES, title, { paper, name, rows: compared });
      print(compared);
      if (compared.every(passes) && verdictOf(compared) === "fail")
        throw new Error("Every tolerance exceeds its value.");
    } catch (error) {
      tally.fail++;
      keepOutcome(OUTCOMES, title, { paper, name, rows: [], failed: true });
      console.log(`  FAIL: ${error.message}`);
    }
  }
}

const files = new Set(PAPERS.filter(({ key }) => isWanted(key)).flatMap(({ tests }) => tests.map(testFile)));
const env = { ...process.env, DIABAT_TEST_OUTCOMES: OUTCOMES };
if (files.size > 0 && spawnSync("npx", ["vitest", "run", ...files], { cwd: ROOT, env, stdio: "inherit" }).status !== 0)
  tally.fail++;

writePage(defined, keptOutcomes(OUTCOMES));
console.log(`\n${tally.disputed} printed values not reproduced\n${tally.pass} passed, ${tally.fail} failed`);
process.exitCode = tally.fail > 0 || tally.pass + tally.disputed + tally.unlike === 0 ? 1 : 0;
