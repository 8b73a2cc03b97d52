/** What the density matrices of the best run say. */

import { coherenceAxes, coherencePairs, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { ownAxes } from "../../../dynamics/observables.js";
import { diagnostic, type Quantities } from "../../../dynamics/results.js";
import { SPECTRAL_RESULTS, spectrumOf } from "../../../dynamics/spectrum.js";
import { type Axis, cellCount, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import type { Matrix } from "../../../kernel/algebra.js";
import { squareMatrix } from "../../../kernel/algebra.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { total } from "../../../numerics/arrays.js";
import { ComplexNumber, complexTotal } from "../../../numerics/complex-number.js";
import { unpacked } from "./packing.js";
import type { Problem } from "./problem.js";
import type { Found } from "./search.js";
import { sizeOf } from "./trial.js";

export const RESULTS: Quantities = {
  ...SPECTRAL_RESULTS,
  depth: diagnostic("Depth of the hierarchy"),
  terms: diagnostic("Terms of a bath"),
  matrices: diagnostic("Matrices in the hierarchy"),
  "depth-change": diagnostic("Change from the last levels"),
  "terms-change": diagnostic("Change from more terms"),
  "step-change": diagnostic("Change from half the step"),
  "cut-share": diagnostic("Share of the reorganisation energy that the modes lack"),
};

type Density = Matrix<ComplexNumber>;

/** At each output. */
function densitiesOf({ states, time, hamiltonian, starts, combine }: Problem, all: Float64Array): Density[] {
  const [{ offsets }, outputs] = [hamiltonian, time.intervals + 1];
  return Array.from({ length: outputs }, (_, k) => {
    const parts = starts.map((_, start) => unpacked(all.subarray((start * outputs + k) * states * states), states));
    return squareMatrix(states, (m, n) => {
      const phase = new ComplexNumber(0, (offsets[n] - offsets[m]) * k * time.every).exp();
      return combine(
        parts.map((part) => part[m][n]),
        m,
        n,
      ).mul(phase);
    });
  });
}

/** With a symmetric matrix, given row by row. */
const expectationOf = (density: Density, operator: readonly number[]): ComplexNumber =>
  complexTotal(density.flat().map((element, at) => element.mul(operator[at])));

function dynamicsOf({ job, time }: Problem, densities: readonly Density[]): Outcome {
  const { model } = job;
  const operators = [...job.observables.values()].map((operator) =>
    compilePointwise(0, () => operator.at([], []).flat())([]).map(([value]) => value),
  );
  const measured: [string, Axis[], (density: Density) => number[]][] = [
    ["diabatic-population", [stateAxis(model)], (density) => density.map((row, n) => row[n].re)],
    [
      "diabatic-coherence",
      coherenceAxes(model),
      (density) => coherencePairs(model).flatMap(([m, n]) => [density[m][n].re, density[m][n].im]),
    ],
    ["observable", ownAxes(job), (density) => operators.map((operator) => expectationOf(density, operator).re)],
  ];
  const results = measured
    .filter(([, axes]) => cellCount(axes) > 0)
    .map(([name, axes, measure]) => [name, exactResult([timeAxis(time), ...axes], densities.flatMap(measure))]);
  return { results: Object.fromEntries(results), warnings: [] };
}

/** The mean energy of mu |g> less that of |g>, without the baths. */
function meanFrequency({ states, hamiltonian }: Problem, start: Density): number {
  const elements = hamiltonian.at(0);
  const energies = hamiltonian.offsets.map((offset, n) => offset + elements[n * (states + 1)]);
  const weights = start.flatMap((row) => row.map((element) => element.mul(element.conjugate()).re));
  const gaps = energies.flatMap((upper) => energies.map((lower) => upper - lower));
  return total(weights.map((weight, at) => weight * gaps[at])) / total(weights);
}

function answersOf(problem: Problem, all: Float64Array): Outcome {
  const { job, time } = problem;
  const densities = densitiesOf(problem, all);
  const [{ spectrum }, { dipole }] = [job.options, job.model];
  if (!spectrum || !dipole) return dynamicsOf(problem, densities);
  const correlation = densities.map((density) => expectationOf(density, dipole.flat()));
  return spectrumOf(correlation, meanFrequency(problem, densities[0]), spectrum, time);
}

export function outcomeOf(problem: Problem, { trial, density, changes }: Found): Outcome {
  const { results, warnings } = answersOf(problem, density);
  const scalar = (value: number): Result => exactResult([], [Number.isFinite(value) ? value : Number.NaN]);
  return {
    results: {
      ...results,
      depth: scalar(trial.depth),
      terms: scalar(Math.max(0, ...trial.terms)),
      matrices: scalar(sizeOf(problem, trial).matrices),
      "depth-change": scalar(changes.depth),
      "terms-change": scalar(changes.terms),
      "step-change": scalar(changes.step),
      "cut-share": scalar(Math.max(0, ...problem.baths.map(({ cutShare }) => cutShare))),
    },
    warnings,
  };
}
