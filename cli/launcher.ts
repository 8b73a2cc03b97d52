/** Reads from the environment whether a launcher started this process, as which rank, and how many threads suit it. */
import type { Machine } from "../library/cpus.js";

export interface Launch {
  readonly launcher: "none" | "Open MPI" | "MPICH" | "Slurm" | "Kubernetes";
  readonly rank: number;
  /** Whether other ranks may be waiting to join. */
  readonly hasOtherRanks: boolean;
  /** Whether they are all known to be on this host. */
  readonly isOneHost: boolean;
  readonly threads: number;
}

type Environment = Readonly<Record<string, string | undefined>>;

/** Slurm numbers its batch, extern and interactive steps from the top of the 32-bit range. */
const LAST_REAL_STEP = 0xfffffff0;

/** Reads the count of one node from a list such as "2(x3),1". */
function tasksOnNode(list: string, node: number): number | undefined {
  let nodes = 0;
  for (const [, count, repeats = "1"] of list.matchAll(/(\d+)(?:\(x(\d+)\))?/g)) {
    nodes += Number(repeats);
    if (node < nodes) return Number(count);
  }
  return undefined;
}

interface Placement {
  readonly launcher: Launch["launcher"];
  readonly rank: number;
  /** Kubernetes does not say. */
  readonly size?: number | undefined;
  readonly ranksHere?: number | undefined;
  readonly cpusPerRank?: number | undefined;
  readonly isOneHost?: boolean;
}

function placementOf(env: Environment, number: (name: string) => number | undefined): Placement {
  const mpi = (
    launcher: Launch["launcher"],
    rankName: string,
    sizeName: string,
    localName: string,
  ): Placement | undefined => {
    const [rank, size, ranksHere] = [rankName, sizeName, localName].map(number);
    return rank === undefined
      ? undefined
      : { launcher, rank, size, ranksHere, isOneHost: size !== undefined && size === ranksHere };
  };
  const slurm = (): Placement | undefined => {
    // A batch script also has SLURM_PROCID, but it is in no step.
    const [step, rank] = [number("SLURM_STEP_ID"), number("SLURM_PROCID")];
    if (step === undefined || step > LAST_REAL_STEP || rank === undefined) return undefined;
    const size = number("SLURM_STEP_NUM_TASKS") ?? number("SLURM_NTASKS");
    const ranksHere = tasksOnNode(
      env.SLURM_STEP_TASKS_PER_NODE ?? env.SLURM_TASKS_PER_NODE ?? "",
      number("SLURM_NODEID") ?? 0,
    );
    return {
      launcher: "Slurm",
      rank,
      size,
      ranksHere,
      cpusPerRank: number("SLURM_CPUS_PER_TASK"),
      isOneHost: number("SLURM_STEP_NUM_NODES") === 1,
    };
  };
  const mpich = mpi("MPICH", "PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS");
  const index = number("JOB_COMPLETION_INDEX");
  // Under mpirun in a Slurm job, SLURM_PROCID is the same for a whole node. srun in turn may set PMI_RANK, but no local count.
  return (
    mpi("Open MPI", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE") ??
    (mpich?.ranksHere ? mpich : (slurm() ?? mpich)) ??
    (index === undefined ? { launcher: "none", rank: 0, size: 1 } : { launcher: "Kubernetes", rank: index })
  );
}

export function detectLaunch(env: Environment, machine: Machine): Launch {
  const number = (name: string): number | undefined => (/^\d+$/.test(env[name] ?? "") ? Number(env[name]) : undefined);
  const { launcher, rank, size, ranksHere = 1, cpusPerRank, isOneHost = false } = placementOf(env, number);
  const allotted = Math.min(machine.shared, number("SLURM_CPUS_ON_NODE") ?? machine.shared);
  const share = Math.min(cpusPerRank ?? Math.floor(allotted / ranksHere), machine.shared);
  return { launcher, rank, hasOtherRanks: size !== 1, isOneHost, threads: Math.max(1, Math.min(machine.bound, share)) };
}
