/**
 * What `pldm` and `spin-pldm` have in common, which is all but their sampling. A trajectory has a forward and a backward
 * vector z, drawn independently. For the initial density |k><l| it adds yF yB^+ to the density matrix, where
 * yF = WF (zF conj(zF_k(0)) - gamma U|k>) / 2 with U its propagator, and yB is the same with l.
 */

import { inDiabats } from "../../dynamics/mapping/sampling.js";
import type { Job } from "../../dynamics/method.js";
import { trajectoryObservables } from "../../dynamics/observables.js";
import { SPECTRAL_RESULTS, spectrumDeclaration } from "../../dynamics/spectrum.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { meanWeight, overTrace, weightWarnings } from "../../dynamics/trajectories/weights.js";
import { withWarnings } from "../../estimators/result.js";
import type { Vector } from "../../kernel/algebra.js";
import { complexSum, dot, matrixView, placeOfSum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { sized, zip } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import type { RandomStream } from "../../kernel/random.js";
import type { IndexLike, RealLike } from "../../kernel/values.js";
import { type Real, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { weighted } from "../../models/electronic/basis.js";
import { hasManyStates } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import type { Spectrum } from "./absorption.js";
import { sampledSpectrum } from "./absorption.js";
import { LINEARISED_TAKES } from "./linearised.js";
import { MAPPING_RESULTS } from "./results.js";
import type { Estimator, Outset, VectorState, Vectors, VectorView } from "./vectors.js";
import { diabaticStart, onState, vectorDynamics } from "./vectors.js";

export const spectrumOption = spectrumDeclaration
  .optional()
  .describe("Gives the absorption from initial.state through model.dipole, in place of populations");

export const PARTLY_LINEARISED = { takes: LINEARISED_TAKES, results: { ...MAPPING_RESULTS, ...SPECTRAL_RESULTS } };

export interface Sampling {
  readonly gamma: number;
  /** One vector z and its weight W. `isStart` is 1 for the state that it starts from, and 0 for the others. */
  draw(isStart: Vector, random: RandomStream): { z: Amplitudes; weight: Real };
}

/** For each of the two sides, y = ofVector z/2 + ofStart U|k>. */
type Factors = readonly { readonly ofVector: Complex; readonly ofStart: Real }[];
type View = VectorView<Factors>;

/** The states k and l, the way from their basis to the diabatic one, and the weight of that choice. */
interface Dyad {
  readonly sides: readonly Vector[];
  readonly weight: RealLike;
  inDiabats(local: Amplitudes): Amplitudes;
}

/** yF and yB. Where k = l, one carried vector serves both. */
function sidesOf({ driving, carried, own }: Vectors<Factors>): Amplitudes[] {
  return own.map(({ ofVector, ofStart }, side) => {
    const [z, start] = [driving[side], carried[side] ?? carried[0]];
    return start ? zip([z, start], (c, u) => c.mul(ofVector).add(u.scale(ofStart))) : zip([z], (c) => c.mul(ofVector));
  });
}

function estimatorOf({ gamma, draw }: Sampling, dyadOf: (outset: Outset) => Dyad): Estimator<Factors> {
  return {
    vectors: gamma > 0 ? 3 : 2,
    draw(outset) {
      const { sides, weight, inDiabats } = dyadOf(outset);
      const drawn = [sides[0], sides[sides.length - 1]].map((isStart, side) => {
        const { z, weight: own } = draw(isStart, outset.random);
        const W = side === 0 ? own.mul(weight) : own;
        const ofVector = complexSum(weighted(z, isStart)).conjugate().scale(W);
        return { half: inDiabats(zip([z], (c) => c.scale(0.5))), ofVector, ofStart: W.mul(-gamma / 2) };
      });
      return {
        driving: drawn.map(({ half }) => half),
        carried: gamma > 0 ? sides.map((isStart) => inDiabats(zip([isStart], (x) => new Complex(x)))) : [],
        own: drawn.map(({ ofVector, ofStart }) => ({ ofVector, ofStart })),
      };
    },
    // The Hermitian part, which has the same mean and less noise.
    density(vectors) {
      const [forward, backward] = sidesOf(vectors);
      const half = (m: IndexLike, n: IndexLike): Complex =>
        elementOf(forward, m).mul(elementOf(backward, n).conjugate());
      return matrixView(forward.length, isLong(forward), (m, n) => half(m, n).add(half(n, m).conjugate()).scale(0.5));
    },
    adiabatic(vectors, { adiabats: { basis } }) {
      const [forward, backward] = sidesOf(vectors).map((y) => basis.project(y));
      return zip([forward, backward], (f, b) => f.mul(b.conjugate()).re);
    },
  };
}

/** The vectors are drawn in a basis that begins with the initial state. */
const ofPureState = ({ system, initial, nuclei }: Outset): Dyad => ({
  sides: [onState(system.model, 0)],
  weight: 1,
  inDiabats: (local) => inDiabats(system, initial, nuclei, local),
});

/** mu |g><g| is the sum of mu_kg |k><g|, of which each trajectory takes one term. */
function ofAbsorption(dipoles: readonly number[], ground: number, { system: { model }, random }: Outset): Dyad {
  const sizes = sized(
    dipoles.map((mu) => real(Math.abs(mu))),
    hasManyStates(model),
  );
  const all = total(dipoles.map(Math.abs));
  const excited = onState(model, placeOfSum(sizes, random.uniform().mul(all)));
  const weight = dot(
    excited,
    dipoles.map((mu) => Math.sign(mu) * all),
  );
  return { sides: [excited, onState(model, ground)], weight, inDiabats: (local) => local };
}

function spectrumDynamics(job: Job, sampling: Sampling, spectrum: Spectrum): Dynamics<VectorState<Factors>, View> {
  const ground = diabaticStart(job, "for a spectrum");
  const { dipoles, correlation, ...transform } = sampledSpectrum<View>(job, spectrum, ground, ({ vectors }) =>
    sidesOf(vectors),
  );
  const estimator = estimatorOf(sampling, (outset) => ofAbsorption(dipoles, ground, outset));
  const { followed = [], ...dynamics } = vectorDynamics(job, estimator, [correlation]);
  return { ...dynamics, ...transform, followed: followed.filter(({ name }) => !name.endsWith("population")) };
}

export function partlyLinearised(
  job: Job<{ readonly spectrum?: Spectrum | undefined }>,
  sampling: Sampling,
): Dynamics<VectorState<Factors>, View> {
  const { spectrum } = job.options;
  if (spectrum) return spectrumDynamics(job, sampling, spectrum);
  const observables = [
    ...trajectoryObservables(job, { supplementaryCoherence: false }).map((each) => overTrace(each)),
    meanWeight,
  ];
  return {
    ...vectorDynamics(job, estimatorOf(sampling, ofPureState), observables),
    finish: (outcome) => withWarnings(outcome, weightWarnings(outcome)),
  };
}
