/** The means that ring-polymer trajectories give, and what one trajectory adds to them. */

import { coordinateAxis, countedAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { type Axis, cellCount } from "../../../estimators/result.js";
import type { Quantity } from "../../../estimators/signed-sums.js";
import { type Flights, sightLayout } from "./kernel.js";

export const [CORRELATION, DISPLACEMENT] = ["position-correlation", "squared-displacement"];
const SHARE = "spliced-share";

export interface Observable extends Quantity {
  /** Cells for each time. */
  readonly width: number;
  /** Whether its time runs from -end to end, with the reactant side at negative times. */
  readonly isSpliced: boolean;
  /** Cell k, from the sights of a trajectory, of which that of the present time starts at `at`. */
  value(sights: Float64Array, at: number, k: number): number;
}

export function splicedAxis({ time }: Flights): Axis {
  const times = timeAxis(time).values as number[];
  return {
    name: "time",
    values: [
      ...times
        .slice(1)
        .reverse()
        .map((t) => -t),
      ...times,
    ],
  };
}

/** The place of an output on that axis. At time 0 both sides meet. */
export function splicer({ ensemble, time }: Flights): (sights: Float64Array, output: number) => number {
  const { centroids, columns } = sightLayout(ensemble);
  const coordinate = ensemble.surface?.coordinate ?? 0;
  const surface = ensemble.origin[coordinate];
  return (sights, output) =>
    time.intervals + (sights[output * columns + centroids + coordinate] > surface ? output : -output);
}

export function observablesOf(flights: Flights): Observable[] {
  const { ensemble, time, options } = flights;
  const { populations, occupations, centroids } = sightLayout(ensemble);
  const { states } = ensemble.model;
  const [state, coordinate] = [stateAxis(ensemble.model), coordinateAxis(ensemble.model)];
  const isMapped = ensemble.mapping !== "none";
  const timed = (name: string, axes: readonly Axis[], value: Observable["value"]): Observable => ({
    name,
    axes: [timeAxis(time), ...axes],
    width: cellCount(axes),
    isSpliced: false,
    value,
  });
  const means = [
    timed("diabatic-population", [state], (sights, at, k) => sights[at + populations + k]),
    ...(isMapped ? [timed("semiclassical-population", [state], (sights, at, k) => sights[at + occupations + k])] : []),
    timed("position", [coordinate], (sights, at, k) => sights[at + centroids + k]),
  ];
  if (ensemble.surface) {
    const axis = splicedAxis(flights);
    const splice = (mean: Observable): Observable => ({
      ...mean,
      name: `spliced-${mean.name}`,
      axes: mean.axes.with(0, axis),
      over: SHARE,
      isSpliced: true,
    });
    return [...means.map(splice), { name: SHARE, axes: [axis], width: 1, isSpliced: true, value: () => 1 }, ...means];
  }
  const product = timed(
    CORRELATION,
    [coordinate],
    (sights, at, k) => sights[centroids + k] * sights[at + centroids + k],
  );
  const displacement = timed(DISPLACEMENT, [coordinate], (sights, at, k) => {
    const distance = sights[at + centroids + k] - sights[centroids + k];
    return distance * distance;
  });
  // A product of two Boltzmann estimators would go as 1 / Theta^2, and have no mean.
  const transfer = timed(
    "semiclassical-population-correlation",
    [countedAxis("initial-state", states), state],
    (sights, at, k) => sights[occupations + Math.floor(k / states)] * sights[at + occupations + (k % states)],
  );
  return [
    ...means,
    product,
    ...(options.correlation === "displacement" ? [displacement] : []),
    ...(isMapped ? [transfer] : []),
  ];
}
