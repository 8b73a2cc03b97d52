/** The lines, words and numbers of a data file, as people save it. Every reader starts here. */

import fs from "node:fs";
import path from "node:path";
import { DASHES, STRAYS } from "../../core/job/typography.js";
import { Halt } from "../../proto/halt.js";
import { decodeFile, UnreadableFile } from "../job-file/text.js";

const MAX_FILE_BYTES = 64 << 20;
const MAX_LINES = 2_000_000;

/** A fault in a data file. Its message starts with the file and the line. */
export class FileError extends Halt {
  constructor(message: string) {
    super("refused", message);
  }
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
/** Fortran drops the letter from an exponent of three digits. */
const BARE_EXPONENT = /^([+-]?\d*\.\d+)([+-]\d{3})$/;

/** NaN if the word is no number. */
export function numberIn(word: string): number {
  return Number(NUMBER.test(word) ? word.replace(/d/i, "e") : BARE_EXPONENT.exec(word)?.slice(1).join("e"));
}

/** A piece of a file for a message. */
export const excerpt = (text: string): string =>
  `"${(text.length > 60 ? `${text.slice(0, 57)}...` : text).replace(/\p{Cc}/gu, " ")}"`;

/** The marks that start a comment in most formats. */
export const COMMENTS = /[#%!]|\/\//;

/** Commas between digits, on a line whose numbers are parted by something else, as in "1,5;2,5". */
const hasDecimalCommas = (text: string): boolean =>
  /\d,\d/.test(text) &&
  /[\d"][\s;]+["+-]{0,2}\d/.test(text) &&
  !/\d\.|\.\d|,\s|,$/.test(text) &&
  !/,[^\s;,]*,/.test(text);

export class Line {
  constructor(
    readonly file: DataFile,
    /** Counted from 1. */
    readonly number: number,
    /** Without its comment, and the space around it. */
    readonly text: string,
  ) {}

  /** Parted by spaces, tabs, commas or semicolons, and out of their quotes. An empty cell is an empty word. */
  words(): string[] {
    const text = hasDecimalCommas(this.text) ? this.file.withDecimalPoints(this) : this.text;
    const words = text
      .replaceAll('"', " ")
      .trim()
      .replace(/\s+/g, " ")
      .split(/ ?[,;] ?| /);
    while (words.at(-1) === "") words.pop();
    return words;
  }

  /** The value of one of its words. */
  value(word: string | undefined, wanted = "a number"): number {
    if (word === undefined) this.fail(`This line ends where ${wanted} should be. Complete it.`);
    if (word === "") this.fail(`This line has an empty cell where ${wanted} should be. Fill it in.`);
    const value = numberIn(word);
    if (Number.isNaN(value))
      this.fail(`${excerpt(word)} stands where ${wanted} should be. Correct it, or start a comment with #.`);
    if (!Number.isFinite(value)) this.fail(`${excerpt(word)} is too large a number. Correct it.`);
    // JSON cannot hold -0.
    return value + 0;
  }

  /** A whole number from `least` to `most`. `what` is such as "the number of a mode". */
  count(word: string | undefined, what: string, least: number, most: number): number {
    const value = this.value(word, what);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    this.fail(`${excerpt(`${word}`)} is ${what}, which must be a whole number from ${least} to ${most}. Correct it.`);
  }

  numbers(): number[] {
    return this.words().map((word) => this.value(word));
  }

  fail(problem: string): never {
    throw new FileError(`${this.file.name}:${this.number}  ${problem}`);
  }

  /** The file that this line names. A path from another machine is looked for by its last part, beside this file. */
  open(written: string): DataFile {
    const folder = path.dirname(this.file.name);
    const wanted = path.isAbsolute(written) ? written : path.join(folder, written.replaceAll("\\", "/"));
    const base = path.basename(written.replaceAll("\\", "/"));
    const alike = (): string[] => fs.readdirSync(folder).filter((name) => name.toLowerCase() === base.toLowerCase());
    const [beside = base] = fs.existsSync(wanted) || fs.existsSync(path.join(folder, base)) ? [] : alike();
    const name = fs.existsSync(wanted) ? wanted : path.join(folder, beside);
    try {
      const file = DataFile.open(name, this.file.notify);
      if (name !== wanted) this.note(`There is no ${excerpt(written)}, so ${name} is read.`);
      return file;
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      this.fail(
        `${excerpt(written)} cannot be read: ${error.message}. Correct the path, or put the file beside this one.`,
      );
    }
  }

  /** For what is accepted, and may not be what its writer meant. */
  note(message: string): void {
    this.file.notify(`${this.file.name}:${this.number}  ${message}`);
  }
}

export class DataFile {
  private hasNotedCommas = false;

  constructor(
    /** Its path, from the working directory. */
    readonly name: string,
    private readonly text: string,
    readonly notify: (message: string) => void,
  ) {}

  /** Throws an UnreadableFile. */
  static open(name: string, notify: (message: string) => void): DataFile {
    // A pipe could keep us waiting for ever, and could not be read again for the next run.
    const kind = fs.existsSync(name) ? fs.statSync(name) : undefined;
    if (kind && !kind.isFile() && !kind.isDirectory()) throw new UnreadableFile("it is not an ordinary file");
    const { text } = decodeFile(name, Math.min(MAX_FILE_BYTES, (kind?.size ?? 0) + (1 << 20)));
    if (text.startsWith("version https://git-lfs"))
      throw new UnreadableFile('it only points to a large file. Fetch that with "git lfs pull"');
    return new DataFile(name, text.replace(DASHES, "-").replace(STRAYS, ""), notify);
  }

  /** Blank lines too. */
  everyLine(comments?: RegExp): Line[] {
    const texts = this.text.split("\n", MAX_LINES + 1);
    if (texts.length > MAX_LINES) this.fail(`This file has over ${MAX_LINES} lines. Keep fewer.`);
    return texts.map((text, k) => {
      const end = comments ? text.search(comments) : -1;
      return new Line(this, k + 1, (end < 0 ? text : text.slice(0, end)).trim());
    });
  }

  /** Those that hold more than a comment or the empty cells of a spreadsheet. There is at least one. */
  lines(comments: RegExp = COMMENTS): Line[] {
    const lines = this.everyLine(comments).filter(({ text }) => /[^\s,;"]/.test(text));
    return lines.length > 0 ? lines : this.fail("This file is empty, or holds only comments. Check its name.");
  }

  fail(problem: string): never {
    throw new FileError(`${this.name}:1  ${problem}`);
  }

  /** 1,500 is one and a half only in a file that shows so elsewhere, as by 0,25. */
  withDecimalPoints(line: Line): string {
    if (!this.hasNotedCommas) {
      if (!/(?<![\d,])(?:0|\d{4,20}),\d|\d,(?:\d{1,2}|\d{4,20})(?![\d,])/.test(this.text))
        line.fail("A comma in these numbers could mark decimals or thousands. Write decimals with a point.");
      line.note("Commas within numbers are read as decimal points. If that is wrong, remove them.");
      this.hasNotedCommas = true;
    }
    return line.text.replace(/(?<=\d),(?=\d)/g, ".");
  }
}
