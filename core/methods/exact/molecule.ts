/** Exact dynamics of nuclei and electrons on one grid, with no electronic basis (Choi and Vaníček 2021, Eqs. 51 and 56-59). */

import type * as z from "zod";
import { Eigenstates, type Levels, levelPopulations, MAX_LEVELS } from "../../dynamics/grids/eigenstates.js";
import { FreeMotion } from "../../dynamics/grids/free-motion.js";
import { Grid, pointCount } from "../../dynamics/grids/grid.js";
import { gaussian, walkOutward } from "../../dynamics/grids/packet.js";
import type { GridAxis } from "../../dynamics/ranges.js";
import { JobError } from "../../job/errors.js";
import { integer, list, section, text } from "../../job/fields.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import { type ComplexField, complexField, inner } from "../../numerics/fields.js";

export const electronsDeclaration = section("a key of electrons", {
  coordinates: list(text()),
  level: integer(0, MAX_LEVELS - 1),
  levels: integer(1, MAX_LEVELS).default(3),
});

export type Electrons = z.output<typeof electronsDeclaration>;

export const levelCount = ({ level, levels }: Electrons): number => Math.max(level + 1, levels);

export function checkElectrons(electrons: Electrons, { coordinates, states }: Model, axes: readonly GridAxis[]): void {
  const path = ["method", "electrons"];
  if (states > 1) throw new JobError(path, "needs a potential that is one formula. Remove it, or the matrix.");
  const count = electrons.coordinates.length;
  const last = coordinates.slice(-count).map(({ name }) => name);
  if (count === 0 || count >= coordinates.length || last.some((name, k) => name !== electrons.coordinates[k])) {
    throw new JobError(
      [...path, "coordinates"],
      "must name the model's last coordinates in order, and leave at least one for the nuclei.",
    );
  }
  if (levelCount(electrons) >= pointCount(axes.slice(-count))) {
    throw new JobError(path, "asks for more levels than the electrons' grid holds. Give it more points.");
  }
}

/** The electrons' axes run fastest, so the wave function is one slice after another, each for a point of the nuclei. */
export class Molecule {
  private readonly nuclei: Grid;
  private readonly sliceSize: number;
  private readonly levels: Levels[];

  constructor(
    model: Model,
    grid: Grid,
    potential: Float64Array,
    private readonly electrons: Electrons,
  ) {
    const split = -electrons.coordinates.length;
    this.nuclei = new Grid(grid.axes.slice(0, split));
    this.sliceSize = grid.size / this.nuclei.size;
    const masses = model.coordinates.slice(split).map(({ mass }) => mass);
    const solver = new Eigenstates(new FreeMotion(new Grid(grid.axes.slice(split)), masses), levelCount(electrons));
    this.levels = Array.from({ length: this.nuclei.size }, (_, point) => solver.solve(this.slice(potential, point)));
  }

  /** The nuclei's Gaussian times an adiabatic state, whose sign is continuous over the packet. */
  packet({ position, momentum, width = [], ...rest }: InitialConditions): ComplexField {
    const count = this.nuclei.axes.length;
    const nuclear = gaussian(this.nuclei, { ...rest, position: position.slice(0, count), momentum, width });
    const states = this.levels.map(({ vectors }) => vectors[this.electrons.level]);
    walkOutward(this.nuclei, position, (point, inward) => {
      if (inner(states[point], states[inward]) < 0) states[point] = states[point].map((value) => -value);
    });
    const psi = complexField(this.nuclei.size * this.sliceSize);
    for (const [point, state] of states.entries()) {
      for (const part of ["re", "im"] as const) {
        this.slice(psi[part], point).set(state.map((value) => value * nuclear[part][point]));
      }
    }
    return psi;
  }

  /** Of the electrons' adiabatic states, for a wave function in position space. */
  populations({ re, im }: ComplexField): number[] {
    const local = this.levels.map((levels, point) =>
      levelPopulations(levels, { re: this.slice(re, point), im: this.slice(im, point) }),
    );
    return local[0].map((_, n) => total(local.map((shares) => shares[n])));
  }

  private slice(values: Float64Array, point: number): Float64Array {
    return values.subarray(point * this.sliceSize, (point + 1) * this.sliceSize);
  }
}
