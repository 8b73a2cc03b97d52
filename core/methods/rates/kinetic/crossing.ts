/** The first stage: where the states cross, the averages over that seam, and the weights of classical nuclei by quadrature. */

import { withGradient } from "../../../dynamics/expansions.js";
import type { Job } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { sum, type Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { exp } from "../../../kernel/elementary/exponential.js";
import { log } from "../../../kernel/scalar.js";
import { type Real, real } from "../../../kernel/values.js";
import { attempt } from "../reference/obstacles.js";
import { Channel } from "../theory/channel.js";
import { refuse } from "../theory/obstacles.js";
import { MOST_VARIABLES, Seam } from "../theory/seam.js";
import { Space } from "../theory/space.js";
import type { KineticOptions } from "./options.js";
import { penaltyOf, SEAM_AVERAGES, seamIntegrands } from "./parameters.js";
import { classicalElectronic, pathWeights } from "./weights.js";

/** In widths of the penalty, the trapezoidal rule across the seam. */
const ACROSS = { step: 0.5, reach: 9 };

/** Each list has an element for each variable of the `Space`, and is mass-weighted. */
export interface Crossing {
  /** Why there is none, as the code of an `Obstacle`; or 0. */
  readonly obstacle: number;
  /** The lowest point of the seam. */
  readonly position: readonly number[];
  /** The curvature of the reactant's well, and the slopes of the gap and of the coupling. */
  readonly curvature: readonly number[];
  readonly gapSlope: readonly number[];
  readonly couplingSlope: readonly number[];
  readonly coupling: number;
  /** NaN if there are too many variables for quadrature. */
  readonly averages: readonly number[];
  /** ln of the weights of the kinked paths, at eta = 1, and of the product, over that of the reactant. */
  readonly logWeights: readonly number[];
}

export const spaceOf = ({ model }: Job): Space => new Space(model, 0);
export const crossingLength = ({ size }: Space): number => 2 + 4 * size + SEAM_AVERAGES.length + 2;

export function unpackCrossing({ size }: Space, row: ArrayLike<number>): Crossing {
  const [obstacle, coupling, ...rest] = Array.from(row);
  const [position, curvature, gapSlope, couplingSlope, averages, logWeights] = [
    size,
    size,
    size,
    size,
    SEAM_AVERAGES.length,
    2,
  ].map((length) => rest.splice(0, length));
  return { obstacle, coupling, position, curvature, gapSlope, couplingSlope, averages, logWeights };
}

/** Eq. 17, and then eq. 15 for the middle well of y. */
function quadratures(job: Job<KineticOptions>, { space, beta, transfer, energies }: Channel): number[] {
  const seam = new Seam(transfer, beta, energies);
  const boltzmann = (energy: Real): Real => exp(energy.sub(seam.floor).mul(-beta));
  const gapAt = (position: Vector): Real => energies([...position])[0].sub(energies([...position])[1]);
  const [norm, ...sums] = seam.integrals((position) => {
    const [energy, , coupling] = energies(position);
    // The paper's force is plain, not mass-weighted. Bath modes have unit mass.
    const forces = withGradient(gapAt, position)
      .slice(1)
      .map((slope, k) => slope.div(k < space.named ? space.scales[k] : 1));
    return [real(1), ...seamIntegrands(coupling, forces)].map((value) => value.mul(boltzmann(energy)));
  });
  const averages = sums.map((integral) => integral / norm);
  const penalty = penaltyOf(job.options, averages, beta);
  const [kinked] = seam.integrals((position) => {
    const slope = sum(
      withGradient(gapAt, position)
        .slice(1)
        .map((part, k) => part.mul(seam.across[k])),
    );
    const gapStep = energies(position)[2]
      .abs()
      .mul(ACROSS.step / Math.sqrt(2 * penalty));
    const count = (2 * ACROSS.reach) / ACROSS.step + 1;
    const line = repeat(count, real(0), (so, k) => {
      const distance = k
        .toReal()
        .sub((count - 1) / 2)
        .mul(gapStep.div(slope));
      const [first, second, coupling] = energies(position.map((x, n) => x.add(distance.mul(seam.across[n]))));
      const matrix = [
        [first.sub(seam.floor), coupling],
        [coupling, second.sub(seam.floor)],
      ];
      const [, { factor, exponent }] = pathWeights(classicalElectronic(matrix, job.options.beads, beta), {
        beta,
        penalty,
        prefactor: 1,
      });
      return so.add(factor.mul(exp(exponent)));
    });
    return [line.mul(gapStep)];
  });
  const reactant = seam.logPopulation("reactant");
  const product = attempt(() => seam.logPopulation("product")).value ?? Number.NaN;
  return [...averages, log(kinked) - reactant, product - reactant];
}

/** The row that `unpackCrossing` reads. */
export function surveyCrossing(job: Job<KineticOptions>): number[] {
  const space = spaceOf(job);
  const start = space.scales.map((scale, k) => (job.spec.initial?.position?.[k] ?? 0) / scale);
  const channel = new Channel({ space, beta: thermalBeta(job), route: [0, 1], start, gate: undefined });
  const { code, value = [] } = attempt(() => {
    const { reactant, coupling, crossing } = channel.transfer;
    const { position, normal } = crossing ?? refuse("no-crossing");
    const curvature = reactant.hessian.map((row, k) => row[k]);
    const geometry = [coupling.value, ...position, ...curvature, ...normal, ...coupling.gradient];
    return space.size > MOST_VARIABLES || coupling.value === 0 ? geometry : [...geometry, ...quadratures(job, channel)];
  });
  return [code, ...value];
}
