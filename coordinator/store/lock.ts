/**
 * One coordinator at a time, without file locks, which cluster file systems break. Each coordinator creates the file of
 * the next epoch, which only one can do, and the highest epoch holds the directory.
 */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { Halt } from "../../proto/halt.js";
import {
  cannotWrite,
  draftOf,
  errorCode,
  makeFolder,
  namesIn,
  readJson,
  removeDrafts,
  replaceFile,
  toJson,
} from "./files.js";
import { isRunning, type ProcessIdentity, thisProcess } from "./process-identity.js";

const FOLDER = "lock";

export interface Holder extends ProcessIdentity {
  /** Rises while the holder lives. Others watch it change, so that no two clocks are compared. */
  readonly beat: number;
  readonly released: boolean;
  /** See `LockOptions`. */
  readonly launch?: string | undefined;
}

const fileOf = (directory: string, epoch: number): string => path.join(directory, FOLDER, `${epoch}.json`);

function epochsIn(directory: string): number[] {
  return namesIn(path.join(directory, FOLDER)).flatMap((name) =>
    /^\d+\.json$/.test(name) ? [Number.parseInt(name, 10)] : [],
  );
}

/** Epoch 0 means that nobody has held the directory. The holder is undefined if its file is damaged. */
export function latestLock(directory: string): { epoch: number; holder: Holder | undefined } {
  const epoch = Math.max(0, ...epochsIn(directory));
  const holder = readJson(fileOf(directory, epoch)) as Holder | null | undefined;
  return { epoch, holder: Number.isInteger(holder?.pid) && holder ? holder : undefined };
}

/** Returns false if somebody else was first. A link gives the file its name and its content at one stroke. */
function create(file: string, content: string): boolean {
  const draft = draftOf(file);
  makeFolder(path.dirname(file));
  try {
    fs.writeFileSync(draft, content);
    try {
      fs.linkSync(draft, file);
    } catch {
      fs.writeFileSync(file, content, { flag: "wx" });
    }
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw cannotWrite(file, error);
  } finally {
    if (fs.existsSync(draft)) fs.rmSync(draft, { force: true });
  }
}

/** Another coordinator is alive and holds the directory. */
export class DirectoryInUse extends Halt {
  readonly problem: string;

  constructor(directory: string, holder: Holder | undefined) {
    const problem = `${directory} is in use by ${holder ? `process ${holder.pid} on ${holder.host}` : "another coordinator"}.`;
    super("refused", `${problem} Wait for it to end, or choose another --out.`);
    this.problem = problem;
  }
}

export interface LockOptions {
  /** How long a holder on another host must be silent to count as dead. */
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
  /** What the launcher calls this start of all ranks. By it the others tell what this coordinator leaves from older files. */
  readonly launch?: string | undefined;
  notify(message: string): void;
}

async function waitUntilAbandoned(
  directory: string,
  seen: ReturnType<typeof latestLock>,
  options: LockOptions,
): Promise<void> {
  const who = seen.holder ? `a coordinator on ${seen.holder.host}` : "an unknown coordinator";
  options.notify(`${directory} was last held by ${who}. Waiting up to ${options.timeoutSeconds} s for a sign of life.`);
  for (const end = performance.now() + 1000 * options.timeoutSeconds; performance.now() < end; ) {
    await sleep(200);
    options.signal.throwIfAborted();
    const latest = latestLock(directory);
    if (latest.epoch === seen.epoch && latest.holder?.released) return;
    if (!isDeepStrictEqual(latest, seen)) throw new DirectoryInUse(directory, latest.holder);
  }
}

export class Lock {
  private readonly owner = thisProcess();
  private readonly timer: NodeJS.Timeout;
  private beat = 0;
  private writing: Promise<void> = Promise.resolve();

  private constructor(
    private readonly directory: string,
    readonly epoch: number,
    private readonly options: LockOptions,
  ) {
    this.timer = setInterval(() => this.write(false), Math.min(1000, (1000 * options.timeoutSeconds) / 6)).unref();
  }

  static async acquire(directory: string, options: LockOptions): Promise<Lock> {
    const seen = latestLock(directory);
    if (seen.epoch > 0 && !seen.holder?.released) {
      const running = seen.holder && isRunning(seen.holder);
      if (running) throw new DirectoryInUse(directory, seen.holder);
      if (running === undefined) await waitUntilAbandoned(directory, seen, options);
    }
    const epoch = seen.epoch + 1;
    const won = create(fileOf(directory, epoch), toJson({ ...thisProcess(), beat: 0, released: false }));
    const latest = latestLock(directory);
    if (!won || latest.epoch !== epoch) throw new DirectoryInUse(directory, latest.holder);
    for (const old of epochsIn(directory)) if (old < epoch) fs.rmSync(fileOf(directory, old), { force: true });
    removeDrafts(path.join(directory, FOLDER));
    return new Lock(directory, epoch, options);
  }

  /** The epoch alone is not enough: a directory that was removed and made again counts from 1. */
  get isHeld(): boolean {
    const { epoch, holder = this.owner } = latestLock(this.directory);
    return (
      epoch === this.epoch && Object.entries(this.owner).every(([key, value]) => Reflect.get(holder, key) === value)
    );
  }

  /** The fence: a coordinator that wakes after it was given up for dead must change nothing. */
  check(): void {
    if (this.isHeld) return;
    const { holder, epoch } = latestLock(this.directory);
    const news = epoch === 0 ? "has been removed" : `has been taken over by process ${holder?.pid} on ${holder?.host}`;
    throw new Halt("stopped", `${this.directory} ${news}, so this coordinator stops without saving.`);
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.write(true);
  }

  /** A beat that fails is let go: the next checkpoint reports a full disk or a lost lock. */
  private write(released: boolean): Promise<void> {
    const content = toJson({ ...this.owner, launch: this.options.launch, beat: ++this.beat, released });
    const options = { guard: (): void => this.check(), flush: false };
    this.writing = this.writing
      .then(() => replaceFile(fileOf(this.directory, this.epoch), [content], options))
      .catch(() => {});
    return this.writing;
  }
}
