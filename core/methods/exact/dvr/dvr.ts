/** Exact levels, thermal averages and correlation functions, by diagonalising the Hamiltonian on a sinc grid. */

import type * as z from "zod";
import { checkOutputSize, countedAxis } from "../../../dynamics/axes.js";
import { checkAxisCount, Grid, pointCount } from "../../../dynamics/grids/grid.js";
import type { Job, Method, Plan, Runner } from "../../../dynamics/method.js";
import { gridAxisDeclaration } from "../../../dynamics/ranges.js";
import { answer } from "../../../dynamics/results.js";
import { resumable } from "../../../dynamics/resumable.js";
import { type Axis, cellCount, exactResult, type Outcome } from "../../../estimators/result.js";
import { emptyTally, type Tally, type TallyShape } from "../../../estimators/tally.js";
import { brief, CalculationError, JobError, plural } from "../../../job/errors.js";
import { integer, list, section, text } from "../../../job/fields.js";
import { betaOf, timeGridOf } from "../../../job/schema.js";
import { coordinateNamed } from "../../../models/coordinates.js";
import { DenseEigensolver, type DenseEigensystem } from "../../../numerics/dense-eigen.js";
import { hamiltonianOn, strainOn } from "./hamiltonian.js";
import { LevelSums, type Thermal, thermalAxes } from "./thermal.js";

/** The work grows as the cube of this, and here takes about ten minutes. */
const MOST_FUNCTIONS = 4096;
/** A larger share at the ends of an axis, in position or in momentum, earns a warning. */
const NOTICEABLE_STRAIN = 1e-5;

const options = section("an option of dvr", {
  grid: list(gridAxisDeclaration).default([]).describe("{ from, to, points } for each coordinate; to is not a point"),
  levels: integer(1).default(10).describe("How many of the lowest levels to report"),
  density: section("a key of a density", { coordinate: text().describe("The coordinate; the others are summed over") })
    .optional()
    .describe("{ coordinate }: whose density to report; by default the first"),
});

type DvrJob = Job<z.output<typeof options>>;

interface Problem {
  /** The number of basis functions. */
  readonly size: number;
  readonly thermal: Thermal | undefined;
  readonly results: Readonly<Record<string, readonly Axis[]>>;
  readonly shape: TallyShape;
}

function thermalOf({ spec, model, options: { grid, density } }: DvrJob): Thermal | undefined {
  const beta = betaOf(spec);
  if (beta === undefined && !spec.time && !density) return undefined;
  if (beta === undefined || !Number.isFinite(beta)) {
    const remedy = "Give one above 0, or remove temperature, time and method.density to get the levels alone.";
    throw new JobError(["temperature"], `is ${beta ? "0" : "missing"}, and thermal averages need one. ${remedy}`);
  }
  const time = spec.time && timeGridOf(spec);
  if (time) checkOutputSize(time, 3 * model.states * model.states + model.coordinates.length);
  const coordinate =
    density || grid.length > 0 ? coordinateNamed(model, density?.coordinate, ["method", "density"]) : undefined;
  return { model, axes: grid, beta, coordinate, time };
}

function problemOf(job: DvrJob): Problem {
  const { model, options } = job;
  checkAxisCount(options.grid, model, ["method", "grid"]);
  const size = pointCount(options.grid) * model.states;
  if (size > MOST_FUNCTIONS) {
    const count = `gives ${brief(size, 6)} basis functions on ${plural(model.states, "state")}`;
    throw new JobError(["method", "grid"], `${count}, and dvr allows ${MOST_FUNCTIONS}. Use fewer points.`);
  }
  const thermal = thermalOf(job);
  const results = {
    "level-energy": [countedAxis("level", Math.min(size, options.levels))],
    ...(thermal && thermalAxes(thermal)),
  };
  const sizes: (readonly [string, number])[] = [
    ...Object.entries(results).map(([name, axes]) => [name, cellCount(axes)] as const),
    ["strain", 2 * options.grid.length],
    ["broken", 1],
  ];
  return {
    size,
    thermal,
    results,
    shape: Object.fromEntries(sizes.map(([name, columns]) => [name, { kind: "sum", columns }])),
  };
}

function outcomeOf({ model }: DvrJob, { results, thermal }: Problem, tally: Tally): Outcome {
  if (tally.broken[0] > 0) throw new CalculationError("The potential is not finite at every point of method.grid.");
  const whose = thermal ? "of the thermal density" : "of the reported levels";
  const warnings = [...tally.strain].flatMap((share, k) => {
    const [where, remedy] = k % 2 === 0 ? ["ends", "Widen it."] : ["highest momentum", "Give it more points."];
    const axis = model.coordinates[Math.floor(k / 2)].name;
    return share > NOTICEABLE_STRAIN
      ? [`A share of ${brief(share, 2)} ${whose} lies at the ${where} of the grid in ${axis}. ${remedy}`]
      : [];
  });
  const present = Object.entries(results).filter(([, axes]) => cellCount(axes) > 0);
  return {
    results: Object.fromEntries(present.map(([name, axes]) => [name, exactResult(axes, tally[name])])),
    warnings,
  };
}

/** The turns are the steps of the eigensolver, and then one for each level. */
function runner(job: DvrJob): Runner {
  const { size, thermal, shape } = problemOf(job);
  const grid = new Grid(job.options.grid);
  const solver = new DenseEigensolver(size);
  return resumable(() => {
    const tally = emptyTally(shape);
    const reported = tally["level-energy"].length;
    let levels: DenseEigensystem | undefined;
    let sums: LevelSums | undefined;
    const addLevel = (level: number): void => {
      levels ??= solver.result();
      sums ??= thermal && new LevelSums(thermal, grid, levels);
      if (level < reported) tally["level-energy"][level] = levels.values[level];
      sums?.add(level, tally);
      const [weight, vector] = [sums?.weights[level] ?? (level < reported ? 1 / reported : 0), levels.vectors[level]];
      const strains = grid.axes.flatMap((_, axis) => strainOn(grid, axis, vector));
      for (const [k, share] of strains.entries()) tally.strain[k] += weight * share;
    };
    return {
      state: [...Object.values(tally), solver.state],
      start() {
        const element = hamiltonianOn(job.model, grid);
        if (element) solver.load(element);
        else tally.broken[0] = 1;
      },
      advance(turn) {
        if (tally.broken[0] > 0) return tally;
        if (turn < solver.steps) solver.step(turn);
        else addLevel(turn - solver.steps);
        return turn + 1 < solver.steps + size ? (turn + 1) / (solver.steps + size) : tally;
      },
    };
  });
}

export const dvr: Method<z.output<typeof options>> = {
  name: "dvr",
  summary: "Exact levels, thermal averages and Kubo-transformed correlation functions on a sinc grid",
  citation: "D. T. Colbert and W. H. Miller, J. Chem. Phys. 96, 1982 (1992)",
  samples: "nothing: the calculation is deterministic",
  options,
  takes: {
    exact: true,
    position: false,
    problem: "equilibrium",
    baths: false,
    derivatives: 0,
    remedy: "A mode or two of a bath can be written as model.coordinates.",
  },
  results: { "kubo-population-correlation": answer("Kubo-transformed population correlation", {}, "linear") },
  *plan(job): Plan {
    const problem = problemOf(job);
    const { size, shape } = problem;
    const stage = { name: "levels", unitName: "grids", units: 1, blockSize: 1, shape };
    return outcomeOf(job, problem, yield { ...stage, stepsPerUnit: 4 * size, operationsPerStep: 3 * size * size });
  },
  prepare: runner,
};
