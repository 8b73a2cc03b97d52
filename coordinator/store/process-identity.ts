/** Tells whether a process that another one has described is still running, where that can be known. */
import fs from "node:fs";
import { hostname } from "node:os";
import { errorCode } from "./files.js";

export interface ProcessIdentity {
  readonly host: string;
  readonly pid: number;
  /** The boot and the namespace in which `pid` means something. Containers can share a host name and not this. */
  readonly realm: string;
  /** In clock ticks since boot; tells a process from a later one with its number. Empty without /proc. */
  readonly started: string;
}

function orEmpty(read: () => string): string {
  try {
    return read().trim();
  } catch {
    return "";
  }
}

function realm(): string {
  return `${orEmpty(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"))} ${orEmpty(() => fs.readlinkSync("/proc/self/ns/pid"))}`;
}

function statOf(pid: number | "self"): { state: string; started: string } | undefined {
  const line = orEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return line ? { state: fields[0], started: fields[19] } : undefined;
}

export function thisProcess(): ProcessIdentity {
  return { host: hostname(), pid: process.pid, realm: realm(), started: statOf("self")?.started ?? "" };
}

/** Known only on one machine, where both times are ticks since its boot. */
export function startedAfterThisProcess(other: ProcessIdentity): boolean {
  const own = thisProcess();
  return other.host === own.host && other.realm === own.realm && Number(other.started) > Number(own.started);
}

/** Undefined for a process elsewhere. */
export function isRunning(other: ProcessIdentity): boolean | undefined {
  if (other.host !== hostname() || other.realm !== realm()) return undefined;
  try {
    process.kill(other.pid, 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return false;
  }
  const stat = statOf(other.pid);
  return !stat || (stat.state !== "Z" && stat.started === other.started);
}
