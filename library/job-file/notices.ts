/** Finds what can be parsed and yet may not say what its writer meant. */
import { isMap, isPair, isScalar, type Scalar, visit, type YAMLMap, type YAMLSeq } from "yaml";
import type { Source } from "./source.js";

export interface Notice {
  readonly offset: number;
  readonly message: string;
  /** `refuse` the job, `tell` the user and go on, or add it as a `hint` to a fault on the same line. */
  readonly action: "refuse" | "tell" | "hint";
}

/** Another script, or damaged UTF-8, read as Windows-1252 gives runs of accented letters and signs, or codes that stand for nothing. */
const GARBLED = /[^\0-\x7f]{4}|[\x80-\x9f]|[ÂÃ][\xa0-\xbf]/;

/** A comment may be in any code page. In a value the guess matters, and nothing in the file can confirm it. */
function encodingNotice(
  source: Source,
  { value, range }: Scalar,
  guessedLines: ReadonlySet<number>,
): Notice | undefined {
  if (!range || typeof value !== "string" || !/[^\0-\x7f]/.test(value)) return undefined;
  const [first, last] = [source.lineOf(range[0]), source.lineOf(range[1] - 1)];
  if (!Array.from({ length: last - first + 1 }, (_, k) => first + k).some((line) => guessedLines.has(line)))
    return undefined;
  const reading = `This text is not UTF-8. As Windows-1252 it reads "${value.slice(0, 80)}".`;
  return GARBLED.test(value)
    ? {
        offset: range[0],
        action: "refuse",
        message: `${reading} It seems to be in another encoding: save the file as UTF-8.`,
      }
    : { offset: range[0], action: "tell", message: `${reading} If that is wrong, save the file as UTF-8.` };
}

/** Within brackets a comma parts two values, so "0,5" is a 0 and a 5. */
function commaNotice({ text }: Source, { items }: YAMLMap | YAMLSeq): Notice | undefined {
  const gaps = items.slice(1).flatMap((item, k) => {
    const before = items[k];
    const [left, right] = [isPair(before) ? before.value : before, isPair(item) ? item.key : item];
    if (!isScalar(left) || !isScalar(right) || !left.range || !right.range) return [];
    const [whole, gap] = [text.slice(left.range[0], left.range[1]), text.slice(left.range[1], right.range[0])];
    const joined = `${whole}${gap}${text.slice(right.range[0], right.range[1])}`;
    return [{ offset: left.range[0], gap, joined, isKey: isPair(item) && item.value === null }];
  });
  const tight = gaps.find(({ joined }) => /^(?:[^,.]*; ?)?[-+−]?\d+,\d/.test(joined));
  if (!tight) return undefined;
  const message = `"${tight.joined}" has a comma, and is read as two values. Write decimals with a point, and thousands with no comma.`;
  const isLikely = gaps.some(({ gap }) => gap !== ",") || /,0\d/.test(tight.joined);
  return { offset: tight.offset, message, action: tight.isKey ? "refuse" : isLikely ? "tell" : "hint" };
}

function repeatedKey({ items }: YAMLMap): Notice | undefined {
  const seen = new Set<string>();
  for (const { key } of items) {
    if (!isScalar(key) || key.source === "<<") continue;
    if (seen.has(String(key.value)))
      return {
        offset: key.range?.[0] ?? 0,
        action: "refuse",
        message: `This key appears twice: "${key.value}". Keep one.`,
      };
    seen.add(String(key.value));
  }
  return undefined;
}

export function noticesIn(source: Source, guessedLines: ReadonlySet<number>): Notice[] {
  const notices: (Notice | undefined)[] = [];
  visit(source.document, {
    Scalar: (_, scalar) =>
      void notices.push(guessedLines.size > 0 ? encodingNotice(source, scalar, guessedLines) : undefined),
    Collection: (_, collection) =>
      void notices.push(
        collection.flow ? commaNotice(source, collection) : undefined,
        isMap(collection) ? repeatedKey(collection) : undefined,
      ),
  });
  return notices.filter((notice) => notice !== undefined);
}
