/** Chooses the plots that suit a result, from its axes and from how it says that it is drawn. */

import type { Bars, Chart, Colour, Curves, Heading, HeatMap, Scaling, Series, Spot } from "./charts/chart.js";
import { COLOUR_COUNT } from "./charts/frame.js";
import { axisTitle, countsStates, type Dimension, describePlace } from "./dimensions.js";
import { brightestOf, cellsAlong, meanOver } from "./map-cells.js";
import { CROSSING } from "./order.js";
import { referenceSeries } from "./references.js";
import {
  type Choice,
  combinations,
  finalOf,
  finalTimeOf,
  sizeOf,
  sliceOf,
  spread,
  type Table,
  tablesOf,
} from "./table.js";
import type { Shown } from "./view.js";
import { labelWith } from "./wording.js";

/** These keep a report small and legible, however large the result. */
const MOST = {
  panels: 6,
  observables: 16,
  maps: 4,
  series: 10,
  states: 7,
  methods: 30,
  dashes: 3,
  categories: 16,
  spots: 400,
  cells: 100,
};

const describe = (choice: Choice): string =>
  choice.map(([dimension, place]) => describePlace(dimension, place)).join(", ");

/** Keeps the lowest and the highest of each stretch, so that no peak is lost. */
export function thinned(spots: readonly Spot[]): readonly Spot[] {
  if (spots.length <= MOST.spots) return spots;
  const stretch = Math.ceil((2 * spots.length) / MOST.spots);
  const kept = new Set([0, spots.length - 1]);
  for (let first = 0; first < spots.length; first += stretch) {
    let [low, high] = [first, first];
    for (let k = first; k < Math.min(spots.length, first + stretch); k++) {
      if ((spots[k].mean ?? Number.POSITIVE_INFINITY) < (spots[low].mean ?? Number.POSITIVE_INFINITY)) low = k;
      if ((spots[k].mean ?? Number.NEGATIVE_INFINITY) > (spots[high].mean ?? Number.NEGATIVE_INFINITY)) high = k;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b).map((k) => spots[k]);
}

/** An exact method is black, and each other one has the same colour in every plot. */
function penOf(
  { exactMethods }: Shown,
  methods: readonly string[],
  place: number,
): Pick<Series<unknown>, "colour" | "dashes"> {
  const isExact = (method: string): boolean => exactMethods.includes(method);
  const earlier = methods.slice(0, place).filter((method) => isExact(method) === isExact(methods[place])).length;
  return isExact(methods[place])
    ? { colour: "black", dashes: earlier }
    : { colour: earlier, dashes: Math.floor(earlier / COLOUR_COUNT) };
}

/** The job's own observables have nothing in common, so each gets a plot and gives it its name. */
const namesFormulas = ({ name, isScan }: Dimension): boolean => name === "name" && !isScan;

function mostSeries(layers: readonly Dimension[]): number {
  if (layers[0]?.methods) return MOST.methods;
  return layers[0]?.ranked && sizeOf(layers) > MOST.series ? MOST.states : MOST.series;
}

/** Bars of states and methods have the colours of their curves. */
function coloursAlong(result: Shown, dimension: Dimension, places: readonly Choice[]): Colour[] | undefined {
  const { methods, size } = dimension;
  if (methods) return places.map(([[, place]]) => penOf(result, methods, place).colour);
  return countsStates(dimension) && size <= MOST.series ? places.map(([[, place]]) => place) : undefined;
}

class Chooser {
  /** Dimensions with one value say nothing. */
  private readonly dimensions: Dimension[];

  constructor(
    private readonly result: Shown,
    private readonly table: Table,
    private readonly note: string,
  ) {
    this.dimensions = table.dimensions.filter(({ size }) => size > 1);
  }

  charts(): Chart[] {
    const quantities = this.dimensions.filter(({ numbers }) => numbers);
    const own = quantities.filter(({ isScan }) => !isScan);
    const [along] = own.length > 0 ? own : quantities.toSorted((a, b) => b.size - a.size);
    if (own.length > 1) return this.maps(own[0], own[1]);
    if (!along) {
      const across = this.dimensions.findLast((dimension) => !namesFormulas(dimension));
      return this.layered(across, (layers, at, heading) => this.bars(across, layers, at, heading));
    }
    const curves = this.layered(along, (layers, at, heading) => this.curves(along, layers, at, heading));
    // Curves show the most populated of many states, and a map shows them all.
    const states = this.dimensions.find((dimension) => countsStates(dimension) && dimension.size > MOST.series);
    return states && !along.isScan ? [...curves, ...this.maps(along, states)] : curves;
  }

  private maps(across: Dimension, up: Dimension): Chart[] {
    return this.panels(this.without(across, up), MOST.maps, (at, heading) => this.heatMap(across, up, at, heading));
  }

  private without(...taken: (Dimension | undefined)[]): Dimension[] {
    return this.dimensions.filter((dimension) => !taken.includes(dimension));
  }

  private panels(
    over: Dimension[],
    most: number,
    draw: (at: Choice, heading: Heading) => Chart | undefined,
    layers: Dimension[] = [],
  ): Chart[] {
    const isByState = over.length === 1 && countsStates(over[0]) && layers.length > 0;
    const choices = combinations(over, over.some(namesFormulas) ? MOST.observables : isByState ? MOST.states : most);
    // No method is ever left out.
    const thinnable = layers.filter(({ methods, size }) => !methods || size > MOST.methods);
    const shown = choices.length * combinations(thinnable, mostSeries(thinnable)).length;
    const all = sizeOf([...over, ...thinnable]);
    const isRanked = [...over, ...layers].some(({ ranked, size }) => ranked && size > MOST.panels);
    const cut = shown < all ? `${isRanked ? "the largest " : ""}${shown} of ${all} are drawn` : "";
    const lone = this.table.dimensions.filter(
      ({ name, size, isScan, label }) => size === 1 && !isScan && label(0) !== name,
    );
    const { label, unit } = this.result;
    // The state of the start, or the most populated, comes first.
    const rank = (at: Choice): number =>
      at.reduce((sum, [{ ranked }, place]) => sum + (ranked?.().indexOf(place) ?? 0), 0);
    const ordered = isByState && !this.note ? choices.toSorted((a, b) => rank(a) - rank(b)) : choices;
    return ordered.flatMap((at) => {
      const places: Choice = [...at, ...lone.map((dimension) => [dimension, 0] as const)];
      const formula = places.find(([dimension]) => namesFormulas(dimension));
      const title = formula ? formula[0].label(formula[1]) : label;
      const others = places
        .filter((place) => place !== formula)
        .map(([dimension, place]) =>
          dimension.name === "coordinate" ? `coordinate ${dimension.label(place)}` : describePlace(dimension, place),
        );
      const subtitle = [this.note, others.join(", "), cut].filter(Boolean).join("; ");
      // A formula may be a pure number, as a yield is.
      return draw(at, { title, subtitle, valueLabel: formula ? title : labelWith(title, unit) }) ?? [];
    });
  }

  /** Shares the other dimensions out between series within a plot and plots side by side. */
  private layered(
    along: Dimension | undefined,
    draw: (layers: Dimension[], at: Choice, heading: Heading) => Chart | undefined,
  ): Chart[] {
    const free = this.without(along).filter((dimension) => !namesFormulas(dimension));
    const methods = free.filter((dimension) => dimension.methods);
    const others = free.toSorted((a, b) => b.size - a.size || Number(a.isScan) - Number(b.isScan));
    const fitsTwo = others.length > 1 && others[1].size <= MOST.dashes && sizeOf(others.slice(0, 2)) <= MOST.series;
    const layers = methods.length > 0 ? methods.slice(0, 1) : others.slice(0, fitsTwo ? 2 : 1);
    return this.panels(this.without(along, ...layers), MOST.panels, (at, heading) => draw(layers, at, heading), layers);
  }

  private series<Item>(
    layers: Dimension[],
    at: Choice,
    itemsOf: (choice: Choice) => readonly Item[],
  ): (Series<Item> & { choice: Choice })[] {
    const styles = layers[1]?.size ?? 1;
    return combinations(layers, mostSeries(layers)).map((choice, k) => ({
      choice: [...at, ...choice],
      label: describe(choice),
      ...(layers[0]?.methods
        ? penOf(this.result, layers[0].methods, choice[0][1])
        : { colour: Math.floor(k / styles), dashes: k % styles }),
      items: itemsOf([...at, ...choice]),
    }));
  }

  private get scaling(): Scaling {
    const { plot } = this.result;
    // A rate that is lost in noise must not flatten the others.
    return {
      logarithmicFrom: plot === undefined ? 1 : plot === "rate" ? 0.5 : undefined,
      including: plot === "sign" ? [0, 1] : [],
    };
  }

  private curves(along: Dimension, layers: Dimension[], at: Choice, heading: Heading): Curves | undefined {
    const series = this.series(layers, at, (choice) => {
      const slice = sliceOf(this.table, choice, along);
      const spots: Spot[] = [];
      for (const place of this.table.along(along, choice)) {
        const value = slice(place);
        if (value) spots.push({ x: along.numbers?.[place] ?? 0, mean: value.mean, stderr: value.stderr });
      }
      return thinned(spots);
    }).filter(({ items }) => items.some(({ mean }) => mean !== null));
    if (series.length === 0) return undefined;
    const style =
      along.isScan || /window/.test(along.name) ? "markers" : this.result.plot === "histogram" ? "steps" : "band";
    const references = referenceSeries(this.result, this.table, along, series).map((one) => ({
      ...one,
      items: thinned(one.items),
    }));
    const isOrdered = layers[0]?.numbers !== undefined;
    return {
      kind: "curves",
      ...heading,
      ...this.scaling,
      xLabel: axisTitle(along),
      style,
      series: [...series, ...references],
      isOrdered,
    };
  }

  private bars(dimension: Dimension | undefined, layers: Dimension[], at: Choice, heading: Heading): Bars | undefined {
    const across = dimension ? [dimension] : [];
    const places = combinations(across, dimension?.methods ? MOST.methods : MOST.categories);
    const series = this.series(layers, at, (choice) =>
      places.map((place) => sliceOf(this.table, [...choice, ...place])()),
    ).filter(({ items }) => items.some((value) => typeof value?.mean === "number"));
    if (series.length === 0) return undefined;
    const notes = [
      heading.subtitle,
      places.length < sizeOf(across) ? `${places.length} of ${sizeOf(across)} groups are drawn` : "",
    ];
    return {
      kind: "bars",
      ...heading,
      ...this.scaling,
      subtitle: notes.filter(Boolean).join("; "),
      // Shares of one packet are read against the whole of it.
      ...(CROSSING.test(this.result.name) && { including: [0, 1] }),
      categories: places.map(([place]) => (place ? place[0].label(place[1]) : "")),
      categoryLabel: dimension && !dimension.methods ? axisTitle({ ...dimension, unit: undefined }) : "",
      colours: dimension && coloursAlong(this.result, dimension, places),
      series,
    };
  }

  private heatMap(across: Dimension, up: Dimension, at: Choice, heading: Heading): HeatMap | undefined {
    const slice = sliceOf(this.table, at, across, up);
    const places = this.table.along(across, at);
    // Columns are mostly times, over which a mean would wash out what oscillates.
    const columns = spread(places.length, MOST.cells).map((k) => places[k]);
    const rows = cellsAlong(this.table.along(up, at), (y) => columns.map((x) => slice(x, y)?.mean ?? null));
    if (columns.length < 2 || rows.length < 2) return undefined;
    const values = rows.map((cell) => columns.map((x) => meanOver(cell, (y) => slice(x, y)?.mean)));
    const brightest = brightestOf(values);
    return {
      kind: "heat map",
      ...heading,
      subtitle: [heading.subtitle, brightest && `values above ${brightest} have its colour`].filter(Boolean).join("; "),
      xLabel: axisTitle(across),
      yLabel: axisTitle(up),
      maySign: !this.result.dimension?.energy,
      x: columns.map((place) => across.numbers?.[place] ?? 0),
      y: rows.map((cell) => meanOver(cell, (place) => up.numbers?.[place] ?? place) ?? 0),
      rows: values.map((row) => row.map((value) => value && Math.min(value, brightest ?? value))),
    };
  }
}

const ownQuantities = ({ dimensions }: Table): number =>
  dimensions.filter(({ numbers, isScan }) => numbers && !isScan).length;

/** A single number has no plot, unless it is a mean sign, which is read against the whole way from 0 to 1. */
function chartsOfTable(result: Shown, table: Table, note = ""): Chart[] {
  const size = sizeOf(table.dimensions.filter((dimension) => !namesFormulas(dimension)));
  return size > 1 || (size === 1 && result.plot === "sign") ? new Chooser(result, table, note).charts() : [];
}

/** A result in time is drawn along it. It is also drawn at its last time, if that shows a scan or a profile. */
export function chartsOf(result: Shown): Chart[] {
  const final = finalOf(result);
  if (!final) return tablesOf(result).flatMap((table) => chartsOfTable(result, table));
  const hasHistory = result.points.some((point) => point && point.axes[0].values.length > 2);
  const histories = hasHistory ? tablesOf(result).filter((table) => ownQuantities(table) <= 2) : [];
  const isSecondary = result.scan.some(({ numbers }) => numbers);
  const endings = tablesOf(final).filter((table) => histories.length === 0 || ownQuantities(table) > 0 || isSecondary);
  return [
    ...endings.flatMap((table) => chartsOfTable(result, table, `at ${finalTimeOf(result.points, result.units)}`)),
    ...histories.flatMap((table) => chartsOfTable(result, table)).map((chart) => ({ ...chart, isSecondary })),
  ];
}
