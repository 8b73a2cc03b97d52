/** DECIDE: deterministic trajectories on which every coordinate of subsystem and bath is a matrix. */

import type * as z from "zod";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import type { Job } from "../../../dynamics/method.js";
import type { PhaseSpaceView } from "../../../dynamics/observables.js";
import { diagnostic } from "../../../dynamics/results.js";
import type { Dynamics, Propagator, View } from "../../../dynamics/trajectories/dynamics.js";
import { ensembleMethod, ensembleOptions } from "../../../dynamics/trajectories/ensemble.js";
import { BATCH } from "../../../dynamics/trajectories/runner.js";
import { startOf } from "../../../dynamics/trajectories/start.js";
import { brief } from "../../../job/errors.js";
import { section } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { sum } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { repeat } from "../../../kernel/control.js";
import { hermitianEigensystem } from "../../../kernel/eigen.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Real, real } from "../../../kernel/values.js";
import { entriesOf } from "../../../models/bath-target.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { InitialConditions } from "../../../models/initial.js";
import { type Model, modeCount } from "../../../models/model.js";
import { relaxingForce } from "../../../models/nuclear/bath-start.js";
import { matrixObservables } from "../readout.js";
import { warnOfFirst } from "../warnings.js";
import { hamiltonianAt, OperatorEquations } from "./equations.js";

/** The equations keep the norm of the operators. A change above this is the integrator's, and earns a warning. */
const NOTICEABLE_NORM_ERROR = 0.01;

const options = section("an option of decide", { ...ensembleOptions });

/** The matrices themselves live in memory. */
interface DecideState {
  readonly steps: Real;
  readonly initial: Amplitudes;
}

interface DecideView extends PhaseSpaceView, View {
  readonly meanEnergy: Real;
  readonly norm: Real;
}

function propagator(
  model: Model,
  initial: InitialConditions,
  dt: number,
  random: RandomStream,
): Propagator<DecideState, DecideView> {
  const equations = new OperatorEquations(model, dt);
  const { baths } = equations;
  return {
    start() {
      equations.start();
      const collective = baths.map((bath) =>
        bath.sample(
          initial.bath,
          initial.bath.centre === "relaxed" ? relaxingForce(entriesOf(bath.operator), initial) : 0,
          random,
        ),
      );
      const { state } = initial;
      const amplitudes =
        "amplitudes" in state
          ? state.amplitudes.map(([re, im]) => new Complex(re, im))
          : hermitianEigensystem(hamiltonianAt(model, real(0), collective)).vectors[state.adiabatic];
      return { steps: real(0), initial: amplitudes };
    },
    advance: (state, steps) => ({
      ...state,
      steps: repeat(steps, state.steps, (done) => {
        equations.step(done.mul(dt));
        return done.add(1);
      }),
    }),
    inspect(state) {
      const { density, kinetic, potential, norm } = equations.measure(state.initial);
      const h = hamiltonianAt(model, state.steps.mul(dt));
      const subsystem = h.flatMap((row, m) => row.map((value, n) => value.mul(density[n][m]).re));
      const meanEnergy = sum([kinetic, potential, ...subsystem]);
      const energy = model.potential.isDriven ? real(0) : meanEnergy;
      return { position: [], momentum: [], isTerm: true, density, meanEnergy, energy, kinetic, norm };
    },
  };
}

const isNormLost = (norm: number): boolean => Math.abs(norm - 1) > NOTICEABLE_NORM_ERROR;
const normWarning = (t: string, norm: number): string =>
  `At t = ${t} the norm of the operators is ${brief(norm)} and not 1, so the steps do not resolve the fastest coherence. Shorten time.step.`;

function dynamics(job: Job<z.output<typeof options>>): Dynamics<DecideState, DecideView> {
  const { model, spec } = job;
  const { initial, dt } = startOf(job);
  const size = model.states * model.states;
  const numbers = size * ((4 + model.baths.length) * size + 2 * modeCount(model));
  // It is all kernel memory, which has 32-bit addresses.
  checkMemory(BATCH * numbers, ["model"], "Use fewer states or modes.", 2);
  const isAtRest = initial.bath.sampling === "classical" && initial.bath.beta === Number.POSITIVE_INFINITY;
  return {
    observables: [
      ...matrixObservables(job),
      { name: "energy", axes: [], measure: ({ meanEnergy }) => [meanEnergy] },
      { name: "operator-norm", axes: [], measure: ({ norm }) => [norm] },
    ],
    deterministic: model.baths.length === 0 || isAtRest,
    operationsPerStep: size * (22 * modeCount(model) + 50 * size * model.states),
    build: (random) => propagator(model, initial, dt, random),
    finish: ({ results, warnings }) => ({
      results,
      warnings: [...warnings, ...warnOfFirst(results["operator-norm"].mean, timeGridOf(spec), isNormLost, normWarning)],
    }),
  };
}

export const decide = ensembleMethod(
  {
    name: "decide",
    summary: "Approximate Liouville dynamics in harmonic baths, by trajectories of matrices with no hops or weights",
    citation:
      'J. Liu and G. Hanna, "Efficient and Deterministic Propagation of Mixed Quantum-Classical Liouville Dynamics" (2018)',
    options,
    takes: {
      coordinates: [0],
      complex: true,
      driven: true,
      derivatives: 0,
      remedy: "Harmonic coordinates that couple linearly can be written as modes under model.baths.",
    },
    results: { "operator-norm": diagnostic("Mean squared norm of the operators") },
  },
  dynamics,
);
