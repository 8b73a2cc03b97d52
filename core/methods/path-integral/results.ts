/** What the results of the family are. */

import { answer, diagnostic, type Quantities, SHARED_RESULTS } from "../../dynamics/results.js";

/** Each of these under a name with a prefix, and with more words in its label. */
const variants = (quantities: Quantities, prefix: string, words: string): Quantities =>
  Object.fromEntries(
    Object.entries(quantities).map(([name, quantity]) => [
      `${prefix}-${name}`,
      { ...quantity, label: `${quantity.label}, ${words}` },
    ]),
  );

const shared = (...names: string[]): Quantities =>
  Object.fromEntries(names.map((name) => [name, SHARED_RESULTS[name]]));

/** Means that a start on a dividing surface also gives for each side. */
const SPLICEABLE: Quantities = {
  ...shared("diabatic-population", "position"),
  "semiclassical-population": answer("Semiclassical population", {}, "linear"),
};

/** Means that have a sign, and so a biased form without it. */
const SIGNED: Quantities = {
  ...SPLICEABLE,
  ...variants(SPLICEABLE, "spliced", "by side of the surface"),
  ...shared("energy", "density", "state-density", "position-correlation"),
  "squared-centroid": answer("Mean squared centroid", { length: 2 }),
  "squared-displacement": answer("Mean squared displacement of the centroid", { length: 2 }),
  "semiclassical-population-correlation": answer("Semiclassical population correlation", {}, "linear"),
  "spliced-share": diagnostic("Share of trajectories on a side of the surface"),
};

export const RESULTS: Quantities = {
  ...SIGNED,
  ...variants(SIGNED, "biased", "without the sign"),
  "biased-spliced-median-population": answer("Median population, by side of the surface", {}, "linear"),
  "correlation-norm": diagnostic("Norm of the correlation over its first value", {}, "linear"),
  "force-calls": diagnostic("Force calls of a trajectory"),
  "largest-reduced-energy-drift": diagnostic("Largest drift in the reduced energy", {}, "linear"),
  "traced-population": diagnostic("Population along the first trajectory", {}, "linear"),
  "traced-position": diagnostic("Centroid along the first trajectory", { length: 1 }),
  "traced-theta": diagnostic("Electronic weight along the first trajectory"),
  "traced-reduced-energy": diagnostic("Reduced energy along the first trajectory", {}, "linear"),
};
