/** Reads a job file, and reports its faults by file, line and column. */
import fs from "node:fs";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parse,
  parseDocument,
  type YAMLError,
} from "yaml";
import { JobError, type Path } from "../core/job/errors.js";
import { overlap, parsePath, withValue } from "../core/job/paths.js";
import { openStudy } from "../core/study/open.js";
import type { Study } from "../core/study/resolve.js";
import { Halt, messageOf } from "../proto/halt.js";

const MAX_BYTES = 4 << 20;
const MAX_ALIASES = 1000;

/** UTF-8, or UTF-16 with its byte-order mark. What is not valid UTF-8 is taken as Windows-1252. */
function decode(bytes: Buffer): string {
  const marked = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: !marked }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function readText(file: string): string {
  try {
    if (fs.statSync(file).size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES >> 20} MB`);
    return decode(fs.readFileSync(file)).replace(/\r\n?/g, "\n");
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a directory" };
    const reason = reasons[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new Halt(
      "refused",
      `Cannot read the job ${file}: ${reason}. Give a YAML or JSON file; "diabat example tully" prints one.`,
    );
  }
}

function explainSyntax({ code, message }: YAMLError): string {
  if (code === "DUPLICATE_KEY") return "This key appears twice. Keep one.";
  if (code === "TAB_AS_INDENT") return "This line is indented with a tab. Use spaces.";
  if (code === "MULTIPLE_DOCS") return 'A second document starts here. Remove the "---", or use one file for each job.';
  return `This is not valid YAML: ${message}. Check the brackets and indentation here and just above, and put quotes around formulas.`;
}

/** The offset of the deepest part of `path` that the file has. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

function parseOverride(text: string): { text: string; path: Path; value: unknown } {
  const [, dotted, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (dotted === undefined)
    throw new Halt("refused", `--set ${text} has no value. Write --set path=value, as in --set samples=10000.`);
  try {
    return { text, path: parsePath(dotted.trim()), value: parse(value, { logLevel: "error", prettyErrors: false }) };
  } catch (error) {
    throw new Halt(
      "refused",
      `--set ${text}  The value is not valid YAML: ${messageOf(error)}. Check its brackets and quotes.`,
    );
  }
}

/** `settings` are the arguments of --set. */
export async function loadStudy(file: string, settings: readonly string[] = []): Promise<Study> {
  const lineCounter = new LineCounter();
  const document = parseDocument(readText(file), { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
  const refusal = (offset: number, message: string): Halt => {
    const { line, col } = lineCounter.linePos(offset);
    return new Halt("refused", `${file}:${line}:${col}  ${message}`);
  };
  const [syntaxError] = document.errors;
  if (syntaxError) throw refusal(syntaxError.pos[0], explainSyntax(syntaxError));
  let written: unknown;
  try {
    written = document.toJS({ maxAliasCount: MAX_ALIASES });
    JSON.stringify(written);
  } catch (error) {
    throw refusal(
      0,
      `The aliases (*name) of this file cannot be expanded: ${messageOf(error).split("\n")[0]}. Write the values out.`,
    );
  }
  const overrides = settings.map(parseOverride);
  try {
    return await openStudy(overrides.reduce((job, { path, value }) => withValue(job, path, value), written));
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    const culprit = overrides.findLast(({ path }) => error.source.length > 0 && overlap(path, error.source));
    throw culprit
      ? new Halt("refused", `--set ${culprit.text}  ${error.message}`)
      : refusal(offsetOf(document, error.source), error.message);
  }
}
