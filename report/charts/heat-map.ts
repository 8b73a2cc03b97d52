/** A value over two axes, whose cells need not be evenly spaced. */
import { extent, pairs, range } from "d3-array";
import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { type Content, Markup, markup } from "../markup.js";
import type { HeatMap } from "./chart.js";
import { type Box, framed, PLOT_HEIGHT, upright, widestTick } from "./frame.js";
import { scaleOver } from "./scales.js";

/** Cells of one shade make one path, which keeps the file small. */
const SHADES = 47;
/** Noise may take a density a little below 0. Beyond this share of the range, the sign is worth showing. */
const SIGNED = 0.1;

function edgesOf(centres: readonly number[]): number[] {
  const inner = pairs(centres, (a, b) => (a + b) / 2);
  return [2 * centres[0] - inner[0], ...inner, 2 * centres[centres.length - 1] - inner[inner.length - 1]];
}

export function drawHeatMap(chart: HeatMap): Markup {
  const [columnEdges, rowEdges] = [edgesOf(chart.x), edgesOf(chart.y)];
  const [x, y] = [scaleOver(columnEdges), scaleOver(rowEdges)];
  const [least = 0, most = 0] = extent(chart.rows.flat(), (value) => value);
  const isSigned = Math.min(-least, most) > SIGNED * (most - least) && chart.maySign;
  const reach = Math.max(-least, most);
  const bar = scaleOver(isSigned ? [-reach, reach] : [least, most]);
  const [low, high] = bar.place.domain();
  const shadeOf = (value: number | null): number =>
    value === null ? -1 : Math.min(SHADES - 1, Math.floor((SHADES * (value - low)) / (high - low)));
  const colourOf = (shade: number): string =>
    isSigned ? interpolateRdBu(1 - shade / (SHADES - 1)) : interpolateViridis(shade / (SHADES - 1));

  const label = upright(chart.valueLabel, PLOT_HEIGHT);

  function draw({ right, top, bottom }: Box): { marks: Content; trimmings: Content } {
    // Whole pixels leave no seams between cells.
    const [xs, ys] = [
      columnEdges.map((edge) => Math.round(x.place(edge))),
      rowEdges.map((edge) => Math.round(y.place(edge))),
    ];
    const paths = range(SHADES).map(() => "");
    for (const [row, values] of chart.rows.entries()) {
      const shades = values.map(shadeOf);
      for (let first = 0, end = 1; first < shades.length; first = end++) {
        while (shades[end] === shades[first]) end++;
        if (shades[first] >= 0)
          paths[shades[first]] += `M${xs[first]} ${ys[row]}H${xs[end]}V${ys[row + 1]}H${xs[first]}z`;
      }
    }
    const cells = paths.map((path, shade) => path && markup`<path d="${new Markup(path)}" fill="${colourOf(shade)}"/>`);
    bar.place.range([bottom, top]);
    const step = (bottom - top) / SHADES;
    const swatches = range(SHADES).map(
      (shade) =>
        markup`<rect x="${right + 12}" y="${top}" width="12" height="${(SHADES - shade) * step}" fill="${colourOf(shade)}"/>`,
    );
    const labels = bar.ticks.map(
      ({ value, label }) => markup`<text x="${right + 29}" y="${bar.place(value) + 4}">${label}</text>`,
    );
    return {
      marks: markup`<g shape-rendering="crispEdges">${cells}</g>`,
      trimmings: [swatches, labels, label.at(right + 33 + widestTick(bar), (top + bottom) / 2)],
    };
  }

  return framed({ ...chart, x, y, aside: 31 + widestTick(bar) + label.width, draw });
}
