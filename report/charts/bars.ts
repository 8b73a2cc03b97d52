/** Groups of bars with error bars. */
import { scaleBand } from "d3-scale";
import { type Content, type Markup, markup } from "../markup.js";
import { shortened, withError } from "../wording.js";
import type { Bars, Series } from "./chart.js";
import { type Box, CHARACTER, colourOf, errorBar, FAINT, framed, heightOn, INK, valueScale } from "./frame.js";

const OPACITIES = ["0.9", "0.55", "0.25"];
const WIDEST_BAR = 64;

const paint = ({ colour, dashes }: Series<unknown>): Markup =>
  markup`fill="${colourOf(colour)}" fill-opacity="${OPACITIES[dashes]}"`;

/** Names that will not fit lose what they all start with, which then labels the axis. */
function namesOf(categories: readonly string[]): { names: readonly string[]; xLabel: string } {
  const [, start = "", name = ""] = /^((\S+)(?: =)? )/.exec(categories[0]) ?? [];
  const isShared = categories.length > 1 && categories.every((category) => category.startsWith(start));
  return isShared
    ? { names: categories.map((category) => category.slice(start.length)), xLabel: name }
    : { names: categories, xLabel: "" };
}

export function drawBars(chart: Bars): Markup {
  const { series } = chart;
  const { names, xLabel } = namesOf(chart.categories);
  // States then have the colours that they have as curves.
  const isPlain = series.length === 1 && xLabel === "state";
  const values = series.flatMap(({ items }) => items).filter((value) => value !== undefined);
  const y = valueScale(values, { ...chart, including: [0, ...chart.including] });

  function draw({ left, right, bottom }: Box): { marks: Content; trimmings: Content } {
    const groups = scaleBand([...names.keys()], [left, right]).padding(0.2);
    const centre = (group: number): number => (groups(group) ?? 0) + groups.bandwidth() / 2;
    const width = Math.min(WIDEST_BAR, groups.bandwidth() / series.length);
    const base = Math.min(bottom, heightOn(y, 0));
    const marks = series.map((one, k) =>
      one.items.map((value, group) => {
        if (typeof value?.mean !== "number") return undefined;
        const [x, end] = [centre(group) + (k - (series.length - 1) / 2) * width, heightOn(y, value.mean)];
        const bar = markup`<rect x="${x - 0.46 * width}" y="${Math.min(base, end)}" width="${0.92 * width}" height="${Math.max(0.8, Math.abs(base - end))}" ${paint(isPlain ? { ...one, colour: group } : one)}><title>${withError(value)}</title></rect>`;
        return [bar, errorBar(y, x, value, INK)];
      }),
    );
    const room = Math.max(3, Math.floor(groups.step() / CHARACTER));
    const trimmings = names.map(
      (name, group) =>
        markup`<text x="${centre(group)}" y="${bottom + 17}" text-anchor="middle" fill="${FAINT}">${shortened(name, room)}<title>${name}</title></text>`,
    );
    return { marks, trimmings };
  }

  const keys = series.map((one) => ({
    label: one.label,
    sample: markup`<rect x="-1" y="-6" width="12" height="12" ${paint(one)}/>`,
  }));
  return framed({ ...chart, y, xLabel, keys, draw });
}
