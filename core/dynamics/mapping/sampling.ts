/** Where trajectories start when the electrons start in a pure state. */

import { math } from "../../formulas/math.js";
import { JobError, plural } from "../../job/errors.js";
import { squareMatrix, sum, transform, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { ComplexMatrix } from "../../kernel/complex-algebra.js";
import { innerProduct } from "../../kernel/complex-algebra.js";
import { hermitianEigensystem } from "../../kernel/eigen.js";
import { computed } from "../../kernel/holder.js";
import { joined, listOf, sliceOf, zip } from "../../kernel/lists.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Mask, Real } from "../../kernel/values.js";
import { amplitudesOf, squaredModuli } from "../../models/electronic/basis.js";
import { matrixOf } from "../../models/electronic/spin.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { hasManyStates } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { TabledSystem } from "../../models/nuclear/tabled-system.js";
import { hasFixedNuclei } from "../trajectories/start.js";
import { MappingPotential } from "./potential.js";
import type { Variables } from "./representations.js";

export interface Draw {
  readonly nuclei: Nuclei;
  readonly variables: Variables;
  /** 1 if absent. It may be negative. */
  readonly weight?: Real;
  /** For correlation functions: each state's share of the weight. */
  readonly shares?: Vector;
  readonly rejected?: Mask;
}

export interface Sampler {
  readonly weighted: boolean;
  readonly deterministic: boolean;
  draw(system: System, random: RandomStream): Draw;
}

export function randomPhase(random: RandomStream): Complex {
  return Complex.phase(random.uniform().mul(2 * Math.PI));
}

/** Orthonormal rows, of which the first is `state`: a Householder reflection, which only reorders a diabatic basis. */
export function basisAround(state: Variables): ComplexMatrix {
  const size = state[0].squaredModulus().sqrt();
  const phase = size.constant === 0 ? new Complex(1) : state[0].scale(size.reciprocal());
  const normal = state.with(0, state[0].add(phase));
  return squareMatrix(state.length, (n, k) => {
    const projection = normal[k].mul(normal[n].conjugate()).scale(size.add(1).reciprocal());
    return projection.sub(new Complex(n === k ? 1 : 0)).mul(phase);
  });
}

/** Takes variables in a basis that starts with the initial state to the diabatic basis. */
export function fromInitialBasis(
  model: Model,
  { state }: InitialConditions,
  { position }: Nuclei,
): (local: Variables) => Variables {
  const eigenstates = (first: number): ComplexMatrix => {
    const { vectors } = hermitianEigensystem(matrixOf(new MappingPotential(model, position).field));
    return [vectors[first], ...vectors.toSpliced(first, 1)];
  };
  const basis =
    "adiabatic" in state
      ? eigenstates(state.adiabatic)
      : basisAround(state.amplitudes.map(([re, im]) => new Complex(re, im)));
  return (local) => transform(transpose(basis), local);
}

const isLooped = (system: System): boolean => system instanceof TabledSystem && hasManyStates(system.model);

/** `fromInitialBasis` for variables of either kind. For long ones, the reflection of `basisAround` is applied and never written out. */
export function inDiabats(system: System, initial: InitialConditions, nuclei: Nuclei, local: Variables): Variables {
  const { state } = initial;
  if ("adiabatic" in state && system instanceof TabledSystem) {
    const inOrder = joined(sliceOf(local, 1, state.adiabatic + 1), [local[0]], sliceOf(local, state.adiabatic + 1));
    return system.surfacesAt(nuclei).adiabats.basis.combine(inOrder);
  }
  if ("adiabatic" in state || !isLooped(system)) return fromInitialBasis(system.model, initial, nuclei)(local);
  const [re, im] = state.amplitudes[0];
  const size = Math.sqrt(re * re + im * im);
  const phase = size === 0 ? [1, 0] : [re / size, im / size];
  const normal = amplitudesOf(state.amplitudes.with(0, [re + phase[0], im + phase[1]]), true);
  const along = innerProduct(normal, local).scale(1 / (size + 1));
  return zip([normal, local], (u, z) => u.mul(along).sub(z).mul(new Complex(phase[0], phase[1])));
}

/** The initial state has population 1 and every other 0. Only the phases are random. */
export function focusedSampler(model: Model, initial: InitialConditions, zeroPoint: number): Sampler {
  return {
    weighted: false,
    deterministic: hasFixedNuclei(model, initial) && zeroPoint === 0,
    draw(system, random) {
      const nuclei = system.sample(initial, random);
      const empty = computed(
        listOf(model.states - 1, isLooped(system), () => randomPhase(random).scale(Math.sqrt(zeroPoint))),
      );
      return {
        nuclei,
        variables: inDiabats(system, initial, nuclei, joined([new Complex(Math.sqrt(2 + zeroPoint))], empty)),
      };
    },
  };
}

/**
 * Uniform on the sphere where the populations add up to 1. The weight is N times the initial state's population on the
 * dual sphere, which makes every mean exact at the start. The squared radii of duals multiply to 4 (N + 1).
 */
export function fullSampler(model: Model, initial: InitialConditions, zeroPoint: number): Sampler {
  const { states } = model;
  const squaredRadius = 2 + states * zeroPoint;
  const dual = (4 * (states + 1)) / squaredRadius;
  return {
    weighted: true,
    deterministic: false,
    draw(system, random) {
      const nuclei = system.sample(initial, random);
      const normal = computed(listOf(states, isLooped(system), () => new Complex(...random.normalPair())));
      const inverse = sum(squaredModuli(normal)).reciprocal();
      const share = normal[0].squaredModulus().mul(inverse);
      const local = zip([normal], (z) => z.scale(inverse.mul(squaredRadius).sqrt()));
      const weight = math("(share * states - 1) * (dual / 2) + 1", { share, states, dual });
      return { nuclei, variables: inDiabats(system, initial, nuclei, local), weight };
    },
  };
}

export function givenSampler(model: Model, initial: InitialConditions, pairs: readonly (readonly number[])[]): Sampler {
  if (pairs.length !== model.states) {
    const problem = `has ${plural(pairs.length, "pair")}. Give one [X, P] for each of the ${model.states} states.`;
    throw new JobError(["method", "mapping-variables"], problem);
  }
  return {
    weighted: false,
    deterministic: hasFixedNuclei(model, initial),
    draw: (system, random) => ({
      nuclei: system.sample(initial, random),
      variables: pairs.map(([x, p]) => new Complex(x, p)),
    }),
  };
}
