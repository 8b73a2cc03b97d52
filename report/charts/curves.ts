/** Curves with error bands, scans with error bars, and histograms. */
import { area, curveLinear, curveStep, line } from "d3-shape";
import { type Content, type Markup, markup } from "../markup.js";
import type { Curves, Series, Spot } from "./chart.js";
import { colourOf, errorBar, FAINT, framed } from "./frame.js";
import { placeOn, scaleOver, spansDecades, valueScale } from "./scales.js";

const DASHES = ["none", "6 4", "2 3"];
/** A circle, a square and a triangle. */
const RINGS = ["m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0 -6.6 0", "m-3 -3h6v6h-6z", "m0 -4l3.8 6.5h-7.6z"];
/** More markers than this would hide each other. */
const MOST_MARKERS = 60;

/** A step reaches half of the way to its neighbours, so the outer bins need their other halves. */
function withOuterEdges(spots: readonly Spot[]): Spot[] {
  if (spots.length < 2) return [...spots];
  const beyond = (end: Spot, next: Spot): Spot => ({ ...end, x: end.x + (end.x - next.x) / 2 });
  return [beyond(spots[0], spots[1]), ...spots, beyond(spots[spots.length - 1], spots[spots.length - 2])];
}

/** Grey curves are a background to the others, and what is exact or measured lies on top. */
const depthOf = ({ colour, reference }: Series<Spot>): number =>
  reference ? 2 : colour === "black" ? 1 : colour === "grey" ? -1 : 0;

export function drawCurves(chart: Curves): Markup {
  const { style, mark } = chart;
  const series = chart.series.map((one) =>
    style === "steps" && !one.reference ? { ...one, items: withOuterEdges(one.items) } : one,
  );
  const spots = series.flatMap(({ items }) => items);
  const places = spots.map((spot) => spot.x);
  const x = scaleOver(places, style === "markers" && spansDecades(places, 15) && isGeometric(places));
  const y = valueScale(spots, style === "steps" ? { including: [0] } : chart);
  const colours = chart.isOrdered ? 1 + Math.max(...series.map(({ colour }) => Number(colour) || 0)) : 0;
  const pen = ({ colour, dashes }: Series<Spot>): Markup =>
    markup`stroke="${colourOf(colour, colours)}" stroke-width="${colour === "black" ? 2.2 : 1.8}" stroke-linejoin="round" stroke-dasharray="${DASHES[dashes % DASHES.length]}"`;
  const dot = ({ colour, dashes }: Series<Spot>, cx: number, cy: number): Markup =>
    markup`<circle cx="${cx}" cy="${cy}" r="3" fill="${dashes > 0 ? "#fff" : colourOf(colour, colours)}" stroke="${colourOf(colour, colours)}"/>`;

  const isRings = ({ reference }: Series<Spot>): boolean => reference?.isRings ?? false;
  const ring = ({ colour, reference }: Series<Spot>, cx: number, cy: number): Markup =>
    markup`<path d="M${cx} ${cy}${RINGS[(reference?.shape ?? 0) % RINGS.length]}" fill="none" stroke="${colourOf(colour, colours)}" stroke-width="1.2"/>`;

  function drawSeries(one: Series<Spot>): Content {
    const { items } = one;
    const colour = colourOf(one.colour, colours);
    const isDefined = (spot: Spot | undefined): boolean => typeof spot?.mean === "number";
    const across = (spot: Spot): number => x.place(spot.x);
    const up =
      (errors: number) =>
      (spot: Spot): number =>
        placeOn(y, (spot.mean ?? 0) + errors * (spot.stderr ?? 0));
    if (isRings(one)) return items.map((spot) => ring(one, across(spot), up(0)(spot)));
    const isSteps = style === "steps" && !one.reference;
    const curve = isSteps ? curveStep : curveLinear;
    const shade = (from: (spot: Spot) => number, to: (spot: Spot) => number, opacity: string): Markup =>
      markup`<path d="${area(across, from, to).defined(isDefined).curve(curve).digits(1)(items) ?? ""}" fill="${colour}" fill-opacity="${opacity}"/>`;
    const hasMarkers = style === "markers" && items.length <= MOST_MARKERS;
    // A value between two gaps has no line to show it.
    const dotted = items.filter(
      (spot, k) => isDefined(spot) && (hasMarkers || !(isDefined(items[k - 1]) || isDefined(items[k + 1]))),
    );
    return [
      isSteps && series.length <= 2 && shade(() => placeOn(y, 0), up(0), "0.12"),
      !hasMarkers && items.some(({ stderr }) => stderr) && shade(up(-1), up(1), "0.25"),
      markup`<path d="${line(across, up(0)).defined(isDefined).curve(curve).digits(1)(items) ?? ""}" ${pen(one)}/>`,
      dotted.map((spot) => [errorBar(y, across(spot), spot, colour), dot(one, across(spot), up(0)(spot))]),
    ];
  }

  return framed({
    ...chart,
    x,
    y,
    yLabel: chart.valueLabel,
    keys: series.map((one) => ({
      label: one.label,
      sample: isRings(one)
        ? ring(one, 0, 0)
        : markup`<path d="M-11 0h22" ${pen(one)}/>${style === "markers" && !one.reference && dot(one, 0, 0)}`,
    })),
    draw: ({ left, right, top, bottom }) => ({
      marks: series.toSorted((a, b) => depthOf(a) - depthOf(b)).map(drawSeries),
      trimmings:
        mark &&
        markup`<path d="M${x.place(mark.x)} ${top}V${bottom}" stroke="${FAINT}" stroke-dasharray="2 3"/><text x="${x.place(mark.x)}" ${x.place(mark.x) < (left + right) / 2 ? markup`dx="4"` : markup`dx="-4" text-anchor="end"`} y="${top + 0.3 * (bottom - top)}" fill="${FAINT}">${mark.label}</text>`,
    }),
  });
}

/** Whether the values are spread more evenly by their ratios than by their differences. */
function isGeometric(values: readonly number[]): boolean {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const [low, middle, high] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted[sorted.length - 1]];
  return middle - low < 0.3 * (high - low);
}
