/** The density of one coordinate, in all and on each state, from signed histograms of the beads. */

import { stateAxis } from "../../../dynamics/axes.js";
import { resultAxis } from "../../../dynamics/grids/grid.js";
import { centresOf, widthOf } from "../../../dynamics/ranges.js";
import type { SignedMean, SignedSums } from "../../../estimators/signed-sums.js";
import type { Vector } from "../../../kernel/algebra.js";
import type { Kernel } from "../../../kernel/kernel.js";
import type { LaneArray } from "../../../kernel/memory.js";
import type { Index } from "../../../kernel/values.js";
import { coordinateNamed } from "../../../models/coordinates.js";
import type { ChainOptions, PathIntegral } from "../problem.js";
import type { PathChain } from "./chain.js";

export class Histogram {
  readonly quantities: readonly SignedMean[];
  /** The numbers that a lane hands over after a sweep: its sign, and the position and populations of each link. */
  readonly readings: number;
  private readonly coordinate: number;
  private readonly width: number;

  constructor(
    private readonly problem: PathIntegral,
    private readonly range: NonNullable<ChainOptions["density"]>,
  ) {
    const { model, beads } = problem;
    this.coordinate = coordinateNamed(model, range.coordinate, ["method", "density"]);
    this.width = widthOf(range);
    this.readings = 1 + beads * (1 + model.states);
    const axis = resultAxis("position", model.coordinates[this.coordinate].name, centresOf(range));
    this.quantities = [
      { name: "density", axes: [axis] },
      { name: "state-density", axes: [stateAxis(model), axis] },
    ];
  }

  note(readings: LaneArray, { path, sign }: PathChain, link: Index, populations: Vector): void {
    // The right of a symmetric slice is at its second bead.
    const position = path.positionAt(link, this.problem.slice === "symmetric" ? "after" : "at")[this.coordinate];
    readings.set(0, sign);
    readings.setAll([position, ...populations], link.mul(1 + populations.length).add(1));
  }

  /** `rows` are those of the lanes in use. */
  add(sums: SignedSums, rows: readonly Float64Array[], kernel: Kernel, readings: LaneArray): void {
    const { states } = this.problem.model;
    const { from, bins } = this.range;
    const [inAll, byState] = this.quantities.map(({ name }) => sums.startOf(name));
    const weight = 1 / (this.problem.beads * this.width);
    for (const [lane, row] of rows.entries()) {
      const sign = kernel.get(readings, 0, lane);
      for (let at = 1; at < readings.length; at += 1 + states) {
        const bin = Math.floor((kernel.get(readings, at, lane) - from) / this.width);
        if (!(bin >= 0 && bin < bins)) continue;
        sums.add(row, inAll + bin, sign * weight, weight);
        for (let n = 0; n < states; n++) {
          const share = weight * kernel.get(readings, at + 1 + n, lane);
          sums.add(row, byState + n * bins + bin, sign * share, share);
        }
      }
    }
  }
}
