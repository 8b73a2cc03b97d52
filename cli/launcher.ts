/** Reads from the environment whether a launcher started this process, as which rank, and how many threads suit it. */
import { type Allocation, allocationOf, type Environment, integerOf, pbsSlots } from "../library/allocation.js";
import type { Machine } from "../library/cpus.js";

/** What a launcher says. All but the rank is missing under one launcher or another. */
interface Placement {
  readonly launcher:
    | "none"
    | "Open MPI"
    | "MVAPICH"
    | "MPICH"
    | "PALS"
    | "Flux"
    | "PMIx"
    | "Slurm"
    | "blaunch"
    | "pbsdsh"
    | "Kubernetes";
  readonly rank: number;
  readonly size?: number | undefined;
  readonly nodes?: number | undefined;
  readonly ranksHere?: number | undefined;
  readonly localRank?: number | undefined;
  readonly cpusPerRank?: number | undefined;
  /** The same for all ranks, and different for every start of them. */
  readonly id?: string | undefined;
}

export interface Launch extends Placement {
  readonly allocation: Allocation | undefined;
  /** Whether other ranks may be waiting to join. */
  readonly hasOtherRanks: boolean;
  /** Whether they are all known to be on this host. */
  readonly isOneHost: boolean;
  /** What the ranks on this node may use together. */
  readonly cpusHere: number;
  readonly threads: number;
}

/** Slurm numbers its batch, extern and interactive steps from the top of the 32-bit range. */
const LAST_REAL_STEP = 0xfffffff0;

/** Reads the count of one node from a list of Slurm's, such as "2(x3),1". */
export function countOnNode(list = "", node = 0): number | undefined {
  let nodes = 0;
  for (const [, count, repeats = "1"] of list.matchAll(/(\d+)(?:\(x(\d+)\))?/g)) {
    nodes += Number(repeats);
    if (node < nodes) return Number(count);
  }
  return undefined;
}

function placed(
  launcher: Placement["launcher"],
  rank: number | undefined,
  details: Omit<Placement, "launcher" | "rank">,
): Placement | undefined {
  return rank === undefined ? undefined : { launcher, rank, ...details };
}

function srun(env: Environment): Placement | undefined {
  // A batch script also has SLURM_PROCID, but it is in no step.
  const step = integerOf(env.SLURM_STEP_ID);
  if (step === undefined || step > LAST_REAL_STEP) return undefined;
  return placed("Slurm", integerOf(env.SLURM_PROCID), {
    size: integerOf(env.SLURM_STEP_NUM_TASKS ?? env.SLURM_NTASKS),
    nodes: integerOf(env.SLURM_STEP_NUM_NODES),
    ranksHere: countOnNode(env.SLURM_STEP_TASKS_PER_NODE ?? env.SLURM_TASKS_PER_NODE, integerOf(env.SLURM_NODEID)),
    localRank: integerOf(env.SLURM_LOCALID),
    cpusPerRank: integerOf(env.SLURM_CPUS_PER_TASK),
    id: env.SLURM_JOB_ID && `slurm ${env.SLURM_JOB_ID}.${step} ${env.SLURM_RESTART_COUNT ?? 0}`,
  });
}

