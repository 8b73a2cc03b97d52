import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { detectLaunch } from "../../cli/launcher.js";
import { controlGroupLimit } from "../../library/cpus.js";
import { scratchFolder } from "../support/processes.js";

const variables = (text) =>
  Object.fromEntries(
    text
      .split(" ")
      .filter(Boolean)
      .map((pair) => pair.split("=")),
  );
const SRUN = "SLURM_STEP_ID=0 SLURM_PROCID=5 SLURM_NTASKS=9 SLURM_CPUS_ON_NODE=32";
const OPEN_MPI = "OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=16 OMPI_COMM_WORLD_LOCAL_SIZE=8";

test.each([
  ["no launcher", "", 64, { launcher: "none", hasOtherRanks: false, threads: 64 }],
  [
    "a batch script",
    "SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_CPUS_ON_NODE=8",
    64,
    { launcher: "none", hasOtherRanks: false, threads: 8 },
  ],
  [
    "an interactive shell",
    "SLURM_STEP_ID=4294967290 SLURM_PROCID=0 SLURM_NTASKS=4",
    64,
    { launcher: "none", hasOtherRanks: false },
  ],
  ["srun -c", `${SRUN} SLURM_CPUS_PER_TASK=4`, 64, { launcher: "Slurm", rank: 5, hasOtherRanks: true, threads: 4 }],
  ["srun sharing a node", `${SRUN} SLURM_STEP_TASKS_PER_NODE=4(x2),1 SLURM_NODEID=1`, 64, { threads: 8 }],
  ["srun alone on a node", `${SRUN} SLURM_STEP_TASKS_PER_NODE=4(x2),1 SLURM_NODEID=2`, 64, { threads: 32 }],
  ["srun bound to less", `${SRUN} SLURM_CPUS_PER_TASK=4`, 2, { threads: 2 }],
  ["srun with PMI", `${SRUN} PMI_RANK=5 PMI_SIZE=9 SLURM_CPUS_PER_TASK=4`, 64, { launcher: "Slurm", threads: 4 }],
  [
    "srun -n 1",
    "SLURM_STEP_ID=2 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 SLURM_NTASKS=4",
    64,
    { launcher: "Slurm", hasOtherRanks: false },
  ],
  ["Open MPI bound to a core", OPEN_MPI, 1, { launcher: "Open MPI", rank: 3, isOneHost: false, threads: 1 }],
  ["Open MPI bound to a socket", OPEN_MPI, 32, { threads: 8 }],
  ["Open MPI inside Slurm", `${OPEN_MPI} ${SRUN}`, 64, { launcher: "Open MPI", rank: 3, threads: 4 }],
  [
    "MPICH, oversubscribed",
    "PMI_RANK=1 PMI_SIZE=100 MPI_LOCALNRANKS=100",
    64,
    { launcher: "MPICH", rank: 1, isOneHost: true, threads: 1 },
  ],
  [
    "Kubernetes",
    "JOB_COMPLETION_INDEX=2",
    64,
    { launcher: "Kubernetes", rank: 2, hasOtherRanks: true, isOneHost: false },
  ],
])("%s on a machine of 64 CPUs", (_, environment, bound, wanted) => {
  expect(detectLaunch(variables(environment), { bound, shared: 64 })).toMatchObject(wanted);
});

test("a CPU quota limits the threads of a pod", () => {
  expect(detectLaunch({ JOB_COMPLETION_INDEX: "0" }, { bound: 64, shared: 3 }).threads).toBe(3);
});

test.each([
  [
    {
      "proc/self/cgroup": "0::/pod/box",
      "sys/fs/cgroup/pod/cpu.max": "250000 100000",
      "sys/fs/cgroup/pod/box/cpu.max": "max 100000",
    },
    3,
  ],
  [
    {
      "proc/self/cgroup": "4:cpu,cpuacct:/docker/x",
      "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "50000",
      "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    },
    1,
  ],
  [{ "proc/self/cgroup": "0::/", "sys/fs/cgroup/cpuset.cpus.effective": "0-3,8,10-11" }, 7],
  [
    {
      "proc/self/cgroup": "4:cpu:/",
      "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
      "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    },
    Number.POSITIVE_INFINITY,
  ],
  [{}, Number.POSITIVE_INFINITY],
])("control groups are read in both versions: case %#", (files, limit) => {
  const root = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), `${content}\n`);
  }
  expect(controlGroupLimit(root)).toBe(limit);
});
