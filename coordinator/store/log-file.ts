/** log.jsonl. A log that cannot be written must not end a run, so its errors are dropped. */
import fs from "node:fs";
import path from "node:path";

/** At this size the log becomes previous-log.jsonl, in place of the last one. A large run writes that in two minutes. */
const MOST_BYTES = 16 * 2 ** 20;

export class LogFile {
  private descriptor: number | undefined;
  private size: number;
  /** Whether the last line is incomplete, as a kill or a full disk leaves it. */
  private isTorn: boolean;

  /** `isOwner` keeps a coordinator that has been replaced from moving its successor's log. */
  constructor(
    private readonly file: string,
    private readonly isOwner: () => boolean,
    private readonly mostBytes = MOST_BYTES,
  ) {
    this.descriptor = fs.openSync(file, "a+");
    this.size = fs.fstatSync(this.descriptor).size;
    const last = Buffer.from("\n");
    if (this.size > 0) fs.readSync(this.descriptor, last, 0, 1, this.size - 1);
    this.isTorn = last.toString() !== "\n";
  }

  write(line: string): void {
    try {
      if (this.descriptor !== undefined && this.size + Buffer.byteLength(line) >= this.mostBytes) this.rotate();
      if (this.descriptor === undefined) return;
      const bytes = Buffer.from(this.isTorn ? `\n${line}` : line);
      const written = fs.writeSync(this.descriptor, bytes);
      this.size += written;
      this.isTorn = written < bytes.length;
    } catch {}
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private rotate(): void {
    this.close();
    if (!this.isOwner()) return;
    const { dir, base } = path.parse(this.file);
    if (fs.existsSync(this.file)) fs.renameSync(this.file, path.join(dir, `previous-${base}`));
    this.descriptor = fs.openSync(this.file, "a");
    this.size = 0;
    this.isTorn = false;
  }
}
