/** Replaces the names of files in a job by their numbers. Only a job that names a file loads this. */

import path from "node:path";
import { JobError, type Path } from "../../core/job/errors.js";
import type { Format, NamedFile } from "../../core/job/files.js";
import { overlap } from "../../core/job/paths.js";
import { UnreadableFile } from "../job-file/text.js";
import { readColumns } from "./columns.js";
import { DataFile, FileError, type Line } from "./lines.js";
import { readMatrix } from "./matrix.js";
import { readMctdh } from "./mctdh/operator.js";
import { readSharc } from "./sharc.js";
import { readAtoms, readVibrations } from "./vibrations.js";
import { readWham } from "./wham.js";

export interface Reading {
  /** Plain data, which the key's declaration accepts. */
  readonly content: unknown;
  /** The line that gave the part of the content at this path. */
  readonly lineOf?: (inside: Path) => Line | undefined;
}

const READERS: Record<Format, (file: DataFile) => Reading> = {
  columns: readColumns,
  matrix: readMatrix,
  atoms: readAtoms,
  vibrations: readVibrations,
  "sharc-lvc": readSharc,
  mctdh: readMctdh,
  wham: readWham,
};

const MOST_NOTICES = 10;

/** The files of one job. */
export class DataFiles {
  private readonly readings = new Map<string, Reading>();
  private notices = 0;
  private readonly named: NamedFile[] = [];

  constructor(
    /** What the job's paths are relative to. */
    private readonly folder: string,
    private readonly notify: (message: string) => void,
  ) {}

  private tell(message: string): void {
    if (++this.notices <= MOST_NOTICES) this.notify(message);
    if (this.notices === MOST_NOTICES + 1) this.notify("The files give more notices, which are not shown.");
  }

  private pathOf({ name }: NamedFile): string {
    return path.isAbsolute(name) ? name : path.join(this.folder, name);
  }

  private readingOf(named: NamedFile): Reading {
    const key = `${named.format} ${named.name}`;
    const reading =
      this.readings.get(key) ??
      READERS[named.format](DataFile.open(this.pathOf(named), (message) => this.tell(message)));
    this.readings.set(key, reading);
    return reading;
  }

  /** Throws a JobError if the file cannot be opened, and a FileError for a fault in it. */
  contentOf(named: NamedFile): unknown {
    try {
      const { content } = this.readingOf(named);
      this.named.push(named);
      return content;
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      const problem = `names ${this.pathOf(named)}, which cannot be read: ${error.message}.`;
      const hint = error.isMissing ? " A path is relative to the job file." : "";
      throw new JobError(named.path, `${problem}${hint}`, named.source);
    }
  }

  /** The fault at its line, if it lies in the numbers of a file. */
  placed(error: JobError): FileError | undefined {
    const named = this.named.find(
      ({ path: key, source }) =>
        error.path.length > key.length && overlap(key, error.path) && overlap(source, error.source),
    );
    const line = named && this.readingOf(named).lineOf?.(error.path.slice(named.path.length));
    return (
      line && new FileError(`${line.file.name}:${line.number}  This line of ${named.path.join(".")} ${error.problem}`)
    );
  }
}
