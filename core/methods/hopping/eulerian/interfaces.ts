/** The faces at which the gap is at an extremum along the flow, and the mass that changes level there (Sec. 3.2). */

import { pointCount } from "../../../dynamics/grids/grid.js";
import { spacingOf } from "../../../dynamics/ranges.js";
import { math } from "../../../formulas/math.js";
import { brief } from "../../../job/errors.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { type Real, select } from "../../../kernel/values.js";
import type { Model } from "../../../models/model.js";
import { Cone, directionOf, landauZenerChance, lengthOf } from "../cone.js";
import type { Mesh } from "./mesh.js";
import { faceValue } from "./stencil.js";

/** A face with a smaller chance than this is an ordinary one. */
const LEAST_CHANCE = 1e-12;
/** v . dv/dt counts as negative up to this share of |v| |dv/dt|, so that an exact 0 at a centre marks one face and not two. */
const ROUNDING = 1e-10;

/** The cosine of the angle by which dv/dt may turn from one cell to the next on a path that counts as straight. */
const STRAIGHT = 0.8;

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

/**
 * From the phase points on the two sides of a face. Eq. 20 extends the path from the lower cell in a straight line to its
 * closest approach. Where dv/dt turns or vanishes in between, as at a turning point, the path never gets there, and the
 * chance is that at the extremum itself.
 */
function chanceBetween(model: Model, sides: readonly Vector[]): Real {
  const { length } = model.coordinates;
  const [below, above] = sides.map((at) => {
    const [cone, momentum] = [new Cone(model, at.slice(0, length)), at.slice(length)];
    return {
      v: cone.v,
      rate: cone.rate(momentum),
      opening: cone.opening(momentum),
      chance: cone.landauZener(momentum),
    };
  });
  const share = math("max(0, min(1, below / (below - above)))", { below: below.opening, above: above.opening });
  const [v, rate] = (["v", "rate"] as const).map((key) =>
    math("below + (above - below) * share", { below: below[key], above: above[key], share }),
  );
  const atExtremum = select(lengthOf(rate).greaterThan(0), landauZenerChance(dot(v, v), lengthOf(rate)), 0);
  return select(dot(directionOf(below.rate), directionOf(above.rate)).atLeast(STRAIGHT), below.chance, atExtremum);
}

function findFaces(mesh: Mesh, origin: number): Faces {
  const { model, position, momentum } = mesh;
  const { length } = model.coordinates;
  const opening = openingCells(mesh);
  const chanceAt = compilePointwise(4 * length, (at) => [
    chanceBetween(model, [at.slice(0, 2 * length), at.slice(2 * length)]),
  ]);
  const placesOf = (cells: readonly number[]): number[][] => [
    cells.map((cell) => Math.floor(cell / momentum.grid.size)),
    cells.map((cell) => cell % momentum.grid.size),
  ];
  const pointsAt = ([xs, ps]: readonly number[][]): number[][] => [
    ...position.centres.map((values) => xs.map((x) => values[x])),
    ...momentum.centres.map((values) => ps.map((p) => values[p])),
  ];
  const faces: Faces = { below: [], stride: [], chance: [], speeds: [] };
  for (const [axis, stride] of mesh.strides.entries()) {
    const cells = cellsBeforeChange(mesh, opening, axis);
    const [xs, ps] = placesOf(cells);
    const next = pointCount(mesh.axes.slice(axis + 1));
    const [chances] = chanceAt([...pointsAt([xs, ps]), ...pointsAt(placesOf(cells.map((cell) => cell + next)))]);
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

/** The chance comes from the slopes at the centres of cells, which must therefore account for a turn of v between two. */
export function resolutionWarnings({ model, position, axes }: Mesh): string[] {
  const { length } = model.coordinates;
  const cells = [...Array(position.grid.size).keys()];
  return model.coordinates.flatMap(({ name }, k) => {
    const spacing = spacingOf(axes[k]);
    const [isMissed] = compilePointwise(length, (at) => {
      const [here, next] = [at, at.with(k, at[k].add(spacing))].map((point) => new Cone(model, point));
      const change = math("later - v", { later: next.v, v: here.v });
      const misses = [here, next].map(({ slopes }) =>
        lengthOf(math("change - slope * spacing", { change, slope: slopes[k], spacing })),
      );
      const turns = dot(directionOf(here.v), directionOf(next.v)).lessThan(STRAIGHT);
      return [turns.and(misses[0].min(misses[1]).greaterThan(lengthOf(change).mul(0.5))).toReal()];
    })(position.centres);
    const cell = cells.find((c) => isMissed[c] === 1 && position.grid.placeOf(c, k) < axes[k].points - 1);
    if (cell === undefined) return [];
    const where = brief(position.centres[k][cell] + spacing / 2);
    return [
      `The crossing near ${name} = ${where} is narrower than a cell, so the hops there are wrong. Raise method.grid.${k}.points.`,
    ];
  });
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
