/** Assertions that the tests of the rate methods share. */
import { expect } from "vitest";
import { misses, scalarOf, withinErrors } from "./comparisons.js";
import { BETA } from "./rate-jobs.js";

export const expectWithinErrors = (document, name, expected, options = {}) =>
  expect(misses([withinErrors(scalarOf(document, name), expected, options)])).toEqual([]);

export const kappaOf = (document) => scalarOf(document, "transmission-coefficient").measured;

/** The root mean square of the profile's errors in units of its error bars, with both profiles taken from its lowest point. */
export function misfit({ results }, exact) {
  const { axes, mean, stderr } = results["free-energy"];
  const places = axes.reduce((so, { values }) => so.flatMap((place) => values.map((value) => [...place, value])), [[]]);
  const known = places
    .map((place, k) => ({ miss: mean.flat()[k] - exact(...place), error: stderr.flat()[k], height: mean.flat()[k] }))
    .filter(({ height }) => height !== null);
  const { miss: offset } = known.find(({ height }) => height === 0);
  const cells = known.filter(({ height }) => height !== 0);
  const sum = (of) => cells.reduce((so, cell) => so + of(cell), 0);
  expect(cells.length).toBeGreaterThan(places.length / 2);
  expect(BETA * cells.map(({ error }) => error).sort((a, b) => a - b)[cells.length >> 1]).toBeLessThan(0.2);
  return Math.sqrt(sum(({ miss, error }) => ((miss - offset) / error) ** 2) / cells.length);
}
