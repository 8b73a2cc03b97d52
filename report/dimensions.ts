/** What the axes of a result are to a plot: quantities to draw along, or labels to tell curves and panels apart. */
import type { Dimension as Powers } from "../core/dynamics/results.js";
import { type Axis, cellCount } from "../core/estimators/result.js";
import { valueAt } from "../core/job/paths.js";
import type { ResultDocument } from "../core/study/format.js";
import { pointJobsOf, type Scanned, scannedOf } from "../core/study/scanned.js";
import { axisDimension, placeIn, type Unit, type UnitChoice, unitOf } from "../core/study/shown-units.js";
import { labelsOf, labelWith, unitText } from "./wording.js";

export interface Dimension {
  readonly name: string;
  /** Given if the job has a name of its own for the quantity. */
  readonly title?: string | undefined;
  readonly size: number;
  readonly isScan: boolean;
  /** Given if the values are a quantity, along which a curve can be drawn. They are in `unit`. */
  readonly numbers: readonly number[] | undefined;
  readonly unit?: Unit | undefined;
  readonly powers?: Powers | null | undefined;
  /** Given if a scan changes the method along it. */
  readonly methods?: readonly string[] | undefined;
  /** Given if it counts states or the like: its places, the one with the largest values first. */
  readonly ranked?: (() => readonly number[]) | undefined;
  label(place: number): string;
}

/** Numbers that count are labels, as those of states are, unless there are too many of them for that. */
const MOST_COUNTED = 12;
const MEASURED = /time|position|momentum|variable|window|bin/;
const STATES = /(^|-)(state|level)$/;

export const countsStates = ({ name, isScan }: Dimension): boolean => !isScan && STATES.test(name);

function isQuantity(name: string, numbers: readonly number[]): boolean {
  if (numbers.length < 3 || STATES.test(name) || new Set(numbers).size < numbers.length) return false;
  const counts = numbers.every((value, k) => Number.isInteger(value) && value === numbers[0] + k);
  return !counts || MEASURED.test(name) || numbers.length > MOST_COUNTED;
}

const withUnit = (text: string, unit: Unit | undefined): string =>
  unit && !unit.isAtomic ? `${text} ${unitText(unit)}` : text;

/** What a result says of its own axes. */
export interface Owner {
  readonly name?: string;
  readonly dimension?: Powers | null;
  readonly units: UnitChoice;
  /** Given if its states are the diabatic ones, and have names. */
  readonly stateNames?: readonly string[] | undefined;
}

export function ownDimension({ name, values }: Axis, owner: Owner): Dimension {
  const { units, stateNames } = owner;
  const isNumeric = values.every((value) => typeof value === "number");
  const powers = isNumeric ? axisDimension(name, owner.dimension) : undefined;
  const unit = powers === undefined ? undefined : unitOf(powers, units);
  const shown = isNumeric && unit ? values.map((value) => placeIn(unit, value)) : values;
  const label = (place: number): string => {
    const text = labelsOf([shown[place]])[0];
    const isNamed = stateNames && /(^|-)states?$/.test(name);
    return isNamed
      ? text
          .split(" ")
          .map((n) => stateNames[Number(n)] ?? n)
          .join("–")
      : withUnit(text, unit);
  };
  const numbers = isNumeric && isQuantity(name, values) ? (shown as number[]) : undefined;
  const title = name === "bin" ? /^distribution-(.*)/s.exec(owner.name ?? "")?.[1] : undefined;
  return { name, title, size: values.length, isScan: false, numbers, unit, powers, label };
}

/** The first of the columns that can serve as a quantity. */
function quantityAmong(columns: readonly Scanned[], units: UnitChoice): Partial<Dimension> | undefined {
  // A curve must not join the results of different methods or models.
  if (columns.some(({ name, values }) => /(^|\.)name$/.test(name) && new Set(values).size > 1)) return undefined;
  const column = columns.find(
    ({ name, values }) =>
      name !== "seed" && values.length > 2 && values.every(Number.isFinite) && new Set(values).size === values.length,
  );
  if (!column) return undefined;
  const unit = column.dimension ? unitOf(column.dimension, units) : column.writtenUnit;
  const numbers = column.values.map((value) => (unit ? placeIn(unit, Number(value)) : Number(value)));
  const labels = labelsOf(numbers);
  return {
    name: column.name,
    numbers,
    unit,
    powers: column.dimension,
    label: (place) => withUnit(labels[place], unit),
  };
}

export const methodOf = (job: unknown): string => String(valueAt(job, ["method", "name"]));

/** Their values are shown as the job wrote them. The axis of a list of points only numbers them, so their settings stand in. */
export function scanDimensions(axes: readonly Axis[], job: ResultDocument["job"], units: UnitChoice): Dimension[] {
  if (axes.length === 0) return [];
  const [scanned, jobs] = [scannedOf(job), pointJobsOf(job)];
  return axes.map(({ name, values }, k): Dimension => {
    const stride = cellCount(axes.slice(k + 1));
    const along = <Item>(items: readonly Item[]): Item[] => values.map((_, place) => items[place * stride]);
    const path = Array.isArray(job.scan) ? "" : name.replace(/^scan\./, "");
    const columns = scanned
      .filter((column) => path === "" || `${column.name.replace(" (", ".")}.`.startsWith(`${path}.`))
      .map((column) => ({ ...column, values: along(column.values) }));
    const written = path === "" ? job.scan : valueAt(job.scan, [path]);
    const labels = labelsOf(Array.isArray(written) ? written : values);
    const methods = along(jobs).map(methodOf);
    const compared = new Set(methods).size > 1 ? methods : undefined;
    // Methods are told apart by their names alone where those suffice.
    const names = compared && new Set(methods).size === methods.length ? methods : labels;
    return {
      name,
      size: values.length,
      isScan: true,
      numbers: undefined,
      methods: compared,
      label: (place) => {
        const text = names[place] || String(place);
        return compared && !text.includes(methods[place]) ? `${methods[place]}, ${text}` : text;
      },
      ...(!compared && quantityAmong(columns, units)),
    };
  });
}

/** What a scan varies, in words. The name of a parameter stays as the job has it. */
function wordsFor(path: string): string {
  if (/^(model\.parameters|method)\./.test(path)) return path.replace(/^(model\.parameters|method)\./, "");
  return /^(initial|time)\./.test(path) ? path.replace(/\.0$/, "").replaceAll(".", " ") : path;
}

/** Such as "Time (fs)". */
export function axisTitle({ name, title: own, unit, isScan }: Dimension): string {
  const words = isScan ? wordsFor(name) : name.replace(/^(position|momentum|second|other|initial)-/, "$1 ");
  const title =
    own ?? (isScan && /^(model|method)/.test(name) ? words : words.charAt(0).toUpperCase() + words.slice(1));
  return unit ? labelWith(title, unit) : title;
}

/** Such as "state 1", or "fssh2" where the value speaks for itself. */
export function describePlace({ name, isScan, label }: Dimension, place: number): string {
  const text = label(place);
  if (name === "initial-state") return `from ${/^\d+$/.test(text) ? "state " : ""}${text}`;
  if (/^\p{L}/u.test(text) && (!isScan || /^(point|(method|model)(\.name)?)$/.test(name))) return text;
  if (name === "temperature (K)") return `${text} K`;
  if (name === "point") return text;
  return isScan ? `${wordsFor(name)} = ${text}` : `${name} ${text}`;
}
