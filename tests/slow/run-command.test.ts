import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import {
  cleanResult,
  contentsOf,
  diabat,
  jobFile,
  leasesOf,
  logOf,
  resultText,
  start,
  until,
} from "../support/processes.js";
import { example } from "../support/solve.js";

/** Every method, with a prime number of samples, so that no block size divides it. */
const EVERY_METHOD = example("tully", {
  samples: 20_011,
  time: { step: 10, end: 1800, every: 600 },
  scan: { method: [{ name: "fssh" }, { name: "fssh2" }, { name: "ehrenfest" }, example("wavepacket").method] },
});

test("result.json has the same bytes from 1, 2 and 7 threads and from two worker processes", async () => {
  const { file, folder } = jobFile(EVERY_METHOD);
  const texts = [];
  for (const threads of [1, 2, 7]) {
    expect(await diabat(["run", file, "--out", `${folder}/${threads}`, "--threads", threads])).toMatchObject({
      code: 0,
    });
    texts.push(resultText(`${folder}/${threads}`));
  }
  const out = `${folder}/workers`;
  const workers = [1, 2].map(() => start(["worker", "--join", out, "--threads", 1]));
  const coordinator = start(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0"]);
  for (const ending of await Promise.all([coordinator, ...workers].map(({ done }) => done)))
    expect(ending).toMatchObject({ code: 0 });
  expect(new Set(leasesOf(out).map(({ worker }) => worker)).size).toBe(2);
  expect([...texts.slice(1), resultText(out)]).toEqual([texts[0], texts[0], texts[0]]);
});

test("a run prints a table, writes result.json with a CSV file for each result, and opens no port", async () => {
  const { file, folder } = jobFile(example("bench-tully", { samples: 1000 }));
  const { code, stdout, stderr } = await diabat(["run", file], { cwd: folder });
  const out = path.join(folder, "job.run");
  const document = JSON.parse(resultText(out));
  expect({ code, stderr }).toEqual({ code: 0, stderr: "The results are in job.run\n" });
  expect(stdout).toMatch(/adiabatic-population +0: 0\.\d{3} ± 0\.016 +1: /);
  expect(Object.keys(document)).toEqual(["format", "version", "job", "results", "warnings"]);
  expect(document.results.position.axes).toEqual([
    { name: "time", values: Array.from({ length: 11 }, (_, k) => 200 * k) },
    { name: "coordinate", values: ["x"] },
  ]);
  for (const name of Object.keys(document.results)) expect(fs.existsSync(path.join(out, `${name}.csv`))).toBe(true);
  expect(fs.readFileSync(path.join(out, "position.csv"), "utf8")).toMatch(
    /^time,coordinate,mean,stderr\n0,x,-10,0\n200,x,/,
  );
  expect(leasesOf(out)[0]).toMatchObject({ worker: expect.any(String), lease: 1 });
  expect([...logOf(out, "listening"), ...fs.readdirSync(out).filter((name) => name === "join.json")]).toEqual([]);
  expect(await cleanResult(document.job)).toBe(resultText(out));
});

describe("running again", () => {
  const job = example("bench-tully", { samples: 5003 });

  async function finished() {
    const { file, out } = jobFile(job);
    const run = (...args) => diabat(["run", file, "--out", out, ...args]);
    await run();
    return { run, out, text: resultText(out), leases: leasesOf(out).length };
  }

  test("computes nothing twice, and a larger sample extends the run to the bytes of a fresh one", async () => {
    const { run, out, text, leases } = await finished();
    expect(await run()).toMatchObject({ code: 0 });
    expect([resultText(out), leasesOf(out).length]).toEqual([text, leases]);
    expect(await run("--set", "samples=9001")).toMatchObject({ code: 0 });
    expect(resultText(out)).toBe(await cleanResult({ ...job, samples: 9001 }));
    expect(
      Math.min(
        ...leasesOf(out)
          .slice(leases)
          .map(({ first }) => first),
      ),
    ).toBe(4096);
    expect(fs.readFileSync(path.join(out, "previous-result.json"), "utf8")).toBe(text);
  });

  test("with another job or with bad input leaves the directory untouched, unless told to overwrite", async () => {
    const { run, out, text } = await finished();
    fs.writeFileSync(path.join(out, "notes.txt"), "mine");
    const before = contentsOf(out);
    expect(await run("--set", "seed=2")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/seed was 1 and is now 2.*--overwrite/),
    });
    expect(await run("--set", "samples=10")).toMatchObject({ code: 2 });
    expect(await run("--set", "time.step=1 eV", "--overwrite")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^--set time.step=1 eV {2}time.step needs/),
    });
    expect(contentsOf(out)).toEqual(before);
    expect(await run("--set", "method.name=ehrenfest", "--overwrite")).toMatchObject({ code: 0 });
    expect(resultText(out)).not.toBe(text);
    expect(fs.readdirSync(out)).toContain("notes.txt");
    expect(fs.readdirSync(out)).not.toContain("hops.csv");
  });

  test("recovers from damaged files, or says what to do", async () => {
    const { run, out, text } = await finished();
    fs.truncateSync(path.join(out, "checkpoints/0-trajectories.tally"), 300);
    fs.truncateSync(path.join(out, "result.json"), 300);
    expect(await run()).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/is damaged, so its work is done again/),
    });
    expect(resultText(out)).toBe(text);
    fs.truncateSync(path.join(out, "run.json"), 30);
    expect(await run()).toMatchObject({ code: 2, stderr: expect.stringMatching(/run.json is damaged. Delete it/) });
    fs.rmSync(path.join(out, "run.json"));
    expect(await run()).toMatchObject({ code: 0 });
    expect(resultText(out)).toBe(text);
    fs.writeFileSync(path.join(out, "run.json"), '{"format": 99}');
    expect(await run()).toMatchObject({ code: 2, stderr: expect.stringMatching(/has format 99.*Upgrade/) });
  });

  test("under other numerics opens the result, and goes on only when allowed, with a warning", async () => {
    const { run, out, text } = await finished();
    const file = path.join(out, "run.json");
    const manifest = JSON.parse(fs.readFileSync(file, "utf8"));
    fs.writeFileSync(
      file,
      JSON.stringify({ ...manifest, builds: [{ version: "0.0.1", core: "old", selfTest: "old" }] }),
    );
    expect(await run()).toMatchObject({ code: 0, stdout: expect.stringContaining("adiabatic-population") });
    expect(resultText(out)).toBe(text);
    expect(await run("--set", "samples=6000")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/diabat 0.0.1 .* --allow-changed-numerics/),
    });
    expect(await run("--set", "samples=6000", "--allow-changed-numerics")).toMatchObject({ code: 0 });
    expect(JSON.parse(resultText(out)).warnings).toEqual([
      expect.stringMatching(/mixes the work of .* and diabat 0.0.1/),
    ]);
  });
});

