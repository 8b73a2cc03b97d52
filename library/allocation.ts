/** What a batch scheduler has granted to the job that this process runs in. Where a site does not bind, nothing else says. */
import { hostname } from "node:os";
import { countCpus, readOrEmpty } from "./cpus.js";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Allocation {
  readonly scheduler: "Slurm" | "PBS" | "LSF" | "Grid Engine";
  readonly nodes: number | undefined;
  readonly cpusHere: number | undefined;
  /** In place of `cpusHere`, where the scheduler only says what each rank may use. */
  readonly cpusPerRank?: number | undefined;
}

export function integerOf(text: string | undefined): number | undefined {
  return /^\d+$/.test(text ?? "") ? Number(text) : undefined;
}

const wordsOf = (text = ""): string[] => text.split(/\s+/).filter(Boolean);
const shortName = (host: string): string => (/^[\d.]+$/.test(host) ? host : host.split(".")[0].toLowerCase());

/** From entries of a host and its slots. A host that the list knows by another name counts as the first, where scripts run. */
function slotsOf(entries: readonly (readonly string[])[], host: string): { nodes: number; here: number } | undefined {
  const slots = new Map<string, number>();
  for (const [name, count = "1"] of entries) {
    if (name) slots.set(shortName(name), (slots.get(shortName(name)) ?? 0) + (integerOf(count) ?? 1));
  }
  const [first] = slots.values();
  return slots.size > 0 ? { nodes: slots.size, here: slots.get(shortName(host)) ?? first } : undefined;
}

const linesOf = (file = ""): string[][] => readOrEmpty(file).split("\n").map(wordsOf);

/** The lines of PBS_NODEFILE: one for each MPI process under PBS Professional, and one for each core under Torque. */
export function pbsSlots(env: Environment, host = hostname()): ReturnType<typeof slotsOf> {
  return slotsOf(linesOf(env.PBS_NODEFILE), host);
}

function slurm(env: Environment): Allocation | undefined {
  const cpusHere = integerOf(env.SLURM_CPUS_ON_NODE);
  const nodes = integerOf(env.SLURM_JOB_NUM_NODES ?? env.SLURM_NNODES);
  return cpusHere || nodes ? { scheduler: "Slurm", nodes, cpusHere } : undefined;
}

function pbs(env: Environment, host: string): Allocation | undefined {
  const perNode = integerOf(env.PBS_NUM_PPN);
  if (!env.PBS_JOBID && !perNode) return undefined;
  const slots = pbsSlots(env, host);
  const nodes = slots?.nodes ?? integerOf(env.PBS_NUM_NODES);
  if (perNode) return { scheduler: "PBS", nodes, cpusHere: slots?.here ?? perNode };
  // NCPUS is a chunk's ompthreads, by default its ncpus over its mpiprocs. The node file may exist on the first node only.
  const perProcess = integerOf(env.NCPUS);
  if (env.PBS_NODEFILE && !slots) return { scheduler: "PBS", nodes, cpusHere: undefined, cpusPerRank: perProcess };
  return { scheduler: "PBS", nodes, cpusHere: perProcess && perProcess * (slots?.here ?? 1) };
}

function lsf(env: Environment, host: string): Allocation | undefined {
  const words = wordsOf(env.LSB_MCPU_HOSTS);
  const pairs = words.flatMap((word, k) => (k % 2 === 0 ? [[word, words[k + 1]]] : []));
  const slots = slotsOf(pairs.length > 0 ? pairs : wordsOf(env.LSB_HOSTS).map((name) => [name]), host);
  // LSB_DJOB_NUMPROC counts the slots of all hosts.
  const here = slots?.here ?? integerOf(env.LSB_DJOB_NUMPROC);
  // With affinity[core(N)], a slot has several CPUs.
  const cpusHere = here && Math.max(here, countCpus(env.LSB_BIND_CPU_LIST ?? ""));
  return cpusHere ? { scheduler: "LSF", nodes: slots?.nodes, cpusHere } : undefined;
}

function gridEngine(env: Environment, host: string): Allocation | undefined {
  const total = integerOf(env.NSLOTS);
  if (!total) return undefined;
  const slots = slotsOf(linesOf(env.PE_HOSTFILE), host);
  const nodes = slots?.nodes ?? (integerOf(env.NHOSTS) || 1);
  return { scheduler: "Grid Engine", nodes, cpusHere: slots?.here ?? Math.ceil(total / nodes) };
}

/** Slurm comes first, since some of its sites also set the variables of PBS for old scripts. */
export function allocationOf(env: Environment, host = hostname()): Allocation | undefined {
  return slurm(env) ?? pbs(env, host) ?? lsf(env, host) ?? gridEngine(env, host);
}
