/** Ehrenfest dynamics on a diabatic matrix: a symmetric splitting whose two parts are solved exactly. */

import type * as z from "zod";
import { wholeGridMethod } from "../../dynamics/grids/whole-grid.js";
import type { Job, Method } from "../../dynamics/method.js";
import { followedObservables, trajectoryObservables } from "../../dynamics/observables.js";
import type { Dynamics, Propagator } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import type { Langevin } from "../../dynamics/trajectories/langevin.js";
import { frictionOption, langevinOf, thermalised, withWork } from "../../dynamics/trajectories/langevin.js";
import {
  hasFixedNuclei,
  operationsOnTables,
  operationsPerForce,
  SAMPLED_STARTS,
  startOf,
} from "../../dynamics/trajectories/start.js";
import { fromDriftToDrift } from "../../dynamics/trajectories/verlet.js";
import { type TrajectoryView, trajectoryView } from "../../dynamics/trajectories/view.js";
import { JobError } from "../../job/errors.js";
import { addedLater, choice, integer, section } from "../../job/fields.js";
import { Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import type { RealLike } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { densityOf } from "../../models/electronic/basis.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { MAX_STATES, MOST_DIAGONALISED } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { systemOf } from "../../models/nuclear/tabled-system.js";
import { COMPOSITIONS, compositionWeights } from "../../numerics/composition.js";
import { wavefunctionDeclaration } from "./wavefunction/options.js";
import { WAVEFUNCTION_RESULTS, wavefunctionProblem } from "./wavefunction/problem.js";

/** At this order a step has up to two million stages, and rounding has long outgrown the truncation error. */
const HIGHEST_ORDER = 20;

const options = section("an option of ehrenfest", {
  order: integer(2, HIGHEST_ORDER)
    .multipleOf(2, { error: "must be even. Try 2, 4 or 6." })
    .default(2)
    .describe("Order of accuracy in the time step; any even number"),
  composition: choice(COMPOSITIONS)
    .default("optimal")
    .describe("How second-order steps are combined into a higher order"),
  wavefunction: wavefunctionDeclaration
    .optional()
    .describe("Some coordinates are a wave function on a grid, in place of a diabatic matrix"),
  friction: addedLater(frictionOption()),
  ...ensembleOptions,
});

type Options = z.output<typeof options>;

interface MeanFieldState {
  readonly nuclei: Nuclei;
  readonly amplitudes: Amplitudes;
}

/** Evolves the electrons at fixed nuclei, which collect the impulse of the mean force, and then moves the nuclei. */
function stage(
  system: System,
  { nuclei, amplitudes }: MeanFieldState,
  duration: RealLike,
  drift: RealLike,
  cool: (nuclei: Nuclei) => Nuclei,
): MeanFieldState {
  const { impulse, amplitudes: evolved } = system.surfacesAt(nuclei).meanField(amplitudes, duration);
  return { amplitudes: evolved, nuclei: system.drift(cool(system.kick(cool(nuclei), impulse, duration)), drift) };
}

function propagator(
  model: Model,
  initial: InitialConditions,
  durations: readonly number[],
  langevin: Langevin | undefined,
  random: RandomStream,
): Propagator<MeanFieldState, TrajectoryView> {
  const system = systemOf(model);
  // Friction acts for half a step on either side of the kick.
  const cool = (nuclei: Nuclei): Nuclei =>
    langevin ? thermalised(system, nuclei, { ...langevin, random }, durations[0] / 2) : nuclei;
  // Each stage stands between two half drifts, and those of neighbouring stages merge into one.
  const drifts = durations.map((duration, k) => (duration + durations[(k + 1) % durations.length]) / 2);
  const [durationTable, driftTable] = [new Table(durations), new Table(drifts)];
  const step = (state: MeanFieldState): MeanFieldState =>
    durations.length === 1
      ? stage(system, state, durations[0], drifts[0], cool)
      : fromDriftToDrift(durations.length, state, (current, k) =>
          stage(system, current, durationTable.get(k), driftTable.get(k), cool),
        );
  const shift = (state: MeanFieldState, t: number): MeanFieldState => ({
    ...state,
    nuclei: system.drift(state.nuclei, t),
  });
  return {
    start() {
      const nuclei = system.sample(initial, random);
      return {
        nuclei: langevin ? withWork(nuclei) : nuclei,
        amplitudes: system.surfacesAt(nuclei).initialAmplitudes(initial.state),
      };
    },
    // The last drift runs half a stage into the next step, so that part is taken back.
    advance: (state, steps) => shift(fromDriftToDrift(steps, shift(state, durations[0] / 2), step), -durations[0] / 2),
    inspect({ nuclei, amplitudes }) {
      const surfaces = system.surfacesAt(nuclei);
      return trajectoryView(system, nuclei, {
        energy: surfaces.meanEnergy(amplitudes),
        density: densityOf(amplitudes),
        adiabatic: model.states > MOST_DIAGONALISED ? [] : surfaces.adiabats.populations(amplitudes),
      });
    },
  };
}

function dynamics(job: Job<Options>): Dynamics<MeanFieldState, TrajectoryView> {
  const { model } = job;
  const { initial, dt } = startOf(job);
  const durations = compositionWeights(job.options.order, job.options.composition).map((weight) => weight * dt);
  const langevin = langevinOf(job);
  if (langevin && durations.length > 1) {
    throw new JobError(
      ["method", "order"],
      "must be 2 with friction, since higher orders take steps back in time. Remove it.",
    );
  }
  return {
    packet: initial,
    followed: followedObservables(job),
    observables: trajectoryObservables(job, { supplementaryCoherence: false }),
    deterministic: hasFixedNuclei(model, initial) && !langevin,
    operationsPerStep: durations.length * operationsOnTables(model, false),
    operationsForBlocks: durations.length * operationsPerForce(model),
    build: (random) => propagator(model, initial, durations, langevin, random),
  };
}

const about = {
  name: "ehrenfest",
  summary: "Mean-field dynamics by symplectic splitting, at any even order",
  citation:
    'S. Choi and J. Vaníček, "High-order geometric integrators for representation-free Ehrenfest dynamics" (2021)',
  options,
  results: WAVEFUNCTION_RESULTS,
};

const onMatrix = ensembleMethod(
  { ...about, takes: { states: { most: MAX_STATES }, complex: true, driven: true, starts: SAMPLED_STARTS } },
  dynamics,
);

function variantFor({ model, spec, options: { wavefunction, friction } }: Job<Options>): Method<Options> {
  if (!wavefunction) return onMatrix;
  if (
    friction > 0 ||
    model.potential.isComplex ||
    model.potential.isDriven ||
    spec.initial?.points ||
    spec.initial?.distribution
  ) {
    throw new JobError(
      ["method", "wavefunction"],
      "needs a Gaussian start and a real potential, with no friction and no dependence on the time. Remove it.",
    );
  }
  return wholeGridMethod(about, (job) => wavefunctionProblem(job, wavefunction));
}

export const ehrenfest: Method<Options> = {
  ...onMatrix,
  plan: (job) => variantFor(job).plan(job),
  follow: (job) => variantFor(job).follow?.(job),
  prepare: (job, stage, backend) => variantFor(job).prepare(job, stage, backend),
};
