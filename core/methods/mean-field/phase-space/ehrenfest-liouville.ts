/** The Schrödinger-Liouville-Ehrenfest system: the whole of a classical density shares one wave function. */

import { coordinateAxis, PART_AXIS } from "../../../dynamics/axes.js";
import { EdgeWatch, edgeRecordLength, edgeWarnings } from "../../../dynamics/grids/edges.js";
import { Grid, resultAxis } from "../../../dynamics/grids/grid.js";
import { checkCourantNumber, runsOf, stepAxis } from "../../../dynamics/grids/limits.js";
import { cellOf, ownResult } from "../../../dynamics/grids/observables.js";
import { stepWarnings } from "../../../dynamics/grids/step-check.js";
import { type GridProblem, type Readings, wholeGridMethod } from "../../../dynamics/grids/whole-grid.js";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import { spacingOf, valuesOf } from "../../../dynamics/ranges.js";
import { answer, densityDimension, diagnostic, SHARED_RESULTS } from "../../../dynamics/results.js";
import { type Axis, exactResult, type Result } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { math } from "../../../formulas/math.js";
import { JobError } from "../../../job/errors.js";
import { Fieldwise } from "../../../kernel/fieldwise.js";
import type { Backend } from "../../../kernel/kernel.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { distance, inner, squaredModulus, squaredNorm } from "../../../numerics/fields.js";
import { balanceEvidence, balanceFields, EnergyBalance } from "./balance.js";
import { initialDensity, initialWavefunction, type LiouvilleJob, options, rolesOf } from "./options.js";
import { couplingOn, liouvilleOf, MeanFieldSplitting } from "./splitting.js";

/** The largest force is sought on no more than this many points of the quantum grid. */
const PROBED_POINTS = 1024;
/** A cell with less mass than this, of a total of 1, marks an instability. */
const LEAST_MASS = -1e-8;
/** More mass than this in the outermost cells of phase space earns a warning. */
const NOTICEABLE_MASS = 1e-3;

/** Eq. 2.9 for a unit step. The force is at most the wave function's mass times the steepest slope. */
function courantRate(job: LiouvilleJob): number {
  const { quantum, classical } = job.options;
  const coupling = couplingOn(job, valuesOf({ ...quantum.grid, points: Math.min(quantum.grid.points, PROBED_POINTS) }));
  const largestOf = (wanted: "potential" | "force"): number =>
    valuesOf(classical.grid).reduce(
      (most, y) => coupling(y, wanted).reduce((a, b) => Math.max(a, Math.abs(b)), most),
      0,
    );
  const steepest = largestOf("force");
  if (!Number.isFinite(steepest + largestOf("potential"))) {
    throw new JobError(["model", "potential"], "or its slope is not finite at every point of the grids. Narrow them.");
  }
  return liouvilleOf(job).courantRate(steepest * squaredNorm(initialWavefunction(job)));
}

/** Plain sums over the grids, not divided by the masses. */
function moments(job: LiouvilleJob, system: MeanFieldSplitting, cells: Grid): Readings {
  const { psi, mu, grid, motion } = system;
  const { hbar } = job.options;
  const [quantum, classical] = rolesOf(job);
  const inOrder = (...pair: number[]): number[] => (quantum === 0 ? pair : pair.toReversed());
  const squares = (values: Float64Array): Float64Array => values.map((value) => value * value);
  const [density, [x], [y, p], waves] = [squaredModulus(psi), grid.positions, cells.positions, grid.momenta[0]];
  const [wave, squaredWave, kinetic] = motion.expectations(psi, [waves, squares(waves), motion.energy]);
  const classicalKinetic = inner(mu, squares(p)) / (2 * job.model.coordinates[classical].mass);
  return {
    position: inOrder(inner(density, x), inner(mu, y)),
    momentum: inOrder(hbar * wave, inner(mu, p)),
    "squared-position": inOrder(inner(density, squares(x)), inner(mu, squares(y))),
    "squared-momentum": inOrder(hbar * hbar * squaredWave, inner(mu, squares(p))),
    mass: inOrder(total(density), total(mu)),
    energy: [hbar * hbar * kinetic + inner(density, system.meanPotential()) + classicalKinetic],
    "least-cell-mass": [mu.reduce((a, b) => Math.min(a, b))],
  };
}

/**
 * The job's own observables, as means over the product of |psi|^2 and mu. That takes a pass over the quantum grid for every
 * cell, so it keeps the grid in a kernel, where `compileObservables` would copy it each time.
 */
