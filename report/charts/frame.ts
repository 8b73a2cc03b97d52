/** What all plots have around their marks: the heading, the legend and the axes. */
import { extent, range } from "d3-array";
import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { interpolateViridis } from "d3-scale-chromatic";
import { SIGNATURE } from "../../coordinator/store/report-files.js";
import { type Content, Markup, markup } from "../markup.js";
import { shortened, type Value } from "../wording.js";
import type { Heading, Scaling } from "./chart.js";

export const WIDTH = 520;
const PLOT_HEIGHT = 240;
const MARGIN = 14;
const TICKS = 6;
/** Anything smaller counts as 0, so that the arithmetic of a scale neither overflows nor underflows. */
const TINY = 1e-200;
/** There are no fonts to measure text with, so every character counts as this wide. */
export const CHARACTER = 6.4;
export const INK = "#1f2933";
export const FAINT = "#66717e";

/** The first six are those of Okabe and Ito, which stay apart for readers who are colour-blind. */
const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#6b4c9a",
  "#444444",
  "#8c564b",
  "#a6a621",
];

export function colourOf(number: number | "grey", orderedCount = 0): string {
  if (number === "grey") return "#9aa5b1";
  return orderedCount > 2 ? interpolateViridis((0.88 * number) / (orderedCount - 1)) : COLOURS[number % COLOURS.length];
}

export interface Scale {
  readonly place: ScaleContinuousNumeric<number, number>;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
}

const inScience = (text: string): string => text.replace("e+", "e").replaceAll("-", "−");

function linearScale(low: number, high: number): Scale {
  // A constant, or one that differs by rounding alone, is drawn as a level line.
  const isLevel = high - low <= 1e-10 * Math.max(Math.abs(low), Math.abs(high)) + TINY;
  const room = isLevel ? (Math.abs(high) > TINY ? 0.1 * Math.abs(high) : 1) : 0;
  const place = scaleLinear().domain([low - room, high + room]);
  const values = place.ticks(TICKS);
  const largest = Math.max(...values.map(Math.abs));
  const format = place.tickFormat(TICKS, largest < 1e-3 || largest >= 1e6 ? "~e" : "f");
  return { place, ticks: values.map((value) => ({ value, label: value === 0 ? "0" : inScience(format(value)) })) };
}

function logScale(low: number, high: number): Scale {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const margin = 1.05 * (high / low) ** 0.03;
  const place = scaleLog().domain([low / margin, high * margin]);
  const powers = range(first, last + 1).filter((power) => power % Math.ceil((last - first) / (TICKS + 2)) === 0);
  const ticks = powers.flatMap((power) =>
    (high < 300 * low ? [1, 2, 5] : [1]).map((digit) => {
      const value = Number(`${digit}e${power}`);
      return { value, label: first >= -3 && last <= 5 ? String(value) : inScience(value.toExponential(0)) };
    }),
  );
  return { place, ticks: ticks.filter(({ value }) => value >= low / margin && value <= high * margin) };
}

export function scaleOver(values: Iterable<number>, isLogarithmic = false): Scale {
  const [low = 0, high = 0] = extent(values);
  return isLogarithmic ? logScale(low, high) : linearScale(low, high);
}

export function spansDecades(values: readonly number[], ratio: number): boolean {
  const [low = 0, high = 0] = extent(values);
  return low > 0 && high > ratio * low;
}

/** A vertical scale with room for the error bars. On a logarithmic one, whatever reaches 0 runs off the plot. */
export function valueScale(
  values: readonly Value[],
  { logarithmicFrom = Number.POSITIVE_INFINITY, including, ceiling = Number.POSITIVE_INFINITY }: Scaling,
): Scale {
  const means = values.flatMap(({ mean }) => mean ?? []);
  const ends = values.flatMap(({ mean, stderr }) =>
    mean === null ? [] : [mean - (stderr ?? 0), mean + (stderr ?? 0)],
  );
  const positive = (numbers: number[]): number[] => numbers.filter((number) => number > TINY);
  if (positive(means).length >= logarithmicFrom * means.length && spansDecades(positive(means), 200))
    return scaleOver(positive([...means, ...ends]), true);
  const [low = 0, high = 0] = extent([...ends.map((end) => Math.min(ceiling, end)), ...including]);
  // Bars stand on the edge of the plot, and curves keep clear of it.
  const margin = (end: number): number => (including.includes(end) ? 0 : 0.05 * (high - low));
  return scaleOver([low - margin(low), high + margin(high)]);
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
  readonly x?: Scale;
  readonly y: Scale;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** Room at the right, for a colour bar. */
  readonly aside?: number;
  /** The scales have their ranges by now. Marks are cut off at the box, and trimmings are not. */
  draw(box: Box): { marks: Content; trimmings?: Content };
}

