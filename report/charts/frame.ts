/** What all plots have around their marks: the note, the legend and the axes. */
import { interpolateViridis } from "d3-scale-chromatic";
import { SIGNATURE } from "../../coordinator/store/report-files.js";
import { type Content, Markup, markup } from "../markup.js";
import type { Value } from "../wording.js";
import type { Colour, Heading } from "./chart.js";
import { placeOn, type Scale } from "./scales.js";
import { FONT_SIZE, fitted, LINE_HEIGHT, linesOf, widthOf } from "./text.js";

export const WIDTH = 420;
export const PLOT_HEIGHT = 225;
const MARGIN = 8;
export const INK = "#111";
export const FAINT = "#555f6b";

/** The first six are those of Okabe and Ito, which stay apart for readers who are colour-blind. Black is kept for what is exact. */
const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#6b4c9a",
  "#8c564b",
  "#a6a621",
  "#e3257d",
];
export const COLOUR_COUNT = COLOURS.length;

export function colourOf(colour: Colour, orderedCount = 0): string {
  if (typeof colour === "string") return colour === "grey" ? "#9aa5b1" : "#000";
  return orderedCount > 2 ? interpolateViridis((0.88 * colour) / (orderedCount - 1)) : COLOURS[colour % COLOUR_COUNT];
}

export interface Key {
  readonly label: string;
  /** Drawn about the origin, 22 wide. */
  readonly sample: Markup;
}

export interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

interface Parts extends Heading {
  readonly keys?: readonly Key[];
  readonly x: Scale;
  readonly y: Scale;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly height?: number;
  /** Room at the right, for a colour bar. */
  readonly aside?: number;
  /** The scales have their ranges by now. Marks are cut off at the box, and trimmings are not. */
  draw(box: Box): { marks: Content; trimmings?: Content };
}

function legend(keys: readonly Key[], top: number): { drawn: Content; bottom: number } {
  const named = keys.flatMap(({ label, sample }) =>
    label ? { text: fitted(label, WIDTH - 2 * MARGIN - 28), sample } : [],
  );
  const widths = named.map(({ text }) => 40 + widthOf(text));
  // Keys that need several lines stand in columns.
  const isOneLine = widths.reduce((sum, width) => sum + width, 0) <= WIDTH - 2 * MARGIN + 12;
  let [x, y] = [MARGIN, top];
  const drawn = named.map(({ text, sample }, k) => {
    const width = isOneLine ? widths[k] : Math.max(...widths);
    if (x > MARGIN && x + width > WIDTH - MARGIN + 12) [x, y] = [MARGIN, y + LINE_HEIGHT];
    x += width;
    return markup`<g transform="translate(${x - width + 11} ${y + 9})">${sample}<text x="16" dy="4.5">${text}</text></g>`;
  });
  return { drawn, bottom: named.length > 0 ? y + LINE_HEIGHT : top };
}

export const widestTick = ({ ticks }: Scale): number => Math.max(8, ...ticks.map(({ label }) => widthOf(label)));

/** A label that reads upward, and how wide it is. */
export function upright(text: string, height: number): { width: number; at(left: number, middle: number): Content } {
  const lines = linesOf(text, height + 16, 3);
  return {
    width: LINE_HEIGHT * lines.length,
    at: (left, middle) =>
      lines.map(
        (line, k) =>
          markup`<text transform="translate(${left + 12 + k * LINE_HEIGHT} ${middle}) rotate(-90)" text-anchor="middle">${line}</text>`,
      ),
  };
}

/** Every second or third one, if need be. */
function ticksThatFit(x: Scale): Scale["ticks"] {
  const isClear = (ticks: Scale["ticks"]): boolean =>
    ticks.slice(1).every(({ value, label }, k) => {
      const gap = Math.abs(x.place(value) - x.place(ticks[k].value));
      return gap >= (widthOf(label) + widthOf(ticks[k].label)) / 2 + 4;
    });
  const zero = Math.max(
    0,
    x.ticks.findIndex(({ value }) => value === 0),
  );
  for (let stride = 1; ; stride++) {
    const ticks = x.ticks.filter((_, k) => (k - zero) % stride === 0);
    if (isClear(ticks)) return ticks;
  }
}

