import type * as z from "zod";
import { integer, quantity, section } from "../../job/fields.js";
import type { DimensionName } from "../../job/units.js";

/** Even points, with both ends among them. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly points: number;
}

export const rangeDeclaration = (least: number, most: number, dimension?: DimensionName): z.ZodType<Range> =>
  section("a key of a range", {
    from: quantity(dimension).describe("The lower end"),
    to: quantity(dimension).describe("The upper end"),
    points: integer(least, most).describe("The number of points"),
  }).refine(({ from, to }) => from < to, { error: 'is empty. Make "to" greater than "from".' });

export const pointsOf = ({ from, to, points }: Range): number[] =>
  Array.from({ length: points }, (_, k) => (from * (points - 1 - k) + to * k) / (points - 1));

export const stepOf = ({ from, to, points }: Range): number => (to - from) / (points - 1);

/** For values that people read: twelve digits keep 0.3 from showing as 0.30000000000000004. */
export const roundPointsOf = (range: Range): number[] =>
  range.points === 1 ? [range.from] : pointsOf(range).map((point) => Number(point.toPrecision(12)));
