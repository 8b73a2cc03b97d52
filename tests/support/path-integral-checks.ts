/** Assertions that the tests of the path-integral methods share. */

import { expect } from "vitest";
import { expectNear } from "./assertions.js";
import { misses, withinErrors } from "./comparisons.js";
import { cellsOfResult, entangled, fixedStart, pcetJob, rowsOf } from "./path-integral-jobs.js";
import { final, solve } from "./solve.js";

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

/** One trajectory of the entangled model keeps its energy and its norm, while Theta changes. */
export function expectConservation(states, beads, slice, name) {
  const start = fixedStart(beads, name === "mv-rpmd" ? states : 0, { coordinates: 2, position: 0.3 });
  const document = solve({
    beta: beads / 3,
    model: entangled(states),
    method: { name, beads, "slice-matrix": slice, tolerance: 1e-10, "fixed-start": start },
    time: { step: 0.01, end: 0.4, every: 0.2 },
  });
  const [first, , last] = document.results["traced-theta"].mean;
  expect(Math.abs(Math.log(last / first))).toBeGreaterThan(1e-4);
  expect(document.results["largest-reduced-energy-drift"].mean).toBeLessThan(1e-6);
  expectNear(
    final(document, "traced-population").reduce((a, b) => a + b),
    1,
    1e-9,
  );
}

/** The weighted start of a model of Pierre et al. holds the surface, and has these populations without the sign. */
export function expectWeightedStart(name, populations) {
  const surface = { at: 0, populations: [0.5, 0, 0, 0.5] };
  // On the surface the bath does not enter the weight.
  const document = solve(pcetJob(name, { surface, sweeps: 1600 }, { model: { name, parameters: { modes: 0 } } }));
  expectRows(
    rowsOf(document, {
      "biased-diabatic-population": [populations, 0.025],
      "biased-semiclassical-population": [surface.populations, 1e-12],
      "biased-position": [0, 1e-12],
    }),
  );
}
