/** The content of result.json. docs/results.md describes the format. */
import type { Description } from "../dynamics/results.js";
import type { Axis } from "../estimators/result.js";

/** One level of nesting for each axis. Null marks a number that the samples do not define. */
export type Nested = number | null | Nested[];

export interface StoredResult {
  readonly axes: readonly Axis[];
  readonly mean: Nested;
  readonly stderr: Nested;
}

/** A result whose own axes differ between the points of a scan. The points lie flat; null marks one that lacks it. */
export interface ResultPerPoint {
  readonly axes: readonly Axis[];
  readonly points: readonly (StoredResult | null)[];
}

/** Results that were stored by release 0.1.0 have none of this. */
export interface About extends Partial<Description> {
  /** The atomic unit of the numbers, such as "hartree". It is "1" for a pure number, and null if it is not known. */
  readonly unit?: string | null;
  /** Likewise, by name, for the axes whose values have a dimension. */
  readonly axisUnits?: Readonly<Record<string, string | null>>;
}

export type DescribedResult = (StoredResult | ResultPerPoint) & About;

export interface ResultDocument {
  readonly format: number;
  readonly version: string;
  /** With every default filled in, and itself a valid job. */
  readonly job: Readonly<Record<string, unknown>>;
  readonly results: Readonly<Record<string, DescribedResult>>;
  readonly warnings: readonly string[];
}
