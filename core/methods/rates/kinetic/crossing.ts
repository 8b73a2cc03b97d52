/** The first stage: where the states cross, the averages over that seam, and the weights of classical nuclei by quadrature. */

import { withGradient } from "../../../dynamics/expansions.js";
import type { Job } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { math } from "../../../formulas/math.js";
import { dot, scaled, type Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { log } from "../../../kernel/scalar.js";
import { type Real, real } from "../../../kernel/values.js";
import { attempt } from "../reference/obstacles.js";
import { Channel } from "../theory/channel.js";
import { refuse } from "../theory/obstacles.js";
import { MOST_VARIABLES, Seam } from "../theory/seam.js";
import { MassWeightedSpace } from "../theory/space.js";
import type { KineticJob } from "./options.js";
import { penaltyOf, SEAM_AVERAGES, seamIntegrands } from "./parameters.js";
import { classicalElectronic, pathWeights } from "./weights.js";

/** In widths of the penalty, the trapezoidal rule across the seam. */
const ACROSS = { step: 0.5, reach: 9 };

/** Each list has an element for each variable of the `MassWeightedSpace`, and is mass-weighted. */
export interface CrossingSurvey {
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

export const spaceOf = ({ model }: Job): MassWeightedSpace => new MassWeightedSpace(model, 0);
export const crossingLength = ({ size }: MassWeightedSpace): number => 2 + 4 * size + SEAM_AVERAGES.length + 2;

export function unpackCrossing({ size }: MassWeightedSpace, row: ArrayLike<number>): CrossingSurvey {
  const [obstacle, coupling, ...rest] = Array.from(row);
  const [position, curvature, gapSlope, couplingSlope] = Array.from({ length: 4 }, () => rest.splice(0, size));
  const [averages, logWeights] = [rest.splice(0, SEAM_AVERAGES.length), rest];
  return { obstacle, coupling, position, curvature, gapSlope, couplingSlope, averages, logWeights };
}

/** Eq. 17, and then eq. 15 for the middle well of y. */
function quadratures(job: KineticJob, { space, beta, transfer, energies }: Channel): number[] {
  const seam = new Seam(transfer, beta, energies);
  const boltzmann = (energy: Real): Real => math("exp(-beta * (energy - floor))", { beta, energy, floor: seam.floor });
  const gapAt = (position: Vector): Real => energies([...position])[0].sub(energies([...position])[1]);
  const gapSlopes = (position: Vector): Vector => withGradient(gapAt, position).slice(1);
  const [norm, ...sums] = seam.integrals((position) => {
    const [energy, , coupling] = energies(position);
    // The paper's force is plain, not mass-weighted. Bath modes have unit mass.
    const forces = gapSlopes(position).map((slope, k) => slope.div(k < space.named ? space.scales[k] : 1));
    return [...scaled([real(1), ...seamIntegrands(coupling, forces)], boltzmann(energy))];
  });
  const averages = sums.map((integral) => integral / norm);
  const penalty = penaltyOf(job.options, averages, beta);
  const [kinked] = seam.integrals((position) => {
    const slope = dot(gapSlopes(position), seam.across);
    const gapStep = math("abs(K) * (step / sqrt(2 * penalty))", {
      K: energies(position)[2],
      step: ACROSS.step,
      penalty,
    });
    const count = (2 * ACROSS.reach) / ACROSS.step + 1;
    const line = repeat(count, real(0), (so, k) => {
      const distance = math("(k - (count - 1) / 2) * (gapStep / slope)", { k: k.toReal(), count, gapStep, slope });
      const [first, second, coupling] = energies(
        math("position + distance * across", { position, distance, across: seam.across }),
      );
      const matrix = [
        [first.sub(seam.floor), coupling],
        [coupling, second.sub(seam.floor)],
      ];
      const electronic = classicalElectronic(matrix, job.options.beads, beta);
      const [, weight] = pathWeights(electronic, { beta, penalty, prefactor: 1 });
      return math("so + factor * exp(exponent)", { so, ...weight });
    });
    return [line.mul(gapStep)];
  });
  const reactant = seam.logPopulation("reactant");
  const product = attempt(() => seam.logPopulation("product")).value ?? Number.NaN;
  return [...averages, log(kinked) - reactant, product - reactant];
}

/** The row that `unpackCrossing` reads. */
export function surveyCrossing(job: KineticJob): number[] {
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
