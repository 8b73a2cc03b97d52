/** Exact quantum dynamics on a grid: the reference for the trajectory methods in one and two dimensions. */

import type * as z from "zod";
import { coherenceAxes, countedAxis, stateAxis } from "../../dynamics/axes.js";
import { EdgeWatch, edgeRecordLength, edgeWarnings } from "../../dynamics/grids/edges.js";
import { checkAxisCount, Grid, largestMomentum, pointCount } from "../../dynamics/grids/grid.js";
import { compileObservables, ownResult } from "../../dynamics/grids/observables.js";
import { initialPacket } from "../../dynamics/grids/packet.js";
import { SplitOperator } from "../../dynamics/grids/split-operator.js";
import { featureLengths, packetEvidence, stepWarnings } from "../../dynamics/grids/step-check.js";
import { type GridProblem, type Propagation, wholeGridMethod } from "../../dynamics/grids/whole-grid.js";
import { checkMemory } from "../../dynamics/memory-limit.js";
import type { Job } from "../../dynamics/method.js";
import { APPROACHING, startsMoving } from "../../dynamics/observables.js";
import { byStateOption } from "../../dynamics/options.js";
import { gridAxisDeclaration } from "../../dynamics/ranges.js";
import { Refusal } from "../../dynamics/takes.js";
import { brief, CalculationError, JobError } from "../../job/errors.js";
import { list, section } from "../../job/fields.js";
import { timeGridOf } from "../../job/schema.js";
import { type InitialConditions, initialConditions } from "../../models/initial.js";
import { total } from "../../numerics/arrays.js";
import { complexField, radices } from "../../numerics/fft.js";
import { approachingShare, expectations, kineticEnergy, timedResults } from "./expectations.js";
import { checkElectrons, electronsDeclaration, levelCount, Molecule } from "./molecule.js";

const options = section("an option of wavepacket", {
  grid: list(gridAxisDeclaration).describe(
    'An axis for each coordinate. It is periodic, so "to" is excluded. Counts with small prime factors are fastest',
  ),
  "by-state": byStateOption,
  electrons: electronsDeclaration
    .optional()
    .describe("The last coordinates are electrons, which start on an adiabatic level"),
});

type WavepacketJob = Job<z.output<typeof options>>;

function checkGrid({ model, options: { grid, electrons } }: WavepacketJob): void {
  const { states, coordinates } = model;
  if (coordinates.length > 2 && !electrons) {
    throw new Refusal(
      `takes one or two coordinates, or up to four with method.electrons, and this model has ${coordinates.length}.`,
    );
  }
  checkAxisCount(grid, model, ["method", "grid"]);
  if (electrons) checkElectrons(electrons, model, grid);
  const perPoint = 3 * states * states + 12 * states + 20 + (electrons ? 4 + levelCount(electrons) : 0);
  checkMemory(pointCount(grid) * perPoint, ["method", "grid"]);
}

function packetOf({ spec, model, options: { grid } }: WavepacketJob): InitialConditions {
  const initial = initialConditions(spec.initial, model, undefined);
  if (!initial.width)
    throw new JobError(["initial", "width"], "is missing. A wave packet needs a width for each coordinate.");
  for (const [k, axis] of grid.entries()) {
    if (initial.position[k] <= axis.from || initial.position[k] >= axis.to) {
      throw new JobError(
        ["initial", "position", k],
        `lies outside the grid, which runs from ${brief(axis.from)} to ${brief(axis.to)}. Widen method.grid.${k}.`,
      );
    }
  }
  return initial;
}

/** A packet whose momentum lies beyond the grid's would come back in its middle, unseen by the watch on the edges. */
function startWarnings(
  { model, options: { grid, electrons } }: WavepacketJob,
  { momentum, width = [] }: InitialConditions,
): string[] {
  return grid.slice(0, grid.length - (electrons?.coordinates.length ?? 0)).flatMap((axis, k) => {
    const [needed, held] = [Math.abs(momentum[k]) + 2 / width[k], largestMomentum(axis)];
    const problem = `The initial packet has momenta up to ${brief(needed)} in ${model.coordinates[k].name}, and the grid aliases those above ${brief(held)}.`;
    return needed > held ? [`${problem} The results are not to be trusted. Give method.grid.${k} more points.`] : [];
  });
}

