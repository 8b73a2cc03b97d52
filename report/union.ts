/** Brings together results whose axes have different values, as those of the points of a scan may. */
import { type Axis, cellCount } from "../core/estimators/result.js";
import { isSameAxis } from "../core/study/flat.js";

/** Multiples of different steps may differ by rounding alone. */
const keyOf = (value: unknown): unknown => (typeof value === "number" ? Number(value.toPrecision(12)) : value);

/** The values that any of the axes has, numbers in rising order. */
export function unite(axes: readonly Axis[]): Axis {
  if (axes.every((axis) => isSameAxis(axis, axes[0]))) return axes[0];
  const distinct = new Map<unknown, unknown>();
  for (const axis of new Set(axes)) for (const value of axis.values) distinct.set(keyOf(value), value);
  const values = [...distinct.values()];
  return {
    name: axes[0].name,
    values: values.every((value) => typeof value === "number") ? values.sort((a, b) => a - b) : values,
  };
}

const knownPlaces = new WeakMap<Axis, ReadonlyMap<unknown, number>>();

/** The place on `other` of each value of `axis`, or NaN. */
export function placesOn(axis: Axis, other: Axis): number[] {
  if (isSameAxis(axis, other)) return [...axis.values.keys()];
  const places = knownPlaces.get(other) ?? new Map(other.values.map((value, place) => [keyOf(value), place]));
  knownPlaces.set(other, places);
  return axis.values.map((value) => places.get(keyOf(value)) ?? Number.NaN);
}

/** From a cell over `axes` to the cell with the same values over `others`, or to NaN. */
export function spreadOver(axes: readonly Axis[], others: readonly Axis[]): (cell: number) => number {
  const offsets = axes.map((axis, k) => {
    const stride = cellCount(others.slice(k + 1));
    return placesOn(axis, others[k]).map((place) => place * stride);
  });
  return (cell) => {
    let other = 0;
    for (let k = offsets.length - 1, rest = cell; k >= 0; rest = Math.floor(rest / offsets[k--].length))
      other += offsets[k][rest % offsets[k].length];
    return other;
  };
}
