/** Writes docs/validation.md. A check that has not been run here keeps the row that it has on the page. */
import fs from "node:fs";
import path from "node:path";
import { brief } from "../../core/job/errors.js";
import { isResolved, passes, worstOf } from "../support/outcomes.js";
import { ROOT } from "../support/processes.js";
import { PAPERS, testFile } from "./catalogue.js";

const PAGE = path.join(ROOT, "docs/validation.md");
const VALIDATE = "validate";
const VERDICTS = {
  pass: "pass",
  disputed: "**paper not reproduced**",
  unlike: "not comparable",
  fail: "**FAIL**",
  absent: "not run",
};

const INTRODUCTION = `# Validation

\`npm run validate\` writes this page. \`npm run validate -- WORD...\` runs the checks whose paper or name contains a word.
The whole takes three to four core-hours, and goes on where it was stopped.

Expected values come from the papers, from analytic results, or from independent calculations. A check compares many
numbers, and its row shows the one that comes nearest to its tolerance, among those larger than it, with one standard error. "paper not reproduced"
marks a printed result that neither diabat nor an independent calculation gives. "not comparable" marks a printed number that differs
because it is not the result of the same calculation. The last column says what runs the
check: \`validate\` alone, or a file under \`tests/\` that CI runs too.`;

export function verdictOf(rows) {
  // A check that 0 would pass, for every value that it expects, cannot fail for the right reason.
  if (rows.some(({ expected }) => expected !== 0) && !rows.some(isResolved)) return "fail";
  const missed = rows.filter((row) => !passes(row));
  if (missed.length === 0) return "pass";
  return ["disputed", "unlike"].find((excuse) => missed.every((row) => row[excuse])) ?? "fail";
}

const cell = (text) =>
  String(text)
    .replace(/[\\|*_<[]/g, "\\$&")
    .replace(/\s+/g, " ");
const rowOf = (cells) => `| ${cells.join(" | ")} |`;

function describe({ name, rows, failed = false }, source) {
  const verdict = failed ? "fail" : verdictOf(rows);
  if (rows.length === 0) return rowOf([cell(name), "", "", "", "", VERDICTS[verdict], source]);
  const { what = "", expected, measured, error, tolerance, disputed, unlike } = worstOf(rows);
  const digits = Math.min(12, Math.max(3, 2 + Math.ceil(Math.log10(Math.abs(expected) / tolerance)) || 3));
  const value = `${brief(measured ?? Number.NaN, digits)}${error ? ` ± ${brief(error, 2)}` : ""}`;
  const reason = ["disputed", "unlike"].includes(verdict) ? `. ${cell(disputed ?? unlike)}` : "";
  return rowOf([
    cell(name),
    cell(what),
    brief(expected, digits),
    value,
    brief(tolerance ?? Number.NaN, 2),
    VERDICTS[verdict] + reason,
    source,
  ]);
}

function rowsOnPage(title) {
  const text = fs.existsSync(PAGE) ? fs.readFileSync(PAGE, "utf8") : "";
  const section = text.split("\n## ").find((part) => part.startsWith(`${title}\n`)) ?? "";
  return section
    .split("\n")
    .filter((line) => line.startsWith("| "))
    .slice(1);
}

/** `defined` has the paper and name of every check of papers/. */
export function writePage(defined, outcomes) {
  const sections = PAPERS.map(({ key, title, tests }) => {
    const before = rowsOnPage(title);
    const ofTests = tests.flatMap((test) => {
      const [source, pattern] = test;
      const fresh = outcomes.find(({ file }) => file === testFile(test))?.tests;
      if (!fresh) return before.filter((row) => row.endsWith(` | ${source} |`));
      return fresh.filter(({ name }) => !pattern || pattern.test(name)).map((outcome) => describe(outcome, source));
    });
    const ofChecks = defined
      .filter(({ paper }) => paper.split(".")[0] === key)
      .map(({ paper, name }) => {
        const fresh = outcomes.find((outcome) => outcome.paper === paper && outcome.name === name);
        const earlier = before.find((row) => row.startsWith(`| ${cell(name)} | `) && row.endsWith(` | ${VALIDATE} |`));
        return fresh
          ? describe(fresh, VALIDATE)
          : (earlier ?? rowOf([cell(name), "", "", "", "", VERDICTS.absent, VALIDATE]));
      });
    return { title, rows: [...ofChecks, ...ofTests] };
  });
  const all = sections.flatMap(({ rows }) => rows);
  const count = (verdict) => all.filter((row) => row.split(" | ").at(-2).startsWith(VERDICTS[verdict])).length;
  const totals = `Of ${all.length} checks, ${count("pass")} pass, ${count("disputed")} show a paper not reproduced, ${count("unlike")} are not comparable, ${count("fail")} fail and ${count("absent")} have not been run.`;
  const header = [
    rowOf(["check", "quantity", "expected", "measured", "tolerance", "verdict", "run by"]),
    `${"|---".repeat(7)}|`,
  ];
  const tables = sections.map(({ title, rows }) => [`## ${title}\n`, ...header, ...rows].join("\n"));
  fs.writeFileSync(PAGE, `${[INTRODUCTION, totals, ...tables].join("\n\n")}\n`);
}
