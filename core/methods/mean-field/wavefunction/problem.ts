/** One Ehrenfest trajectory whose electrons are a wave function on a grid, with no electronic basis. */

import { coordinateAxis, countedAxis } from "../../../dynamics/axes.js";
import { EdgeWatch, edgeRecordLength, edgeWarnings } from "../../../dynamics/grids/edges.js";
import { Eigenstates, eigenstateMemory, levelPopulations } from "../../../dynamics/grids/eigenstates.js";
import { pointCount, resultAxis } from "../../../dynamics/grids/grid.js";
import { runsOf, stepAxis } from "../../../dynamics/grids/limits.js";
import { compileObservables, ownResult } from "../../../dynamics/grids/observables.js";
import { gaussian } from "../../../dynamics/grids/packet.js";
import { type GridProblem, type Readings, stepsOf } from "../../../dynamics/grids/whole-grid.js";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import { spacingOf, valuesOf } from "../../../dynamics/ranges.js";
import { answer, diagnostic, type Quantities } from "../../../dynamics/results.js";
import { driftWarnings } from "../../../dynamics/trajectories/failures.js";
import { exactResult, type Outcome } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief, CalculationError, JobError } from "../../../job/errors.js";
import type { InitialConditions } from "../../../models/initial.js";
import { concatenate } from "../../../numerics/arrays.js";
import { distance, inner, squaredModulus, squaredNorm } from "../../../numerics/fields.js";
import { type CoordinateRoles, MeanFieldFlows } from "./flows.js";
import { meanFieldStep } from "./integrators.js";
import {
  coordinateRolesOf,
  initialOf,
  integratorOf,
  PATH,
  type WavefunctionJob,
  type WavefunctionOptions,
} from "./options.js";

export const WAVEFUNCTION_RESULTS: Quantities = {
  "kinetic-energy": answer("Kinetic energy", { energy: 1 }, "linear"),
  distance: diagnostic("Distance from the run with the job's own step", null),
  "reversal-error": diagnostic("Distance from the start after running there and back", null),
};

const levelCount = ({ level, levels }: WavefunctionOptions): number => Math.max(levels, (level ?? -1) + 1);

function start(
  flows: MeanFieldFlows,
  initial: InitialConditions,
  { classical, quantum }: CoordinateRoles,
  state: () => Float64Array,
): void {
  const of = (numbers: readonly number[], values: readonly number[]): number[] => numbers.map((k) => values[k]);
  flows.position.set(of(classical, initial.position));
  flows.momentum.set(of(classical, initial.momentum));
  const [position, momentum, width] = [initial.position, initial.momentum, initial.width ?? []].map((all) =>
    of(quantum, all),
  );
  const { re, im } = initial.width
    ? gaussian(flows.grid, { ...initial, position, momentum, width })
    : { re: state(), im: new Float64Array(flows.grid.size) };
  flows.psi.re.set(re);
  flows.psi.im.set(im);
}

function observe(
  flows: MeanFieldFlows,
  { classical, quantum, axes }: CoordinateRoles,
  solver: Eigenstates | undefined,
  withDensity: boolean,
  measureOwn: ReturnType<typeof compileObservables>,
): Readings {
  const { psi, grid, motion } = flows;
  const [density, potential] = [squaredModulus(psi), flows.potential()];
  const [electronic, ...momenta] = motion.expectations(psi, [motion.energy, ...grid.momenta]);
  const kinetic = electronic + flows.nuclearKineticEnergy();
  const inOrder = (nuclei: Float64Array, onGrid: readonly number[]): number[] =>
    Array.from(
      { length: classical.length + quantum.length },
      (_, k) => onGrid[quantum.indexOf(k)] ?? nuclei[classical.indexOf(k)],
    );
  const levels = potential.every(Number.isFinite) ? solver?.solve(potential) : undefined;
  const cell = axes.reduce((volume, axis) => volume * spacingOf(axis), 1);
  const means = {
    position: inOrder(
      flows.position,
      grid.positions.map((values) => inner(density, values)),
    ),
    momentum: inOrder(flows.momentum, momenta),
  };
  const inMomentum = motion.transformed(psi);
  const [re, im] = [inMomentum.re, inMomentum.im].map((part) => part.map((value) => value / Math.sqrt(grid.size)));
  return {
    ...means,
    observable: measureOwn([psi], [{ re, im }], means),
    energy: [kinetic + inner(density, potential)],
    "kinetic-energy": [kinetic],
    norm: [Math.sqrt(squaredNorm(psi))],
    ...(levels && { "level-population": levelPopulations(levels, psi), "level-energy": levels.energies }),
    ...(withDensity && { density: density.map((value) => value / cell) }),
  };
}

function driftOf(record: Tally, tolerance = Number.POSITIVE_INFINITY): { drift: number; warnings: string[] } {
  const drift = record.energy.reduce((largest, energy) => Math.max(largest, Math.abs(energy - record.energy[0])), 0);
  const kinetic = record["kinetic-energy"].reduce((a, b) => Math.max(a, b));
  if (!Number.isFinite(drift)) {
    throw new CalculationError(
      "The trajectory is not finite. The potential must be finite on the grid wherever the nuclei go.",
    );
  }
  if (drift <= tolerance) return { drift, warnings: driftWarnings(drift, kinetic) };
  throw new CalculationError(
    `The energy drifts by ${brief(drift)}, beyond method.energy-tolerance. Shorten time.step.`,
  );
}

