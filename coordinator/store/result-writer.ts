/** The text of result.json, in pieces: a large one is longer than any string can be. */
import { type FlatDocument, type Grid, layoutOf } from "../../core/study/flat.js";

/** So many numbers make one piece. */
const PIECE = 1000;

type Pieces = Iterable<string>;
type Writer = (indent: string) => Pieces;

/** Lists of numbers stay on one line, which keeps the file short enough to read. */
function compactJson(value: unknown, indent: string): string {
  // A string cannot hold a raw line break, so neither pattern matches inside one.
  return JSON.stringify(value, undefined, 2)
    .replace(/\[\n[\s\d.e+,nul-]*\]/g, (list) => `[${list.slice(1, -1).trim().split(/\s+/).join(" ")}]`)
    .replaceAll("\n", `\n${indent}`);
}

function gridWriter({ sizes, at }: Grid): Writer {
  const counts = sizes.map((_, depth) => sizes.slice(depth).reduce((product, size) => product * size));
  let cell = 0;
  function text(depth: number, indent: string): string {
    if (depth === sizes.length) return `${at(cell++)}`;
    if (sizes[depth] === 0) return "[]";
    const isRow = depth === sizes.length - 1;
    const inner = isRow ? "" : `${indent}  `;
    let items = text(depth + 1, inner);
    for (let k = 1; k < sizes[depth]; k++) items += (isRow ? ", " : `,\n${inner}`) + text(depth + 1, inner);
    return isRow ? `[${items}]` : `[\n${inner}${items}\n${indent}]`;
  }
  function* pieces(depth: number, indent: string): Pieces {
    if (depth >= sizes.length - 1 || counts[depth] <= PIECE) return yield text(depth, indent);
    const inner = `${indent}  `;
    const together = Math.floor(PIECE / counts[depth + 1]);
    let piece = "";
    for (let k = 0; k < sizes[depth]; k++) {
      piece += `${k === 0 ? "[" : ","}\n${inner}${together > 0 ? text(depth + 1, inner) : ""}`;
      if (together > 0 && k % together > 0) continue;
      yield piece;
      piece = "";
      if (together === 0) yield* pieces(depth + 1, inner);
    }
    yield `${piece}\n${indent}]`;
  }
  return (indent) => pieces(0, indent);
}

/** Of a map or a list whose members may be writers themselves. */
function writerOf(whole: object): Writer {
  const isList = Array.isArray(whole);
  const members = Object.entries(whole).filter(([, value]) => value !== undefined);
  return function* (indent) {
    if (members.length === 0) return yield compactJson(whole, indent);
    for (const [k, [key, value]] of members.entries()) {
      yield `${k > 0 ? "," : isList ? "[" : "{"}\n${indent}  ${isList ? "" : `${JSON.stringify(key)}: `}`;
      yield* typeof value === "function" ? value(`${indent}  `) : [compactJson(value, `${indent}  `)];
    }
    yield `\n${indent}${isList ? "]" : "}"}`;
  };
}

export function* resultText(document: FlatDocument): Pieces {
  const results = Object.entries(document.results).map(([name, result]): [string, Writer] => [
    name,
    (indent) => {
      const layout: { points?: (object | null)[] } = layoutOf(result, gridWriter);
      const points = layout.points && writerOf(layout.points.map((point) => point && writerOf(point)));
      return writerOf({ ...layout, points })(indent);
    },
  ]);
  yield* writerOf({ ...document, results: writerOf(Object.fromEntries(results)) })("");
  yield "\n";
}
