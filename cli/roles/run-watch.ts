/**
 * Looks in a run directory for the end of a run, on behalf of a worker that has no coordinator to tell it. A result or a
 * failure may be left from an earlier launch. Hosts' clocks can differ by any amount, so no two are compared.
 */
import fs from "node:fs";
import path from "node:path";
import { latestLock } from "../../coordinator/store/lock.js";
import { startedAfterThisProcess } from "../../coordinator/store/process-identity.js";
import { readOrEmpty } from "../../library/cpus.js";
import { Halt } from "../../proto/halt.js";
import { FAILURE_FILE, RESULT_FILE } from "../../proto/rendezvous.js";

export class RunWatch {
  private readonly atStart: Record<string, string | undefined>;

  constructor(
    private readonly directory: string,
    private readonly launchId?: string,
  ) {
    this.atStart = { [RESULT_FILE]: this.versionOf(RESULT_FILE), [FAILURE_FILE]: this.versionOf(FAILURE_FILE) };
  }

  /** An earlier launch's result counts only after `graceSeconds`: a coordinator may be about to remove it. */
  hasResult(graceSeconds: number): boolean {
    return this.isNew(RESULT_FILE) || (process.uptime() >= graceSeconds && this.versionOf(RESULT_FILE) !== undefined);
  }

  /** Throws if this launch's coordinator has failed. An earlier failure may be the very reason for this launch. */
  checkNoFailure(): void {
    if (this.isNew(FAILURE_FILE)) throw new Halt("failed", `The coordinator has failed: ${this.failure()}`);
  }

  /** A sentence to add to a message, or nothing. */
  earlierFailure(): string {
    return this.failure() && ` The last coordinator there failed: ${this.failure()}`;
  }

  private failure(): string {
    return readOrEmpty(path.join(this.directory, FAILURE_FILE));
  }

  private isNew(name: string): boolean {
    if (this.versionOf(name) === undefined) return false;
    // The lock is read before the file: a coordinator removes old files after it takes the lock, and before it releases it.
    const { holder } = latestLock(this.directory);
    const isOfThisLaunch =
      holder?.released && ((this.launchId && holder.launch === this.launchId) || startedAfterThisProcess(holder));
    const version = this.versionOf(name);
    return version !== undefined && Boolean(isOfThisLaunch || version !== this.atStart[name]);
  }

  /** Differs whenever the file has been replaced. Undefined if there is none. */
  private versionOf(name: string): string | undefined {
    try {
      const { ino, size, mtimeMs } = fs.statSync(path.join(this.directory, name));
      return `${ino} ${size} ${mtimeMs}`;
    } catch {
      return undefined;
    }
  }
}