/** The state is the wave function in momentum space. */
function propagation(job: WavepacketJob, dt: number): Propagation {
  const { model, options } = job;
  const grid = new Grid(options.grid);
  const solver = new SplitOperator(model, grid, dt);
  const edges = new EdgeWatch(grid);
  const molecule = options.electrons && new Molecule(model, grid, solver.surfaces.energies[0], options.electrons);
  const own = compileObservables(job, grid);
  const psi = Array.from({ length: model.states }, () => complexField(grid.size));
  return {
    state: psi.flatMap(({ re, im }) => [re, im]),
    start() {
      const packet = molecule ? [molecule.packet(packetOf(job))] : initialPacket(grid, solver.surfaces, packetOf(job));
      for (const [a, { re, im }] of solver.toMomentum(packet).entries()) {
        psi[a].re.set(re);
        psi[a].im.set(im);
      }
    },
    step(done, record) {
      solver.step(psi, (midway) => edges.look(record.edges, "position", midway, grid.size, done * dt));
      edges.look(record.edges, "momentum", psi, 1, done * dt);
    },
    conclude: () => ({
      [APPROACHING]: [approachingShare(job, grid, solver, psi)],
      "step-check": [kineticEnergy(solver, psi), ...featureLengths(grid, solver.surfaces.energies, dt)],
    }),
    observe: () => ({
      observable: own(solver.toPosition(psi), psi),
      ...expectations(job, grid, solver, psi, options["by-state"]),
      ...(molecule && { "level-population": molecule.populations(solver.toPosition(psi)[0]) }),
    }),
  };
}

function problem(job: WavepacketJob): GridProblem {
  const { model, options } = job;
  checkGrid(job);
  const initial = packetOf(job);
  const time = timeGridOf(job.spec);
  const operationsPerPoint = 4 * total(options.grid.flatMap(({ points }) => radices(points))) + 8 * model.states;
  return {
    runs: [time],
    operationsPerStep: pointCount(options.grid) * model.states * operationsPerPoint,
    timed: {
      ...timedResults(model, options["by-state"]),
      ...ownResult(job),
      ...(options.electrons && { "level-population": [countedAxis("level", levelCount(options.electrons))] }),
      "diabatic-coherence": coherenceAxes(model),
    },
    supplementary: ["diabatic-coherence", APPROACHING, "step-check"],
    final: {
      transmission: [stateAxis(model)],
      reflection: [stateAxis(model)],
      ...(startsMoving(job) && { [APPROACHING]: [] }),
    },
    kept: { edges: edgeRecordLength(options.grid), "step-check": 1 + options.grid.length },
    build() {
      const only = propagation(job, time.step);
      return () => only;
    },
    finish({ results }, [record]) {
      if (!record.energy.every(Number.isFinite)) {
        throw new CalculationError(
          "The wave function is not finite. The potential must be finite at every point of the grid, and the packet wider than the spacing.",
        );
      }
      const [kinetic, ...lengths] = record["step-check"];
      const { energy, momentum } = record;
      const warnings = [
        ...startWarnings(job, initial),
        ...edgeWarnings(record.edges, options.grid, model),
        ...stepWarnings(packetEvidence(model, initial, { dt: time.step, energy, momentum, kinetic, lengths })),
      ];
      return { results, warnings };
    },
  };
}

export const wavepacket = wholeGridMethod(
  {
    name: "wavepacket",
    summary: "Exact quantum dynamics in one or two dimensions, by the split-operator method",
    citation: "Strang splitting on a Fourier grid, as used for reference by Araujo, Lasser and Schmidt (2024)",
    options,
    takes: { coordinates: { least: 1, most: 4 }, derivatives: 0, degenerate: "follows" },
  },
  problem,
);
