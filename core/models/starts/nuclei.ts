/** Where the named coordinates start, when a job says so by a distribution or a file. */

import { isDeepStrictEqual } from "node:util";
import { JobError, listed, type Path, plural } from "../../job/errors.js";
import { sizeOfUnit } from "../../job/files.js";
import type { Atoms } from "../../job/molecules.js";
import type { InitialSpec } from "../../job/schema.js";
import { tanh } from "../../kernel/scalar.js";
import { total } from "../../numerics/arrays.js";
import type { Model } from "../model.js";
import type { NormalMode } from "./normal-modes.js";

/** One independent mode. With g and h drawn from the standard normal, the `coordinates` gain g `position` and h `momentum`. */
export interface Spread {
  readonly frequency: number;
  readonly coordinates: readonly number[];
  readonly position: readonly number[];
  readonly momentum: readonly number[];
}

export interface PhasePoint {
  readonly position: readonly number[];
  readonly momentum: readonly number[];
}

export function spreadOf(
  { frequency, coordinates, shape }: NormalMode,
  model: Model,
  distribution: "wigner" | "classical",
  beta: number,
): Spread {
  // That of the dimensionless coordinate, and of its momentum.
  const variance = distribution === "classical" ? 1 / (beta * frequency) : 0.5 / tanh((beta * frequency) / 2);
  const stiffness = coordinates.map((k) => model.coordinates[k].mass * frequency);
  return {
    frequency,
    coordinates,
    position: shape.map((part, n) => part * Math.sqrt(variance / stiffness[n])),
    momentum: shape.map((part, n) => part * Math.sqrt(variance * stiffness[n])),
  };
}

export function checkSameAtoms({ symbols }: Atoms, { atoms, vibronic, coordinates }: Model, path: Path): void {
  const own = (atoms ?? vibronic?.molecule)?.symbols;
  if (!own && coordinates.length !== 3 * symbols.length)
    throw new JobError(
      path,
      `has ${plural(symbols.length, "atom")}, but the model has ${plural(coordinates.length, "coordinate")}. Give model.atoms.`,
    );
  if (own && !isDeepStrictEqual(own, symbols))
    throw new JobError(
      path,
      `has the atoms ${listed(symbols)}, but the model has ${listed(own)}. Give the same atoms in the same order.`,
    );
}

/** The part of a geometry that lies along no normal mode may be this far from the reference, in bohr, mass-weighted. */
const OFF_MODES = 0.05;

/** The model's coordinates at a geometry. For normal modes, Q = sqrt(w) K^T sqrt(m) (x - x0). */
export function positionAt(geometry: Atoms, model: Model): number[] {
  const path = ["initial", "geometry"];
  if (model.vibronic && !model.vibronic.molecule)
    throw new JobError(path, "needs atoms, and this model has only normal modes. Give initial.position.");
  checkSameAtoms(geometry, model, path);
  const molecule = model.vibronic?.molecule;
  if (!molecule) return [...geometry.positions];
  const weighted = geometry.positions.map(
    (x, a) => (x - molecule.positions[a]) * Math.sqrt(molecule.masses[Math.floor(a / 3)]),
  );
  const along = molecule.shapes.map((shape) => total(shape.map((part, a) => part * weighted[a])));
  const rest = total(weighted.map((x) => x * x)) - total(along.map((x) => x * x));
  if (rest > OFF_MODES * OFF_MODES * total(molecule.masses))
    throw new JobError(
      path,
      "differs from the geometry of V0.txt by more than the model's modes. Give it in that frame, neither shifted nor turned, and check its unit.",
    );
  return along.map((x, k) => x * Math.sqrt(molecule.frequencies[k]));
}

/** Rows without momenta have the `momentum` of the job. */
export function pointsOf(
  { file, units }: NonNullable<InitialSpec["points"]>,
  momentum: readonly number[],
): PhasePoint[] {
  const count = momentum.length;
  if (file[0].length !== count * units.length) {
    const wanted = `${plural(count, "position")}${units.length > 1 ? ", and then as many momenta" : ""}`;
    throw new JobError(
      ["initial", "points", "file", 0],
      `has ${plural(file[0].length, "number")}, but must have ${wanted}. Give a second unit if there are momenta, and only then.`,
    );
  }
  const [length, impulse] = units.map(sizeOfUnit);
  return file.map((row) => ({
    position: row.slice(0, count).map((x) => x * length),
    momentum: units.length > 1 ? row.slice(count).map((p) => p * impulse) : momentum,
  }));
}
