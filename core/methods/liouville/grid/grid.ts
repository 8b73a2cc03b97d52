/** The quantum-classical Liouville equation on a grid in phase space: the reference for the family in one dimension. */

import type * as z from "zod";
import { columnsOf, type Evolution, evolutionRunner, evolve } from "../../../dynamics/grids/evolution.js";
import { checkAxisCount, Grid } from "../../../dynamics/grids/grid.js";
import {
  excursion,
  featureLengths,
  largestKinetic,
  type StepEvidence,
  stepWarnings,
} from "../../../dynamics/grids/step-check.js";
import { tabulate } from "../../../dynamics/grids/table.js";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import type { Job, Method, Plan } from "../../../dynamics/method.js";
import { type GridAxis, gridAxisDeclaration, momentumAxisDeclaration, spacingOf } from "../../../dynamics/ranges.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { rowWidth } from "../../../dynamics/trajectories/record.js";
import type { Result } from "../../../estimators/result.js";
import { brief, JobError } from "../../../job/errors.js";
import { list, section } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { element, unpack, upperTriangle } from "../../../kernel/hermitian.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { real } from "../../../kernel/values.js";
import { diagonalise, SmallSurfaces } from "../../../models/electronic/surfaces.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { phases, radices } from "../../../numerics/fft.js";
import { WAN_PAPER } from "../force-basis/basis.js";
import { checkProbe, PROBE_RESULTS, PROBED, type Probe, probeDeclaration, withConventionalSigns } from "../probe.js";
import { compileSums, termObservables } from "../readout.js";
import { densityOptions, initialDensity } from "../start.js";
import { BORDERS, borderPoints, borderWarnings, hasWrapped, squaredDensity } from "./borders.js";
import { type DensityFields, PhaseSpaceSplitting } from "./splitting.js";

const options = section("an option of qcle-grid", {
  grid: list(gridAxisDeclaration).describe('One axis, of the position. It is periodic, so "to" is excluded'),
  "momentum-grid": list(momentumAxisDeclaration).describe("One axis, of the momentum"),
  probe: probeDeclaration.optional().describe("Also find this element of the density"),
  ...densityOptions,
});

type GridJob = Job<z.output<typeof options>>;

/** The weights with which the points of a periodic axis give the value at x of their Fourier series. */
function interpolationWeights({ from, to, points }: GridAxis, x: number): Float64Array {
  const halfAngles = Array.from({ length: points }, (_, k) => Math.PI * ((x - from) / (to - from) - k / points));
  const [slow, fast] = [phases(halfAngles), phases(halfAngles.map((angle) => points * angle))];
  return slow.im.map((sine, k) =>
    Math.abs(sine) < 1e-9 ? 1 : (fast.im[k] * (points % 2 === 0 ? slow.re[k] : 1)) / (points * sine),
  );
}

/** Takes the packed density on the grid, and gives the real and imaginary parts of the probed element. */
function compileProbe(model: Model, grid: Grid, probe: Probe): (packed: readonly Float64Array[]) => number[] {
  const [across, up] = [probe.position, probe.momentum].map(([x], axis) => interpolationWeights(grid.axes[axis], x));
  const project = compilePointwise(model.states * model.states, (packed) => {
    const frame = withConventionalSigns(new SmallSurfaces(model, probe.position.map(real)).adiabats.vectors);
    const { re, im } = element(frame[probe.states[0]], unpack(packed), frame[probe.states[1]]);
    return [re, im];
  });
  const interpolate = (values: Float64Array): number =>
    values.reduce((sum, value, point) => sum + value * across[grid.placeOf(point, 0)] * up[grid.placeOf(point, 1)], 0);
  return (packed) => project(packed.map((values) => [interpolate(values)])).map(([value]) => value);
}

/** The state is the largest share so far at each border, and then the fields of the density in (kappa, P). */
function evolutionOf(job: GridJob): Evolution {
  const { model, options } = job;
  const { states } = model;
  const grid = new Grid([...options.grid, ...options["momentum-grid"]]);
  const area = grid.axes.reduce((size, { from, to, points }) => (size * (to - from)) / points, 1);
  const [position, momentum] = grid.axes.map((axis) => [spacingOf(axis)]);
  const splitting = new PhaseSpaceSplitting(model, grid, timeGridOf(job.spec).step);
  const [sums, probe] = [
    compileSums(job, { position, momentum }),
    options.probe && compileProbe(model, grid, options.probe),
  ];
  const pairs = upperTriangle(states);
  const borders = borderPoints(grid);

  function fieldsOf(state: Float64Array): DensityFields {
    const parts = columnsOf(state.subarray(BORDERS.length), 2 * pairs.length);
    return pairs.map((_, k) => ({ re: parts[2 * k], im: parts[2 * k + 1] }));
  }

  return {
    start() {
      const densityAt = initialDensity(job);
      const columns = compilePointwise(2, ([position, momentum]) => {
        const density = densityAt([position], [momentum]);
        return pairs.flatMap(([m, n]) => [density[m][n].re, density[m][n].im]);
      })(grid.positions);
      const state = concatenate([BORDERS.map(() => 0), ...columns]);
      for (const field of fieldsOf(state)) splitting.fromPhaseSpace(field);
      return state;
    },
    step(state) {
      const density = fieldsOf(state);
      const norm = squaredDensity(density) || 1;
      const look = (...which: number[]): void => {
        for (const k of which) state[k] = Math.max(state[k], squaredDensity(density, borders[k]) / norm);
      };
      splitting.step(density, () => look(0, 1));
      look(2, 3);
      return state;
    },
    observe(state) {
      const packed: Float64Array[] = [];
      for (const [k, field] of fieldsOf(state.slice()).entries()) {
        const [m, n] = pairs[k];
        splitting.toPhaseSpace(field);
        packed[n * states + m] = field.im;
        packed[m * states + n] = field.re;
      }
      return [
        ...sums([...grid.positions, ...packed]).map((sum) => sum * area),
        ...(probe?.(packed) ?? []),
        ...state.subarray(0, BORDERS.length),
      ];
    },
  };
}

