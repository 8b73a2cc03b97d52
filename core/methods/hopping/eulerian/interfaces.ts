/** The faces at which the gap is at an extremum along the flow, and the mass that changes level there (Sec. 3.2). */

import { pointCount } from "../../../dynamics/grids/grid.js";
import { math } from "../../../formulas/math.js";
import { dot } from "../../../kernel/algebra.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { Cone, lengthOf } from "../cone.js";
import type { Mesh } from "./mesh.js";
import { faceValue } from "./stencil.js";

/** A face with a smaller chance than this is an ordinary one. */
const LEAST_CHANCE = 1e-12;
/** v . dv/dt counts as negative up to this share of |v| |dv/dt|, so that an exact 0 at a centre marks one face and not two. */
const ROUNDING = 1e-10;

interface Faces {
  /** Where the pair of masses below the face lies, and how much further the pair above it. */
  readonly below: number[];
  readonly stride: number[];
  readonly chance: number[];
  /** Cells crossed in unit time, for the two levels in turn. */
  readonly speeds: number[];
}

/** For every position and momentum, 1 where the gap is opening. It is linear in the momentum, so the cone is evaluated once for each position. */
function openingCells({ model, position, momentum }: Mesh): Uint8Array {
  const { length } = model.coordinates;
  const columns = compilePointwise(length, (at) => {
    const cone = new Cone(model, at);
    const masses = model.coordinates.map(({ mass }) => mass);
    const along = cone.slopes.map((slope) => dot(slope, cone.v));
    const sizes = { slope: cone.slopes.map(lengthOf), radius: lengthOf(cone.v), masses, rounding: ROUNDING };
    return [...math("along / masses", { along, masses }), ...math("slope * radius * (rounding / masses)", sizes)];
  })(position.centres);
  const opening = new Uint8Array(position.grid.size * momentum.grid.size);
  for (let x = 0, cell = 0; x < position.grid.size; x++) {
    for (let p = 0; p < momentum.grid.size; p++) {
      let excess = 0;
      for (let k = 0; k < length; k++)
        excess += columns[k][x] * momentum.centres[k][p] - columns[length + k][x] * Math.abs(momentum.centres[k][p]);
      opening[cell++] = excess > 0 ? 1 : 0;
    }
  }
  return opening;
}

/** The cells whose upper neighbour along an axis differs from them in `opening`. */
function cellsBeforeChange({ axes }: Mesh, opening: Uint8Array, axis: number): number[] {
  const stride = pointCount(axes.slice(axis + 1));
  const line = stride * axes[axis].points;
  const found: number[] = [];
  for (let start = 0; start < opening.length; start += line) {
    for (let cell = start; cell < start + line - stride; cell++)
      if (opening[cell] !== opening[cell + stride]) found.push(cell);
  }
  return found;
}

function findFaces(mesh: Mesh, origin: number): Faces {
  const { model, position, momentum } = mesh;
  const { length } = model.coordinates;
  const opening = openingCells(mesh);
  const chanceAt = compilePointwise(2 * length, (at) => [
    new Cone(model, at.slice(0, length)).landauZener(at.slice(length)),
  ]);
  const faces: Faces = { below: [], stride: [], chance: [], speeds: [] };
  for (const [axis, stride] of mesh.strides.entries()) {
    const cells = cellsBeforeChange(mesh, opening, axis);
    const [xs, ps] = [
      cells.map((cell) => Math.floor(cell / momentum.grid.size)),
      cells.map((cell) => cell % momentum.grid.size),
    ];
    const [chances] = chanceAt([
      ...position.centres.map((values) => xs.map((x) => values[x])),
      ...momentum.centres.map((values) => ps.map((p) => values[p])),
    ]);
    for (const [k, chance] of chances.entries()) {
      if (chance < LEAST_CHANCE) continue;
      faces.below.push(origin + 2 * mesh.cell(xs[k], ps[k]));
      faces.stride.push(2 * stride);
      faces.chance.push(chance);
      for (const level of [0, 1])
        faces.speeds.push(
          axis < length ? mesh.positionSpeeds[axis][ps[k]] : mesh.momentumSpeeds[axis - length][level][xs[k]],
        );
    }
  }
  return faces;
}

export class Interfaces {
  private readonly faces: Faces;

  /** `origin` is where the first padded cell lies in the arrays of masses. */
  constructor(
    mesh: Mesh,
    origin: number,
    private readonly order: number,
  ) {
    this.faces = findFaces(mesh, origin);
  }

  /**
   * Of what a level of `from` sends through a face in a time t, the Landau-Zener share is taken from its downwind cell in
   * `to`, and given to that of the other level. Moving mass equals the paper's ratio of forces, and never divides by one.
   */
  hop(from: Float64Array, to: Float64Array, t: number): void {
    const { below, stride, chance, speeds } = this.faces;
    for (let face = 0; face < below.length; face++) {
      for (let level = 0; level < 2; level++) {
        const speed = speeds[2 * face + level];
        const onward = speed > 0 ? stride[face] : -stride[face];
        const upwind = below[face] + level + (speed > 0 ? 0 : stride[face]);
        const moved = chance[face] * Math.abs(speed) * t * faceValue(from, upwind, onward, this.order);
        to[upwind + onward] -= moved;
        to[below[face] + 1 - level + (speeds[2 * face + 1 - level] > 0 ? stride[face] : 0)] += moved;
      }
    }
  }
}
