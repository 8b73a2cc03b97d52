/** The Boltzmann distribution of nonadiabatic ring-polymer dynamics with one bead (Cook et al. 2023, eqs. 53 to 60). */

import { drawBelow } from "../../dynamics/draw.js";
import type { Sampler } from "../../dynamics/mapping/sampling.js";
import { diabatsOf, wellsOf } from "../../dynamics/wells.js";
import { math } from "../../formulas/math.js";
import { brief, JobError } from "../../job/errors.js";
import { dot, pickRow, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { log } from "../../kernel/elementary/exponential.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { type Real, real } from "../../kernel/values.js";
import { reorganisationEnergy } from "../../models/bath.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { LocalPotential, potentialAt } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";
import { denseEigensystem } from "../../numerics/dense-eigen.js";

/** Beyond this squared distance, in standard deviations, the draws from one Gaussian seldom reach a well. */
const FAR = 4;

/** The centre of one Gaussian: its `offsets` from initial.position in units of the widths, and the forces on the baths. */
interface Centre {
  readonly offsets: readonly number[];
  readonly forces: readonly number[];
}

/** Without the baths, the lowest adiabatic energy at `centre`, and the curvatures of the mean diabatic potential there. */
function landscape(model: Model, centre: readonly number[]): { floor: number; curvatures: number[] } {
  const [floor, ...curvatures] = compilePointwise(centre.length, (inputs) => {
    const potential = new LocalPotential({ ...model, baths: [] }, inputs);
    const { common, matrix } = potential;
    const mean = common.add(sum(matrix.map((row, n) => row[n])).div(model.states));
    return [common.add(diagonalise(matrix).energies[0]), ...potential.curvaturesOf(mean)];
  })(centre.map((x) => [x])).map(([value]) => value);
  return { floor, curvatures };
}

function harmonicWidths({ coordinates }: Model, curvatures: readonly number[], beta: number): number[] {
  return curvatures.map((curvature, k) => {
    if (curvature > 0 && Number.isFinite(curvature)) return 1 / Math.sqrt(beta * curvature);
    const problem = `is missing, and thermal sampling cannot take it from the mean potential, whose curvature in ${coordinates[k].name} is ${brief(curvature)} at initial.position. Give widths that cover the thermal distribution.`;
    throw new JobError(["initial", "width"], problem);
  });
}

/** The states that the nuclei may trap: the diabatic ones, and those that a bath's operator tells apart. */
function trappedStates(model: Model): number[][] {
  const mixed = model.baths.flatMap(({ target }) =>
    "operator" in target && target.operator.some((row, m) => row.some((value, n) => m !== n && value !== 0))
      ? denseEigensystem(model.states, (m, n) => target.operator[m][n]).vectors.map((vector) => [...vector])
      : [],
  );
  return [...diabatsOf(model), ...mixed];
}

/** initial.position, and each well that is far from it. */
function centresOf(model: Model, { position, bath: { beta } }: InitialConditions, widths: readonly number[]): Centre[] {
  const wells = wellsOf(model, trappedStates(model), position, beta).map((well) => ({
    offsets: well.position.map((x, k) => (x - position[k]) / widths[k]),
    forces: well.forces,
  }));
  const home = { offsets: position.map(() => 0), forces: model.baths.map(() => 0) };
  return [home, ...wells.filter((well) => squaredDistance(model, beta, well) > FAR)];
}

function squaredDistance({ baths }: Model, beta: number, { offsets, forces }: Centre): number {
  const ofBaths = forces.map((force, b) => 2 * beta * reorganisationEnergy(baths[b]) * force * force);
  return total([...offsets.map((offset) => offset * offset), ...ofBaths]);
}

/**
 * Positions are drawn from a Gaussian, or evenly from several where there are distant wells, and the weight holds the
 * Boltzmann factor over their density. A bath on a coordinate is drawn in equilibrium with it, and so drops out. In a
 * harmonic mean potential one Gaussian cancels that part of the factor, and the weight is the paper's W times a constant.
 */
export function thermalSampler(model: Model, initial: InitialConditions): Sampler {
  const { beta } = initial.bath;
  if (!Number.isFinite(beta)) {
    throw new JobError(["temperature"], "is missing or 0, and thermal sampling needs it. Add temperature or beta.");
  }
  if (model.potential.isComplex) {
    throw new JobError(["method", "sampling"], "is thermal, whose weight needs a real potential. Use focused or full.");
  }
  const { floor, curvatures } = landscape(model, initial.position);
  const widths = initial.width ?? harmonicWidths(model, curvatures, beta);
  const centres = centresOf(model, initial, widths);
  const classical: InitialConditions = {
    ...initial,
    width: undefined,
    bath: { ...initial.bath, sampling: "classical" },
  };

  /** The logarithm of the density of the draws over that of the first Gaussian. */
  const logExcess = (reduced: Vector, collective: Vector): Real => {
    if (centres.length === 1) return real(0);
    const exponents = centres.map((centre) =>
      math("named + beta * baths - squared / 2", {
        named: dot(reduced, centre.offsets),
        baths: dot(collective, centre.forces),
        squared: squaredDistance(model, beta, centre),
        beta,
      }),
    );
    const most = exponents.reduce((a, b) => a.max(b));
    return log(sum(math("exp(exponents - most)", { exponents, most })).div(centres.length)).add(most);
  };

  /** exp(-beta V/2) X for the whole potential, times exp(boost). */
  const damped = (position: Vector, x: Vector, boost: Real): Vector => {
    const { common } = model.potential.at(position.slice(0, widths.length));
    const { matrix } = potentialAt(model, position);
    const { energies, vectors } = diagonalise(matrix);
    const factors = math("exp(boost - (E + common - floor) * (beta / 2))", { boost, E: energies, common, floor, beta });
    const components = vectors.map((vector, n) => dot(vector, x).mul(factors[n]));
    return transpose(vectors).map((row) => dot(row, components));
  };

  return {
    weighted: true,
    deterministic: false,
    draw(system, random) {
      const chosen = centres.length > 1 ? drawBelow(centres.length, random) : real(0);
      const [offsets, forces] = (["offsets", "forces"] as const).map((key) =>
        pickRow(
          centres.map((centre) => centre[key].map(real)),
          chosen,
        ),
      );
      const normals = model.coordinates.map(() => random.normalPair());
      const reduced = normals.map(([a], k) => a.add(offsets[k]));
      const named = reduced.map((a, k) => real(initial.position[k]).add(a.mul(widths[k])));
      const bathForces = model.baths.map(({ target }, b) =>
        "coordinate" in target ? named[target.coordinate] : forces[b],
      );
      const drawn = system.sample({ ...classical, bathForces }, random);
      const collective = drawn.position.slice(named.length);
      const position = [...named, ...collective];
      const momentum = model.coordinates.map(({ mass }, k) => normals[k][1].mul(Math.sqrt(mass / beta)));
      const variables = Array.from({ length: model.states }, () =>
        new Complex(...random.normalPair()).scale(Math.SQRT1_2),
      );
      const boost = sum(reduced.map((a) => a.square()))
        .mul(0.25)
        .sub(logExcess(reduced, collective).mul(0.5));
      const terms = damped(
        position,
        variables.map(({ re }) => re),
        boost,
      ).map((x, n) => x.mul(variables[n].im));
      // W A_n is formed as a product, because A_n alone divides by a root of W.
      const root = sum(terms);
      return {
        nuclei: { ...drawn, position, momentum },
        variables,
        weight: root.square(),
        shares: terms.map((term) => term.mul(root)),
      };
    },
  };
}
