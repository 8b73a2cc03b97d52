/**
 * From a model whose light particle is a coordinate to one of coupled parabolas in the solvent coordinate. State n of
 * the model becomes state 2 n, with the particle below the boundary, and state 2 n + 1, with it above.
 */

import { coherenceAxes, coherencePairs, countedAxis } from "../../../../dynamics/axes.js";
import { pointCount } from "../../../../dynamics/grids/grid.js";
import type { Job, Method, Plan, Runner, Stage } from "../../../../dynamics/method.js";
import { thermalBeta } from "../../../../dynamics/options.js";
import { pointsOf } from "../../../../dynamics/ranges.js";
import { answer, type Quantities } from "../../../../dynamics/results.js";
import { exactResult, type Outcome } from "../../../../estimators/result.js";
import type { Tally } from "../../../../estimators/tally.js";
import { brief, CalculationError } from "../../../../job/errors.js";
import { squareMatrix } from "../../../../kernel/algebra.js";
import { compilePointwise } from "../../../../kernel/pointwise.js";
import { resolveModel } from "../../../../models/declaration.js";
import type { Model } from "../../../../models/model.js";
import { potentialAt } from "../../../../models/potential/potential.js";
import { total } from "../../../../numerics/arrays.js";
import { scalarProduct, solveHessian } from "../../../../numerics/stationary.js";
import { rowRunner, rowStage, rowsOf } from "../rates.js";
import { confined, gridOf, overlap, rotated } from "./localise.js";
import { type Diabatise, splitCoordinates } from "./options.js";

const DIABATS_STAGE = "diabats";
export const DIABAT_RESULTS: Quantities = {
  "diabat-fit": answer("Coefficient of a diabatic parabola", null),
  "diabat-coupling": answer("Diabatic coupling", { energy: 1 }),
};
const MOST_SPILL = 0.25;
/** Of the probability of a state, on the outermost points of the grid. */
const MOST_AT_EDGE = 1e-6;

/** The values of the solvent coordinate: first the one at which the couplings are read, then those of the fit. */
const solventValues = ({ solvent }: Diabatise): number[] =>
  solvent ? [(solvent.from + solvent.to) / 2, ...pointsOf(solvent)] : [0];

/** A row holds the spill, the probability at the edge, and the matrix of the Hamiltonian. */
function diabatsStage(model: Model, options: Diabatise): Stage {
  splitCoordinates(model, options);
  return rowStage({
    name: DIABATS_STAGE,
    unitName: "solvent values",
    units: solventValues(options).length,
    columns: 2 + 4 * model.states * model.states,
    operations: 1e5 * model.states * pointCount(Object.values(options.positions)),
  });
}

function diabatsRunner(model: Model, options: Diabatise, stage: Stage): Runner {
  const { light } = splitCoordinates(model, options);
  const { states, coordinates } = model;
  const grid = gridOf(options);
  const masses = light.map((k) => coordinates[k].mass);
  const localise = { rotated, confined }[options.basis](grid, masses, options.boundary);
  const potential = compilePointwise(coordinates.length, (position) => {
    const { common, matrix } = potentialAt({ ...model, baths: [] }, position);
    return matrix.flatMap((row, m) => row.map((element, n) => (m === n ? element.add(common) : element)));
  });
  const edge = new Float64Array(grid.size).map((_, point) =>
    Number(grid.axes.some(({ points }, axis) => grid.placeOf(point, axis) % (points - 1) === 0)),
  );
  return rowRunner(stage, (unit) => {
    const solvent = new Float64Array(grid.size).fill(solventValues(options)[unit]);
    const elements = potential(coordinates.map((_, k) => grid.positions[light.indexOf(k)] ?? solvent));
    const local = Array.from({ length: states }, (_, n) => localise(elements[n * states + n]));
    const vectors = local.flatMap((pair) => pair.vectors);
    const matrix = squareMatrix(2 * states, (m, n) =>
      m >> 1 === n >> 1
        ? local[m >> 1].energies[m % 2][n % 2]
        : overlap(vectors[m], elements[(m >> 1) * states + (n >> 1)], vectors[n]),
    );
    const atEdge = Math.max(...vectors.map((vector) => overlap(vector, edge, vector)));
    return [Math.max(...local.map(({ spill }) => spill)), atEdge, ...matrix.flat()];
  });
}

/** The coefficients of 1, s and s^2 by least squares, and the largest residual. The points are even about their middle. */
function fitParabola(points: readonly number[], values: readonly number[]): { terms: number[]; residual: number } {
  const middle = total(points) / points.length;
  const half = middle - points[0];
  const scaled = points.map((s) => (s - middle) / half);
  const powers = [scaled.map(() => 1), scaled, scaled.map((u) => u * u)];
  const [c, b, a] = solveHessian(
    { hessian: squareMatrix(3, (m, n) => scalarProduct(powers[m], powers[n])) },
    powers.map((power) => scalarProduct(power, values)),
  );
  const origin = -middle / half;
  return {
    terms: [c + origin * (b + a * origin), (b + 2 * a * origin) / half, a / (half * half)],
    residual: Math.max(...scaled.map((u, k) => Math.abs(c + u * (b + a * u) - values[k]))),
  };
}

