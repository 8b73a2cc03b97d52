/** How many of this machine's CPUs a process may use. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export interface Machine {
  /** The CPUs that this process is bound to. */
  readonly bound: number;
  /** The CPUs that all processes of its container or job share, counting quotas, which Node ignores. */
  readonly shared: number;
  /** The CPUs that its parent is bound to, where that can be read. */
  readonly parentBound?: number | undefined;
}

export function readOrEmpty(file: string): string {
  try {
    return fs.readFileSync(file, "utf8").trim();
  } catch {
    return "";
  }
}

/** The folders of this process's control group and of those above it, for version 2 and for one controller of version 1. */
export function groupFolders(root: string, controller: string): string[] {
  return readOrEmpty(path.join(root, "proc/self/cgroup"))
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
    readOrEmpty(`${folder}/cpu.max`) ||
    `${readOrEmpty(`${folder}/cpu.cfs_quota_us`)} ${readOrEmpty(`${folder}/cpu.cfs_period_us`)}`
  ).split(" ");
  return Math.ceil(Number(quota) / Number(period));
}

/** Counts a list such as "0-3,8". */
export function countCpus(list: string): number {
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].reduce(
    (count, [, first, last = first]) => count + Number(last) - Number(first) + 1,
    0,
  );
}

function cpusetOf(folder: string): number {
  return countCpus(readOrEmpty(`${folder}/cpuset.cpus.effective`) || readOrEmpty(`${folder}/cpuset.effective_cpus`));
}

/** The tightest limit that control groups set, or Infinity. */
export function controlGroupLimit(root = "/"): number {
  const limits = [...groupFolders(root, "cpu").map(quotaOf), ...groupFolders(root, "cpuset").map(cpusetOf)];
  return Math.min(...limits.filter((limit) => limit > 0));
}

export function thisMachine(): Machine {
  const bound = os.availableParallelism();
  const [, parentList = ""] = /^Cpus_allowed_list:(.*)$/m.exec(readOrEmpty(`/proc/${process.ppid}/status`)) ?? [];
  return {
    bound,
    shared: Math.min(Math.max(os.cpus().length, bound), controlGroupLimit()),
    parentBound: countCpus(parentList) || undefined,
  };
}
