/** The results of a run as arrays over shared, named axes, which is the model of netCDF and xarray. */
import { type Axis, cellCount } from "../core/estimators/result.js";
import { isSameAxis, type Numbers, PARTS } from "../core/study/flat.js";
import { scannedOf } from "../core/study/scanned.js";
import { axisDimension, placeIn, type Unit, unitOf } from "../core/study/shown-units.js";
import { spreadOver, unite } from "./union.js";
import type { Shown, View } from "./view.js";

export interface Variable {
  readonly name: string;
  /** An axis has its own name here. */
  readonly axes: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Readonly<Record<string, string>>;
  /** Made only when they are written, so that one array at a time takes memory. */
  values(): Float64Array | Int32Array | string[];
}

/** Points with different axes share one array, unless its gaps would outweigh its numbers by more than this. */
const MOST_WASTE = { ratio: 4, cells: 1e6 };

const unitAttribute = (unit: Unit | undefined): Record<string, string> => (unit ? { units: unit.name ?? "au" } : {});

function labelsIn(values: readonly unknown[], unit?: Unit): Float64Array | Int32Array | string[] {
  if (!values.every((value) => typeof value === "number" || value === null))
    return values.map((value) => (typeof value === "string" ? value : value === null ? "" : JSON.stringify(value)));
  if (!unit && values.every((value) => value !== null && (value | 0) === value))
    return Int32Array.from(values as number[]);
  return Float64Array.from(values, (value) => (value === null ? Number.NaN : unit ? placeIn(unit, value) : value));
}

class Dataset {
  readonly variables: Variable[] = [];
  private readonly taken: Set<string>;
  private readonly known: { axis: Axis; unit: Unit | undefined; name: string }[] = [];
  private readonly scanAxes: readonly string[];
  private readonly coordinates: string[] = [];

  constructor(private readonly view: View) {
    const { document, units, results } = view;
    this.taken = new Set(results.flatMap(({ name }) => [name, `${name}-stderr`]));
    const scan = Object.values(document.results)[0]?.scan ?? [];
    const scanned = scannedOf(document.job);
    const unitFor = (name: string): Unit | undefined => {
      const dimension = scanned.find((column) => column.name === name)?.dimension;
      return name === "temperature (K)"
        ? { name: "K", size: 1, isAtomic: false }
        : dimension
          ? unitOf(dimension, units)
          : undefined;
    };
    const isKelvin = (axis: Axis, name: string): boolean => axis.name === "temperature" && name === "temperature (K)";
    this.scanAxes = scan.map((axis, k) => {
      const kelvin = scanned.find(({ name }) => isKelvin(axis, name));
      const values = kelvin
        ? axis.values.map((_, place) => kelvin.values[place * cellCount(scan.slice(k + 1))])
        : axis.values;
      return this.addAxis({ name: axis.name, values }, unitFor(kelvin?.name ?? axis.name));
    });
    for (const { name, values } of scanned) {
      if (scan.some((axis) => axis.name === name || isKelvin(axis, name))) continue;
      const own = this.freeName(name.replace(/[ ]\(K\)$/, ""));
      this.coordinates.push(own);
      this.variables.push({
        name: own,
        axes: this.scanAxes,
        shape: scan.map((axis) => axis.values.length),
        attributes: unitAttribute(unitFor(name)),
        values: () => labelsIn(values, unitFor(name)),
      });
    }
  }

  /** A slash would make a group, and a space parts the names in a list of coordinates. */
  private freeName(wanted: string): string {
    const stem = wanted.replace(/[/\s\p{Cc}]/gu, "_");
    let name = stem;
    for (let number = 2; this.taken.has(name); number++) name = `${stem}-${number}`;
    this.taken.add(name);
    return name;
  }

  private addAxis(axis: Axis, unit: Unit | undefined): string {
    const name = this.freeName(axis.name);
    const attributes = { long_name: axis.name, ...unitAttribute(unit) };
    this.variables.push({
      name,
      axes: [name],
      shape: [axis.values.length],
      attributes,
      values: () => labelsIn(axis.values, unit),
    });
    return name;
  }

  /** Results share an axis if it has the same values. */
  private nameOf(axis: Axis, result: Shown): string {
    const dimension = axisDimension(axis.name, result.dimension);
    const unit = dimension === undefined ? undefined : unitOf(dimension, this.view.units);
    const found = this.known.find((other) => isSameAxis(other.axis, axis) && other.unit?.name === unit?.name);
    if (found) return found.name;
    const name = this.addAxis(axis, unit);
    this.known.push({ axis, unit, name });
    return name;
  }

  private addArrays(
    name: string,
    result: Shown,
    axes: readonly Axis[],
    points: Shown["points"],
    isOverScan: boolean,
  ): void {
    const { label, unit, scan, stateNames } = result;
    const names = [...(isOverScan ? this.scanAxes : []), ...axes.map((axis) => this.nameOf(axis, result))];
    const shape = [...(isOverScan ? scan.map(({ size }) => size) : []), ...axes.map(({ values }) => values.length)];
    const size = cellCount(axes);
    for (const part of PARTS) {
      const isMean = part === "mean";
      const attributes = {
        long_name: isMean ? label : `${label}, standard error`,
        ...unitAttribute(unit),
        ...(isMean && { ancillary_variables: `${name}-stderr` }),
        ...(stateNames && { state_labels: JSON.stringify(stateNames) }),
        ...(isOverScan && this.coordinates.length > 0 && { coordinates: this.coordinates.join(" ") }),
      };
      const values = (): Float64Array => {
        const all = new Float64Array(points.length * size).fill(Number.NaN);
        for (const [k, point] of points.entries()) {
          if (!point) continue;
          const [numbers, cellOf] = [point[part], spreadOver(point.axes, axes)];
          for (let cell = 0; cell < numbers.length; cell++)
            if (Number.isFinite(numbers[cell])) all[k * size + cellOf(cell)] = numbers[cell] / unit.size;
        }
        return all;
      };
      this.variables.push({ name: isMean ? name : `${name}-stderr`, axes: names, shape, attributes, values });
    }
  }

  add(result: Shown): void {
    const { name, points } = result;
    const present = points.filter((point): point is Numbers => point !== undefined);
    const kinds = new Set(present.map(({ axes }) => axes.map((axis) => axis.name).join("\n")));
    const axes =
      kinds.size === 1 ? present[0].axes.map((_, k) => unite(present.map((point) => point.axes[k]))) : undefined;
    const stored = present.reduce((count, { mean }) => count + mean.length, 0);
    if (axes && points.length * cellCount(axes) <= MOST_WASTE.ratio * stored + MOST_WASTE.cells) {
      this.addArrays(name, result, axes, points, true);
      return;
    }
    for (const [k, point] of points.entries())
      if (point) this.addArrays(this.freeName(`${name}-point-${k}`), result, point.axes, [point], false);
  }
}

/** Each axis comes before the arrays that use it. */
export function variablesOf(view: View): Variable[] {
  const dataset = new Dataset(view);
  for (const result of view.results) dataset.add(result);
  return dataset.variables;
}