interface Diabats extends Outcome {
  /** The matrix of the Hamiltonian in the middle of the range, and then the three terms of each state. */
  readonly numbers: Float64Array;
}

function* diabatise(model: Model, options: Diabatise, beta: number): Generator<Stage, Diabats, Tally> {
  const rows = yield* rowsOf(diabatsStage(model, options));
  const [states, values] = [2 * model.states, solventValues(options)];
  const mixed = rows.findIndex(([spill]) => spill > MOST_SPILL);
  if (mixed >= 0) {
    const where = options.solvent ? `With the solvent at ${brief(values[mixed])}, the` : "The";
    throw new CalculationError(
      `${where} two lowest states of the particle do not lie one on each side of the boundary. Narrow method.diabatise.solvent, move the boundary, or use the basis "confined".`,
    );
  }
  const element = (row: number[], m: number, n: number): number => row[2 + m * states + n];
  const [middle, ...others] = rows;
  const fits = Array.from({ length: states }, (_, n) => {
    const energies = others.map((row) => element(row, n, n));
    return options.solvent
      ? fitParabola(values.slice(1), energies)
      : { terms: [element(middle, n, n), 0, 0], residual: 0 };
  });
  const terms = fits.flatMap((fit) => fit.terms);
  const couplings = coherencePairs({ states }).map(([m, n]) => element(middle, m, n));
  const atEdge = Math.max(...rows.map((row) => row[1]));
  const misfit = beta * Math.max(...fits.map(({ residual }) => residual));
  const warnings = [
    atEdge > MOST_AT_EDGE &&
      `A diabatic state has ${brief(atEdge)} of its probability on the edge of the grid. Widen method.diabatise.positions.`,
    misfit > 0.25 &&
      `A diabatic energy lies ${brief(misfit)} kT from its fitted parabola. Narrow method.diabatise.solvent to where the reaction happens.`,
  ];
  return {
    numbers: Float64Array.from([...middle.slice(2), ...terms]),
    results: {
      "diabat-fit": exactResult([countedAxis("state", states), countedAxis("power", 3)], terms),
      "diabat-coupling": exactResult(coherenceAxes({ states }).slice(0, 1), couplings),
    },
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/** The model that the `numbers` of `diabatise` stand for; with no options, the model itself. It needs a solvent. */
export function diabaticModel(model: Model, options?: Diabatise, numbers?: Float64Array): Model {
  if (!options || !numbers) return model;
  const states = 2 * model.states;
  const { name, mass } = model.coordinates[splitCoordinates(model, options).solvent ?? 0];
  const potential = squareMatrix(states, (m, n) => {
    const [c, b, a] = numbers.subarray(states * states + 3 * m);
    return m === n ? `${a} * ${name}^2 + ${b} * ${name} + ${c}` : numbers[Math.min(m, n) * states + Math.max(m, n)];
  });
  return {
    ...resolveModel({ coordinates: { [name]: { mass } }, potential }).model,
    baths: model.baths.map((bath) => ({ ...bath, target: { coordinate: 0 } })),
  };
}

/** The stages of a method that works on diabatic states. Their `input` is the `numbers` of `diabatise`, if the job has that. */
interface OnDiabats<Options> {
  /** It also checks the job. */
  forecast(job: Job<Options>): Stage[];
  plan(job: Job<Options>, input?: Float64Array): Plan;
  prepare(job: Job<Options>, model: Model, stage: Stage): Runner;
}

/** Puts the stage that finds the diabatic states before them, in a job that has `method.diabatise`. */
export function afterDiabats<Options extends { readonly diabatise?: Diabatise | undefined }>(
  later: OnDiabats<Options>,
): Pick<Method<Options>, "plan" | "forecast" | "prepare"> {
  const forecast = (job: Job<Options>): Stage[] => [
    ...(job.options.diabatise ? [diabatsStage(job.model, job.options.diabatise)] : []),
    ...later.forecast(job),
  ];
  return {
    forecast,
    *plan(job): Plan {
      const beta = thermalBeta(job);
      forecast(job);
      const diabats = job.options.diabatise && (yield* diabatise(job.model, job.options.diabatise, beta));
      const { results, warnings } = yield* later.plan(job, diabats?.numbers);
      return { results: { ...results, ...diabats?.results }, warnings: [...(diabats?.warnings ?? []), ...warnings] };
    },
    prepare: (job, stage) =>
      stage.name === DIABATS_STAGE && job.options.diabatise
        ? diabatsRunner(job.model, job.options.diabatise, stage)
        : later.prepare(job, diabaticModel(job.model, job.options.diabatise, stage.input), stage),
  };
}
