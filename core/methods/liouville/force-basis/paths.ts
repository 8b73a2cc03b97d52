/** The quantum-classical Liouville equation by random paths between pairs of force states. It has no bias but the step's. */

import type * as z from "zod";
import { drawBelow } from "../../../dynamics/draw.js";
import type { Job } from "../../../dynamics/method.js";
import { type AdiabaticView, traceOf } from "../../../dynamics/observables.js";
import type { Dynamics, Propagator, View } from "../../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../../dynamics/trajectories/ensemble.js";
import { type SignedView, withSignedWeights } from "../../../dynamics/trajectories/signed-weights.js";
import { operationsPerForce, SAMPLED_STARTS } from "../../../dynamics/trajectories/start.js";
import type { Moving } from "../../../dynamics/trajectories/verlet.js";
import { quantity, section } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { pick, pickRow, placeOfSum, scaled, sum } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { repeat } from "../../../kernel/control.js";
import { pow } from "../../../kernel/elementary/exponential.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { System } from "../../../models/nuclear/system.js";
import { densityOn, type StatePair, termObservables, viewOf, weightOn } from "../readout.js";
import { initialMatrix, type PhaseSpaceStart, phaseSpaceStart, samplePoint, startOptions } from "../start.js";
import { checkForceBasisExists, ForceBasis, meanForceStep, WAN_PAPER } from "./basis.js";

const options = section("an option of qcle-force-basis", {
  exponent: quantity("pure number", "positive")
    .default(1)
    .describe("A transition is drawn with a chance proportional to its modulus to this power"),
  ...startOptions,
});

/** No path conserves its energy, so there is no tolerance for it. */
type Options = z.output<typeof options> & { readonly "energy-tolerance"?: undefined };

/** It stands for the term origin weight |b><a| of the density, with `pair` (a, b). */
interface ForcePath extends Moving, StatePair {
  readonly origin: Complex;
  readonly weight: Complex;
}

type ForcePathView = AdiabaticView & SignedView & View;

/** Draws an element of a column (Eq. 43), and returns its place and its value over its chance. */
function drawElement(column: Amplitudes, exponent: number, random: RandomStream): { state: Real; factor: Complex } {
  const moduli = column.map((value) => value.squaredModulus().sqrt());
  const shares = moduli.map((modulus) => select(modulus.equals(0), 0, pow(modulus, exponent)));
  const chances = scaled(shares, sum(shares).reciprocal());
  const state = placeOfSum(chances, random.uniform());
  const [re, im] = pickRow(
    column.map(({ re, im }) => [re, im]),
    state,
  );
  return { state, factor: new Complex(re, im).scale(pick(chances, state).max(1e-300).reciprocal()) };
}

function propagator(
  { model, spec, options }: Job<Options>,
  start: PhaseSpaceStart,
  random: RandomStream,
): Propagator<ForcePath, ForcePathView> {
  const system = new System(model);
  const dt = timeGridOf(spec).step;

  function step(path: ForcePath): ForcePath {
    const midway = meanForceStep(system, path, dt / 2);
    // The transition matrix is conj(U[a'][a]) U[b'][b], so the two indices can be drawn apart.
    const [bra, ket] = midway.basis
      .columns(path.pair, system.velocity(midway.nuclei), dt)
      .map((column) => drawElement(column, options.exponent, random));
    const pair = [bra.state, ket.state];
    const onNewPair = { nuclei: midway.nuclei, frame: midway.basis.frame, pair, force: midway.basis.meanForce(pair) };
    const { nuclei, basis } = meanForceStep(system, onNewPair, dt / 2);
    const weight = path.weight.mul(ket.factor.mul(bra.factor.conjugate()));
    return { nuclei, frame: basis.frame, pair, force: basis.meanForce(pair), origin: path.origin, weight };
  }

  return {
    start() {
      const nuclei = samplePoint(system, start, random);
      const basis = new ForceBasis(model, nuclei.position);
      const pair = [drawBelow(model.states, random), drawBelow(model.states, random)];
      const states = { frame: basis.frame, pair };
      const origin = weightOn(states, initialMatrix(model, start, nuclei.position)).scale(model.states * model.states);
      return { ...states, nuclei, force: basis.meanForce(pair), origin, weight: new Complex(1) };
    },
    advance: (path, steps) => repeat(steps, path, step),
    inspect({ nuclei, origin, weight, ...states }) {
      const density = densityOn(states, origin.mul(weight));
      return {
        ...viewOf(system, nuclei, density),
        energy: real(0),
        kinetic: real(0),
        signedWeight: traceOf(density),
        squaredWeight: origin.mul(weight).squaredModulus(),
        absWeight: weight.squaredModulus().sqrt(),
      };
    },
  };
}

function dynamics(job: Job<Options>): Dynamics<ForcePath, ForcePathView> {
  const start = phaseSpaceStart(job);
  checkForceBasisExists(job, start.position);
  return withSignedWeights<ForcePath, ForcePathView>(
    {
      observables: termObservables(job),
      deterministic: false,
      operationsPerStep: 3 * operationsPerForce(job.model),
      build: (random) => propagator(job, start, random),
      finish: ({ results: { "largest-energy-drift": _, ...results }, warnings }) => ({ results, warnings }),
    },
    timeGridOf(job.spec),
    "Raise samples, or stop sooner.",
  );
}

export const qcleForceBasis = ensembleMethod<Options, ForcePath, ForcePathView>(
  {
    name: "qcle-force-basis",
    summary: "Quantum-classical Liouville dynamics with no momentum jumps, by signed paths in the force basis",
    citation: WAN_PAPER,
    options,
    takes: { starts: SAMPLED_STARTS, derivatives: 2 },
  },
  dynamics,
);