function compileProductMeans(
  job: LiouvilleJob,
  system: MeanFieldSplitting,
  cells: Grid,
  backend: Backend,
): () => Float64Array {
  if (job.observables.size === 0) return () => new Float64Array(0);
  const { psi, mu, grid, motion } = system;
  const [quantum] = rolesOf(job);
  const ofWave = cellOf(job.model, grid, [quantum], job.options.hbar);
  const [position, momentum] = [ofWave.position, ofWave.momentum].map((sizes, axis) =>
    sizes.with(1 - quantum, spacingOf(cells.axes[axis])),
  );
  const parts = [...job.observables.values()].map((operator) => operator.separated([quantum], { position, momentum }));
  const kernel = new Fieldwise(
    grid.size,
    { inputs: 4, parameters: 2 },
    ([x, k, inPosition, inMomentum], [y, p]) => {
      const [position, momentum] = [
        [x, y],
        [k.mul(job.options.hbar), p],
      ].map((pair) => (quantum === 0 ? pair : pair.toReversed()));
      return parts.map((part) => {
        const [[[f]], [[g]]] = [part.position(position, momentum), part.momentum(position, momentum)];
        return math("f * inPosition + g * inMomentum", { f, g, inPosition, inMomentum });
      });
    },
    backend,
  );
  const terms = new Float64Array(grid.size);
  return () => {
    const chances = [psi, motion.transformed(psi)].map((field) => {
      const norm = squaredNorm(field);
      return squaredModulus(field).map((value) => value / norm);
    });
    for (const [k, field] of [...grid.positions, ...grid.momenta, ...chances].entries()) kernel.write(k, field);
    const means = new Float64Array(parts.length);
    for (const [cell, mass] of mu.entries()) {
      if (mass === 0) continue;
      kernel.run(cells.positions.map((values) => values[cell]));
      for (const k of means.keys()) means[k] += mass * total(kernel.read(k, terms));
    }
    return means;
  };
}

function fieldAxes(job: LiouvilleJob): Record<string, Axis[]> {
  const { quantum, classical } = job.options;
  const { name } = job.model.coordinates[rolesOf(job)[1]];
  const x = resultAxis("position", quantum.coordinate, valuesOf(quantum.grid));
  return {
    wavefunction: [x, PART_AXIS],
    density: [x],
    current: [x],
    "kinetic-density": [x],
    "phase-space-density": [
      resultAxis("position", name, valuesOf(classical.grid)),
      resultAxis("momentum", name, valuesOf(classical["momentum-grid"])),
    ],
  };
}

/** Sec. 3.2, with a spectral derivative. */
function fields(job: LiouvilleJob, { psi: unit, mu, grid, motion }: MeanFieldSplitting): Readings {
  const { quantum, classical, hbar } = job.options;
  const { mass } = job.model.coordinates[rolesOf(job)[0]];
  const [re, im] = [unit.re, unit.im].map((part) => part.map((value) => value / Math.sqrt(spacingOf(quantum.grid))));
  const momentum = { re: re.map((value) => hbar * value), im: im.map((value) => hbar * value) };
  motion.apply(grid.momenta[0], momentum);
  const cell = spacingOf(classical.grid) * spacingOf(classical["momentum-grid"]);
  return {
    wavefunction: [...re].flatMap((value, k) => [value, im[k]]),
    density: squaredModulus({ re, im }),
    current: re.map((value, k) => (value * momentum.re[k] + im[k] * momentum.im[k]) / mass),
    "kinetic-density": squaredModulus(momentum).map((value) => value / (2 * mass)),
    "phase-space-density": mu.map((value) => value / cell),
  };
}

/** How far each other run ends from the job's own, relative to it in the l2 norm. */
function differences(steps: readonly number[], [own, ...others]: readonly Tally[]): Result {
  const partsOf = ({ psi, mu }: Tally): Float64Array[] => [
    psi,
    squaredModulus({ re: psi.subarray(0, psi.length / 2), im: psi.subarray(psi.length / 2) }),
    mu,
  ];
  const reference = partsOf(own);
  return exactResult(
    [stepAxis(steps), { name: "field", values: ["wavefunction", "density", "phase-space-density"] }],
    others.flatMap((other) =>
      partsOf(other).map((part, k) => distance(part, reference[k]) / Math.sqrt(inner(reference[k], reference[k]))),
    ),
  );
}

