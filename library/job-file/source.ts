/** The YAML of a job file, and where in the file each part of it stands. */
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
} from "yaml";
import type { Path } from "../../core/job/errors.js";
import { MAX_NESTING } from "../../core/job/size.js";
import { ownWord } from "../../core/job/typography.js";
import { Halt, messageOf } from "../../proto/halt.js";
import type { Text } from "./text.js";

const MAX_ALIASES = 1000;
/** What a tab may have looked like to whoever typed it. */
const TAB_WIDTHS = [2, 4, 8];

function explainSyntax({ code, message }: YAMLError): string {
  if (code === "TAB_AS_INDENT")
    return "This line is indented with a tab, and its depth among the others is unclear. Use spaces.";
  if (code === "RESOURCE_EXHAUSTION") return `The job is nested over ${MAX_NESTING} levels deep. Check its brackets.`;
  if (code === "MULTIPLE_DOCS") return 'A second document starts here. Remove the "---", or use one file for each job.';
  return `This is not valid YAML: ${message}. Check the brackets and indentation here and just above, and put quotes around formulas.`;
}

/** Text from a web page has no-break spaces, which YAML takes for letters. A title and quoted text keep theirs. */
function withPlainSpaces(text: string): string {
  const hard = /[\u00a0\u2007\u2009\u202f]/g;
  const parts = new RegExp(`(?<=title:\\s).*|"[^"\\n]*"|(${hard.source})`, "gi");
  return hard.test(text) ? text.replace(parts, (part, space) => (space ? " " : part)) : text;
}

/** A job that is copied from a page of Markdown may bring the lines of backticks around it. */
const withoutFence = (text: string): string => (/^\s*```/.test(text) ? text.replace(/^```\w* *$/gm, "") : text);

function withoutTabs(text: string, width: number): string {
  const widen = (done: string, next: string): string =>
    done + " ".repeat(next === "\t" ? width - (done.length % width) : 1);
  return text.replace(/^[ \t]+/gm, (indent) => [...indent].reduce(widen, ""));
}

export class Source {
  readonly document: Document;
  private readonly lines = new LineCounter();

  private constructor(
    private readonly file: string,
    readonly text: string,
  ) {
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      // The parser's own test takes minutes on a long map.
      uniqueKeys: false,
      logLevel: "error",
    });
  }

  /** YAML forbids tabs in indentation. They are accepted here if their width makes no difference to the meaning. */
  static read(file: string, { text, guessedLines }: Text): Source {
    // The parser takes seconds to run out of stack on a file of brackets.
    if (new RegExp(`(?:[[{]\\s*){${MAX_NESTING + 1}}`).test(text))
      throw new Halt("refused", `${file}  The job is nested over ${MAX_NESTING} levels deep. Check its brackets.`);
    const source = new Source(file, withPlainSpaces(withoutFence(text)));
    if (source.document.errors.length === 0) return source;
    const widened = /^ *\t/m.test(text)
      ? TAB_WIDTHS.map((width) => new Source(file, withoutTabs(source.text, width)))
      : [];
    const valid = widened.filter(({ document }) => document.errors.length === 0);
    if (new Set(valid.map(({ document }) => JSON.stringify(document.contents))).size === 1) return valid[0];
    // With tabs alone, the fault is another one.
    const blamed = valid.length === 0 && !/^ /m.test(text) ? (widened[0] ?? source) : source;
    const [error] = blamed.document.errors;
    const line = blamed.lineOf(error.pos[0]);
    const cause = guessedLines.has(line)
      ? "This line is neither UTF-8 nor valid as Windows-1252. Save the file as UTF-8."
      : /^\s*\/[/*]/.test(text.split("\n")[line - 1]) && "A comment starts with #, and not with a slash.";
    throw blamed.refusal(error.pos[0], cause || explainSyntax(error));
  }

  value(): unknown {
    if (this.document.contents === null)
      throw this.refusal(0, 'The file is empty. "diabat example tully" prints a job.');
    try {
      return this.document.toJS({ maxAliasCount: MAX_ALIASES });
    } catch (error) {
      const problem = messageOf(error).split("\n")[0];
      throw this.refusal(0, `The aliases (*name) of this file cannot be expanded: ${problem}. Write the values out.`);
    }
  }

  lineOf(offset: number): number {
    return this.lines.linePos(offset).line;
  }

  /** The message with its file, line and column in front. */
  placed(offset: number, message: string): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.file}:${line}:${col}  ${message}`;
  }

  refusal(offset: number, message: string): Halt {
    return new Halt("refused", this.placed(offset, message));
  }

  /** The offset of the deepest part of `path` that the file has. */
  offsetOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0] ?? 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pairs = isMap(node) ? node.items : [];
      const keys = pairs.map((item) => (isScalar(item.key) ? String(item.key.value) : ""));
      const place = keys.indexOf(String(key));
      const pair = pairs[place >= 0 ? place : keys.findLastIndex((written) => ownWord(written, [String(key)]))];
      const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
      node = pair ? pair.value : marker;
    }
    return offset;
  }
}
