/** Installs the package outside the checkout, as a user would. This needs the npm registry. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { expect, test } from "vitest";
import { TOOLCHAIN } from "../support/kernels.js";
import { cleanResult, launch, leasesOf, MAIN, ROOT, resultText, scratchFolder } from "../support/processes.js";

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

test("the archive, moved and called through a link, runs an example on both back ends with no Node on the path", async () => {
  const [folder, tools] = [scratchFolder(), scratchFolder()];
  run(folder, path.join(ROOT, "deploy/archive.sh"), "packed.tar.gz");
  fs.mkdirSync(path.join(folder, "some where"));
  run(folder, "tar", "-xzf", "packed.tar.gz", "-C", "some where", "--strip-components=1");
  fs.symlinkSync(path.join(folder, "some where/bin/diabat"), path.join(tools, "diabat"));
  for (const tool of TOOLCHAIN ? ["cc", "as", "ld"] : [])
    fs.symlinkSync(run(folder, "sh", "-c", `command -v ${tool}`), path.join(tools, tool));
  const options = { cwd: folder, env: { PATH: tools, NODE_PATH: "" } };
  const diabat = (...args) => launch("diabat", args, options).done;
  expect(await launch("/bin/sh", ["-c", "node -v"], options).done).toMatchObject({ code: 127 });

  const { stdout: job } = await diabat("example", "tully");
  fs.writeFileSync(path.join(folder, "job.yaml"), job);
  const clean = await cleanResult(job);
  for (const backend of TOOLCHAIN ? ["wasm", "native"] : ["wasm"]) {
    const endings = await Promise.all([
      diabat("run", "job.yaml", "--out", backend, "--threads", 0, "--listen", "127.0.0.1:0"),
      diabat("worker", "--join", backend, "--backend", backend),
    ]);
    expect(endings).toMatchObject([{ code: 0 }, { code: 0 }]);
    const out = path.join(folder, backend);
    expect(new Set(leasesOf(out).map((lease) => lease.backend))).toEqual(new Set([backend]));
    expect(resultText(out)).toBe(clean);
    expect(fs.existsSync(path.join(out, "report.html"))).toBe(true);
  }
  expect(await diabat("export", "wasm")).toMatchObject({ code: 0, stdout: "wasm/result.h5\n" });
});

test.each(["10.24.1", "18.20.8", "20.18.3"])("Node %s is told that it is too old", async (version) => {
  const pretence = path.join(scratchFolder(), "old.cjs");
  fs.writeFileSync(pretence, `Object.defineProperty(process.versions, "node", { value: "${version}" });`);
  expect(await launch(process.execPath, ["--require", pretence, MAIN, "--version"]).done).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(`needs Node 20.19 or later.* is Node ${version}`),
  });
  // To get that far, an old Node must be able to parse the file, which Node 10 takes for a script.
  const text = fs.readFileSync(MAIN, "utf8");
  expect(() => new Script(text)).not.toThrow();
  expect(text).not.toMatch(/\?[.?]/);
});
