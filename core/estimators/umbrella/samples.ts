/** What umbrella sampling leaves: for every window, several independent chains of equally many records. */

import { total } from "../../numerics/arrays.js";

/** The bias is the sum over the variables of spring (variable - centre)^2 / 2. */
export interface Window {
  readonly centre: readonly number[];
  readonly spring: readonly number[];
}

export interface SampleLayout {
  readonly windows: readonly Window[];
  readonly chains: number;
  readonly records: number;
  /** The numbers in a record: the variables, and then any others. */
  readonly width: number;
}

/** How the samples of a window lie along each variable. */
export interface Extent {
  readonly mean: readonly number[];
  readonly spread: readonly number[];
}

/** Samples are numbered by window, then chain, then record. */
export class Samples {
  readonly variables: number;
  readonly perWindow: number;
  readonly count: number;
  readonly extents: readonly Extent[];

  constructor(
    readonly layout: SampleLayout,
    private readonly data: Float64Array,
  ) {
    this.variables = layout.windows[0].centre.length;
    this.perWindow = layout.chains * layout.records;
    this.count = layout.windows.length * this.perWindow;
    this.extents = layout.windows.map(({ centre }, window) => {
      const columns = centre.map((_, column) => this.ofWindow(window, column));
      const mean = columns.map(meanOf);
      return { mean, spread: columns.map((values, k) => Math.sqrt(meanOf(values.map((x) => square(x - mean[k]))))) };
    });
  }

  value(sample: number, column: number): number {
    return this.data[sample * this.layout.width + column];
  }

  chainOf(sample: number): number {
    return Math.floor(sample / this.layout.records) % this.layout.chains;
  }

  /** Calls `use` with the first and the end of the samples of every chain that is not `dropped`. */
  forEachChain(dropped: number | undefined, use: (first: number, end: number) => void): void {
    const { records } = this.layout;
    for (let first = 0; first < this.count; first += records)
      if (this.chainOf(first) !== dropped) use(first, first + records);
  }

  column(column: number, first = 0, count = this.count): Float64Array {
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) values[k] = this.value(first + k, column);
    return values;
  }

  /** The window's chains one after another. */
  ofWindow(window: number, column: number): Float64Array {
    return this.column(column, window * this.perWindow, this.perWindow);
  }

  /** The narrowest spread of any window along a variable. */
  leastSpread(variable: number): number {
    return Math.min(...this.extents.map(({ spread }) => spread[variable]));
  }
}

export const square = (x: number): number => x * x;

export const meanOf = (values: Float64Array): number => total(values) / values.length;

/** The squared distance between two windows, in units of their spreads. */
export function separation(a: Extent, b: Extent): number {
  return a.mean.reduce((sum, mean, k) => {
    const variance = square(a.spread[k]) + square(b.spread[k]);
    return variance > 0 ? sum + square(mean - b.mean[k]) / variance : sum;
  }, 0);
}

/** The tree over `count` nodes with the greatest total score, as pairs [known, new] in the order in which it grows. */
export function spanningTree(count: number, score: (a: number, b: number) => number): [number, number][] {
  const outside = new Map<number, { from: number; score: number }>();
  for (let node = 1; node < count; node++) outside.set(node, { from: 0, score: score(0, node) });
  const links: [number, number][] = [];
  while (outside.size > 0) {
    const [node, { from }] = [...outside].reduce((a, b) => (b[1].score > a[1].score ? b : a));
    links.push([from, node]);
    outside.delete(node);
    for (const [other, best] of outside) {
      const offer = score(node, other);
      if (offer > best.score) outside.set(other, { from: node, score: offer });
    }
  }
  return links;
}
