/**
 * Compiled kernels on disk. An entry is a folder named by the hash of its source and toolchain. It is built under
 * another name and renamed, so any number of processes may race for it, on any number of hosts, with no lock.
 */
import fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { sha256 } from "../../proto/bytes.js";
import { compileLibrary, NativeError, type Toolchain } from "./toolchain.js";

const MOST_ENTRIES = 500;
const LIBRARY = "kernel.so";
const CHECKSUM = "kernel.sha256";

const hashOf = (data: string | Buffer): string => sha256(data).toString("hex");

export class KernelCache {
  private readonly folder: string;
  /** Threads that ask for one kernel at the same time share one compiler. */
  private readonly underWay = new Map<string, Promise<void>>();

  constructor(
    parent: string,
    private readonly toolchain: Toolchain,
    private readonly signal?: AbortSignal,
  ) {
    this.folder = path.resolve(parent, "kernels");
  }

  /** The path of the library for this source, which is compiled unless an undamaged one is there. */
  async library(source: string): Promise<string> {
    this.checkPrivate();
    const entry = path.join(this.folder, hashOf(`${this.toolchain.identity}\n${source}`));
    if (!this.underWay.has(entry) && !isIntact(entry)) {
      this.underWay.set(
        entry,
        this.build(source, entry).finally(() => this.underWay.delete(entry)),
      );
    }
    await this.underWay.get(entry);
    return path.join(entry, LIBRARY);
  }

  /** Whoever can write here can run code as this user. */
  private checkPrivate(): void {
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = fs.statSync(this.folder);
    if (process.getuid && (uid !== process.getuid() || (mode & 0o022) !== 0)) {
      throw new NativeError(`others can write to the cache ${this.folder}; make it yours alone, or set DIABAT_CACHE`);
    }
  }

  private async build(source: string, entry: string): Promise<void> {
    const draft = fs.mkdtempSync(`${entry}.`);
    try {
      await compileLibrary(this.toolchain, source, path.join(draft, LIBRARY), this.signal);
      fs.writeFileSync(path.join(draft, CHECKSUM), hashOf(fs.readFileSync(path.join(draft, LIBRARY))));
      if (fs.existsSync(entry) && !isIntact(entry)) fs.rmSync(entry, { recursive: true, force: true });
      fs.renameSync(draft, entry);
      this.prune();
    } catch (error) {
      // The rename fails for all but the winner of a race.
      if (!isIntact(entry)) throw error;
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }

  /** Removes the oldest entries, but none from the last day, which a running job may be about to load. */
  private prune(): void {
    const entries = fs.readdirSync(this.folder).map((name) => path.join(this.folder, name));
    if (entries.length <= MOST_ENTRIES) return;
    const age = (entry: string): number =>
      Date.now() - (fs.statSync(entry, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    const byAge = entries.map((entry) => ({ entry, age: age(entry) })).sort((a, b) => a.age - b.age);
    for (const { entry, age } of byAge.slice(MOST_ENTRIES)) {
      if (age > 86_400_000) fs.rmSync(entry, { recursive: true, force: true });
    }
  }
}

/**
 * The cache of this user. Where the usual folder is of no use, as in a read-only home, a private temporary one stands in
 * for the life of the process. A folder that the user has named is never replaced.
 */
export class UserCache {
  private cache: KernelCache | undefined;
  private temporary: string | undefined;

  constructor(
    private readonly toolchain: Toolchain,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener("abort", () => {
      try {
        if (this.temporary) fs.rmSync(this.temporary, { recursive: true, force: true, maxRetries: 2 });
      } catch {}
    });
  }

  async library(source: string): Promise<string> {
    const { DIABAT_CACHE: named, XDG_CACHE_HOME: caches } = process.env;
    const isLastResort = Boolean(named || this.temporary);
    try {
      this.cache ??= this.cacheIn(named || path.join(caches || path.join(homedir(), ".cache"), "diabat"));
      return await this.cache.library(source);
    } catch (error) {
      if (isLastResort || this.signal.aborted) throw error;
      if (!this.temporary) {
        this.temporary = fs.mkdtempSync(path.join(tmpdir(), "diabat-kernels-"));
        this.cache = this.cacheIn(this.temporary);
      }
      return this.library(source);
    }
  }

  private cacheIn(folder: string): KernelCache {
    return new KernelCache(folder, this.toolchain, this.signal);
  }
}

function isIntact(entry: string): boolean {
  try {
    return hashOf(fs.readFileSync(path.join(entry, LIBRARY))) === fs.readFileSync(path.join(entry, CHECKSUM), "utf8");
  } catch {
    return false;
  }
}
