/** result.json and the CSV files beside it. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { isMap } from "../../core/job/fields.js";
import { type FlatDocument, flatDocument } from "../../core/study/flat.js";
import type { ResultDocument } from "../../core/study/format.js";
import { scannedOf } from "../../core/study/scanned.js";
import type { UnitChoice } from "../../core/study/shown-units.js";
import { RESULT_FILE } from "../../proto/rendezvous.js";
import { flushFolder, replaceFile, type WriteOptions } from "./files.js";
import { readStored } from "./result-reader.js";
import { resultText } from "./result-writer.js";
import { tableOf } from "./tables.js";

export const EXPORT_FILE = "result.h5";
const PREVIOUS_FILE = "previous-result.json";
/** Between writes of this many characters, timers, sockets and signals are served. */
const BATCH = 1 << 18;

function read<Form>(directory: string, withNumbers: boolean, form: (stored: ResultDocument) => Form): Form | undefined {
  try {
    const stored = readStored(path.join(directory, RESULT_FILE), withNumbers);
    return isMap(stored.results) && isMap(stored.job) ? form(stored as ResultDocument) : undefined;
  } catch (error) {
    // Too little memory says nothing against the file.
    if (error instanceof RangeError && /allocation failed/.test(error.message)) throw error;
    return undefined;
  }
}

/** Undefined if there is none, or it is damaged. */
export const readResult = (directory: string): FlatDocument | undefined => read(directory, true, flatDocument);

/** The job and the names of the results, which are quickly read however many numbers there are. */
export const readOutline = (directory: string): { job: ResultDocument["job"]; names: string[] } | undefined =>
  read(directory, false, ({ job, results }) => ({ job, names: Object.keys(results) }));

export interface Writing extends Pick<WriteOptions, "guard"> {
  /** Of the tables, which are otherwise in atomic units. */
  readonly units: UnitChoice | undefined;
  /** Ends a long write with its reason. */
  readonly signal: AbortSignal;
}

/** Text becomes bytes at once: text that waited for the disk would outlive the young heap, and swell the old one. */
export function* inBatches(pieces: Iterable<string>, signal: AbortSignal): Iterable<Buffer> {
  let [batch, size]: [Buffer[], number] = [[], 0];
  for (const piece of pieces) {
    batch.push(Buffer.from(piece));
    size += piece.length;
    if (size < BATCH) continue;
    signal.throwIfAborted();
    yield Buffer.concat(batch);
    [batch, size] = [[], 0];
  }
  yield Buffer.concat(batch);
}

async function hashOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const bytes of fs.createReadStream(file)) hash.update(bytes);
  return hash.digest("hex");
}

const isFileName = (name: string): boolean => /^[^/\0]+$/.test(name);

/** Unless the tables that are there `areOurs`, any that differs is kept under another name. */
export async function writeTables(
  directory: string,
  { job, results }: FlatDocument,
  { units, signal, guard }: Writing,
  areOurs: boolean,
): Promise<void> {
  const scanned = scannedOf(job);
  const write = (name: string): Promise<void> => {
    const file = path.join(directory, `${name}.csv`);
    const makeWay = async (draft: string): Promise<void> => {
      if (areOurs || !fs.existsSync(file) || (await hashOf(file)) === (await hashOf(draft))) return;
      guard?.();
      fs.renameSync(file, path.join(directory, `previous-${name}.csv`));
    };
    return replaceFile(file, inBatches(tableOf(results[name], scanned, units), signal), { guard, makeWay });
  };
  // Every draft is gone before a failure is passed on.
  for (const ending of await Promise.allSettled(Object.keys(results).filter(isFileName).map(write)))
    if (ending.status === "rejected") throw ending.reason;
}

/** result.json comes last: once it is there, everything is. */
export async function writeResults(directory: string, document: FlatDocument, writing: Writing): Promise<void> {
  // The tables of an earlier run have gone with its result, so one that is here may be the user's own.
  await writeTables(directory, document, writing, false);
  const text = inBatches(resultText(document), writing.signal);
  await replaceFile(path.join(directory, RESULT_FILE), text, { guard: writing.guard });
  await flushFolder(directory);
}

/** Takes the results of an earlier job out of the way, keeping its result.json and its export under other names. */
export function retireResults(directory: string): void {
  const [file, exported] = [RESULT_FILE, EXPORT_FILE].map((name) => path.join(directory, name));
  if (fs.existsSync(exported)) fs.renameSync(exported, path.join(directory, `previous-${EXPORT_FILE}`));
  if (!fs.existsSync(file)) return;
  for (const name of readOutline(directory)?.names.filter(isFileName) ?? [])
    fs.rmSync(path.join(directory, `${name}.csv`), { force: true });
  fs.renameSync(file, path.join(directory, PREVIOUS_FILE));
}