export function framed(parts: Parts): Markup {
  const { title, subtitle, keys = [], x, y, height: plotHeight = PLOT_HEIGHT, aside = 0, draw } = parts;
  const notes = linesOf(subtitle, WIDTH - 2 * MARGIN, 3);
  const { drawn, bottom: legendEnd } = legend(keys, 4 + LINE_HEIGHT * notes.length);
  const yLabel = upright(parts.yLabel, plotHeight);
  const left = MARGIN + yLabel.width + 11 + widestTick(y);
  const top = legendEnd + 10;
  const box = { left, right: WIDTH - MARGIN - Math.max(aside, 8), top, bottom: top + plotHeight };
  const { bottom } = box;
  x.place.range([left, box.right]);
  y.place.range([bottom, top]);
  // The last label is centred on its tick, which may lie at the very end.
  const overhang = Math.max(0, ...x.ticks.map(({ value, label }) => x.place(value) + widthOf(label) / 2 + 2 - WIDTH));
  box.right -= 1.3 * overhang;
  x.place.range([left, box.right]);
  const { marks, trimmings } = draw(box);
  const xTicks = ticksThatFit(x).map(({ value, label }) => {
    const at = x.place(value);
    return markup`<path d="M${at} ${bottom}v4" stroke="${INK}"/><text x="${at}" y="${bottom + 20}" text-anchor="middle">${label}</text>`;
  });
  const yTicks = y.ticks.map(({ value, label }) => {
    const at = y.place(value);
    const rule = !y.isNamed && markup`<path d="M${left} ${at}H${box.right}" stroke="#e9ecef"/>`;
    return markup`${rule}<path d="M${left} ${at}h-4" stroke="${INK}"/><text x="${left - 7}" y="${at + 4.5}" text-anchor="end">${label}</text>`;
  });
  const middle = (left + box.right) / 2;
  const xLabel = linesOf(parts.xLabel, 2 * Math.min(middle - MARGIN, WIDTH - MARGIN - middle), 2);
  // Marks at the very edge need a little room to be whole.
  const view = [left - 5, top - 1, box.right - left + 10, bottom - top + 2];
  const height = bottom + 30 + LINE_HEIGHT * xLabel.length;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" ${new Markup(SIGNATURE)} role="img" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="${FONT_SIZE}" fill="${INK}">
<title>${title}${subtitle && `: ${subtitle}`}</title><rect width="${WIDTH}" height="${height}" fill="#fff"/>
${notes.map((line, k) => markup`<text x="${MARGIN}" y="${16 + k * LINE_HEIGHT}" fill="${FAINT}">${line}</text>`)}${drawn}
${xTicks}${yTicks}
${xLabel.map((line, k) => markup`<text x="${middle}" y="${bottom + 39 + k * LINE_HEIGHT}" text-anchor="middle">${line}</text>`)}${yLabel.at(MARGIN - 2, (top + bottom) / 2)}
<svg x="${view[0]}" y="${view[1]}" width="${view[2]}" height="${view[3]}" viewBox="${view.map((number) => markup`${number} `)}" fill="none">${marks}</svg>
<path d="M${left} ${top}V${bottom}H${box.right}" fill="none" stroke="${INK}"/>${trimmings}
</svg>`;
}

/** At `across` on the other axis. It lies level if `scale` is the horizontal one. */
export function errorBar(
  scale: Scale,
  across: number,
  { mean, stderr }: Value,
  colour: string,
  isLevel = false,
): Content {
  if (mean === null || !stderr) return undefined;
  const [low, high] = [placeOn(scale, mean - stderr), placeOn(scale, mean + stderr)];
  return isLevel
    ? markup`<path d="M${low} ${across - 3}v6m0 -3H${high}m0 -3v6" stroke="${colour}"/>`
    : markup`<path d="M${across - 3} ${low}h6m-3 0V${high}m-3 0h6" stroke="${colour}"/>`;
}
