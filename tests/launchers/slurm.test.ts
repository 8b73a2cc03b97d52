/** A real Slurm with two nodes of unequal size, both on this machine. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  cleanResult,
  diabat,
  jobFile,
  leasesOf,
  logOf,
  MAIN,
  ROOT,
  resultText,
  scratchFolder,
  until,
} from "../support/processes.js";
import { example } from "../support/solve.js";
import { pathWithDiabat, pidOf, sh, workersOf } from "./support.js";

const home = scratchFolder();
const env = { SLURM_CONF: path.join(home, "slurm.conf"), PATH: pathWithDiabat() };
const slurm = (command) => sh(command, env);
let daemons = [];

beforeAll(async () => {
  for (const folder of ["state", "n1", "n2"]) fs.mkdirSync(path.join(home, folder));
  const settings = `ClusterName=test SlurmctldHost=localhost SlurmUser=root AuthType=auth/none CredType=cred/none
    CommunicationParameters=NoCtldInAddrAny,NoInAddrAny StateSaveLocation=${home}/state SlurmdSpoolDir=${home}/%n
    SlurmctldPidFile=${home}/ctld.pid SlurmdPidFile=${home}/%n.pid ProctrackType=proctrack/linuxproc
    SelectType=select/cons_tres SelectTypeParameters=CR_CPU KillWait=5 SlurmdParameters=config_overrides`;
  const node = (k, cpus) => `NodeName=n${k} NodeHostname=localhost NodeAddr=127.0.0.1 Port=1700${k} CPUs=${cpus}`;
  fs.writeFileSync(
    env.SLURM_CONF,
    [...settings.split(/\s+/), node(1, 4), node(2, 2), "PartitionName=p Nodes=ALL Default=YES State=UP\n"].join("\n"),
  );
  daemons = [
    ["slurmctld", "-c"],
    ["slurmd", "-N", "n1"],
    ["slurmd", "-N", "n2"],
  ].map(([name, ...args]) => spawn(name, ["-D", ...args], { env: { ...process.env, ...env }, stdio: "ignore" }));
  await until(() => slurm("sinfo -h -t idle -o %D 2>/dev/null || true") === "2", "two idle nodes");
});

afterAll(async () => {
  slurm("scancel --partition=p || true");
  await until(() => slurm("squeue -h || true") === "", "the queue to empty");
  await Promise.all(daemons.map((daemon) => daemon.kill() && once(daemon, "exit")));
});

const SCRIPT = path.join(ROOT, "deploy/slurm/diabat.sbatch");

function submit({ folder, file, out }, flags = "", script = `${SCRIPT} ${file} ${out} --backend wasm --overwrite`) {
  return endingOf(slurm(`sbatch --parsable --chdir=${folder} ${flags} ${script}`), folder);
}

function endingOf(id, folder) {
  const field = (name) => new RegExp(`${name}=(\\S+)`).exec(slurm(`scontrol show job ${id}`))[1];
  const hasEnded = () => {
    const state = field("JobState");
    // A requeued job would wait two minutes. Slurm fails one that restarts within the second of its requeue, so pause.
    if (state === "PENDING") slurm(`sleep 2; scontrol update JobId=${id} StartTime=now 2>&1 || true`);
    return ["COMPLETED", "FAILED", "TIMEOUT", "CANCELLED"].includes(state);
  };
  return async () => {
    await until(hasEnded, "the batch job to end", 500);
    return {
      state: field("JobState"),
      restarts: Number(field("Restarts")),
      output: fs.readFileSync(path.join(folder, `slurm-${id}.out`), "utf8"),
    };
  };
}

test("the shipped script gives the local bytes from two nodes, although a rank is killed", async () => {
  const job = example("bench-tully", { samples: 600_011 });
  const run = jobFile(job);
  const ending = submit(run, "--cpus-per-task=1");
  await until(() => workersOf(run.out).size === 2, "two ranks at work");
  const joined = logOf(run.out, "worker joined");
  expect(joined.map(({ threads }) => threads)).toEqual([1, 1]);
  process.kill(pidOf(joined[1].worker), "SIGKILL");
  expect(await ending()).toMatchObject({ state: "COMPLETED", restarts: 0 });
  expect(resultText(run.out)).toBe(await cleanResult(job));
});

test("bad input fails the batch job and is not requeued", async () => {
  expect(await submit(jobFile("samples: -1"))()).toMatchObject({
    state: "FAILED",
    restarts: 0,
    output: expect.stringContaining("samples is -1"),
  });
});

test("at the time limit the script requeues itself, and the run resumes to the local bytes", async () => {
  // Slurm looks at time limits twice a minute, so its warning comes 10 to 40 s after the start. The job must outlast that.
  const trial = jobFile(example("bench-tully", { samples: 300_000 }));
  await diabat(["run", trial.file, "--out", trial.out, "--backend", "wasm", "--threads", 1]);
  const perSecond = Math.max(...leasesOf(trial.out).map(({ count, seconds }) => count / seconds));
  const job = example("bench-tully", { samples: Math.round(2 * 45 * perSecond) });
  const run = jobFile(job);
  const { state, restarts, output } = await submit(run, "--cpus-per-task=1 --time=2 --signal=TERM@80")();
  expect(state, output).toBe("COMPLETED");
  expect(restarts).toBeGreaterThan(0);
  expect(output).toMatch(/Stopped by SIGTERM[\s\S]*Going on from \d+%/);
  expect(resultText(run.out)).toBe(await cleanResult(job));
});

test.each([
  ["one task to a node", "", ["4 1", "2 1"]],
  ["two tasks to a node", "--ntasks-per-node=2", ["4 2", "4 2", "2 2", "2 2"]],
])("on unequal nodes with %s, the ranks get all CPUs of each", async (_, flags, wanted) => {
  const job = example("bench-tully", { samples: 600_011 });
  const run = jobFile(job);
  // This machine may have fewer CPUs than Slurm is told, so each rank also notes what Slurm has given it.
  const wrapper = `#!/bin/bash
    echo "$SLURM_CPUS_ON_NODE \${SLURM_STEP_TASKS_PER_NODE%(*} $SLURM_CPUS_PER_TASK" >> ${run.folder}/grants
    exec ${MAIN} "$@"`;
  fs.writeFileSync(path.join(run.folder, "diabat"), wrapper, { mode: 0o755 });
  const { state, output } = await submit(run, `${flags} --export=ALL,PATH=${run.folder}:$PATH`)();
  expect(state, output).toBe("COMPLETED");
  expect(output).toContain(`${wanted.length} of ${wanted.length} ranks have joined`);
  const grants = fs.readFileSync(path.join(run.folder, "grants"), "utf8").trim().split(/\s*\n/);
  expect(grants.sort().reverse()).toEqual(wanted);
  const threadsFor = ([cpus, , ranks]) => Math.max(1, Math.min(cpus, os.availableParallelism()) / ranks);
  const sum = (numbers) => numbers.reduce((a, b) => a + b);
  expect(sum(logOf(run.out, "worker joined").map(({ threads }) => threads))).toBe(sum(wanted.map(threadsFor)));
  expect(resultText(run.out)).toBe(await cleanResult(job));
});

test("the last task of an array, warned through its batch shell, requeues itself and no other", async () => {
  const job = example("bench-tully", { samples: 600_011 });
  const { folder, file, out } = jobFile(job);
  const id = slurm(
    `sbatch --parsable --chdir=${folder} --array=1-2 --nodes=1 ${SCRIPT} ${file} ${out}-%a --set seed=%a --backend wasm --threads 1`,
  );
  await until(() => leasesOf(`${out}-2`).length > 0, "the last task");
  expect(slurm(`scontrol show job ${id}_2`)).toContain(`JobId=${id} `);
  slurm(`scancel --batch --signal=USR1 ${id}_2`);
  expect(await endingOf(`${id}_2`, folder)()).toMatchObject({
    state: "COMPLETED",
    restarts: 1,
    output: expect.stringContaining("Stopped by SIGUSR1"),
  });
  expect(await endingOf(`${id}_1`, folder)()).toMatchObject({ state: "COMPLETED", restarts: 0 });
  expect(resultText(`${out}-2`)).toBe(await cleanResult({ ...job, seed: 2 }));
});

test("a batch script that forgets srun is told so, and so is a rank with a job of its own", async () => {
  const run = jobFile(example("bench-tully", { samples: 100 }));
  const own = `srun bash -c 'diabat run ${run.file} --out own-\\$SLURM_PROCID --wait-for-coordinator 1'`;
  const { output } = await submit(run, "--nodes=2", `--wrap "diabat run ${run.file}; ${own}"`)();
  expect(output).toMatch(/This job has 2 nodes.*srun/);
  expect(output).toMatch(/No coordinator at own-1 .*--no-launcher/);
});
