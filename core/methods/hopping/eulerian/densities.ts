/** The masses in the cells of a mesh: how they start, and the results that are sums over them. */

import type { Readings } from "../../../dynamics/grids/whole-grid.js";
import type { Job } from "../../../dynamics/method.js";
import { densityObservables, divideOf, type Observable, type PhaseSpaceView } from "../../../dynamics/observables.js";
import { type GridAxis, spacingOf } from "../../../dynamics/ranges.js";
import { math } from "../../../formulas/math.js";
import { sum, type Vector } from "../../../kernel/algebra.js";
import { exp } from "../../../kernel/elementary/exponential.js";
import { unpack } from "../../../kernel/hermitian.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { Real } from "../../../kernel/values.js";
import type { InitialConditions } from "../../../models/initial.js";
import { total } from "../../../numerics/arrays.js";
import { inner } from "../../../numerics/fields.js";
import { Cone, directionOf } from "../cone.js";
import { initialParts } from "../spinor.js";
import type { Mesh } from "./mesh.js";

/** A normal density times the volume of a cell. */
function cellMass(at: Vector, centres: readonly number[], spreads: readonly number[], axes: readonly GridAxis[]): Real {
  const scale = axes.reduce(
    (product, axis, k) => (product * spacingOf(axis)) / (spreads[k] * Math.sqrt(2 * Math.PI)),
    1,
  );
  return exp(sum(math("((at - centres) / spreads)^2", { at, centres, spreads })).mul(-0.5)).mul(scale);
}

/** Eq. 36: the packet's Wigner function at the centres of the cells. It is not normalised again. */
export function fillWithPacket(masses: Float64Array, mesh: Mesh, initial: InitialConditions): void {
  const { position, momentum, model } = mesh;
  const { width = [] } = initial;
  const levels = compilePointwise(width.length, (at) =>
    initialParts(initial, 2, new Cone(model, at).v).map(({ weight }) =>
      weight.mul(cellMass(at, initial.position, width, position.grid.axes)),
    ),
  )(position.centres);
  const spreads = width.map((spread) => 0.5 / spread);
  const [shares] = compilePointwise(width.length, (at) => [
    cellMass(at, initial.momentum, spreads, momentum.grid.axes),
  ])(momentum.centres);
  for (let x = 0; x < position.grid.size; x++) {
    for (let p = 0; p < shares.length; p++) {
      const at = 2 * mesh.cell(x, p);
      masses[at] = levels[0][x] * shares[p];
      masses[at + 1] = levels[1][x] * shares[p];
    }
  }
}

/** The mass of each level at every position, that of both at every momentum, and the least of any cell. */
interface Marginals {
  readonly levels: readonly Float64Array[];
  readonly overMomentum: Float64Array;
  readonly least: number;
}

function marginals(masses: Float64Array, mesh: Mesh): Marginals {
  const levels = [0, 1].map(() => new Float64Array(mesh.position.grid.size));
  const overMomentum = new Float64Array(mesh.momentum.grid.size);
  let least = Number.POSITIVE_INFINITY;
  for (let x = 0; x < levels[0].length; x++) {
    let [lower, upper] = [0, 0];
    for (let p = 0; p < overMomentum.length; p++) {
      const at = 2 * mesh.cell(x, p);
      lower += masses[at];
      upper += masses[at + 1];
      overMomentum[p] += masses[at] + masses[at + 1];
      if (masses[at] < least || masses[at + 1] < least) least = Math.min(masses[at], masses[at + 1]);
    }
    [levels[0][x], levels[1][x]] = [lower, upper];
  }
  return { levels, overMomentum, least };
}

/**
 * Adds up an observable over cells, from the columns of their positions, momenta and two masses. A cell's density matrix is
 * a mixture of the two adiabatic states, with no coherence between them.
 */
function compileSum(mesh: Mesh, { measure }: Observable<PhaseSpaceView>): (cells: Float64Array[]) => number[] {
  const { model } = mesh;
  const { length } = model.coordinates;
  const cell = { position: mesh.position.grid.axes.map(spacingOf), momentum: mesh.momentum.grid.axes.map(spacingOf) };
  const terms = compilePointwise(2 * length + 2, (inputs) => {
    const [position, momentum, [lower, upper]] = [inputs.splice(0, length), inputs.splice(0, length), inputs];
    const [z, x, y] = math("(upper - lower) * axis / 2", {
      upper,
      lower,
      axis: directionOf(new Cone(model, position).v),
    });
    const mean = upper.add(lower).mul(0.5);
    return measure({ position, momentum, density: unpack([mean.add(z), x, y, mean.sub(z)]), isTerm: true, cell });
  });
  return (cells) => terms(cells).map(total);
}

/** Sums over what is still on the grid. */
export function compileReadings(job: Job, mesh: Mesh, withDensity: boolean): (masses: Float64Array) => Readings {
  const { position, momentum } = mesh;
  const { populations, coherences, own } = densityObservables(job);
  const [sumPopulations, sumCoherences, sumOwn] = [populations, coherences, own].map((each) => compileSum(mesh, each));
  const perMomentum = (value: (p: number) => number): Float64Array => momentum.centres[0].map((_, p) => value(p));
  return (masses) => {
    const sums = marginals(masses, mesh);
    // The density matrix needs no momenta, so any columns may stand for them.
    const overPosition = [...position.centres, ...position.centres, ...sums.levels];
    const observable = new Float64Array(job.observables.size);
    for (let x = 0; x < position.grid.size && observable.length > 0; x++) {
      const here = position.centres.map((values) => perMomentum(() => values[x]));
      const levels = [0, 1].map((level) => perMomentum((p) => masses[2 * mesh.cell(x, p) + level]));
      for (const [k, term] of sumOwn([...here, ...momentum.centres, ...levels]).entries()) observable[k] += term;
    }
    return {
      ...adiabaticReadings(mesh, sums, divideOf(job), withDensity),
      [populations.name]: sumPopulations(overPosition),
      [coherences.name]: sumCoherences(overPosition),
      observable,
    };
  };
}

function adiabaticReadings(
  mesh: Mesh,
  { levels, overMomentum, least }: Marginals,
  divide: number,
  withDensity: boolean,
): Readings {
  const { position, momentum, model, energies } = mesh;
  const kinetic = model.coordinates.map(({ mass }, k) =>
    inner(
      overMomentum,
      momentum.centres[k].map((p) => (p * p) / (2 * mass)),
    ),
  );
  const [first] = position.grid.axes;
  const above = position.centres[0].map((x) => Math.min(1, Math.max(0, 0.5 + (x - divide) / spacingOf(first))));
  const volume = position.grid.axes.reduce((product, axis) => product * spacingOf(axis), 1);
  return {
    "adiabatic-population": levels.map(total),
    position: position.centres.map((values) => total(levels.map((level) => inner(level, values)))),
    momentum: momentum.centres.map((values) => inner(overMomentum, values)),
    energy: [total(kinetic) + total(levels.map((level, n) => inner(level, energies[n])))],
    "least-cell-mass": [least],
    transmission: levels.map((level) => inner(level, above)),
    reflection: levels.map((level) => total(level) - inner(level, above)),
    ...(withDensity && { density: levels.flatMap((level) => [...level].map((mass) => mass / volume)) }),
  };
}
