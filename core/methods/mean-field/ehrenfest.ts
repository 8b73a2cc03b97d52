/** Ehrenfest dynamics on a diabatic matrix: a symmetric splitting whose two parts are solved exactly. */

import type * as z from "zod";
import { wholeGridMethod } from "../../dynamics/grids/whole-grid.js";
import type { Job, Method } from "../../dynamics/method.js";
import { trajectoryObservables } from "../../dynamics/observables.js";
import type { Dynamics, Propagator } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { hasFixedNuclei, operationsOnTables, operationsPerForce, startOf } from "../../dynamics/trajectories/start.js";
import { fromDriftToDrift } from "../../dynamics/trajectories/verlet.js";
import { type TrajectoryView, trajectoryView } from "../../dynamics/trajectories/view.js";
import { choice, integer, section } from "../../job/fields.js";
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
): MeanFieldState {
  const { impulse, amplitudes: evolved } = system.surfacesAt(nuclei).meanField(amplitudes, duration);
  return { amplitudes: evolved, nuclei: system.drift(system.kick(nuclei, impulse, duration), drift) };
}

function propagator(
  model: Model,
  initial: InitialConditions,
  durations: readonly number[],
  random: RandomStream,
): Propagator<MeanFieldState, TrajectoryView> {
  const system = systemOf(model);
  // Each stage stands between two half drifts, and those of neighbouring stages merge into one.
  const drifts = durations.map((duration, k) => (duration + durations[(k + 1) % durations.length]) / 2);
  const [durationTable, driftTable] = [new Table(durations), new Table(drifts)];
  const step = (state: MeanFieldState): MeanFieldState =>
    durations.length === 1
      ? stage(system, state, durations[0], drifts[0])
      : fromDriftToDrift(durations.length, state, (current, k) =>
          stage(system, current, durationTable.get(k), driftTable.get(k)),
        );
  const shift = (state: MeanFieldState, t: number): MeanFieldState => ({
    ...state,
    nuclei: system.drift(state.nuclei, t),
  });
  return {
    start() {
      const nuclei = system.sample(initial, random);
      return { nuclei, amplitudes: system.surfacesAt(nuclei).initialAmplitudes(initial.state) };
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
  return {
    observables: trajectoryObservables(job, { supplementaryCoherence: false }),
    deterministic: hasFixedNuclei(model, initial),
    operationsPerStep: durations.length * operationsOnTables(model, false),
    operationsForBlocks: durations.length * operationsPerForce(model),
    build: (random) => propagator(model, initial, durations, random),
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
  { ...about, takes: { states: { most: MAX_STATES }, complex: true, driven: true } },
  dynamics,
);

function variantFor({ options: { wavefunction } }: Job<Options>): Method<Options> {
  return wavefunction ? wholeGridMethod(about, (job) => wavefunctionProblem(job, wavefunction)) : onMatrix;
}

export const ehrenfest: Method<Options> = {
  ...onMatrix,
  plan: (job) => variantFor(job).plan(job),
  prepare: (job, stage, backend) => variantFor(job).prepare(job, stage, backend),
};