test("SIGTERM saves and exits 75; meanwhile a second coordinator is refused, and status shows the run", async () => {
  const job = example("bench-tully", { samples: 500_009 });
  const { file, out } = jobFile(job);
  const args = ["run", file, "--out", out, "--threads", 1, "--backend", "wasm"];
  const first = start(args);
  await until(
    () =>
      fs.existsSync(path.join(out, "status.json")) &&
      fs.readdirSync(path.join(out, "checkpoints")).some((name) => name.endsWith(".tally")),
    "a checkpoint",
  );
  first.kill("SIGSTOP");
  const [second, status] = await Promise.all([diabat(args), diabat(["status", out])]);
  expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining(`in use by process ${first.pid}`) });
  expect(status.stdout).toMatch(
    /^Running .*\d+% +\d+\/500009 trajectories.*\n +worker .* 1 thread[\s\S]*adiabatic-population +0: 0\.\d+ ±/,
  );
  for (const signal of ["SIGTERM", "SIGCONT", "SIGTERM"]) first.kill(signal);
  expect(await first.done).toMatchObject({ code: 75, stderr: expect.stringMatching(/Run the same command to resume/) });
  expect(fs.existsSync(path.join(out, "result.json"))).toBe(false);
  const done = leasesOf(out).reduce((sum, { count }) => sum + count, 0);
  expect((await diabat(["status", out])).stdout).toMatch(new RegExp(`^Stopped: \\d+% +${done}/500009`));
  expect(await diabat(args.slice(0, 4))).toMatchObject({ code: 0 });
  expect(leasesOf(out).reduce((sum, { count }) => sum + count, 0)).toBe(500_009);
  expect(resultText(out)).toBe(await cleanResult(job));
});

test("a calculation with no answer exits 1 and says why", async () => {
  const { file, out } = jobFile(
    example("tully", { samples: 10, model: { coordinates: { x: { mass: 1 } }, potential: "log(x)" } }),
  );
  expect(await diabat(["run", file, "--out", out])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^There is no result: 10 of 10 trajectories stopped being finite/),
  });
});

test("files that were in the directory before are kept", async () => {
  const { file, out } = jobFile(example("bench-tully", { samples: 10 }));
  fs.mkdirSync(out);
  for (const name of ["energy.csv", "status.json"]) fs.writeFileSync(path.join(out, name), "mine");
  expect(await diabat(["run", file, "--out", out])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/holds a status.json of something else/),
  });
  fs.rmSync(path.join(out, "status.json"));
  expect(await diabat(["run", file, "--out", out, "--wait-for-workers", 0])).toMatchObject({ code: 0 });
  expect(fs.readFileSync(path.join(out, "previous-energy.csv"), "utf8")).toBe("mine");
});