function problem(job: LiouvilleJob): GridProblem {
  const { quantum, classical, order, "compare-steps": compared } = job.options;
  const [number] = rolesOf(job);
  const cellAxes = [classical.grid, classical["momentum-grid"]];
  const [points, cellCount] = [quantum.grid.points, cellAxes[0].points * cellAxes[1].points];
  // At worst the potential and the force each need a product for every classical position.
  const perPoint = 60 + 2 * classical.grid.points + 4 * compared.length;
  checkMemory(points * perPoint + cellCount * (16 + 2 * compared.length), ["method"]);
  const runs = runsOf(job.spec, compared, ["method", "compare-steps"]);
  const rate = courantRate(job);
  const unstable = runs.flatMap(({ step }, run) =>
    checkCourantNumber(
      rate,
      step,
      job.options["courant-limit"],
      run > 0 ? ["method", "compare-steps", run - 1] : undefined,
    ),
  );
  const density = initialDensity(job);
  const perCoordinate = ["position", "momentum", "squared-position", "squared-momentum", "mass"];
  return {
    runs,
    operationsPerStep: 150 * points + 15 * order * cellCount,
    timed: {
      ...Object.fromEntries(perCoordinate.map((name) => [name, [coordinateAxis(job.model)]])),
      energy: [],
      "least-cell-mass": [],
      ...ownResult(job, [number]),
    },
    final: job.options.density ? fieldAxes(job) : {},
    kept: {
      edges: edgeRecordLength([quantum.grid]),
      rim: 1,
      ...(compared.length > 0 && { psi: 2 * points, mu: cellCount }),
      ...balanceFields(runs[0]),
    },
    supplementary: Object.keys(balanceFields(runs[0])),
    breakdown: "the classical density turned negative or stopped being finite. Shorten the step.",
    build(backend) {
      const system = new MeanFieldSplitting(job, backend);
      const { psi, mu } = system;
      const [cells, edges] = [new Grid(cellAxes), new EdgeWatch(system.grid)];
      const rim = [...new Set(cellAxes.flatMap((_, axis) => [...cells.pointsNear(axis, 0, 0)]))];
      const [initial, measureOwn] = [initialWavefunction(job), compileProductMeans(job, system, cells, backend)];
      const mass = squaredNorm(initial);
      const balance = new EnergyBalance(system, runs[0], job.options.hbar);
      return (run) => ({
        state: [psi.re, psi.im, mu, ...balance.state],
        start() {
          psi.re.set(initial.re);
          psi.im.set(initial.im);
          mu.set(density);
          balance.start();
        },
        step(done, record) {
          const { step, stepsPerInterval } = runs[run];
          if (order === 1) system.firstOrderStep(step);
          else system.secondOrderStep(step);
          if (run === 0) balance.look(done, record);
          record.rim[0] = Math.max(record.rim[0], total(rim.map((cell) => mu[cell])));
          edges.look(record.edges, "position", [psi], mass, done * step);
          if (done % stepsPerInterval > 0) return;
          edges.look(record.edges, "momentum", [system.motion.transformed(psi)], mass * points, done * step);
        },
        isBroken() {
          for (let k = 0; k < mu.length; k++) if (!(mu[k] >= LEAST_MASS)) return true;
          return false;
        },
        observe: () => ({ ...moments(job, system, cells), observable: measureOwn() }),
        conclude: () => ({
          ...(job.options.density && fields(job, system)),
          ...(compared.length > 0 && { psi: concatenate([psi.re, psi.im]), mu }),
        }),
      });
    },
    finish({ results }, records) {
      const [{ edges, rim }] = records;
      const quantumPart = { ...job.model, coordinates: [job.model.coordinates[number]] };
      const wraps = "The classical density reaches the edge of its grids and wraps around. Widen them, or stop sooner.";
      return {
        results: {
          ...results,
          "courant-number": exactResult([], [rate * runs[0].step]),
          ...(compared.length > 0 && { "relative-difference": differences(compared, records) }),
        },
        warnings: [
          ...unstable,
          ...stepWarnings(balanceEvidence(job, records[0], runs[0].step)),
          ...edgeWarnings(edges, [quantum.grid], quantumPart, () => "method.quantum.grid"),
          ...(rim[0] > NOTICEABLE_MASS ? [wraps] : []),
        ],
      };
    },
  };
}

export const ehrenfestLiouville = wholeGridMethod(
  {
    name: "ehrenfest-liouville",
    summary: "A wave function and a classical phase-space density in each other's mean field, both on grids",
    citation: 'D. Fang, S. Jin and C. Sparber, "An efficient time-splitting method for the Ehrenfest dynamics" (2018)',
    options,
    takes: { states: [1], coordinates: [2] },
    results: {
      "squared-position": SHARED_RESULTS["position-squared"],
      "squared-momentum": SHARED_RESULTS["momentum-squared"],
      wavefunction: answer("Final wave function", { length: -0.5 }),
      current: answer("Final probability current", { time: -1 }),
      "kinetic-density": answer("Final density of kinetic energy", { energy: 1, length: -1 }, "linear"),
      "phase-space-density": answer("Final classical density in phase space", densityDimension, "linear"),
      mass: diagnostic("Total probability of a coordinate"),
      "relative-difference": diagnostic("Relative difference from the run with the job's own step"),
    },
  },
  problem,
);
