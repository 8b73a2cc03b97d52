/** The set-ups of the three papers on path integrals in mapping variables, which tests and validation share. */
import { parseQuantity } from "../../core/job/units.js";
import { within } from "./comparisons.js";

export const FEMTOSECOND = parseQuantity("1 fs");

/** Models I to IV of Ananth and Miller. */
export const PI_ST_MODELS = {
  I: { model: { name: "coupled-wells" }, temperature: "8 K" },
  II: { model: { name: "charge-transfer-bridge" }, temperature: "1500 K" },
  III: { model: { name: "two-level" }, beta: 1 },
  IV: { model: { name: "one-mode-spin-boson" }, beta: 1 },
};

export const PI_ST_GRIDS = { I: { from: -9, to: 9.25, points: 73 }, II: { from: -12, to: 11.125, points: 185 } };

/** Models I to IV of Ananth (2013), with the numbers of beads of that paper. */
export function oscillators(numeral) {
  const [offset, coupling, beads] = { I: [0, 0.1, 4], II: [0, 1, 5], III: [0, 10, 10], IV: [3, 0.1, 5] }[numeral];
  return { model: { name: "displaced-oscillators", parameters: { offset, coupling } }, beta: 1, "method.beads": beads };
}

export const PCET_MODELS = { I: "pcet-1", II: "pcet-2", III: "pcet-3" };
export const PCET_STATES = ["DD", "DA", "AD", "AA"];

/** Any number of states on two coordinates, in which every element varies, with a bath of each kind. */
export const entangled = (states) => ({
  coordinates: { x: { mass: 1 }, y: { mass: 2 } },
  common: "(x^2 + y^2) / 2 + 0.05 * x^4",
  potential: Array.from({ length: states }, (_, m) =>
    Array.from({ length: states }, (_, n) =>
      m === n ? `${n - 1} * x + 0.3 * y^2 * ${n}` : `0.4 * cos(${m + n} * y + x)`,
    ),
  ),
  baths: [
    { coordinate: "y", frequencies: [0.7, 2], couplings: [0.5, 1], mass: 3 },
    { state: 0, frequencies: [1.3], couplings: [0.8] },
  ],
});

/** Beads that no symmetry relates, each numbered from 1. */
export function fixedStart(beads, states, { coordinates = 1, position = 1, momentum = 1 } = {}) {
  const upTo = (count, value) => Array.from({ length: count }, (_, k) => value(k + 1));
  return {
    position: upTo(beads, (a) => upTo(coordinates, (k) => position * Math.cos(a * k))),
    momentum: upTo(beads, (a) => upTo(coordinates, (k) => momentum * Math.sin(2 * a * k))),
    ...(states > 0 && {
      "mapping-variables": upTo(beads, (a) => upTo(states, (n) => [Math.cos(0.3 * a + n), Math.sin(0.2 * a * n)])),
    }),
  };
}

/** Every number of a result, as the start of a row. */
export function cellsOfResult({ results }, name) {
  const [means, errors] = [results[name].mean, results[name].stderr].map((nested) => [nested].flat(9));
  return means.map((measured, k) => ({ what: means.length > 1 ? `${name} ${k}` : name, measured, error: errors[k] }));
}

/** `targets` has [expected, tolerance] for each result. A list of expected values stands for its first cells. */
export const rowsOf = (document, targets) =>
  Object.entries(targets).flatMap(([name, [expected, tolerance]]) =>
    [expected].flat().map((value, k) => within(cellsOfResult(document, name)[k], value, tolerance)),
  );

/** A job with the beads and slices of Pierre et al. (2017). */
export const pcetJob = (name, method, rest = {}) => ({
  seed: 1,
  samples: 64,
  temperature: "300 K",
  model: { name },
  method: { name: "mv-rpmd", beads: 10, "slice-matrix": "symmetric", ...method },
  ...rest,
});
