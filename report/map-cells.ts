/** Which numbers the cells of a heat map show, where an axis has more places than the map has room for. */
import { extent, max, mean, quantile, range } from "d3-array";

const MOST_CELLS = 100;
/** Places at the ends of a long axis are left out while all their values are below this share of the largest. */
const FAINT = 1e-4;

type Values = (place: number) => readonly (number | null)[];

/** A long axis is cut to where something happens. Neighbours then share a cell, so that no narrow feature falls between two. */
export function cellsAlong(places: readonly number[], valuesAt: Values): number[][] {
  if (places.length <= MOST_CELLS) return places.map((place) => [place]);
  const sizes = places.map((place) => max(valuesAt(place), (value) => Math.abs(value ?? 0)) ?? 0);
  const least = FAINT * (max(sizes) ?? 0);
  const [first, last] = [sizes.findIndex((size) => size >= least), sizes.findLastIndex((size) => size >= least)];
  const kept = places.slice(Math.max(0, first - 2), last + 3);
  const each = Math.ceil(kept.length / MOST_CELLS);
  return range(0, kept.length, each).map((from) => kept.slice(from, from + each));
}

export const meanOver = (
  places: readonly number[],
  value: (place: number) => number | null | undefined,
): number | null => mean(places, value) ?? null;

/** Where the colours end, if a few cells, such as that of the start, would leave all the others dark. */
export function brightestOf(rows: readonly (readonly (number | null)[])[]): number | undefined {
  const [least = 0, most = 0] = extent(rows.flat(), (value) => value);
  const usual = quantile(rows.flat(), 0.995, (value) => value) ?? 0;
  return usual > 0 && usual < most / 3 && least > -usual / 10 ? Number(usual.toPrecision(1)) : undefined;
}
