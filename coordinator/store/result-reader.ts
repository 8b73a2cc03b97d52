/**
 * Reads result.json through a window, since a large one is longer than any string can be. This finds where each value
 * ends, and JSON.parse reads it. Nested lists of numbers go straight into flat arrays.
 */
import fs from "node:fs";
import { type Axis, cellCount } from "../../core/estimators/result.js";
import type { ResultDocument } from "../../core/study/format.js";

const WINDOW = 1 << 20;

class Reader {
  /** One character for each byte. No byte of a longer character in UTF-8 is one of JSON's own signs. */
  private text = "";
  private at = 0;
  private readonly bytes: Buffer;

  constructor(private readonly descriptor: number) {
    this.bytes = Buffer.allocUnsafe(Math.min(WINDOW, fs.fstatSync(descriptor).size + 1));
  }

  /** Drops what lies before `at`. */
  private readMore(): void {
    const size = fs.readSync(this.descriptor, this.bytes, 0, this.bytes.length, null);
    if (size === 0) throw new SyntaxError("The file ends too soon.");
    this.text = this.text.slice(this.at) + this.bytes.toString("latin1", 0, size);
    this.at = 0;
  }

  /** The next sign after any spaces. */
  peek(): string {
    for (; ; this.at++) {
      if (this.at === this.text.length) this.readMore();
      if (this.text.charCodeAt(this.at) > 32) return this.text[this.at];
    }
  }

  private take(sign: string): boolean {
    const isThere = this.peek() === sign;
    if (isThere) this.at++;
    return isThere;
  }

  private expect(sign: string): void {
    if (!this.take(sign)) throw new SyntaxError(`A ${sign} is missing.`);
  }

  value(): unknown {
    for (let length = 0, depth = 0, isInString = false; ; length++) {
      while (this.at + length >= this.text.length) this.readMore();
      const sign = this.text[this.at + length];
      if (sign === '"') isInString = !isInString;
      else if (isInString) length += sign === "\\" ? 1 : 0;
      else if (sign === "[" || sign === "{") depth++;
      else if (depth > 0) depth -= sign === "]" || sign === "}" ? 1 : 0;
      else if (",:]}".includes(sign)) {
        this.at += length;
        return JSON.parse(Buffer.from(this.text.slice(this.at - length, this.at), "latin1").toString());
      }
    }
  }

  list<Item>(item: () => Item, [open, close] = "[]"): Item[] {
    const items: Item[] = [];
    this.expect(open);
    while (!this.take(close)) {
      if (items.length > 0) this.expect(",");
      items.push(item());
    }
    return items;
  }

  map(member: (key: string) => unknown): Record<string, unknown> {
    const entry = (): [string, unknown] => {
      const key = String(this.value());
      this.expect(":");
      return [key, member(key)];
    };
    return Object.fromEntries(this.list(entry, "{}"));
  }

  /** Gives nested lists of numbers to `use`, in stretches that end between numbers. They reach to the next key or brace. */
  stretches(use: (text: string) => void): void {
    for (; ; this.readMore()) {
      const ends = ['"', "}"].map((sign) => this.text.indexOf(sign, this.at)).filter((end) => end >= 0);
      const end = this.text.lastIndexOf(ends.length > 0 ? "]" : ",", Math.min(...ends)) + (ends.length > 0 ? 1 : 0);
      if (end > this.at) {
        use(this.text.slice(this.at, end));
        this.at = end;
      }
      if (ends.length > 0) return;
    }
  }
}

function numbersFrom(reader: Reader, count: number): Float64Array {
  const numbers = new Float64Array(count);
  let filled = 0;
  reader.stretches((text) => {
    const stretch: (number | null)[] = JSON.parse(`[${count === 0 ? "" : text.replace(/^[\s,]+|[[\]]/g, "")}]`);
    for (const value of stretch) numbers[filled++] = value ?? Number.NaN;
  });
  if (filled !== count) throw new SyntaxError(`A result has ${filled} numbers where its axes have ${count}.`);
  return numbers;
}

function resultFrom(reader: Reader, withNumbers: boolean): unknown {
  if (reader.peek() !== "{") return reader.value();
  let axes: Axis[] | undefined;
  return reader.map((key) => {
    if (key === "points") return reader.list(() => resultFrom(reader, withNumbers));
    if (axes && (key === "mean" || key === "stderr") && reader.peek() === "[")
      return withNumbers ? numbersFrom(reader, cellCount(axes)) : reader.stretches(() => {});
    const value = reader.value();
    if (key === "axes") axes = value as Axis[];
    return value;
  });
}

/** With a Float64Array, or else nothing, for each list of numbers. Throws if the file is absent or damaged. */
export function readStored(file: string, withNumbers: boolean): Partial<ResultDocument> {
  const descriptor = fs.openSync(file, "r");
  try {
    const reader = new Reader(descriptor);
    return reader.map((key) =>
      key === "results" ? reader.map(() => resultFrom(reader, withNumbers)) : reader.value(),
    );
  } finally {
    fs.closeSync(descriptor);
  }
}
