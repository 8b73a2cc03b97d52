import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { cleanResult, jobFile, launch, logOf, ROOT, resultText, until } from "../support/processes.js";
import { example } from "../support/solve.js";
import { pathWithDiabat, pidOf, workersOf } from "./support.js";

const job = example("bench-tully", { samples: 600_011 });
let clean;
beforeAll(async () => {
  clean = await cleanResult(job);
});

describe.each([
  ["mpirun.openmpi", ["--allow-run-as-root", "--oversubscribe", "--mca", "oob_tcp_if_include", "lo"]],
  ["mpirun.mpich", ["-launcher", "fork", "-hosts", "localhost"]],
])("%s", (launcher, flags) => {
  const mpirun = ({ file, out }, ...wrapper) =>
    launch(launcher, [...flags, "-n", 3, ...wrapper, "diabat", "run", file, "--out", out, "--backend", "wasm"], {
      env: { PATH: pathWithDiabat() },
    });

  test("gives the local bytes from three ranks, after its first launch was stopped", async () => {
    const run = jobFile(job);
    const first = mpirun(run);
    await until(() => workersOf(run.out).size === 3, "three ranks at work");
    first.kill("SIGTERM");
    await first.done;
    expect(logOf(run.out).at(-1)).toMatchObject({ reason: "Stopped by SIGTERM." });
    const { code, stdout } = await mpirun(run).done;
    expect(code).toBe(0);
    expect(stdout.match(/adiabatic-population/g)).toHaveLength(1);
    expect(resultText(run.out)).toBe(clean);
  });

  test("outlives a killed rank with the shipped wrapper", async () => {
    const run = jobFile(job);
    const { done } = mpirun(run, path.join(ROOT, "deploy/mpi/survive.sh"));
    await until(() => workersOf(run.out).size === 3, "three ranks at work");
    process.kill(pidOf(logOf(run.out, "worker joined")[1].worker), "SIGKILL");
    expect(await done).toMatchObject({ code: 0, stderr: expect.stringContaining("A rank was killed") });
    expect(resultText(run.out)).toBe(clean);
  });
});
