/** Schedulers that do not run here: their variables are set, and their commands replaced by stand-ins. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { diabat, jobFile, launch, logOf, ROOT, scratchFolder, variables } from "../support/processes.js";
import { example } from "../support/solve.js";

const job = example("bench-tully", { samples: 100 });

test.each([
  "JOB_ID=1 SGE_TASK_ID=undefined NSLOTS=1",
  "PBS_JOBID=1.server NCPUS=1",
  "PBS_JOBID=1.server PBS_NUM_PPN=1",
  "LSB_JOBID=1 LSB_DJOB_NUMPROC=1",
])("the grant of one core by %s gives one thread", async (grant) => {
  const { file, out } = jobFile(job);
  expect(await diabat(["run", file, "--out", out], { env: variables(grant) })).toMatchObject({ code: 0 });
  expect(logOf(out, "run started")).toMatchObject([{ threads: 1 }]);
});

test.each([
  "PALS_RANKID=1 PALS_LOCAL_SIZE=2 PMIX_RANK=1",
  "PMIX_RANK=1",
  "MV2_COMM_WORLD_RANK=1 MV2_COMM_WORLD_SIZE=2 MV2_COMM_WORLD_LOCAL_SIZE=2",
  "FLUX_TASK_RANK=1 FLUX_JOB_SIZE=2",
  "PMI_RANK=1 PMI_SIZE=2",
])("with %s, a rank waits for rank 0 and says what else might be meant", async (rank) => {
  const { file, out } = jobFile(job);
  expect(
    await diabat(["run", file, "--out", out, "--wait-for-coordinator", 0.2], { env: variables(rank) }),
  ).toMatchObject({
    code: 75,
    stderr: expect.stringMatching(/all nodes must share it.*--no-launcher/),
  });
  expect(fs.existsSync(out)).toBe(false);
});

/** Runs a shipped script in `folder`. Each stand-in prints how it was called, and then does what is given for it. */
function script(name, standIns, environment, args = [], folder = scratchFolder()) {
  for (const [command, body] of Object.entries({ diabat: "", ...standIns }))
    fs.writeFileSync(path.join(folder, command), `#!/bin/sh\necho ${command} "$@"; ${body}`, { mode: 0o755 });
  const env = { PATH: `${folder}:${process.env.PATH}`, ...variables(environment) };
  return launch("bash", [path.join(ROOT, "deploy", name), ...args], { cwd: folder, env }).done;
}

test("the Slurm script requeues in spite of an earlier launch's failure, and not after its own", async () => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "failure.txt"), "old");
  const submit = (srun) =>
    script("slurm/diabat.sbatch", { srun, scontrol: "" }, "SLURM_JOB_ID=36", ["job", "."], folder);
  expect(await submit("exit 75")).toMatchObject({ code: 75, stdout: expect.stringContaining("scontrol requeue 36\n") });
  expect(await submit("echo new > draft; mv draft failure.txt; exit 137")).toMatchObject({ code: 1 });
});

test("the scripts for PBS and LSF start a rank on each host, and pass its exit code on", async () => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "nodes"), "a\nb\n");
  const pbs = `JOB=j OUT=o NCPUS=4 PBS_O_WORKDIR=${folder} PBS_NODEFILE=nodes`;
  expect(await script("pbs/diabat.pbs", { mpiexec: "exit 75" }, pbs, [], folder)).toMatchObject({
    code: 75,
    stdout: `mpiexec -n 2 ${folder}/diabat run j --out o\n`,
  });
  const blaunch = "echo $DIABAT_RANKS; kill -USR2 $PPID; exit 75";
  expect(
    await script("lsf/diabat.lsf", { blaunch }, "JOB=j OUT=o LSB_MCPU_HOSTS=a+4+b+2+a+1+", [], folder),
  ).toMatchObject({
    code: 75,
    stdout: `blaunch -z a b  ${folder}/diabat run j --out o\n2\n`,
  });
});
