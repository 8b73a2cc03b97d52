import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { idleNotices } from "../../cli/idle.js";
import { detectLaunch } from "../../cli/launcher.js";
import { controlGroupLimit } from "../../library/cpus.js";
import { controlGroupMemory } from "../../library/memory.js";
import { scratchFolder, variables } from "../support/processes.js";

const SRUN = "SLURM_STEP_ID=0 SLURM_PROCID=5 SLURM_NTASKS=9 SLURM_CPUS_ON_NODE=32";
const OPEN_MPI = "OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=16 OMPI_COMM_WORLD_LOCAL_SIZE=8";

const HERE = hostname().split(".")[0];

function fileOf(...lines) {
  const file = path.join(scratchFolder(), "hosts");
  fs.writeFileSync(file, `${lines.join("\n")}\n`);
  return file;
}

function rootWith(files) {
  const root = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), `${content}\n`);
  }
  return root;
}

const PBS = `PBS_JOBID=1.server PBS_TASKNUM=1 PBS_NODENUM=0 PBS_NODEFILE=${fileOf("other", `${HERE}.site`, `${HERE}.site`)}`;
const LSF = `LSB_JOBID=1 LSB_DJOB_NUMPROC=20 LSB_MCPU_HOSTS=other+14+${HERE}+6+`;
const GRID_ENGINE = `JOB_ID=1 NSLOTS=20 NHOSTS=2 PE_HOSTFILE=${fileOf("other 14 q UNDEFINED", `${HERE} 4 q 0,0`, `${HERE} 2 r 0,0`)}`;
const HYDRA = "PMI_RANK=3 PMI_SIZE=4 MPI_LOCALNRANKS=2";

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
  [
    "the first of ranks that leave a CPU over",
    `${SRUN} SLURM_STEP_TASKS_PER_NODE=3 SLURM_LOCALID=1`,
    64,
    { threads: 11 },
  ],
  ["the last of them", `${SRUN} SLURM_STEP_TASKS_PER_NODE=3 SLURM_LOCALID=2`, 64, { threads: 10 }],
  ["srun with PMIx", `${SRUN} PMIX_RANK=5`, 64, { launcher: "Slurm", size: 9 }],
  ["srun with PALS", `${SRUN} PALS_RANKID=5`, 64, { launcher: "Slurm", size: 9 }],
  ["prterun inside Slurm", `${SRUN} PMIX_RANK=7`, 64, { launcher: "PMIx", rank: 7 }],
  ["Slurm that imitates PBS", `${SRUN} PBS_JOBID=1 NCPUS=1`, 64, { threads: 32 }],
  ["PMIx", "PMIX_RANK=1", 4, { launcher: "PMIx", rank: 1, hasOtherRanks: true, isOneHost: false, threads: 4 }],
  [
    "PALS",
    "PALS_RANKID=9 PALS_LOCAL_SIZE=8 PMIX_RANK=9",
    64,
    { launcher: "PALS", rank: 9, isOneHost: false, threads: 8 },
  ],
  ["PALS with a depth", "PALS_RANKID=0 PALS_LOCAL_SIZE=8 PALS_DEPTH=4", 64, { hasOtherRanks: true, threads: 4 }],
  [
    "MVAPICH",
    "MV2_COMM_WORLD_RANK=2 MV2_COMM_WORLD_SIZE=4 MV2_COMM_WORLD_LOCAL_SIZE=4 PMI_ID=2",
    64,
    { launcher: "MVAPICH", rank: 2, isOneHost: true, threads: 16 },
  ],
  ["Intel MPI inside Slurm", `${HYDRA} ${SRUN}`, 64, { rank: 3, size: 4, threads: 16 }],
  ["Hydra with -pmi-port", "PMI_ID=3 MPI_LOCALNRANKS=2", 64, { rank: 3, threads: 32 }],
  [
    "Flux",
    "FLUX_TASK_RANK=3 FLUX_JOB_SIZE=8 FLUX_JOB_NNODES=2",
    16,
    { launcher: "Flux", rank: 3, size: 8, threads: 4 },
  ],
  [
    "Flux with one task",
    "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=1 PMI_RANK=0 PMI_SIZE=1",
    16,
    { hasOtherRanks: false, threads: 16 },
  ],
  ["a script of PBS", `${PBS} NCPUS=4`, 64, { launcher: "none", threads: 8 }],
  ["Hydra under PBS", `${PBS} NCPUS=4 ${HYDRA}`, 64, { rank: 3, threads: 4 }],
  ["the same on a node without the node file", `PBS_JOBID=1 PBS_NODEFILE=/absent NCPUS=4 ${HYDRA}`, 64, { threads: 4 }],
  ["NCPUS outside PBS", "NCPUS=4", 64, { threads: 64 }],
  ["pbsdsh", `${PBS} NCPUS=4 PBS_TASKNUM=8000000A PBS_NODENUM=1`, 64, { launcher: "pbsdsh", rank: 1, size: 2 }],
  ["a script of Torque", `${PBS} PBS_NUM_PPN=1 PBS_VNODENUM=0`, 64, { launcher: "none", threads: 2 }],
  ["Torque's pbsdsh", "PBS_NUM_PPN=4 PBS_NP=8 PBS_TASKNUM=7 PBS_VNODENUM=5", 64, { rank: 5, size: 8, threads: 1 }],
  ["a script of LSF", LSF, 64, { launcher: "none", threads: 6 }],
  ["an older LSF", `LSB_HOSTS=${HERE}+${HERE}+other`, 64, { threads: 2 }],
  ["LSF with several cores to a slot", "LSB_DJOB_NUMPROC=1 LSB_BIND_CPU_LIST=0,1,2,3", 4, { threads: 4 }],
  ["blaunch", `${LSF} LSF_PM_TASKID=2 DIABAT_RANKS=2`, 64, { launcher: "blaunch", rank: 1, size: 2, threads: 6 }],
  ["Hydra under LSF", `${LSF} LSF_PM_TASKID=1 ${HYDRA}`, 64, { rank: 3, threads: 3 }],
  ["Grid Engine on two hosts", GRID_ENGINE, 64, { launcher: "none", threads: 6 }],
  ["a task of its array", "JOB_ID=1 SGE_TASK_ID=7 NSLOTS=3", 64, { rank: 0, hasOtherRanks: false, threads: 3 }],
])("%s on a machine of 64 CPUs", (_, environment, bound, wanted) => {
  expect(detectLaunch(variables(environment), { bound, shared: 64 })).toMatchObject(wanted);
});

