/** Writes that a crash at any instant leaves either whole or absent. */
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Halt, messageOf } from "../../proto/halt.js";

const DRAFT = /\.[\da-f]{12}\.draft$/;

export function draftOf(file: string): string {
  return `${file}.${randomBytes(6).toString("hex")}.draft`;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const WRITE_PROBLEMS: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk is full. Free some space",
  EROFS: "the file system is read-only. Choose another --out, or make it writable",
};

export function cannotWrite(file: string, error: unknown): Halt {
  const problem = WRITE_PROBLEMS[errorCode(error) ?? ""] ?? `${messageOf(error)}. Put that right`;
  return new Halt(
    "failed",
    `Cannot write ${file}: ${problem}, then run the same command to go on from the last checkpoint.`,
  );
}

/** Makes a folder and its parents. Node's recursive mkdir reports a read-only file system or a full disk as ENOENT. */
export function makeFolder(folder: string): void {
  const parent = path.dirname(folder);
  if (parent !== folder && !fs.existsSync(parent)) makeFolder(parent);
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw cannotWrite(folder, error);
  }
}

export interface WriteOptions {
  readonly mode?: number;
  /** Runs just before the file takes its name, and may forbid that by throwing. */
  readonly guard?: () => void;
  /** False for a file that is of no use after a power cut. */
  readonly flush?: boolean;
  /** Runs once the draft is whole, and may move aside the file that it would replace. */
  readonly makeWay?: (draft: string) => Promise<void>;
}

export type Append = (part: string | Uint8Array) => Promise<void>;

export function replaceFile(file: string, parts: Iterable<string | Uint8Array>, options?: WriteOptions): Promise<void> {
  const fill = async (append: Append): Promise<void> => {
    for (const part of parts) await append(part);
  };
  return fillFile(file, fill, options);
}

/** `replaceFile` for content that takes its time. */
export async function fillFile(
  file: string,
  fill: (append: Append) => Promise<void>,
  options: WriteOptions = {},
): Promise<void> {
  const { mode = 0o666, guard, flush = true, makeWay } = options;
  const draft = draftOf(file);
  try {
    const handle = await fs.promises.open(draft, "wx", mode);
    try {
      await fill((part) => handle.writeFile(part));
      if (flush) await handle.sync();
    } finally {
      await handle.close();
    }
    await makeWay?.(draft);
    guard?.();
    await fs.promises.rename(draft, file);
  } catch (error) {
    await fs.promises.rm(draft, { force: true }).catch(() => {});
    // A successor removes drafts, so the guard's reason is the better one.
    guard?.();
    throw error instanceof Halt ? error : cannotWrite(file, error);
  }
}

/** Makes the renames in a folder last through a power cut, on file systems that can. */
export async function flushFolder(folder: string): Promise<void> {
  const handle = await fs.promises.open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

export function namesIn(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
}

export function removeMatching(folder: string, pattern: RegExp): void {
  for (const name of namesIn(folder)) if (pattern.test(name)) fs.rmSync(path.join(folder, name), { force: true });
}

/** Clears away what a killed process was writing. */
export function removeDrafts(folder: string): void {
  removeMatching(folder, DRAFT);
}

/** Undefined if the file is absent or is not JSON. */
export function readJson(file: string): unknown {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8"));
  } catch {
    return undefined;
  }
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
