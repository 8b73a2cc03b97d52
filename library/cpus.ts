/** How much of this machine a process may use. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export interface Machine {
  /** The CPUs that this process is bound to. */
  readonly bound: number;
  /** The CPUs that all processes of its container or job share, counting quotas, which Node ignores. */
  readonly shared: number;
}

function read(file: string): string {
  try {
    return fs.readFileSync(file, "utf8").trim();
  } catch {
    return "";
  }
}

/** The folders of this process's control group and of those above it, for version 2 and for one controller of version 1. */
function groupFolders(root: string, controller: string): string[] {
  return read(path.join(root, "proc/self/cgroup"))
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (group === undefined || (controllers !== "" && !controllers.split(",").includes(controller))) return [];
      const parts = group.split("/");
      return parts.map((_, depth) =>
        path.join(root, "sys/fs/cgroup", controllers && controller, ...parts.slice(0, depth + 1)),
      );
    });
}

function quotaOf(folder: string): number {
  const [quota, period] = (
    read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`
  ).split(" ");
  return Math.ceil(Number(quota) / Number(period));
}

/** Counts a list such as "0-3,8". */
function cpusetOf(folder: string): number {
  const list = read(`${folder}/cpuset.cpus.effective`) || read(`${folder}/cpuset.effective_cpus`);
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].reduce(
    (count, [, first, last = first]) => count + Number(last) - Number(first) + 1,
    0,
  );
}

/** The tightest limit that control groups set, or Infinity. */
export function controlGroupLimit(root = "/"): number {
  const limits = [...groupFolders(root, "cpu").map(quotaOf), ...groupFolders(root, "cpuset").map(cpusetOf)];
  return Math.min(...limits.filter((limit) => limit > 0));
}

export function thisMachine(): Machine {
  const bound = os.availableParallelism();
  return { bound, shared: Math.min(Math.max(os.cpus().length, bound), controlGroupLimit()) };
}
