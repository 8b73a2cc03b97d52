/** Assertions that the tests of the path-integral methods share. */
import { expect } from "vitest";
import { misses, withinErrors } from "./comparisons.js";
import { cellsOfResult } from "./path-integral-jobs.js";

export const expectRows = (rows) => expect(misses(rows)).toEqual([]);

/** Each of these results agrees within four of its standard errors, which must be below `largestError`. */
export function expectAgreement(document, expected, largestError) {
  const rows = Object.entries(expected).flatMap(([name, values]) =>
    cellsOfResult(document, name).map((cell, k) =>
      withinErrors(cell, [values].flat(9)[k], { sigmas: 4, margin: 1e-9 }),
    ),
  );
  expectRows(rows);
  expect(Math.max(...rows.map(({ error }) => error))).toBeLessThan(largestError);
}
