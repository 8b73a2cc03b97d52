/** `npm run planted [METHOD...]` puts each error of this folder into the source in turn. A quick test must catch every one. */
import { spawnSync } from "node:child_process";
import { ROOT } from "../support/processes.js";
import { PLANTED } from "./errors.js";

const wanted = process.argv.slice(2);
let missed = 0;
for (const error of PLANTED.filter(({ method }) => wanted.length === 0 || wanted.includes(method))) {
  const flags = ["--project", "quick", "--bail", "1", "--maxWorkers", "1", "--reporter", "json"];
  const { stdout } = spawnSync("npx", ["vitest", "run", ...flags, ...error.tests], {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 1e8,
    env: { ...process.env, DIABAT_PLANTED: JSON.stringify(error) },
  });
  // A file that does not load has no failed test, so it catches nothing.
  const catcher = JSON.parse(stdout.slice(stdout.indexOf("{")))
    .testResults.flatMap(({ assertionResults }) => assertionResults)
    .find(({ status }) => status === "failed");
  if (!catcher) missed++;
  console.log(`${error.method}, ${error.what}: ${catcher ? `caught by "${catcher.title}"` : "MISSED"}`);
}
process.exitCode = missed > 0 ? 1 : 0;
