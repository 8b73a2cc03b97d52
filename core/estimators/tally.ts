/** What a range of units returns: named arrays of sums, never averages, with a rule for merging each. */
import { concatenate } from "../numerics/arrays.js";
import { MOMENTS_PER_COLUMN, mergeMoments } from "./moments.js";
import { mergeRatios, SUMS_PER_RATIO } from "./ratios.js";

export type Tally = Readonly<Record<string, Float64Array>>;

export interface Field {
  /** `rows` keeps `columns` numbers for every unit apart, in the order of the units. */
  readonly kind: "sum" | "max" | "moments" | "ratios" | "rows";
  readonly columns: number;
  /**
   * Marks the sums of a result that was added to a method after its release. Saved work that lacks them stays usable:
   * they are then filled with NaN, which every merge passes on, and the result is left out.
   */
  readonly supplementary?: boolean;
}

export const isWhole = ({ supplementary }: Field, sums: Float64Array): boolean =>
  !(supplementary && Number.isNaN(sums[0]));

export type TallyShape = Readonly<Record<string, Field>>;

const MERGE: Record<Field["kind"], (left: Float64Array, right: Float64Array) => Float64Array> = {
  sum: (left, right) => left.map((value, k) => value + right[k]),
  max: (left, right) => left.map((value, k) => Math.max(value, right[k])),
  moments: mergeMoments,
  ratios: mergeRatios,
  rows: (left, right) => concatenate([left, right]),
};

/** `left` comes from the units just before those of `right`. */
export function mergeTallies(shape: TallyShape, left: Tally, right: Tally): Tally {
  return Object.fromEntries(
    Object.entries(shape).map(([name, { kind }]) => [name, MERGE[kind](left[name], right[name])]),
  );
}

function lengthOf({ kind, columns }: Field, units: number): number {
  return columns * { sum: 1, max: 1, moments: MOMENTS_PER_COLUMN, ratios: SUMS_PER_RATIO, rows: units }[kind];
}

/** The tally of nothing yet, with room for the rows of `units` units. */
export function emptyTally(shape: TallyShape, units = 0): Tally {
  const empty = (field: Field): Float64Array =>
    new Float64Array(lengthOf(field, units)).fill(field.kind === "max" ? Number.NEGATIVE_INFINITY : 0);
  return Object.fromEntries(Object.entries(shape).map(([name, field]) => [name, empty(field)]));
}

export function packedLength(shape: TallyShape, units: number): number {
  return Object.values(shape).reduce((total, field) => total + lengthOf(field, units), 0);
}

/** The fields one after another, in the order of the shape. All NaNs become one, as their bits differ between machines. */
export function packTally(shape: TallyShape, units: number, tally: Tally): Float64Array {
  const packed = new Float64Array(packedLength(shape, units));
  let at = 0;
  for (const [name, field] of Object.entries(shape)) {
    const length = lengthOf(field, units);
    if (tally[name]?.length !== length) throw new Error(`The tally's field "${name}" should hold ${length} numbers.`);
    for (const value of tally[name]) packed[at++] = Number.isNaN(value) ? Number.NaN : value;
  }
  return packed;
}

/** Throws if the numbers cannot be the tally of that many units. The fields are views of `packed`. */
export function unpackTally(shape: TallyShape, units: number, packed: Float64Array): Tally {
  const expected = packedLength(shape, units);
  if (packed.length !== expected) throw new Error(`The tally holds ${packed.length} numbers in place of ${expected}.`);
  let at = 0;
  const fields = Object.entries(shape).map(([name, field]) => {
    const values = packed.subarray(at, at + lengthOf(field, units));
    at += values.length;
    return [name, values];
  });
  return Object.fromEntries(fields);
}

/** A tally that lacks some supplementary fields, in the whole shape. */
export function withLackingFields(shape: TallyShape, units: number, tally: Tally): Tally {
  const lacking = (field: Field): Float64Array => new Float64Array(lengthOf(field, units)).fill(Number.NaN);
  return Object.fromEntries(Object.entries(shape).map(([name, field]) => [name, tally[name] ?? lacking(field)]));
}
