/** The classical Liouville equation on a periodic grid in one position and its momentum, by upwind differences. */
import { type GridAxis, spacingOf, valuesOf } from "../../../dynamics/ranges.js";

export class UpwindLiouville {
  /** Cells crossed in unit time along the position, for each momentum. */
  private readonly speeds: Float64Array;
  private readonly momentumSpacing: number;

  constructor(position: GridAxis, momentum: GridAxis, mass: number) {
    this.speeds = valuesOf(momentum).map((p) => p / mass / spacingOf(position));
    this.momentumSpacing = spacingOf(momentum);
  }

  /** The left side of Eq. 2.9 for a unit step. */
  courantRate(largestForce: number): number {
    return (
      this.speeds.reduce((most, speed) => Math.max(most, Math.abs(speed)), 0) + largestForce / this.momentumSpacing
    );
  }

  /** One forward Euler step (Eq. 2.4). Both differences are of the old density. `forces` has one for each position. */
  step(from: Float64Array, forces: Float64Array, dt: number, into: Float64Array): void {
    const { speeds } = this;
    const [rows, columns] = [forces.length, speeds.length];
    for (let j = 0; j < rows; j++) {
      const [row, below, above] = [j, (j + rows - 1) % rows, (j + 1) % rows].map((place) => place * columns);
      const alongMomentum = (dt * Math.abs(forces[j])) / this.momentumSpacing;
      let behind = forces[j] > 0 ? columns - 1 : 1;
      for (let k = 0; k < columns; k++) {
        const here = from[row + k];
        const alongPosition = dt * Math.abs(speeds[k]) * (from[(speeds[k] > 0 ? below : above) + k] - here);
        into[row + k] = here + alongPosition + alongMomentum * (from[row + behind] - here);
        if (++behind === columns) behind = 0;
      }
    }
  }
}
