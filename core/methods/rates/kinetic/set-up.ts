/** The stages of KC-RPMD after the first, each from what the earlier ones have found. */

import { thermalBeta } from "../../../dynamics/options.js";
import { jackknife } from "../../../estimators/jackknife.js";
import { CalculationError } from "../../../job/errors.js";
import { timeGridOf } from "../../../job/schema.js";
import { log } from "../../../kernel/scalar.js";
import { inner } from "../../../numerics/fields.js";
import type { Analysis } from "../umbrella/analysis.js";
import type { Sampling } from "../umbrella/chain.js";
import { samplingOf, umbrellaOf } from "../umbrella/options.js";
import type { Recrossing } from "../umbrella/releases.js";
import { recrossingOf } from "../umbrella/transmission.js";
import type { Umbrella } from "../umbrella/windows.js";
import { heldSums } from "../umbrella/windows.js";
import { type CrossingSurvey, crossingLength, spaceOf, unpackCrossing } from "./crossing.js";
import type { KineticJob } from "./options.js";
import { type Auxiliary, auxiliaryOf, SEAM_AVERAGES } from "./parameters.js";
import { kineticSystem, seamSystem } from "./systems.js";

/** The steps between draws of the velocities. A ring's centroid is slower than its springs by the number of beads. */
const REDRAW = { least: 40, perBead: 3 };

export class SetUp {
  readonly crossing: CrossingSurvey;
  readonly auxiliary: Auxiliary;
  readonly sampling: Sampling;

  /** `input` is 0, the value of y on the dividing surface, and then the row of the crossing. Every later stage is given it. */
  constructor(
    private readonly job: KineticJob,
    readonly input: Float64Array,
  ) {
    const { spec, options } = job;
    const isQuantum = options.nuclei === "quantum";
    this.crossing = unpackCrossing(spaceOf(job), input.subarray(1));
    this.auxiliary = auxiliaryOf(options, this.crossing.averages, thermalBeta(job));
    const redraw = Math.max(REDRAW.least, isQuantum ? REDRAW.perBead * options.beads : 0);
    this.sampling = samplingOf(options.sampling, { step: timeGridOf(spec).step, redraw, metropolis: !isQuantum });
  }

  /** With numbers that stand in for the crossing, which serve to check a job and to count its cost. */
  static provisional(job: KineticJob): SetUp {
    return new SetUp(job, new Float64Array(1 + crossingLength(spaceOf(job))).fill(1e-3, 1));
  }

  /** Chains held on the seam, for a model of too many variables for quadrature. */
  get seam(): Umbrella {
    const { job, sampling, input } = this;
    const held = { ...sampling, redraw: REDRAW.least, metropolis: true };
    const { step, masses } = job.options.sampling;
    const options = { ...job.options, sampling: { step, masses }, windows: [{ centres: [0], spring: 0 }] };
    return { ...umbrellaOf(options, seamSystem(job, this.crossing, sampling.step), held, 1), isHeld: true, input };
  }

  /** Takes in what those chains recorded. `error` is the relative one of eta over the root of the mass, and so of the rate. */
  withSampledSeam(series: Float64Array): { setUp: SetUp; error: number } {
    const { mean, stderr } = jackknife(heldSums(this.seam, series), ([norm, ...sums]) => [
      log(sums[1] / sums[2]),
      ...sums.map((sum) => sum / norm),
    ]);
    if (!mean.every(Number.isFinite))
      throw new CalculationError(
        "The chains on the seam of the two states stopped being finite, so there is no rate. Check that the coupling is not 0 there.",
      );
    const input = this.input.slice();
    input.set(mean.slice(1), input.length - SEAM_AVERAGES.length - 2);
    return { setUp: new SetUp(this.job, input), error: stderr[0] };
  }

  /** Its readings are ln of the weights of the kinked paths and of the product, over that of the reactant. */
  get analysis(): Analysis | undefined {
    const { job, crossing, sampling, input } = this;
    const { windows, "second-variable": second } = job.options;
    if (!windows) return undefined;
    const variables = second === undefined ? 1 : 2;
    const system = kineticSystem(job, crossing, this.auxiliary, sampling.step, true);
    return {
      ...umbrellaOf({ ...job.options, windows }, system, sampling, variables),
      input,
      goal: "rate",
      readings: 2,
      decisive: 0,
      reader({ samples }) {
        const [reactant, ...others] = [0, 1, 2].map((term) => samples.column(variables + term));
        return (_, weights) => others.map((shares) => log(inner(weights, shares) / inner(weights, reactant)));
      },
    };
  }

  get recrossing(): Recrossing {
    const { job, crossing, sampling } = this;
    const system = kineticSystem(job, crossing, this.auxiliary, sampling.step, false);
    return recrossingOf(job.spec, job.options.sampling, system, sampling, 1);
  }
}
