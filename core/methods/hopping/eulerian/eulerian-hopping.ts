/** Surface hopping with no trajectories: two Liouville equations on a fixed grid, joined by a Landau-Zener condition. */

import type * as z from "zod";
import { coherenceAxes, coordinateAxis, stateAxis } from "../../../dynamics/axes.js";
import { checkAxisCount, resultAxis } from "../../../dynamics/grids/grid.js";
import { checkCourantNumber, courantLimit } from "../../../dynamics/grids/limits.js";
import { type GridProblem, type Propagation, wholeGridMethod } from "../../../dynamics/grids/whole-grid.js";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import type { Job } from "../../../dynamics/method.js";
import { ownAxes } from "../../../dynamics/observables.js";
import { gridAxisDeclaration, momentumAxisDeclaration, valuesOf } from "../../../dynamics/ranges.js";
import { diagnostic } from "../../../dynamics/results.js";
import { exactResult } from "../../../estimators/result.js";
import { brief, JobError } from "../../../job/errors.js";
import { flag, integer, list, section } from "../../../job/fields.js";
import { type TimeGrid, timeGridOf } from "../../../job/schema.js";
import { type InitialConditions, initialConditions } from "../../../models/initial.js";
import { total } from "../../../numerics/arrays.js";
import { compileReadings, fillWithPacket } from "./densities.js";
import { Interfaces, resolutionWarnings } from "./interfaces.js";
import { Mesh, paddedCount } from "./mesh.js";
import { Stencil } from "./stencil.js";

/** Mass that is missing at the start, or flows out later, earns a warning above this. */
const NOTICEABLE_MASS = 1e-3;
/** A cell with less mass than this, of a total of 1, marks an instability. */
const LEAST_MASS = -1e-4;

const options = section("an option of eulerian-hopping", {
  grid: list(gridAxisDeclaration).describe(
    "An axis for each coordinate, where points counts the cells. The ends are open",
  ),
  "momentum-grid": list(momentumAxisDeclaration).describe("The same for each momentum"),
  order: integer(1, 2)
    .default(2)
    .describe("1: upwind fluxes and Euler's step. 2: monotonised central slopes and Heun's step"),
  "courant-limit": courantLimit,
  density: flag().default(false).describe("Also report density, over time, state and each position"),
});

type EulerianJob = Job<z.output<typeof options>>;

function checkJob({ spec, model, options }: EulerianJob): InitialConditions {
  for (const key of ["grid", "momentum-grid"] as const) checkAxisCount(options[key], model, ["method", key]);
  // Two levels in two arrays, and the copies of one that are on their way to and from a checkpoint.
  checkMemory(15 * paddedCount([...options.grid, ...options["momentum-grid"]]), ["method", "grid"]);
  const initial = initialConditions(spec.initial, model, undefined);
  if (!initial.width)
    throw new JobError(["initial", "width"], "is missing. A density needs a width for each coordinate.");
  for (const [key, grid] of [
    ["position", "grid"],
    ["momentum", "momentum-grid"],
  ] as const) {
    const outside = options[grid].findIndex(({ from, to }, k) => initial[key][k] <= from || initial[key][k] >= to);
    if (outside >= 0)
      throw new JobError(["initial", key, outside], `lies outside the grid. Widen method.${grid}.${outside}.`);
  }
  return initial;
}

function propagation(
  job: EulerianJob,
  mesh: Mesh,
  initial: InitialConditions,
  { step: dt, stepsPerInterval }: TimeGrid,
): Propagation {
  const { options } = job;
  const measure = compileReadings(job, mesh, options.density);
  const stencil = new Stencil(mesh, dt, options.order);
  const interfaces = new Interfaces(mesh, stencil.origin, options.order);
  const { masses, predicted, origin } = stencil;
  const cells = masses.subarray(origin, -origin);
  const outflow = new Float64Array(2);
  const lose = (lost: readonly number[]): void => outflow.set(outflow.map((mass, n) => mass + lost[n] / options.order));
  return {
    state: [outflow, cells],
    start() {
      outflow.fill(0);
      fillWithPacket(cells, mesh, initial);
    },
    step() {
      lose(stencil.predict());
      interfaces.hop(masses, predicted, dt);
      if (options.order === 1) {
        masses.set(predicted);
      } else {
        lose(stencil.correct());
        interfaces.hop(predicted, masses, dt / 2);
      }
    },
    // A pass over all cells is worth its cost only at the output times.
    isBroken(done) {
      if (done % stepsPerInterval > 0) return false;
      for (let k = 0; k < cells.length; k++) if (!(cells[k] >= LEAST_MASS)) return true;
      return false;
    },
    observe: () => ({ ...measure(cells), outflow }),
  };
}

function problem(job: EulerianJob): GridProblem {
  const { model, options } = job;
  const initial = checkJob(job);
  const time = timeGridOf(job.spec);
  const mesh = new Mesh(model, options.grid, options["momentum-grid"]);
  const unstable = checkCourantNumber(mesh.courantRate, time.step, options["courant-limit"]);
  const [state, coordinate] = [stateAxis(model), coordinateAxis(model)];
  const positions = options.grid.map((axis, k) =>
    resultAxis("position", model.coordinates[k].name, valuesOf(axis, 0.5)),
  );
  return {
    runs: [time],
    operationsPerStep: 8 * mesh.axes.length * options.order * options.order * paddedCount(mesh.axes),
    timed: {
      "adiabatic-population": [state],
      outflow: [state],
      position: [coordinate],
      momentum: [coordinate],
      energy: [],
      "least-cell-mass": [],
      ...(options.density && { density: [state, ...positions] }),
      ...(job.observables.size > 0 && { observable: ownAxes(job) }),
      "diabatic-population": [state],
      "diabatic-coherence": coherenceAxes(model),
    },
    supplementary: ["diabatic-population", "diabatic-coherence"],
    final: { transmission: [state], reflection: [state] },
    kept: {},
    breakdown: "the density had turned negative. Shorten time.step.",
    build() {
      const only = propagation(job, mesh, initial, time);
      return () => only;
    },
    finish({ results }, [record]) {
      const held = total(record["adiabatic-population"].subarray(0, 2));
      const leaks = [...record.outflow.subarray(-2)].flatMap((lost, n) =>
        lost > NOTICEABLE_MASS
          ? [
              `A mass of ${brief(lost, 2)} flows off the grid on state ${n}, and is missing from its population. Widen the grids, or add the outflow.`,
            ]
          : [],
      );
      const start = `The cells hold ${brief(held, 4)} of the initial packet in place of 1. Make the grids wider or finer.`;
      return {
        results: { ...results, "courant-number": exactResult([], [mesh.courantRate * time.step]) },
        warnings: [
          ...unstable,
          ...resolutionWarnings(mesh),
          ...(Math.abs(held - 1) > NOTICEABLE_MASS ? [start] : []),
          ...leaks,
        ],
      };
    },
  };
}

export const eulerianHopping = wholeGridMethod(
  {
    name: "eulerian-hopping",
    summary: "Landau-Zener hopping between two phase-space densities on a grid, free of sampling noise",
    citation:
      'S. Jin, P. Qi and Z. Zhang, "An Eulerian surface hopping method for the Schrödinger equation with conical crossings" (2011)',
    options,
    takes: { states: [2], coordinates: [1, 2], complex: true },
    results: { outflow: diagnostic("Population that has left the grid") },
  },
  problem,
);
