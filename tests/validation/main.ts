/**
 * `npm run validate` runs the checks that are too slow for CI, and `npm run validate -- WORD...` those whose paper or
 * name contains a word. Runs are kept in validation.run/, so the suite goes on where it was stopped.
 *
 * A file in papers/ exports `checks`: a list of { name, rows }, where `rows(run)` resolves to a list of
 * { what, expected, measured, error, tolerance }. `run(name, settings)` runs examples/validation/<name>.yaml, with
 * settings as for --set, and resolves to its result.json.
 */
import fs from "node:fs";
import path from "node:path";
import { columns } from "../../cli/terminal.js";
import { brief } from "../../core/job/errors.js";
import { sha256 } from "../../proto/bytes.js";
import { diabat, ROOT, resultText } from "../support/processes.js";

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

const words = process.argv.slice(2);
const folder = new URL("papers/", import.meta.url);
const tally = { passed: 0, failed: 0 };

for (const file of fs.readdirSync(folder).sort()) {
  const { checks } = await import(new URL(file, folder).href);
  for (const { name, rows } of checks) {
    const title = `${path.parse(file).name}: ${name}`;
    if (words.length > 0 && !words.some((word) => title.includes(word))) continue;
    console.log(`\n${title}`);
    try {
      const compared = await rows(run);
      fs.mkdirSync(path.join(ROOT, "validation.run/outcomes"), { recursive: true });
      fs.writeFileSync(
        path.join(ROOT, "validation.run/outcomes", `${sha256(title).toString("hex", 0, 8)}.json`),
        JSON.stringify({ paper: path.parse(file).name, name, rows: compared }),
      );
      const table = compared.map(({ what, expected, measured, error = 0, tolerance }) => {
        const passes = typeof measured === "number" && Math.abs(measured - expected) <= tolerance;
        tally[passes ? "passed" : "failed"]++;
        return [
          `  ${what}`,
          ...[expected, measured ?? Number.NaN].map((value) => brief(value, 6)),
          ...[error ?? Number.NaN, tolerance].map((value) => brief(value, 2)),
          passes ? "pass" : "FAIL",
        ];
      });
      console.log(columns([["", "expected", "measured", "error", "tolerance", "verdict"], ...table]));
    } catch (error) {
      tally.failed++;
      console.log(`  FAIL: ${error.message}`);
    }
  }
}
console.log(`\n${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