/** The launchers of parallel programs. Several also set the variables of PMI or PMIx, so those come last. */
function mpiexec(env: Environment): Placement | undefined {
  const world = (launcher: Placement["launcher"], prefix: string): Placement | undefined => {
    const [rank, size, localRank, ranksHere] = ["RANK", "SIZE", "LOCAL_RANK", "LOCAL_SIZE"].map((name) =>
      integerOf(env[`${prefix}_COMM_WORLD_${name}`]),
    );
    return placed(launcher, rank, { size, localRank, ranksHere });
  };
  // Hydra is the mpiexec of MPICH, Intel MPI and MVAPICH. With -pmi-port it gives the rank as PMI_ID.
  const pmi = placed("MPICH", integerOf(env.PMI_RANK ?? (env.MPI_LOCALNRANKS && env.PMI_ID)), {
    size: integerOf(env.PMI_SIZE),
    ranksHere: integerOf(env.MPI_LOCALNRANKS ?? env.PMI_LOCAL_SIZE),
    localRank: integerOf(env.MPI_LOCALRANKID ?? env.PMI_LOCAL_RANK),
  });
  const [fluxSize, fluxNodes] = [env.FLUX_JOB_SIZE, env.FLUX_JOB_NNODES].map(integerOf);
  return (
    world("Open MPI", "OMPI") ??
    world("MVAPICH", "MV2") ??
    (env.MPI_LOCALNRANKS ? pmi : undefined) ??
    placed("PALS", integerOf(env.PALS_RANKID), {
      size: integerOf(env.PMI_SIZE),
      ranksHere: integerOf(env.PALS_LOCAL_SIZE ?? env.PMI_LOCAL_SIZE),
      localRank: integerOf(env.PALS_LOCAL_RANKID),
      cpusPerRank: integerOf(env.PALS_DEPTH),
      id: env.PALS_APID && `pals ${env.PALS_APID}`,
    }) ??
    placed("Flux", integerOf(env.FLUX_TASK_RANK), {
      size: fluxSize,
      nodes: fluxNodes,
      ranksHere: fluxSize && fluxNodes && Math.ceil(fluxSize / fluxNodes),
      localRank: integerOf(env.FLUX_TASK_LOCAL_ID),
    }) ??
    pmi ??
    placed("PMIx", integerOf(env.PMIX_RANK), {})
  );
}

/** The remote shells of LSF and PBS. They also start the daemons of MPI launchers, whose ranks inherit their variables. */
function remoteShell(env: Environment): Placement | undefined {
  const task = integerOf(env.LSF_PM_TASKID);
  if (task) return { launcher: "blaunch", rank: task - 1 };
  // The batch script is task 1. PBS Professional writes the others in hexadecimal, and numbers only the hosts.
  if (!(Number.parseInt(env.PBS_TASKNUM ?? "", 16) > 1 || integerOf(env.PBS_VNODENUM))) return undefined;
  const ranksHere = env.PBS_VNODENUM ? (pbsSlots(env)?.here ?? integerOf(env.PBS_NUM_PPN)) : 1;
  const size = integerOf(env.PBS_NP) ?? (env.PBS_VNODENUM ? undefined : pbsSlots(env)?.nodes);
  return placed("pbsdsh", integerOf(env.PBS_VNODENUM ?? env.PBS_NODENUM), { size, ranksHere });
}

function placementOf(env: Environment): Placement {
  const [inner, step] = [mpiexec(env), srun(env)];
  // An mpiexec in a Slurm job starts its daemons by srun, so SLURM_PROCID is the same for a whole node. srun in turn may
  // repeat its own rank for PMI, PMIx or PALS, and then knows more than they say.
  const isFromSrun =
    inner?.rank === step?.rank &&
    inner?.ranksHere === undefined &&
    inner?.launcher !== "Open MPI" &&
    !env.PRTE_LAUNCHED;
  return (
    (isFromSrun ? step : (inner ?? step)) ??
    remoteShell(env) ??
    placed("Kubernetes", integerOf(env.JOB_COMPLETION_INDEX), {}) ?? { launcher: "none", rank: 0, size: 1 }
  );
}

export function detectLaunch(env: Environment, machine: Machine): Launch {
  const [placement, allocation] = [placementOf(env), allocationOf(env)];
  const { launcher, nodes, ranksHere, localRank } = placement;
  const size = placement.size ?? integerOf(env.DIABAT_RANKS);
  // Flux binds the shell that starts a node's tasks to the cores that they share, and states them in no variable.
  const granted = launcher === "Flux" ? Math.max(machine.bound, machine.parentBound ?? 0) : allocation?.cpusHere;
  const cpusHere = Math.min(machine.shared, granted || machine.shared);
  const sharers = ranksHere || 1;
  // The first ranks of a node take what is left over.
  const evenShare = Math.floor(cpusHere / sharers) + Number((localRank ?? sharers) < cpusHere % sharers);
  const cpusPerRank = placement.cpusPerRank || allocation?.cpusPerRank;
  return {
    ...placement,
    size,
    cpusPerRank,
    allocation,
    hasOtherRanks: size !== 1,
    isOneHost: nodes === 1 || (size !== undefined && size === ranksHere),
    cpusHere,
    threads: Math.max(1, Math.min(machine.bound, machine.shared, cpusPerRank || evenShare)),
  };
}
