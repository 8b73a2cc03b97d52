/** Notices for a launch that leaves nodes or cores of its allocation idle. They change nothing. */
import { plural } from "../core/job/errors.js";
import { type Environment, integerOf } from "../library/allocation.js";
import type { Machine } from "../library/cpus.js";
import { countOnNode, type Launch } from "./launcher.js";

const UNBINDING: Partial<Record<Launch["launcher"], string>> = {
  "Open MPI": "give mpirun --bind-to none",
  MPICH: "give mpiexec -bind-to none (I_MPI_PIN=off for Intel MPI)",
  PALS: "give mpiexec --cpu-bind none",
  Slurm: "give srun --cpu-bind=none",
  PMIx: "give the launcher --bind-to none",
};

export interface Usage {
  /** From --threads. */
  readonly threads: number | undefined;
  /** Whether other nodes may be in use in a way that the launcher does not show. */
  readonly mayUseOtherNodes: boolean;
}

function idleNodes({ launcher, allocation, nodes, size, isOneHost }: Launch): string | undefined {
  const [granted, used] = [allocation?.nodes ?? 1, isOneHost ? 1 : (nodes ?? size)];
  if (used === undefined || used >= granted) return undefined;
  const command = allocation?.scheduler === "Slurm" ? "srun" : "mpiexec";
  const remedy = launcher === "none" ? `Start it with "${command} diabat run"` : `Have ${command} start a rank on each`;
  return `This job has ${granted} nodes, but diabat runs on ${used === 1 ? "one" : `at most ${used}`} and leaves the rest idle. ${remedy}.`;
}

function idleCores(
  launch: Launch,
  env: Environment,
  machine: Machine,
  threads: number | undefined,
): string | undefined {
  const { launcher, allocation, cpusPerRank, cpusHere } = launch;
  const ranks = launch.ranksHere ?? launch.size;
  if (ranks === undefined || (launcher === "none" && !allocation?.cpusHere)) return undefined;
  const notice = (each: number, granted: number, cause: string): string | undefined =>
    each * ranks < granted
      ? `${granted - each * ranks} of the ${granted} CPUs on this node are idle: ${cause}.`
      : undefined;
  // A step of Slurm counts only its own CPUs, and may be confined to them.
  const isWholeJob = launcher === "Slurm" && launch.nodes === allocation?.nodes;
  const ofJob = isWholeJob ? countOnNode(env.SLURM_JOB_CPUS_PER_NODE, integerOf(env.SLURM_NODEID)) : undefined;
  if (threads !== undefined && threads < launch.threads)
    return threads > 0 && allocation ? notice(threads, cpusHere, `--threads is ${threads}`) : undefined;
  const flag = launcher === "PALS" ? "--depth" : "--cpus-per-task";
  const given = `each rank is given ${cpusPerRank}. Start more ranks, or raise ${flag}`;
  const bound = `${launcher === "none" ? "this process" : "each rank"} is bound to ${plural(machine.bound, "CPU")}`;
  return (
    (cpusPerRank && cpusPerRank <= machine.bound ? notice(cpusPerRank, ofJob ?? cpusHere, given) : undefined) ??
    notice(machine.bound, cpusHere, `${bound}. Start more ranks, or ${UNBINDING[launcher] ?? "lift the binding"}`)
  );
}

export function idleNotices(launch: Launch, env: Environment, machine: Machine, usage: Usage): string[] {
  const notices = [
    usage.mayUseOtherNodes ? undefined : idleNodes(launch),
    idleCores(launch, env, machine, usage.threads),
  ];
  return notices.filter((notice) => notice !== undefined);
}
