/** The means that ring-polymer trajectories give, and what one trajectory adds to them. */

import { coordinateAxis, countedAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { type Axis, cellCount } from "../../../estimators/result.js";
import type { SignedMean } from "../../../estimators/signed-sums.js";
import { measurementLayout, type RingDynamics } from "./kernel.js";

export const [CORRELATION, DISPLACEMENT] = ["position-correlation", "squared-displacement"];
const SHARE = "spliced-share";

export interface TimeEstimator extends SignedMean {
  /** Cells for each time. */
  readonly width: number;
  /** Whether its time runs from -end to end, with the reactant side at negative times. */
  readonly isSpliced: boolean;
  /** Cell k, from the measurements of a trajectory, of which that of the present time starts at `at`. */
  value(series: Float64Array, at: number, k: number): number;
}

export function splicedAxis({ time }: RingDynamics): Axis {
  const times = timeAxis(time).values as number[];
  const before = times.slice(1).map((t) => -t);
  return { name: "time", values: [...before.toReversed(), ...times] };
}

/** The place of an output on that axis. At time 0 both sides meet. */
export function splicer({ ensemble, time }: RingDynamics): (series: Float64Array, output: number) => number {
  const { centroids, columns } = measurementLayout(ensemble);
  const coordinate = ensemble.surface?.coordinate ?? 0;
  const surface = ensemble.origin[coordinate];
  return (series, output) =>
    time.intervals + (series[output * columns + centroids + coordinate] > surface ? output : -output);
}

export function timeEstimatorsOf(dynamics: RingDynamics): TimeEstimator[] {
  const { ensemble, time, options } = dynamics;
  const { populations, occupations, centroids } = measurementLayout(ensemble);
  const { states } = ensemble.model;
  const [state, coordinate] = [stateAxis(ensemble.model), coordinateAxis(ensemble.model)];
  const isMapped = ensemble.mapping !== "none";
  const timed = (name: string, axes: readonly Axis[], value: TimeEstimator["value"]): TimeEstimator => ({
    name,
    axes: [timeAxis(time), ...axes],
    width: cellCount(axes),
    isSpliced: false,
    value,
  });
  const means = [
    timed("diabatic-population", [state], (series, at, k) => series[at + populations + k]),
    ...(isMapped ? [timed("semiclassical-population", [state], (series, at, k) => series[at + occupations + k])] : []),
    timed("position", [coordinate], (series, at, k) => series[at + centroids + k]),
  ];
  if (ensemble.surface) {
    const axis = splicedAxis(dynamics);
    const splice = (mean: TimeEstimator): TimeEstimator => ({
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
    (series, at, k) => series[centroids + k] * series[at + centroids + k],
  );
  const displacement = timed(DISPLACEMENT, [coordinate], (series, at, k) => {
    const distance = series[at + centroids + k] - series[centroids + k];
    return distance * distance;
  });
  // A product of two Boltzmann estimators would go as 1 / Theta^2, and have no mean.
  const transfer = timed(
    "semiclassical-population-correlation",
    [countedAxis("initial-state", states), state],
    (series, at, k) => series[occupations + Math.floor(k / states)] * series[at + occupations + (k % states)],
  );
  return [
    ...means,
    product,
    ...(options.correlation === "displacement" ? [displacement] : []),
    ...(isMapped ? [transfer] : []),
  ];
}
