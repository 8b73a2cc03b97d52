import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { DiabatError, run } from "../../dist/library/index.js";
import { diabat, jobFile, launch, leasesOf, ROOT, resultText } from "../support/processes.js";
import { example } from "../support/solve.js";

const job = example("bench-tully", { samples: 500 });

test("a program gets the command's result, and is left with no output, handlers, files or threads", async () => {
  const { file, folder, out } = jobFile(job);
  const program = `
    import { run } from "diabat";
    const document = await run(${JSON.stringify(job)}, { threads: 1 });
    console.log(JSON.stringify({ document, handlers: process.eventNames().filter((name) => /^SIG/.test(String(name))) }));`;
  const ending = await launch(process.execPath, ["--input-type=module", "-e", program], {
    cwd: ROOT,
    env: { TMPDIR: folder },
  }).done;
  expect([ending.code, ending.stderr, fs.readdirSync(folder)]).toEqual([0, "", ["job.yaml"]]);
  await diabat(["run", file, "--out", out]);
  expect(JSON.parse(ending.stdout)).toEqual({ document: JSON.parse(resultText(out)), handlers: [] });
});

test("an aborted run saves its work and resumes, and meanwhile its directory is its own", async () => {
  const { file, out } = jobFile({ ...job, samples: 40_000 });
  const [controller, fractions] = [new AbortController(), []];
  let rival;
  const onProgress = ({ fraction }) => {
    fractions.push(fraction);
    rival ??= run(file, { out }).catch((error) => error);
    if (fraction > 0) rival.then(() => controller.abort("enough"));
  };
  const options = { out, threads: 1, backend: "wasm" };
  await expect(run(file, { ...options, onProgress, signal: controller.signal })).rejects.toMatchObject({
    kind: "stopped",
    cause: "enough",
  });
  expect(await rival).toMatchObject({ kind: "refused", message: expect.stringMatching(/is in use/) });
  const document = await run(file, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions.at(-1), leasesOf(out).reduce((sum, { count }) => sum + count, 0)]).toEqual([1, 40_000]);
  expect(document).toEqual(JSON.parse(resultText(out)));
  expect(fs.existsSync(path.join(out, "report.html"))).toBe(true);
});

const circular = { ...job };
circular.model = circular;

test.each([
  ["refused", /^method.name cannot be "fsh"/, { ...job, method: { name: "fsh" } }, {}],
  ["refused", /contains itself/, circular, {}],
  ["refused", /no such file/, "absent.yaml", {}],
  ["refused", /^options.thread is not an option of run. Did you mean "threads"/, job, { thread: 1 }],
  ["stopped", /aborted/, job, { signal: AbortSignal.abort() }],
  [
    "stopped",
    /^onProgress threw: oops/,
    { ...job, samples: 1e9 },
    {
      threads: 1,
      backend: "wasm",
      onProgress: () => {
        throw new Error("oops");
      },
    },
  ],
  [
    "failed",
    /^There is no result/,
    { ...job, model: { coordinates: { x: { mass: 1 } }, potential: "log(x)" } },
    { threads: 1 },
  ],
])("a run that is %s rejects with %s", async (kind, message, given, options) => {
  const error = await run(given, options).catch((reason) => reason);
  expect(error).toBeInstanceOf(DiabatError);
  expect(error).toMatchObject({ kind, message: expect.stringMatching(message) });
});
