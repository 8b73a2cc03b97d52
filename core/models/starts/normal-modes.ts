/** The normal modes in which a start is drawn: those of a file, of a vibronic model, or of a surface at a point. */

import { brief, JobError, type Notice, plural } from "../../job/errors.js";
import { sizeOfUnit } from "../../job/files.js";
import type { Vibrations } from "../../job/molecules.js";
import { parseQuantity } from "../../job/units.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { denseEigensystem } from "../../numerics/dense-eigen.js";
import type { PureState } from "../initial.js";
import type { Model } from "../model.js";
import { type Curvature, curvatureAt } from "./hessian.js";

/** A unit vector in mass-weighted coordinates, of which only the elements that are not 0 are listed. */
export interface NormalMode {
  readonly frequency: number;
  readonly coordinates: readonly number[];
  readonly shape: readonly number[];
}

const MAX_HESSIAN = 600;
const MOST_PRODUCTS = 3e7;
/** Programs print few digits, and their masses may be the averages over isotopes. */
const ORTHOGONALITY = 0.05;
/** A molecule's slower modes are its rotations and translations, with the noise of a calculation. */
export const SLOWEST_VIBRATION = "10 cm^-1";
/** As a share of the largest curvature. */
const FLAT = 1e-9;

type Row = readonly number[];
const dot = (a: Row, b: Row): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
const normalised = (a: Row): number[] => {
  const length = Math.sqrt(dot(a, a));
  return a.map((x) => x / length);
};

function modeOf(frequency: number, vector: Row): NormalMode {
  const coordinates = [...vector.keys()].filter((k) => Math.abs(vector[k]) > 1e-12);
  return { frequency, coordinates, shape: coordinates.map((k) => vector[k]) };
}

export const modesAlongCoordinates = (frequencies: Row): NormalMode[] =>
  frequencies.map((frequency, k) => ({ frequency, coordinates: [k], shape: [1] }));

/** A file does not say whether its shapes are displacements or are mass-weighted. The reading that is orthogonal is right. */
export function modesInFile({ frequencies, shapes }: Vibrations, { coordinates }: Model): NormalMode[] {
  // In a large molecule each mode is compared with its neighbours alone.
  const reach = Math.ceil(MOST_PRODUCTS / (shapes.length * coordinates.length));
  const readings = [shapes.map((shape) => shape.map((d, k) => d * Math.sqrt(coordinates[k].mass))), shapes].map(
    (vectors) => {
      const units = vectors.map(normalised);
      const overlap = Math.max(
        ...units.map((a, j) => Math.max(0, ...units.slice(Math.max(0, j - reach), j).map((b) => Math.abs(dot(a, b))))),
      );
      return { units, overlap };
    },
  );
  const [displaced, weighted] = readings;
  // With a few light atoms of one kind, the wrong reading may be nearly orthogonal too.
  const best =
    weighted.overlap < 1e-4 && weighted.overlap < displaced.overlap / 100
      ? weighted
      : readings.find(({ overlap }) => overlap <= ORTHOGONALITY);
  if (best) return best.units.map((vector, j) => modeOf(frequencies[j], vector));
  const overlap = brief(Math.min(displaced.overlap, weighted.overlap), 2);
  throw new JobError(
    ["initial", "modes"],
    `has modes that overlap by ${overlap} with the model's masses. Give the masses with which they were computed, under model.masses.`,
  );
}

/** An orthonormal basis of those translations and rotations of the atoms that leave the energy as it is. */
function freeMotions(
  { coordinates }: Model,
  position: Row,
  { gradient, hessian }: Curvature,
  largest: number,
): number[][] {
  const roots = coordinates.map(({ mass }) => Math.sqrt(mass));
  const turned = (vector: Row, axis: number): number[] =>
    vector.map(
      (_, k) => (k % 3 === axis ? 0 : (k + 1) % 3 === axis ? 1 : -1) * vector[k - (k % 3) + ((6 - axis - (k % 3)) % 3)],
    );
  const weighted = position.map((x, k) => x * roots[k]);
  const motions = [0, 1, 2].map((axis) => ({
    move: roots.map((root, k) => (k % 3 === axis ? root : 0)),
    change: gradient.map(() => 0),
  }));
  // Under a rotation the gradient turns with the atoms.
  motions.push(...[0, 1, 2].map((axis) => ({ move: turned(weighted, axis), change: turned(gradient, axis) })));
  const basis: number[][] = [];
  for (const { move, change } of motions) {
    const excess = hessian.map((row, k) => dot(row, move) - change[k]);
    if (dot(excess, excess) > 1e-12 * largest * largest * dot(move, move)) continue;
    const rest = basis.reduce((left, unit) => left.map((x, k) => x - dot(unit, move) * unit[k]), move);
    if (dot(rest, rest) > 1e-10 * dot(move, move)) basis.push(normalised(rest));
  }
  return basis;
}

function projected(hessian: readonly Row[], unit: Row): number[][] {
  const image = hessian.map((row) => dot(row, unit));
  const own = dot(unit, image);
  return squareMatrix(
    unit.length,
    (j, k) => hessian[j][k] - unit[j] * image[k] - image[j] * unit[k] + own * unit[j] * unit[k],
  );
}

export function modesOfSurface(
  model: Model,
  state: PureState,
  position: Row,
): { modes: NormalMode[]; notices: Notice[] } {
  const path = ["initial", "distribution"];
  if (position.length > MAX_HESSIAN)
    throw new JobError(
      path,
      `needs the normal modes of ${position.length} coordinates, and the limit is ${MAX_HESSIAN}. Give initial.width or initial.modes.`,
    );
  const remedy = "Start at a minimum, name another state under initial.surface, or give initial.width.";
  const curvature = curvatureAt(model, state, position);
  if (!curvature)
    throw new JobError(path, `needs normal modes, and the surface is not smooth at initial.position. ${remedy}`);
  const largest = Math.max(...curvature.hessian.map((row) => Math.max(...row.map(Math.abs))));
  const free = model.atoms ? freeMotions(model, position, curvature, largest) : [];
  const hessian = free.reduce(projected, curvature.hessian);
  const { values, vectors } = denseEigensystem(position.length, (j, k) => hessian[j][k]);
  const slowest = model.atoms ? parseQuantity(SLOWEST_VIBRATION) : Math.sqrt(FLAT * largest);
  if (values[0] < -slowest * slowest) {
    const frequency = brief(Math.sqrt(-values[0]) / sizeOfUnit("cm^-1"));
    throw new JobError(
      path,
      `needs a well, and at initial.position the surface has the imaginary frequency ${frequency}i cm^-1. ${remedy}`,
    );
  }
  const modes = vectors.flatMap((vector, j) =>
    values[j] > slowest * slowest ? modeOf(Math.sqrt(values[j]), [...vector]) : [],
  );
  if (modes.length === 0)
    throw new JobError(path, `needs a well, and the surface is flat at initial.position. ${remedy}`);
  const flat = position.length - free.length - modes.length;
  const problem = `gives no spread along ${plural(flat, "direction")} in which the surface is flat at initial.position.`;
  return { modes, notices: flat > 0 ? [{ path, problem }] : [] };
}
