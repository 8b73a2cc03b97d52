/** From the bytes of a file to its text, in whichever encoding an editor saved it. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { Halt, messageOf } from "../../proto/halt.js";

const MAX_BYTES = 4 << 20;

export interface Text {
  /** With LF line ends, and no byte-order mark. */
  readonly text: string;
  /** The lines, counted from 1, that were not UTF-8 and have been taken for Windows-1252. */
  readonly guessedLines: ReadonlySet<number>;
}

/** A pipe has no size to ask for, so the limit is kept while reading. */
function readBytes(file: string, most: number): Buffer {
  const bytes = Buffer.allocUnsafe(most + 1);
  const descriptor = fs.openSync(file, "r");
  try {
    for (let size = 0, more = 0; size <= most; size += more) {
      more = fs.readSync(descriptor, bytes, size, bytes.length - size, null);
      if (more === 0) return bytes.subarray(0, size);
    }
    throw new Error(`it is larger than ${most >> 20} MB`);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** As YAML has it: a byte-order mark, or the zeros beside a first character in ASCII, give the encoding away. */
function decodeWide(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) throw new Error("it is in UTF-32. Save it as UTF-8");
  const encoding = /^(fffe|..00)/.test(start) ? "utf-16le" : /^(feff|00)/.test(start) ? "utf-16be" : undefined;
  return encoding && new TextDecoder(encoding).decode(bytes);
}

/** Line by line, since a comment in one encoding is often pasted into a file in another. */
function decodeNarrow(bytes: Buffer): Text {
  const guessedLines = new Set<number>();
  if (isUtf8(bytes)) return { text: bytes.toString(), guessedLines };
  const legacy = new TextDecoder("windows-1252");
  const lines = bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .split(/\r\n?|\n/)
    .map((line, k) => {
      const own = Buffer.from(line, "latin1");
      if (isUtf8(own)) return own.toString();
      guessedLines.add(k + 1);
      // Without `stream`, some versions of Node read Latin-1, which lacks the dashes and the quotes.
      return legacy.decode(own, { stream: true });
    });
  return { text: lines.join("\n"), guessedLines };
}

/** Its message completes "cannot be read:". */
export class UnreadableFile extends Error {
  constructor(
    reason: string,
    readonly isMissing = false,
  ) {
    super(reason);
  }
}

export function decodeFile(file: string, mostBytes: number): Text {
  try {
    const bytes = readBytes(file, mostBytes);
    const wide = decodeWide(bytes);
    const { text, guessedLines } =
      wide === undefined ? decodeNarrow(bytes) : { text: wide, guessedLines: new Set<number>() };
    if (text.includes("\0")) throw new Error("it is not plain text");
    if (text.startsWith("{\\rtf")) throw new Error("it is rich text. Save it as plain text");
    // DOS ends a file with Ctrl-Z.
    const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
    return { text: body.replace(/^\ufeff+/gm, "").replace(/\r\r\n|\r\n?/g, "\n"), guessedLines };
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a directory" };
    const { code = "" } = error as NodeJS.ErrnoException;
    throw new UnreadableFile(reasons[code] ?? messageOf(error), code === "ENOENT");
  }
}

export function readText(file: string): Text {
  try {
    return decodeFile(file, MAX_BYTES);
  } catch (error) {
    throw new Halt(
      "refused",
      `Cannot read the job ${file}: ${messageOf(error)}. Give a YAML or JSON file; "diabat example tully" prints one.`,
    );
  }
}