test("Flux's binding of each task is not shared out again", () => {
  const env = variables("FLUX_TASK_RANK=3 FLUX_JOB_SIZE=4 FLUX_JOB_NNODES=1");
  expect(detectLaunch(env, { bound: 4, shared: 64, parentBound: 16 }).threads).toBe(4);
});

const STEP =
  "SLURM_STEP_ID=0 SLURM_PROCID=0 SLURM_JOB_NUM_NODES=2 SLURM_STEP_TASKS_PER_NODE=1(x2) SLURM_JOB_CPUS_PER_NODE=64(x2)";

test.each([
  ["no scheduler", "", 2, undefined, /^$/],
  ["a full step", `${STEP} SLURM_STEP_NUM_NODES=2 SLURM_CPUS_ON_NODE=64`, 64, undefined, /^$/],
  ["a rank on each core", "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_LOCAL_SIZE=64", 1, undefined, /^$/],
  ["a script without srun", "SLURM_JOB_NUM_NODES=8 SLURM_PROCID=0", 64, undefined, /8 nodes.*srun/],
  ["a step on one node", `${STEP} SLURM_STEP_NUM_NODES=1`, 64, undefined, /2 nodes.*on one/],
  ["a script of PBS", `${PBS} NCPUS=4`, 64, undefined, /2 nodes.*mpiexec/],
  ["a script of LSF", LSF, 64, undefined, /2 nodes/],
  ["a script of Grid Engine", GRID_ENGINE, 64, undefined, /2 nodes/],
  ["Open MPI's binding to cores", OPEN_MPI, 1, undefined, /^56 of the 64 CPUs.*bound to 1 CPU.*--bind-to none/],
  ["a binding within a grant", "NSLOTS=8", 2, undefined, /^6 of the 8 CPUs.*bound to 2 CPUs/],
  [
    "few CPUs for each task",
    `${STEP} SLURM_STEP_NUM_NODES=2 SLURM_CPUS_ON_NODE=4 SLURM_CPUS_PER_TASK=4`,
    4,
    undefined,
    /^60 of the 64 CPUs.*--cpus-per-task/,
  ],
  ["--threads below the grant", "NSLOTS=8", 64, 2, /^6 of the 8 CPUs.*--threads is 2/],
])("what is left idle by %s is told", (_, environment, bound, threads, wanted) => {
  const [env, machine] = [variables(environment), { bound, shared: 64 }];
  expect(idleNotices(detectLaunch(env, machine), env, machine, { threads }).join()).toMatch(wanted);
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
  expect(controlGroupLimit(rootWith(files))).toBe(limit);
});

test("the memory of a control group is the least of its own and its parents', in both versions", () => {
  const second = {
    "proc/self/cgroup": "0::/job/step",
    "sys/fs/cgroup/job/memory.max": "3000",
    "sys/fs/cgroup/job/step/memory.max": "max",
  };
  const first = { "proc/self/cgroup": "4:memory:/job", "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "2000" };
  expect([second, first, {}].map((files) => controlGroupMemory(rootWith(files)))).toEqual([
    3000,
    2000,
    Number.POSITIVE_INFINITY,
  ]);
});
