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

export function cannotWrite(file: string, error: unknown): Halt {
  const isFull = errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
  const problem = isFull ? "the disk is full. Free some space" : `${messageOf(error)}. Put that right`;
  return new Halt(
    "failed",
    `Cannot write ${file}: ${problem}, then run the same command to go on from the last checkpoint.`,
  );
}

export interface WriteOptions {
  readonly mode?: number;
  /** Runs just before the file takes its name, and may forbid that by throwing. */
  readonly guard?: () => void;
  /** False for a file that is of no use after a power cut. */
  readonly flush?: boolean;
}

export async function replaceFile(
  file: string,
  parts: readonly (string | Uint8Array)[],
  options: WriteOptions = {},
): Promise<void> {
  const { mode = 0o666, guard, flush = true } = options;
  const draft = draftOf(file);
  try {
    const handle = await fs.promises.open(draft, "wx", mode);
    try {
      for (const part of parts) await handle.writeFile(part);
      if (flush) await handle.sync();
    } finally {
      await handle.close();
    }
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
