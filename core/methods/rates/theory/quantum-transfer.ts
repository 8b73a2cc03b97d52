/** The golden rule with quantum nuclei, for displaced harmonic wells and a constant coupling. */
import { cos, exp, expm1, log, sin, tanh } from "../../../kernel/scalar.js";
import { modeCount } from "../../../models/model.js";
import { total } from "../../../numerics/arrays.js";
import { logBesselI } from "../../../numerics/logarithms.js";
import { bisect } from "../../../numerics/quadrature.js";
import { MAX_NORMAL_MODES, refuse } from "./obstacles.js";
import type { MassWeightedSpace } from "./space.js";
import { goldenFactor, shifted, type Transfer, thermalVariance } from "./transfer.js";

/** The share by which the coupling may vary over a thermal width, and by which the curvatures may differ. */
const TOLERANCE = 0.01;
const MAX_TIME_STEPS = 20_000;
/** The correlation function is followed until it has fallen to the first of these, and must fall to the second. */
const [NEGLIGIBLE, DECAYED] = [1e-10, 1e-3];

function checkCondon(transfer: Transfer, beta: number): void {
  const { value, gradient, hessian } = shifted(transfer, beta).coupling;
  const spread = Math.sqrt(thermalVariance(transfer, gradient, beta));
  const bend = total(hessian.map((row, k) => Math.abs(row[k]) / (beta * transfer.reactant.hessian[k][k])));
  if (spread + bend > TOLERANCE * Math.abs(value)) refuse("varying-coupling");
}

/** ln k by Eq. 25 of Pierre et al. (2017): one mode, with the product's frequency, and no bath. */
export function besselGoldenRule(transfer: Transfer, beta: number, space: MassWeightedSpace): number {
  if (space.size !== 1 || space.named !== 1) refuse("not-one-mode");
  checkCondon(transfer, beta);
  const frequency = Math.sqrt(transfer.product.hessian[0][0]);
  const [shift] = transfer.displacement;
  const huangRhys = (frequency * shift * shift) / 2;
  const [quanta, z] = [transfer.drivingForce / frequency, (beta * frequency) / 2];
  const logArgument = log((-2 * huangRhys) / expm1(-2 * z)) - z;
  const logBessel = logBesselI(Math.abs(quanta), logArgument);
  return log(goldenFactor(transfer) / frequency) + quanta * z - huangRhys / tanh(z) + logBessel;
}

/** The correlation function of the coupling at the complex time tau + i t, over all normal modes of system and bath. */
export class GoldenRule {
  private readonly modes: readonly { readonly frequency: number; readonly strength: number }[];

  constructor(
    private readonly transfer: Transfer,
    private readonly beta: number,
    space: MassWeightedSpace,
  ) {
    const { reactant, product, displacement } = transfer;
    checkCondon(transfer, beta);
    const differs = (value: number, m: number, n: number): boolean =>
      Math.abs(value - product.hessian[m][n]) > TOLERANCE * Math.sqrt(product.hessian[m][m] * product.hessian[n][n]);
    if (reactant.hessian.some((row, m) => row.some((value, n) => differs(value, m, n)))) refuse("unequal-wells");
    if (space.named + modeCount(space.model) > MAX_NORMAL_MODES) refuse("many-modes");
    const { squares, shifts } = space.normalModes(product, displacement);
    this.modes = shifts
      .map((shift, j) => ({ frequency: Math.sqrt(squares[j]), energy: (squares[j] * shift * shift) / 2 }))
      .filter(({ energy }) => energy > 1e-14 * transfer.reorganisation)
      .map(({ frequency, energy }) => ({ frequency, strength: -energy / frequency / expm1(-beta * frequency) }));
  }

  /** The symmetrised flux-flux correlation function over the reactant's partition function. Its integral is the rate. */
  fluxCorrelation(times: readonly number[]): number[] {
    const { logHeight, shape } = this.onLine(this.beta / 2);
    return times
      .map(shape)
      .map(({ decay, phase }) => (goldenFactor(this.transfer) / Math.PI) * exp(logHeight - decay) * cos(phase));
  }

  /** ln k. The line of integration passes through the saddle point, where nothing cancels. */
  logRate(): number {
    const { modes, beta, transfer } = this;
    const isFalling = (tau: number): boolean => this.onLine(tau).slope < 0;
    let reach = beta;
    while (!isFalling(beta / 2 - reach) || isFalling(beta / 2 + reach)) reach *= 2;
    const { logHeight, curvature, shape } = this.onLine(bisect(beta / 2 - reach, beta / 2 + reach, isFalling, 40));
    // After half a period of its slowest mode, a finite bath can only recur.
    const horizon = Math.PI / modes[0].frequency;
    const step = horizon / Math.ceil(horizon * 4 * Math.max(Math.sqrt(curvature), modes[modes.length - 1].frequency));
    let [sum, best] = [0.5, { envelope: 1, sum: 0.5 }];
    for (let k = 1; k <= Math.min(MAX_TIME_STEPS, horizon / step + 0.5) && best.envelope > NEGLIGIBLE; k++) {
      const { decay, phase } = shape(k * step);
      const envelope = exp(-decay);
      const value = envelope * cos(phase);
      if (envelope < best.envelope) best = { envelope, sum: sum + value / 2 };
      sum += value;
    }
    if (!(best.envelope < DECAYED && best.sum > 10 * best.envelope)) refuse("no-decay");
    return log((goldenFactor(transfer) / Math.PI) * best.sum * step) + logHeight;
  }

  /** The exponent at t = 0 with its derivatives by tau, and its change along t. */
  private onLine(tau: number): Line {
    const { drivingForce } = this.transfer;
    const terms = this.modes.map(({ frequency: w, strength }) => {
      const [emitted, absorbed] = [exp(-tau * w), exp((tau - this.beta) * w)];
      const level = strength * expm1(-tau * w) * expm1((tau - this.beta) * w);
      return { w, level, even: strength * (emitted + absorbed), odd: strength * (emitted - absorbed) };
    });
    return {
      logHeight: tau * drivingForce - total(terms.map(({ level }) => level)),
      slope: drivingForce - total(terms.map(({ w, odd }) => w * odd)),
      curvature: total(terms.map(({ w, even }) => w * w * even)),
      shape: (t) => ({
        decay: total(terms.map(({ w, even }) => even * (1 - cos(w * t)))),
        phase: drivingForce * t - total(terms.map(({ w, odd }) => odd * sin(w * t))),
      }),
    };
  }
}

interface Line {
  readonly logHeight: number;
  readonly slope: number;
  readonly curvature: number;
  shape(t: number): { decay: number; phase: number };
}
