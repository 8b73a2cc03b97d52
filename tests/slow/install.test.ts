/** Installs the package outside the checkout, as a user would. This needs the npm registry. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { launch, ROOT, resultText, scratchFolder } from "../support/processes.js";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" }).trim();

/** A repository with the files of the working tree. Packing builds, and must not do so under the other tests. */
function copyOfCheckout() {
  const copy = scratchFolder();
  const files = run(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard").split("\n");
  for (const file of files.filter((name) => fs.existsSync(path.join(ROOT, name))))
    fs.cpSync(path.join(ROOT, file), path.join(copy, file));
  run(copy, "git", "init");
  run(copy, "git", "add", ".");
  run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy");
  return copy;
}

const SOURCES = {
  "npm pack": (copy) => [path.join(copy, run(copy, "npm", "pack", "--silent").split("\n").at(-1))],
  "a git URL": (copy) => ["--install-links", `git+file://${copy}`],
};

const PROGRAM = `
import { DiabatError, type Progress, type ResultDocument, run } from "diabat";
import schema from "diabat/job.schema.json" with { type: "json" };

const seen: Progress[] = [];
const job = new URL("node_modules/diabat/examples/wavepacket.yaml", import.meta.url);
const document: ResultDocument = await run(job, { onProgress: (progress) => seen.push(progress) });
const result = document.results.transmission;
// @ts-expect-error: threads is a number
const kind = await run({}, { threads: "two" }).catch((error) => error instanceof DiabatError && error.kind);
console.log(JSON.stringify({ mean: "mean" in result && result.mean, fraction: seen.at(-1)?.fraction, kind, schema }));
`;

/** Compiles and runs a program in a folder that has the package in its node_modules, and no types of any other. */
async function checkLibrary(folder, printedSchema) {
  fs.writeFileSync(path.join(folder, "program.mts"), PROGRAM);
  const flags = ["--strict", "--module", "nodenext", "--target", "es2023", "--resolveJsonModule"];
  expect(
    await launch(path.join(ROOT, "node_modules/.bin/tsc"), [...flags, "program.mts"], { cwd: folder }).done,
  ).toMatchObject({ code: 0, stdout: "" });
  expect(JSON.parse(run(folder, process.execPath, "program.mjs"))).toEqual({
    mean: [expect.closeTo(0.677, 2), expect.closeTo(0.323, 2)],
    fraction: 1,
    kind: "refused",
    schema: JSON.parse(printedSchema),
  });
}

test.each(Object.keys(SOURCES))("installed from %s, it runs an example through a gRPC worker", async (source) => {
  const [prefix, folder] = [scratchFolder(), scratchFolder()];
  run(
    folder,
    "npm",
    "install",
    "--global",
    "--prefer-offline",
    "--prefix",
    prefix,
    ...SOURCES[source](copyOfCheckout()),
  );
  const diabat = (...args) => launch(path.join(prefix, "bin/diabat"), args, { cwd: folder }).done;
  fs.writeFileSync(path.join(folder, "job.yaml"), (await diabat("example", "tully")).stdout);
  const endings = await Promise.all([
    diabat("run", "job.yaml", "--threads", 0, "--listen", "127.0.0.1:0"),
    diabat("worker", "--join", "job.run"),
  ]);
  expect(endings).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(
    JSON.parse(resultText(path.join(folder, "job.run"))).results["adiabatic-population"].mean.at(-1)[1],
  ).toBeCloseTo(0.33, 2);
  expect(fs.existsSync(path.join(folder, "job.run/plots/potential.svg"))).toBe(true);
  if (source === "npm pack") await checkLibrary(path.join(prefix, "lib"), (await diabat("schema")).stdout);
});
