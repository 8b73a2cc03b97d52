/** The means that ring-polymer trajectories give, and what one trajectory adds to them. */
import type { Axis } from "../../../estimators/result.js";
import type { Quantity } from "../../../estimators/signed-sums.js";
import { coordinateAxis, stateAxis, timeAxis } from "../../axes.js";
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
  const { model } = ensemble;
  const { populations, occupations, centroids } = sightLayout(ensemble);
  const timed = (name: string, axis: Axis, value: Observable["value"]): Observable => ({
    name,
    axes: [timeAxis(time), axis],
    width: axis.values.length,
    isSpliced: false,
    value,
  });
  const read =
    (column: number): Observable["value"] =>
    (sights, at, k) =>
      sights[at + column + k];
  const means = [
    timed("diabatic-population", stateAxis(model), read(populations)),
    ...(ensemble.mapping === "none" ? [] : [timed("semiclassical-population", stateAxis(model), read(occupations))]),
    timed("position", coordinateAxis(model), read(centroids)),
  ];
  if (!ensemble.surface) {
    const [now, atStart] = [read(centroids), (sights: Float64Array, k: number): number => sights[centroids + k]];
    const product = timed(
      CORRELATION,
      coordinateAxis(model),
      (sights, at, k) => now(sights, at, k) * atStart(sights, k),
    );
    const displacement = timed(DISPLACEMENT, coordinateAxis(model), (sights, at, k) => {
      const distance = now(sights, at, k) - atStart(sights, k);
      return distance * distance;
    });
    return [...means, product, ...(options.correlation === "displacement" ? [displacement] : [])];
  }
  const share: Observable = { name: SHARE, axes: [splicedAxis(flights)], width: 1, isSpliced: true, value: () => 1 };
  const spliced = means.map((mean) => ({
    ...mean,
    name: `spliced-${mean.name}`,
    axes: mean.axes.with(0, splicedAxis(flights)),
    over: SHARE,
    isSpliced: true,
  }));
  return [...spliced, share, ...means];
}
