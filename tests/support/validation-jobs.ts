import { withValue } from "../../core/job/paths.js";
import { example } from "./solve.js";

/** A job with the values at some dotted paths replaced. */
export const changed = (job, settings) =>
  Object.entries(settings).reduce(
    (so, [path, value]) =>
      withValue(
        so,
        path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key)),
        value,
      ),
    job,
  );

/** A job of examples/validation/, changed in the same way. */
export const validationJob = (name, settings = {}) => changed(example(`validation/${name}`), settings);

export const axis = (from, to, points) => ({ from, to, points });

/** An avoided crossing in one coordinate, on `points` cells along the position and along the momentum. */
export const crossingOnMesh = (points, order, method = {}) => ({
  model: {
    coordinates: { q: { mass: 100 } },
    potential: [
      ["100*q", 5],
      [5, "-100*q"],
    ],
  },
  initial: { state: { adiabatic: 1 }, position: [0.5], momentum: [-100], width: [0.07] },
  method: {
    name: "eulerian-hopping",
    grid: [axis(-1.5, 1, points)],
    "momentum-grid": [axis(-240, -40, points)],
    order,
    ...method,
  },
  time: { step: 0.4 / points, end: 0.8 },
});
