/**
 * Every stretch of numbers that a job gives. The key that counts says what `to` means: the last of some `points` in a
 * range, the upper edge of some `bins`, and on an axis of a periodic `grid` the image of `from`, which is no point.
 */

import type * as z from "zod";
import type { DimensionName } from "../job/dimensions.js";
import { integer, quantity, refinable, section } from "../job/fields.js";

export interface Interval {
  readonly from: number;
  readonly to: number;
}

/** `ends` describes `from` and `to`, and `more` has the other keys. */
export function intervalDeclaration<More extends z.ZodRawShape>(
  what: string,
  dimension: DimensionName | undefined,
  ends: readonly [string, string],
  more: More,
  order: "rising" | "in any order" = "rising",
): z.ZodType<Interval & z.output<z.ZodObject<More>>> {
  const [from, to] = ends.map((end) => quantity(dimension).describe(end));
  const declaration: z.ZodType = section(`a key of ${what}`, { from, to, ...more });
  return (declaration as z.ZodType<Interval & z.output<z.ZodObject<More>>>).refine(
    ({ from, to }) => from < to || order !== "rising",
    {
      error: 'is empty. Make "to" greater than "from".',
    },
  );
}

/** Even points, with both ends among them. */
export interface Range extends Interval {
  readonly points: number;
}

export const rangeDeclaration = (
  least: number,
  most: number,
  dimension?: DimensionName,
  order?: "in any order",
): z.ZodType<Range> =>
  intervalDeclaration(
    "a range",
    dimension,
    ["The first point", "The last point"],
    {
      points: integer(least, most).describe("The number of points"),
    },
    order,
  );

export const pointsOf = ({ from, to, points }: Range): number[] =>
  Array.from({ length: points }, (_, k) => (from * (points - 1 - k) + to * k) / (points - 1));

export const stepOf = ({ from, to, points }: Range): number => (to - from) / (points - 1);

/** For values that people read: twelve digits keep 0.3 from showing as 0.30000000000000004. */
export const rounded = (value: number, digits = 12): number => Number(value.toPrecision(digits));

export const roundPointsOf = (range: Range): number[] =>
  range.points === 1 ? [range.from] : pointsOf(range).map((point) => rounded(point));

export interface Bins extends Interval {
  readonly bins: number;
}

export const binsDeclaration = <More extends z.ZodRawShape>(
  most: number,
  dimension: DimensionName,
  more: More,
): z.ZodType<Bins & z.output<z.ZodObject<More>>> =>
  intervalDeclaration("a histogram", dimension, ["The lower edge of the first bin", "The upper edge of the last bin"], {
    bins: integer(1, most).describe("The number of bins"),
    ...more,
  }) as z.ZodType<Bins & z.output<z.ZodObject<More>>>;

export const widthOf = ({ from, to, bins }: Bins): number => (to - from) / bins;

export const edgesOf = (range: Bins): number[] => pointsOf({ ...range, points: range.bins + 1 });

export const centresOf = (range: Bins): number[] =>
  [...valuesOf({ ...range, points: range.bins }, 0.5)].map((centre) => rounded(centre));

const axisDeclaration = (dimension: "length" | "momentum"): z.ZodType<GridAxis> =>
  refinable(
    "axis",
    intervalDeclaration("a grid axis", dimension, ["The lower end", "The upper end, which is not a point"], {
      points: integer(8).describe("The number of points"),
    }),
  );

export const gridAxisDeclaration = axisDeclaration("length");
export const momentumAxisDeclaration = axisDeclaration("momentum");

/** `to` is the periodic image of `from`, and is not a point. */
export interface GridAxis {
  readonly from: number;
  readonly to: number;
  readonly points: number;
}

export const spacingOf = ({ from, to, points }: GridAxis): number => (to - from) / points;

/** With an `offset` of 1/2, the centres of the cells. */
export function valuesOf({ from, to, points }: GridAxis, offset = 0): Float64Array {
  return new Float64Array(points).map((_, k) => (from * (points - k - offset) + to * (k + offset)) / points);
}
