/**
 * The two uses of one series. For means it follows the observable forward from the initial density (Mac Kernan, Ciccotti
 * and Kapral 2002). For the density at a point it runs back from there to time 0 (Nielsen, Kapral and Ciccotti 2000).
 */

import type { Declared } from "../../../dynamics/trajectories/record.js";
import { hasFixedNuclei } from "../../../dynamics/trajectories/start.js";
import { JobError } from "../../../job/errors.js";
import type { Matrix } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { element, upperTriangle } from "../../../kernel/hermitian.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import { type Nuclei, nucleiAt, type System } from "../../../models/nuclear/system.js";
import type { PairTrajectory } from "../mean-surface.js";
import { checkProbe, PROBED, type Probe, withConventionalSigns } from "../probe.js";
import { densityOn, statesOf, termObservables, viewOf, weightOn } from "../readout.js";
import { adiabaticStart, initialDensity, initialMatrix, samplePoint } from "../start.js";
import type { SeriesJob } from "./options.js";

export interface SeriesForm {
  /** Of time. It is also the sign of every transition. */
  readonly direction: 1 | -1;
  readonly observables: readonly Declared[];
  /** The pairs of states from which trees grow. */
  readonly roots: readonly (readonly number[])[];
  readonly isFixed: boolean;
  /** Where the trees start, or the middle of that. */
  readonly position: readonly number[];
  origin(system: System, random: RandomStream): Nuclei;
  /** The adiabatic states at the origin, with the signs that the results refer to. */
  orient(frame: Matrix): Matrix;
  atRoot(trajectory: PairTrajectory, surfaces: Surfaces): Complex;
  /** What a branch of this weight adds to each observable. */
  atLeaf(system: System, trajectory: PairTrajectory, weight: Complex): readonly Real[];
  /** The norm of the matrix or the element that a row of values holds. */
  size(value: (column: number) => number): number;
}

function observableForm(job: SeriesJob): SeriesForm {
  const { model } = job;
  if (job.options["initial-density"] !== undefined) {
    throw new JobError(
      ["method", "initial-density"],
      "can be evaluated but not sampled, so it needs method.probe. For means, give initial.",
    );
  }
  const start = adiabaticStart(job);
  const { state } = start;
  const observables = termObservables(job);
  return {
    direction: 1,
    observables,
    roots: "adiabatic" in state ? [[state.adiabatic, state.adiabatic]] : upperTriangle(model.states),
    isFixed: hasFixedNuclei(model, start),
    position: start.position,
    origin: (system, random) => samplePoint(system, start, random),
    orient: (frame) => frame,
    atRoot(trajectory, surfaces) {
      // The pair (b, a) gives the adjoint of what (a, b) gives.
      const copies = select(trajectory.pair[0].equals(trajectory.pair[1]), 1, 2);
      return weightOn(trajectory, initialMatrix(model, start, trajectory.nuclei.position, surfaces)).scale(copies);
    },
    atLeaf(system, trajectory, weight) {
      const view = viewOf(system, trajectory.nuclei, densityOn(trajectory, weight));
      return observables.flatMap((observable) => observable.measure(view));
    },
    size(value) {
      let squares = 0;
      for (let k = 0; k < model.states * model.states; k++) squares += (k < model.states ? 1 : 2) * value(k) * value(k);
      return Math.sqrt(squares);
    },
  };
}

function densityForm(job: SeriesJob, probe: Probe): SeriesForm {
  if (job.model.baths.length > 0) {
    throw new JobError(["method", "probe"], "cannot name a point of a bath. Write its modes as coordinates.");
  }
  if (job.observables.size > 0) {
    throw new JobError(["observables"], "are means, and method.probe asks for a density. Keep one of them.");
  }
  checkProbe(probe, job.model);
  const density = initialDensity(job);
  return {
    direction: -1,
    observables: [PROBED],
    roots: [probe.states],
    isFixed: true,
    position: probe.position,
    origin: () => nucleiAt(probe.position.map(real), probe.momentum.map(real)),
    orient: withConventionalSigns,
    atRoot: () => new Complex(1),
    atLeaf(_, trajectory, weight) {
      const [bra, ket] = statesOf(trajectory);
      const { re, im } = element(bra, density(trajectory.nuclei.position, trajectory.nuclei.momentum), ket).mul(weight);
      return [re, im];
    },
    size: (value) => Math.sqrt(value(0) * value(0) + value(1) * value(1)),
  };
}

export function formOf(job: SeriesJob): SeriesForm {
  return job.options.probe ? densityForm(job, job.options.probe) : observableForm(job);
}
