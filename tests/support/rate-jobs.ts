/** The jobs of the ring-polymer rate methods, and exact values to hold them to. */
import { parseQuantity } from "../../core/job/units.js";
import { validationJob } from "./validation-jobs.js";

export const BETA = 1 / parseQuantity("300 K");
export const WELL = {
  barrier: parseQuantity("2085 cm^-1"),
  x0: 1.996958,
  mass: 1836,
  frequency: parseQuantity("500 cm^-1"),
};
export const wellPotential = (x, barrier = WELL.barrier) => barrier * ((x / WELL.x0) ** 2 - 1) ** 2;

export function integral(f, from, to, points = 4000) {
  const step = (to - from) / points;
  return step * Array.from({ length: points }, (_, k) => f(from + (k + 0.5) * step)).reduce((a, b) => a + b);
}

/** The classical transition-state rate, by quadrature. */
export function wellRate(barrier = WELL.barrier) {
  const reactant = integral((x) => Math.exp(-BETA * wellPotential(x, barrier)), -4, 0);
  return Math.exp(-BETA * barrier) / reactant / Math.sqrt(2 * Math.PI * BETA * WELL.mass);
}

export const wellWindows = (count, spring) => [{ from: -1.4 * WELL.x0, to: 1.4 * WELL.x0, count, spring }];
export const wellJob = (settings = {}) => validationJob("double-well", settings);

/** Settings for twelve bath modes on x, with a friction of `ratio` times the barrier's frequency. */
export const wellBath = (ratio) => ({
  "model.baths": [
    { coordinate: "x", viscous: { friction: ratio * WELL.mass * WELL.frequency, cutoff: WELL.frequency, modes: 12 } },
  ],
});

/** The same physics as the double well with friction, seen through a poor dividing surface. */
export const CURVED = {
  model: {
    coordinates: { x: { mass: 1836 }, y: { mass: 1836 / 16 } },
    potential: `${WELL.barrier} * ((x / ${WELL.x0})^2 - 1)^2 + 0.005 * y^2`,
  },
  "method.variable": "x + y^2 / 2",
  "method.friction": { x: 2 * WELL.frequency },
  "time.step": 10,
  "method.sampling.redraw": 400,
};

/** Settings for the system B of Kretchmer and Miller, at the lowest frequencies of q. */
export const gated = (frequency, penalty) => ({
  model: { name: "kc-b", parameters: { q_frequency: frequency } },
  "method.beads": 128,
  "method.penalty": penalty,
});