function legend(keys: readonly Key[], top: number): { drawn: Content; bottom: number } {
  let [x, y] = [MARGIN, top];
  const named = keys.filter(({ label }) => label !== "");
  const drawn = named.map(({ label, sample }) => {
    const text = shortened(label, 68);
    const width = 38 + CHARACTER * text.length;
    if (x > MARGIN && x + width > WIDTH) [x, y] = [MARGIN, y + 17];
    x += width;
    return markup`<g transform="translate(${x - width + 11} ${y + 10})">${sample}<text x="16" dy="4">${text}</text></g>`;
  });
  return { drawn, bottom: named.length > 0 ? y + 18 : top };
}

export const widthOf = ({ ticks }: Scale): number => CHARACTER * Math.max(1, ...ticks.map(({ label }) => label.length));

export function framed({ title, subtitle, keys = [], x, y, xLabel, yLabel, aside = 0, draw }: Parts): Markup {
  const { drawn, bottom: legendEnd } = legend(keys, subtitle ? 44 : 28);
  const left = MARGIN + 8 + Math.max(24, widthOf(y)) + (yLabel ? 16 : 0);
  const box = { left, right: WIDTH - MARGIN - 8 - aside, top: legendEnd + 12, bottom: legendEnd + 12 + PLOT_HEIGHT };
  const { right, top, bottom } = box;
  x?.place.range([left, right]);
  y.place.range([bottom, top]);
  const { marks, trimmings } = draw(box);
  const stride = x ? Math.ceil(((widthOf(x) + 10) * x.ticks.length) / (right - left)) : 1;
  const xTicks = x?.ticks
    .filter((_, k) => k % stride === 0)
    .map(({ value, label }) => {
      const at = x.place(value);
      return markup`<path d="M${at} ${bottom}v4" stroke="${FAINT}"/><text x="${at}" y="${bottom + 17}" text-anchor="middle">${label}</text>`;
    });
  const yTicks = y.ticks.map(({ value, label }) => {
    const at = y.place(value);
    return markup`<path d="M${left} ${at}H${right}" stroke="#e4e8ec"/><text x="${left - 7}" y="${at + 4}" text-anchor="end">${label}</text>`;
  });
  // Marks at the very edge need a little room to be whole.
  const view = [left - 5, top - 1, right - left + 10, bottom - top + 2];
  const height = bottom + 44;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" ${new Markup(SIGNATURE)} role="img" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">
<title>${title}${subtitle && `: ${subtitle}`}</title><rect width="${WIDTH}" height="${height}" fill="#fff"/>
<text x="${MARGIN}" y="22" font-size="14" font-weight="bold">${shortened(title, 62)}</text>
${subtitle && markup`<text x="${MARGIN}" y="39" fill="${FAINT}">${shortened(subtitle, 88)}</text>`}${drawn}
<g fill="${FAINT}">${xTicks}${yTicks}</g><path d="M${left} ${bottom}H${right}" stroke="${FAINT}"/>
${xLabel && markup`<text x="${(left + right) / 2}" y="${bottom + 35}" text-anchor="middle">${shortened(xLabel, 66)}</text>`}
${yLabel && markup`<text transform="translate(${MARGIN + 9} ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${shortened(yLabel, 38)}</text>`}
<svg x="${view[0]}" y="${view[1]}" width="${view[2]}" height="${view[3]}" viewBox="${view.map((number) => markup`${number} `)}" fill="none">${marks}</svg>${trimmings}
</svg>`;
}

/** The height of a value. Whatever lies far off the plot, or has no logarithm, is brought near it. */
export function heightOn({ place }: Scale, value: number): number {
  const height = place(value);
  return Number.isFinite(height) ? Math.max(-2000, Math.min(2000, height)) : 2000;
}

export function errorBar(y: Scale, x: number, { mean, stderr }: Value, colour: string): Content {
  if (mean === null || !stderr) return undefined;
  const [low, high] = [heightOn(y, mean - stderr), heightOn(y, mean + stderr)];
  return markup`<path d="M${x - 3} ${low}h6m-3 0V${high}m-3 0h6" stroke="${colour}"/>`;
}
