/** The estimators that are plain means: over independent pairs (eq. 26 of Church et al.), and their classical limit (6). */

import type { BundleView, Endpoints } from "../../dynamics/mapping/bundle.js";
import { logOverlap } from "../../dynamics/mapping/coherent-states.js";
import { squaredPrefactor } from "../../dynamics/mapping/herman-kluk.js";
import type { Observable } from "../../dynamics/observables.js";
import { JobError } from "../../job/errors.js";
import { Complex } from "../../kernel/complex.js";
import { complexExp } from "../../kernel/complex-algebra.js";
import { type Real, real } from "../../kernel/values.js";
import { initialOverlap, logFilter, momentumOverlap, overMomenta } from "./coherent-states.js";
import { NORM, RESCALED, reported } from "./distribution.js";
import { type BundleDynamics, bundleDynamics } from "./dynamics.js";
import type { CoherentTerm } from "./means.js";
import { meansOverTime } from "./means.js";
import type { IvrJob, IvrProblem } from "./problem.js";
import { drawHusimi, drawPair } from "./samplers.js";

/** A sample's part in the norm, and in the distribution at any momentum. */
type Contribution = (seen: BundleView) => { norm: Real; at(momentum: Real): Real };

function observables(problem: IvrProblem, contribution: Contribution): Observable<BundleView>[] {
  return reported(problem).map(({ name, axes }) => ({
    name,
    axes,
    final: true,
    ...(name === RESCALED && { over: NORM }),
    measure(seen) {
      const { norm, at } = contribution(seen);
      return name === NORM ? [norm] : overMomenta(problem, 1, (momentum) => [at(momentum)]);
    },
  }));
}

/** The filter, and the difference of the actions. */
const exponentOf = (problem: IvrProblem, ket: Endpoints, bra: Endpoints): Complex =>
  new Complex(logFilter(problem, ket.start, bra.start), ket.action.sub(bra.action));

const atStart = (problem: IvrProblem, ket: Endpoints, bra: Endpoints): Complex =>
  initialOverlap(problem, ket.start).mul(initialOverlap(problem, bra.start).conjugate());

/** All that stands under the integrals, for the identity and for the projector on a momentum. */
export function integrand(
  problem: IvrProblem,
  { paths, prefactor }: BundleView,
): { norm: Complex; at(momentum: Real): Complex } {
  const [ket, bra] = paths;
  const others = complexExp(exponentOf(problem, ket, bra).add(logOverlap(problem, bra.end, ket.end, 1)));
  const shared = atStart(problem, ket, bra).mul(prefactor).mul(others);
  return {
    norm: shared.mul(complexExp(logOverlap(problem, bra.end, ket.end, 0, 1))),
    at(momentum) {
      const [left, right] = [bra, ket].map(({ end }) => momentumOverlap(problem, momentum, end));
      return shared.mul(left.conjugate().mul(right));
    },
  };
}

function pairTerm(problem: IvrProblem, { paths: [ket, bra], prefactor, density }: BundleView): CoherentTerm {
  const weight = atStart(problem, ket, bra)
    .mul(prefactor)
    .mul(complexExp(exponentOf(problem, ket, bra)));
  return { ket: ket.end, bra: bra.end, weight: weight.scale(density.reciprocal()) };
}

export function independentPairs(problem: IvrProblem, job: IvrJob): BundleDynamics {
  if (problem.filter.includes(0) && problem.filter.some((c) => c > 0)) {
    throw new JobError(
      ["method", "filter"],
      "is 0 for only some degrees of freedom, where the prefactor of pairs is singular. Use a small value, or estimator: all-pairs.",
    );
  }
  const contribution: Contribution = (seen) => {
    const { norm, at } = integrand(problem, seen);
    return { norm: norm.re.div(seen.density), at: (momentum) => at(momentum).re.div(seen.density) };
  };
  return bundleDynamics(problem, { size: 2, draw: drawPair, squaredPrefactor }, [
    ...observables(problem, contribution),
    ...meansOverTime(job, problem, (seen) => pairTerm(problem, seen)),
  ]);
}

export function husimi(problem: IvrProblem, job: IvrJob): BundleDynamics {
  const contribution: Contribution = ({ paths: [{ end }] }) => ({
    norm: real(1),
    at: (momentum) => momentumOverlap(problem, momentum, end).squaredModulus(),
  });
  return bundleDynamics(problem, { size: 1, draw: drawHusimi }, [
    ...observables(problem, contribution),
    ...meansOverTime(job, problem, ({ paths: [{ end }] }) => ({ ket: end, bra: end, weight: new Complex(1) })),
  ]);
}