function degeneracyWarnings({ level }: WavefunctionOptions, record: Tally, count: number): string[] {
  if (level === undefined) return [];
  const energies = [...record["level-energy"].subarray(0, count)];
  const twin = energies.findIndex(
    (energy, n) => n !== level && Math.abs(energy - energies[level]) < 1e-5 * record["kinetic-energy"][0],
  );
  if (twin < 0) return [];
  return [
    `Levels ${level} and ${twin} are degenerate at the start, so the initial state is an arbitrary mixture of them.`,
  ];
}

export function wavefunctionProblem(job: WavefunctionJob, options: WavefunctionOptions): GridProblem {
  const { model, spec } = job;
  const roles = coordinateRolesOf(model, options);
  const { classical, quantum, axes } = roles;
  const [size, levels, compared] = [pointCount(axes), levelCount(options), options["compare-steps"]];
  const perPoint = 40 + 3 * model.coordinates.length + eigenstateMemory(levels) + 4 * compared.length;
  checkMemory(size * perPoint, [...PATH, "grid"]);
  if (levels >= size) throw new JobError(PATH, "asks for more levels than its grid holds. Give the grid more points.");
  const [method, initial] = [integratorOf(job, options), initialOf(job, options, roles)];
  const forward = runsOf(spec, compared, [...PATH, "compare-steps"]);
  const steps = stepsOf(forward[0]);
  // The last run goes there and back (Eq. 62).
  const runs = options.reversibility
    ? [...forward, { ...forward[0], intervals: 1, stepsPerInterval: 2 * steps }]
    : forward;
  const onGrid = quantum.map((k) => model.coordinates[k]);
  const levelAxis = countedAxis("level", levels);
  const stages = method.integrator.endsWith("time-step") ? method.electronicSteps : method.weights.length;
  const pointLength = 2 * (classical.length + size);
  return {
    runs,
    operationsPerStep: 200 * size * stages,
    timed: {
      position: [coordinateAxis(model)],
      momentum: [coordinateAxis(model)],
      energy: [],
      "kinetic-energy": [],
      norm: [],
      ...ownResult(job, quantum),
      ...(levels > 0 && { "level-population": [levelAxis], "level-energy": [levelAxis] }),
      ...(options.density && {
        density: axes.map((axis, k) => resultAxis("position", onGrid[k].name, valuesOf(axis))),
      }),
    },
    final: {},
    kept: { edges: edgeRecordLength(axes), ...(runs.length > 1 && { first: pointLength, last: pointLength }) },
    build(backend) {
      const flows = new MeanFieldFlows(model, roles, backend);
      const solver = levels > 0 ? new Eigenstates(flows.motion, levels) : undefined;
      const [edges, measureOwn] = [new EdgeWatch(flows.grid), compileObservables(job, flows.grid, quantum)];
      const first = new Float64Array(runs.length > 1 ? pointLength : 0);
      const levelVector = (): Float64Array =>
        (solver as Eigenstates).solve(flows.potential()).vectors[options.level ?? 0];
      return (run) => ({
        state: [...flows.parts, first],
        start() {
          start(flows, initial, roles, levelVector);
          if (runs.length > 1) first.set(concatenate(flows.parts));
        },
        step(done, record) {
          meanFieldStep(flows, method, runs[run].step);
          if (run === forward.length && done % steps === 0) flows.reverse();
          edges.look(record.edges, "position", [flows.psi], 1, done * runs[run].step);
          if (done % runs[run].stepsPerInterval !== 0) return;
          edges.look(record.edges, "momentum", [flows.motion.transformed(flows.psi)], size, done * runs[run].step);
        },
        observe: () => observe(flows, roles, solver, options.density, measureOwn),
        conclude: (): Readings => (runs.length > 1 ? { first, last: concatenate(flows.parts) } : {}),
      });
    },
    finish({ results }, records): Outcome {
      const [own] = records;
      const { drift, warnings } = driftOf(own, job.options["energy-tolerance"]);
      const apart = records.slice(1, forward.length).map(({ last }) => distance(last, own.last));
      const returned = records.slice(forward.length).map(({ first, last }) => distance(first, last));
      return {
        results: {
          ...results,
          "largest-energy-drift": exactResult([], [drift]),
          ...(compared.length > 0 && { distance: exactResult([stepAxis(compared)], apart) }),
          ...(options.reversibility && { "reversal-error": exactResult([], returned) }),
        },
        warnings: [
          ...warnings,
          ...degeneracyWarnings(options, own, levels),
          ...edgeWarnings(
            own.edges,
            axes,
            { ...model, coordinates: onGrid },
            (k) => `method.wavefunction.grid.${onGrid[k].name}`,
          ),
        ],
      };
    },
  };
}
