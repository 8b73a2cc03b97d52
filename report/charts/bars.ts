/** Groups of bars with error bars. They lie on their side if their names would not fit below them. */
import { type Content, type Markup, markup } from "../markup.js";
import { withError } from "../wording.js";
import type { Bars, Series } from "./chart.js";
import { colourOf, errorBar, framed, INK } from "./frame.js";
import { categoryScale, placeOn, valueScale } from "./scales.js";
import { fitted, widthOf } from "./text.js";

const OPACITIES = ["0.9", "0.55", "0.25"];
const WIDEST_BAR = 56;
/** For all the names of upright bars, and for one of a bar on its side. */
const ROOM = { upright: 270, level: 170 };

const paint = ({ colour, dashes }: Series<unknown>): Markup =>
  markup`fill="${colourOf(colour)}" fill-opacity="${OPACITIES[dashes % OPACITIES.length]}"`;

export function drawBars(chart: Bars): Markup {
  const { series, categories, colours, categoryLabel, valueLabel } = chart;
  const isLevel = (Math.max(...categories.map(widthOf)) + 5) * (categories.length + 0.2) > ROOM.upright;
  const values = series.flatMap(({ items }) => items).filter((value) => value !== undefined);
  const scale = valueScale(values, { ...chart, including: [0, ...chart.including] });
  const groups = categoryScale(isLevel ? categories.map((name) => fitted(name, ROOM.level)) : categories, isLevel);

  function draw(): { marks: Content } {
    const width = Math.min(WIDEST_BAR, (0.8 * Math.abs(groups.place(1) - groups.place(0))) / series.length);
    const [edge] = scale.place.range();
    const base = isLevel ? Math.max(edge, placeOn(scale, 0)) : Math.min(edge, placeOn(scale, 0));
    const marks = series.map((one, k) =>
      one.items.map((value, group) => {
        if (typeof value?.mean !== "number") return undefined;
        const [middle, end] = [groups.place(group) + (k - (series.length - 1) / 2) * width, placeOn(scale, value.mean)];
        const sides = [
          [middle - 0.46 * width, 0.92 * width],
          [Math.min(base, end), Math.max(0.8, Math.abs(base - end))],
        ];
        const [[x, across], [y, up]] = isLevel ? sides.reverse() : sides;
        const fill = paint(colours && series.length === 1 ? { ...one, colour: colours[group] } : one);
        const bar = markup`<rect x="${x}" y="${y}" width="${across}" height="${up}" ${fill}><title>${withError(value)}</title></rect>`;
        return [bar, errorBar(scale, middle, value, INK, isLevel)];
      }),
    );
    return { marks };
  }

  const keys = series.map((one) => ({
    label: one.label,
    sample: markup`<rect x="-1" y="-6" width="12" height="12" ${paint(one)}/>`,
  }));
  if (!isLevel) return framed({ ...chart, x: groups, y: scale, xLabel: categoryLabel, yLabel: valueLabel, keys, draw });
  const height = Math.max(120, (categories.length + 0.2) * Math.max(22, 6 * series.length));
  return framed({ ...chart, x: scale, y: groups, xLabel: valueLabel, yLabel: categoryLabel, height, keys, draw });
}