function check(job: GridJob): void {
  const { probe } = job.options;
  const keys = { position: "grid", momentum: "momentum-grid" } as const;
  for (const key of Object.values(keys)) checkAxisCount(job.options[key], job.model, ["method", key]);
  const grid = { position: job.options.grid[0], momentum: job.options["momentum-grid"][0] };
  const { states } = job.model;
  initialDensity(job);
  const doubles = grid.position.points * grid.momentum.points * (8 * states * states + 30);
  checkMemory(doubles, ["method", "grid"]);
  if (!probe) return;
  checkProbe(probe, job.model);
  for (const key of ["position", "momentum"] as const) {
    if (probe[key][0] >= grid[key].from && probe[key][0] < grid[key].to) continue;
    throw new JobError(["method", "probe", key], `lies outside the grid. Widen method.${keys[key]}.0.`);
  }
}

function stepEvidence({ model, options }: GridJob, results: Record<string, Result>, dt: number): StepEvidence {
  const [{ name, mass }] = model.coordinates;
  const grid = new Grid(options.grid);
  const surfaces = compilePointwise(1, (position) => {
    const { common, matrix } = potentialAt(model, position);
    return diagonalise(matrix).energies.map((energy) => energy.add(common));
  })(grid.positions);
  const [length] = featureLengths(grid, surfaces, dt);
  // An initial-density may have any trace.
  const stride = (Math.abs(results.momentum.mean[0] / results.trace.mean[0]) * dt) / mass;
  const kinetic = largestKinetic(results["momentum-squared"].mean, mass);
  // One with no trace, such as a coherence, has no kinetic energy to judge a drift by.
  const isPopulated = Math.abs(results.trace.mean[0]) > 1e-6 && kinetic > 0;
  return isPopulated
    ? { drift: excursion(results.energy.mean), kinetic, strides: [{ name, stride, length }] }
    : { drift: 0, kinetic };
}

function* plan(job: GridJob): Plan {
  check(job);
  const { model, options } = job;
  const time = timeGridOf(job.spec);
  const observables = [...termObservables(job), ...(options.probe ? [PROBED] : [])];
  const width = rowWidth(observables);
  const lengths = [options.grid[0].points, options["momentum-grid"][0].points];
  const operationsPerElement = 8 * total(lengths.flatMap(radices)) + 16 * model.states;
  const { cell } = yield* evolve(
    {
      name: "grid",
      unitName: "grids",
      units: 1,
      operationsPerStep: lengths[0] * lengths[1] * upperTriangle(model.states).length * operationsPerElement,
      width: width + BORDERS.length,
      deterministic: true,
      advice: "The potential, its slope and the initial density must be finite at every point of the grid.",
    },
    time,
  );
  const results = tabulate(observables, time, cell);
  const [trace] = results.trace.mean;
  const proviso = hasWrapped((border) => cell(time.intervals, width + border).mean)
    ? " But first see whether this remains on a wider grid, since wrapping around changes the energy too."
    : "";
  const isCut = options["initial-density"] === undefined && Math.abs(trace - 1) > 1e-3;
  return {
    results,
    warnings: [
      ...(isCut
        ? [`The initial packet has trace ${brief(trace)} on the grid. Widen the grid, or give it more points.`]
        : []),
      // A long step also tears the density into ripples, so it is named before the borders.
      ...stepWarnings(stepEvidence(job, results, time.step)).map((warning) => warning + proviso),
      ...borderWarnings(time, (output, border) => cell(output, width + border).mean),
    ],
  };
}

export const qcleGrid: Method<z.output<typeof options>> = {
  name: "qcle-grid",
  summary: "The quantum-classical Liouville equation in one dimension, solved on a grid in phase space",
  citation: `Fourier splitting, as used for reference by ${WAN_PAPER}`,
  samples: "nothing: the calculation is deterministic",
  options,
  takes: { ...DYNAMICS, coordinates: [1], baths: false, starts: ["modes"] },
  results: PROBE_RESULTS,
  plan,
  prepare: (job, stage) => evolutionRunner(evolutionOf(job), timeGridOf(job.spec), stage),
};
