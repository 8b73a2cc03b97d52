/** Reads a job file, and reports its faults by file, line and column. */

import { dirname } from "node:path";
import { parse } from "yaml";
import { JobError, type Path } from "../../core/job/errors.js";
import { overlap, parsePath } from "../../core/job/paths.js";
import type { Override } from "../../core/study/outline.js";
import type { Study } from "../../core/study/resolve.js";
import { Halt, messageOf } from "../../proto/halt.js";
import { noticesIn } from "./notices.js";
import { openWithFiles } from "./open.js";
import { Source } from "./source.js";
import { readText } from "./text.js";

const MOST_NOTES = 3;
const MOST_DOUBTS = 10;

function parseOverride(text: string): Override & { text: string } {
  const [, dotted, value] = /^([^=]+)=(.*\S.*)$/s.exec(text) ?? [];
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

/** `settings` are the arguments of --set. `notify` hears of what was accepted with a notice. */
export async function loadStudy(
  file: string,
  settings: readonly string[] = [],
  notify: (message: string) => void = () => {},
): Promise<Study> {
  const text = readText(file);
  const source = Source.read(file, text);
  const notices = noticesIn(source, text.guessedLines);
  const grave = notices.find(({ action }) => action === "refuse");
  if (grave) throw source.refusal(grave.offset, grave.message);
  const overrides = settings.map(parseOverride);
  const overrideAt = (at: Path): { text: string } | undefined =>
    overrides.findLast(({ path }) => at.length > 0 && overlap(path, at));
  try {
    const study = await openWithFiles(source.value(), overrides, dirname(file), notify);
    const notes = notices.filter(({ action }) => action === "tell").slice(0, MOST_NOTES);
    for (const { offset, message } of notes) notify(source.placed(offset, message));
    for (const { path, problem, source: at = path } of study.notices?.slice(0, MOST_DOUBTS) ?? []) {
      const [culprit, message] = [overrideAt(at), `${path.join(".")} ${problem}`];
      notify(culprit ? `--set ${culprit.text}  ${message}` : source.placed(source.offsetOf(at), message));
    }
    return study;
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    const culprit = overrideAt(error.source);
    if (culprit) throw new Halt("refused", `--set ${culprit.text}  ${error.message}`);
    const offset = source.offsetOf(error.source);
    const hint = notices.find((notice) => source.lineOf(notice.offset) === source.lineOf(offset));
    throw source.refusal(offset, hint ? `${error.message} Note: ${hint.message}` : error.message);
  }
}
