/**
 * Means over time. The integrand holds <z'|B|z> for any operator B (eq. 2 of Church et al.), and the paper takes the projector
 * on a final momentum. Here B is an element of the density matrix, a position, a momentum or one of the job's observables.
 */
import type { BundleView } from "../../dynamics/mapping/bundle.js";
import { logOverlap, variablesOf } from "../../dynamics/mapping/coherent-states.js";
import type { PhasePoint } from "../../dynamics/mapping/representations.js";
import { densityObservables, expectation, moment, type Observable, traceOf } from "../../dynamics/observables.js";
import { math } from "../../formulas/math.js";
import { sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { complexExp } from "../../kernel/complex-algebra.js";
import { repeat } from "../../kernel/control.js";
import { dyad, type Hermitian } from "../../kernel/hermitian.js";
import type { RandomStream } from "../../kernel/random.js";
import { real } from "../../kernel/values.js";
import type { IvrJob, IvrProblem } from "./problem.js";

/** A formula is integrated between two coherent states by so many random points, whose noise is part of the error bar. */
const POINTS = 16;

export interface IvrView extends BundleView {
  readonly random: RandomStream;
}

/** A sample stands for weight |ket><bra|. */
export interface CoherentTerm {
  readonly ket: PhasePoint;
  readonly bra: PhasePoint;
  readonly weight: Complex;
}

/**
 * The electrons' density matrix, given the factor of the nuclei. |m><n| is mapped to a_m^+ a_n less (N - 1)/F on the diagonal,
 * with N the quanta in all F oscillators. That is 0 in the true states, and takes away the quanta that the filter adds.
 */
function electronicDensity(problem: IvrProblem, { ket, bra, weight }: CoherentTerm, ofNuclei: Complex): Hermitian {
  const { coordinates, states } = problem.model;
  const whole = weight.mul(complexExp(ofNuclei.add(logOverlap(problem, bra, ket, coordinates.length))));
  const quanta = dyad(whole.scale(0.5), variablesOf(problem, ket), variablesOf(problem, bra));
  const surplus = new Complex(traceOf(quanta).sub(whole.re).div(states));
  return quanta.map((row, n) => row.with(n, row[n].sub(surplus)));
}

/** A point from the modulus of conj(bra) ket, in position or in momentum, and the logarithm of that product over its chance. */
function drawBetween(
  { model, gamma }: IvrProblem,
  { ket, bra }: CoherentTerm,
  space: "position" | "momentum",
  random: RandomStream,
): { point: Vector; logarithm: Complex } {
  const parts = model.coordinates.map((_, k) => {
    const at = { q: ket.q[k], p: ket.p[k], Q: bra.q[k], P: bra.p[k], g: gamma[k], normal: random.normalPair()[0] };
    if (space === "position") {
      const x = math("(q + Q) / 2 + normal / sqrt(2 * g)", at);
      return [x, math("-g * (q - Q)^2 / 4", at), math("p * (x - q) - P * (x - Q)", { ...at, x })];
    }
    const x = math("(p + P) / 2 + normal * sqrt(g / 2)", at);
    return [x, math("-(p - P)^2 / (4 * g)", at), math("x * (Q - q)", { ...at, x })];
  });
  const [point, re, im] = [0, 1, 2].map((n) => parts.map((part) => part[n]));
  return { point, logarithm: new Complex(sum(re), sum(im)) };
}

/** All are divided by `trace`, the norm at their time, which the method does not keep. */
export function meansOverTime(
  job: IvrJob,
  problem: IvrProblem,
  termOf: (seen: BundleView) => CoherentTerm,
): Observable<IvrView>[] {
  const { model, gamma } = problem;
  const { populations, coherences, trace, own } = densityObservables(job);
  const operators = [...job.observables.values()].map((operator) => operator.separated());
  const ofNuclei = ({ ket, bra }: CoherentTerm): Complex => logOverlap(problem, bra, ket, 0, model.coordinates.length);
  const [ofTrace, ...ofElectrons] = [trace, populations, coherences].map(
    (observable): Observable<IvrView> => ({
      ...observable,
      measure(seen) {
        const term = termOf(seen);
        return observable.measure({
          position: [],
          momentum: [],
          density: electronicDensity(problem, term, ofNuclei(term)),
        });
      },
    }),
  );
  const moments = (["position", "momentum"] as const).map(
    (space): Observable<IvrView> => ({
      ...moment(model, space),
      measure(seen) {
        const { ket, bra, weight } = termOf(seen);
        const { re, im } = weight.mul(complexExp(logOverlap(problem, bra, ket)));
        const formula =
          space === "position"
            ? "re * (q + Q) / 2 - im * (p - P) / (2 * g)"
            : "re * (p + P) / 2 + im * g * (q - Q) / 2";
        return math(formula, { ...ket, Q: bra.q, P: bra.p, g: gamma, re, im }).slice(0, model.coordinates.length);
      },
    }),
  );
  const ofJob: Observable<IvrView> = {
    ...own,
    measure(seen) {
      const term = termOf(seen);
      const zeros: Vector = operators.map(() => real(0));
      return repeat(POINTS, zeros, (means) => {
        const [f, g] = (["position", "momentum"] as const).map((space) => {
          const { point, logarithm } = drawBetween(problem, term, space, seen.random);
          const density = electronicDensity(problem, term, logarithm);
          return operators.map((parts) => expectation(density, parts[space](point, point)));
        });
        return math("means + (f + g) / POINTS", { means, f, g, POINTS });
      });
    },
  };
  // A job that asks for none of its own has the sums that it was released with, and these beside them.
  const supplementary = operators.length === 0 && !job.spec.lifetimes;
  return [
    { ...ofTrace, supplementary },
    ...[...ofElectrons, ...moments, ofJob].map((observable) => ({ ...observable, over: trace.name, supplementary })),
  ];
}
