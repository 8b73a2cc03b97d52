/** Chooses the plots that suit a result, from its axes and from how it says that it is drawn. */
import type { Description } from "../core/dynamics/results.js";
import type { Bars, Chart, Curves, Heading, HeatMap, Scaling, Series, Spot } from "./charts/chart.js";
import { type Dimension, describePlace } from "./dimensions.js";
import {
  type Choice,
  combinations,
  finalOf,
  type Points,
  sizeOf,
  sliceOf,
  spread,
  type Table,
  tablesOf,
} from "./table.js";

/** These keep a report small and legible, however large the result. */
const MOST = { panels: 6, maps: 4, series: 10, dashes: 3, categories: 16, spots: 400, cells: 100 };

type Plot = Description["plot"];

const describe = (choice: Choice): string =>
  choice.map(([dimension, place]) => describePlace(dimension, place)).join(", ");

/** Keeps the lowest and the highest of each stretch, so that no peak is lost. */
function thinned(spots: readonly Spot[]): readonly Spot[] {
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

class Chooser {
  /** Dimensions with one value say nothing. */
  private readonly dimensions: Dimension[];

  constructor(
    private readonly name: string,
    private readonly plot: Plot,
    private readonly table: Table,
    private readonly note: string,
  ) {
    this.dimensions = table.dimensions.filter(({ size }) => size > 1);
  }

  charts(): Chart[] {
    const quantities = this.dimensions.filter(({ numbers }) => numbers);
    const own = quantities.filter(({ isScan }) => !isScan);
    const [along] = own.length > 0 ? own : quantities.toSorted((a, b) => b.size - a.size);
    if (own.length > 1)
      return this.panels(this.without(own[0], own[1]), MOST.maps, (at, heading) =>
        this.heatMap(own[0], own[1], at, heading),
      );
    if (along) return this.layered(along, (layers, at, heading) => this.curves(along, layers, at, heading));
    return this.layered(this.dimensions.at(-1), (layers, at, heading) => this.bars(layers, at, heading));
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
    const choices = combinations(over, most);
    const shown = choices.length * combinations(layers, MOST.series).length;
    const all = sizeOf([...over, ...layers]);
    const lone = this.table.dimensions.flatMap(({ name, size, isScan, label }) =>
      size === 1 && !isScan && label(0) !== name ? `${name} ${label(0)}` : [],
    );
    return choices.flatMap((at) => {
      const notes = [this.note, describe(at), ...lone, shown < all ? `${shown} of ${all} are drawn` : ""];
      return draw(at, { title: this.name, subtitle: notes.filter(Boolean).join("; ") }) ?? [];
    });
  }

  /** Shares the other dimensions out between series within a plot and plots side by side. */
  private layered(
    along: Dimension | undefined,
    draw: (layers: Dimension[], at: Choice, heading: Heading) => Chart | undefined,
  ): Chart[] {
    const others = this.without(along).toSorted((a, b) => b.size - a.size || Number(a.isScan) - Number(b.isScan));
    const fitsTwo = others.length > 1 && others[1].size <= MOST.dashes && sizeOf(others.slice(0, 2)) <= MOST.series;
    const layers = others.slice(0, fitsTwo ? 2 : 1);
    return this.panels(this.without(along, ...layers), MOST.panels, (at, heading) => draw(layers, at, heading), layers);
  }

  private series<Item>(layers: Dimension[], at: Choice, itemsOf: (choice: Choice) => readonly Item[]): Series<Item>[] {
    const styles = layers[1]?.size ?? 1;
    return combinations(layers, MOST.series).map((choice, k) => ({
      label: describe(choice),
      colour: Math.floor(k / styles),
      dashes: k % styles,
      items: itemsOf([...at, ...choice]),
    }));
  }

  private get scaling(): Scaling {
    // A rate that is lost in noise must not flatten the others.
    return {
      logarithmicFrom: this.plot === undefined ? 1 : this.plot === "rate" ? 0.5 : undefined,
      including: this.plot === "sign" ? [0, 1] : [],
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
    const style = along.isScan || /window/.test(along.name) ? "markers" : this.plot === "histogram" ? "steps" : "band";
    const isOrdered = layers[0]?.numbers !== undefined;
    return { kind: "curves", ...heading, ...this.scaling, xLabel: along.name, style, series, isOrdered };
  }

  private bars(layers: Dimension[], at: Choice, heading: Heading): Bars | undefined {
    const across = this.dimensions.slice(-1);
    const places = combinations(across, MOST.categories);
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
      categories: places.map(describe),
      series,
    };
  }

  private heatMap(across: Dimension, up: Dimension, at: Choice, heading: Heading): HeatMap | undefined {
    const slice = sliceOf(this.table, at, across, up);
    const [columns, rows] = [across, up].map((dimension) => {
      const places = this.table.along(dimension, at);
      return spread(places.length, MOST.cells).map((k) => places[k]);
    });
    if (columns.length < 2 || rows.length < 2) return undefined;
    return {
      kind: "heat map",
      ...heading,
      xLabel: across.name,
      yLabel: up.name,
      x: columns.map((place) => across.numbers?.[place] ?? 0),
      y: rows.map((place) => up.numbers?.[place] ?? 0),
      rows: rows.map((y) => columns.map((x) => slice(x, y)?.mean ?? null)),
    };
  }
}

const ownQuantities = ({ dimensions }: Table): number =>
  dimensions.filter(({ numbers, isScan }) => numbers && !isScan).length;

/** A single number has no plot, unless it is a mean sign, which is read against the whole way from 0 to 1. */
function chartsOfTable(name: string, plot: Plot, table: Table, note = ""): Chart[] {
  const size = sizeOf(table.dimensions);
  return size > 1 || (size === 1 && plot === "sign") ? new Chooser(name, plot, table, note).charts() : [];
}

/** A result in time is drawn along it. It is also drawn at its last time, if that shows a scan or a profile. */
export function chartsOf(name: string, result: Points, plot?: Plot): Chart[] {
  const final = finalOf(result);
  if (!final) return tablesOf(result).flatMap((table) => chartsOfTable(name, plot, table));
  const hasHistory = result.points.some((point) => point && point.axes[0].values.length > 2);
  const histories = hasHistory ? tablesOf(result).filter((table) => ownQuantities(table) <= 2) : [];
  const endings = tablesOf(final).filter(
    (table) => histories.length === 0 || ownQuantities(table) > 0 || result.scan.some(({ numbers }) => numbers),
  );
  return [
    ...endings.flatMap((table) => chartsOfTable(name, plot, table, "at the final time")),
    ...histories.flatMap((table) => chartsOfTable(name, plot, table)),
  ];
}
