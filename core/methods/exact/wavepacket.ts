/** Exact quantum dynamics on a grid: the reference for the trajectory methods in up to four dimensions. */

import type * as z from "zod";
import { coherenceAxes, countedAxis, PART_AXIS, stateAxis } from "../../dynamics/axes.js";
import type { Layer } from "../../dynamics/grids/absorber.js";
import {
  Absorber,
  absorberDeclaration,
  depthIn,
  layersOf,
  NOTICEABLE_LOSS,
  reflectionWarnings,
} from "../../dynamics/grids/absorber.js";
import { EdgeWatch, edgeRecordLength, edgeWarnings } from "../../dynamics/grids/edges.js";
import { checkAxisCount, Grid, largestMomentum, pointCount } from "../../dynamics/grids/grid.js";
import { compileObservables, ownResult } from "../../dynamics/grids/observables.js";
import { initialPacket } from "../../dynamics/grids/packet.js";
import { SplitOperator } from "../../dynamics/grids/split-operator.js";
import { featureLengths, packetEvidence, stepWarnings } from "../../dynamics/grids/step-check.js";
import type { Wavefunction } from "../../dynamics/grids/surfaces.js";
import { type GridProblem, type Propagation, wholeGridMethod } from "../../dynamics/grids/whole-grid.js";
import { checkMemory } from "../../dynamics/memory-limit.js";
import type { Job } from "../../dynamics/method.js";
import { APPROACHING, startsMoving } from "../../dynamics/observables.js";
import { byStateOption } from "../../dynamics/options.js";
import { gridAxisDeclaration } from "../../dynamics/ranges.js";
import { answer, isWanted } from "../../dynamics/results.js";
import { checkSpectrum, SPECTRAL_RESULTS, spectrumDeclaration, spectrumOf } from "../../dynamics/spectrum.js";
import { withWarnings } from "../../estimators/result.js";
import type { Tally } from "../../estimators/tally.js";
import { brief, CalculationError, JobError } from "../../job/errors.js";
import { list, section } from "../../job/fields.js";
import { betaOf, timeGridOf } from "../../job/schema.js";
import type { Backend } from "../../kernel/kernel.js";
import { type InitialConditions, initialConditions } from "../../models/initial.js";
import { total } from "../../numerics/arrays.js";
import { ComplexNumber } from "../../numerics/complex-number.js";
import { complexField, radices } from "../../numerics/fft.js";
import { squaredNorm } from "../../numerics/fields.js";
import { dipoleCorrelation, excited } from "./absorption.js";
import {
  approachingShare,
  expectations,
  kineticEnergy,
  sharesAbove,
  timedResults,
  withAbsorbed,
} from "./expectations.js";
import { checkElectrons, electronsDeclaration, levelCount, Molecule } from "./molecule.js";

const options = section("an option of wavepacket", {
  grid: list(gridAxisDeclaration).describe(
    'An axis for each coordinate. It is periodic, so "to" is excluded. Counts with small prime factors are fastest',
  ),
  "by-state": byStateOption,
  absorb: absorberDeclaration
    .optional()
    .describe(
      "For each coordinate that the packet may leave by, the width of the absorbing layers at the ends of its axis",
    ),
  spectrum: spectrumDeclaration
    .optional()
    .describe("Give the absorption from the initial state through model.dipole, in place of its dynamics"),
  electrons: electronsDeclaration
    .optional()
    .describe("The last coordinates are electrons, which start on an adiabatic level"),
});

type WavepacketJob = Job<z.output<typeof options>>;

const layersIn = ({ model, options: { absorb = {}, grid } }: WavepacketJob): Layer[] =>
  layersOf(absorb, model, grid, ["method", "absorb"]);

function checkGrid({ model, options: { grid, electrons, absorb, spectrum } }: WavepacketJob): void {
  const { states, potential } = model;
  if (electrons && (absorb || spectrum || potential.isDriven)) {
    throw new JobError(
      ["method", "electrons"],
      "needs a potential that does not depend on the time, and neither absorb nor spectrum. Remove it.",
    );
  }
  if (spectrum && potential.isDriven) {
    throw new JobError(
      ["method", "spectrum"],
      "needs a potential that does not depend on the time. Remove one of them.",
    );
  }
  checkAxisCount(grid, model, ["method", "grid"]);
  if (electrons) checkElectrons(electrons, model, grid);
  const perPoint =
    (potential.isComplex ? 4 : 3) * states * states +
    (spectrum ? 16 : 12) * states +
    20 +
    (electrons ? 4 + levelCount(electrons) : 0);
  checkMemory(pointCount(grid) * perPoint, ["method", "grid"]);
}

function packetOf(job: WavepacketJob): InitialConditions {
  const {
    spec,
    model,
    options: { grid },
  } = job;
  const initial = initialConditions(spec.initial, model, betaOf(spec));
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
  const covering = layersIn(job).find(
    (layer) =>
      depthIn(layer, grid, initial.position[layer.axis] + 3 * layer.side * Number(initial.width?.[layer.axis])) > 0,
  );
  if (covering) {
    throw new JobError(
      ["method", "absorb", model.coordinates[covering.axis].name],
      "reaches to within three widths of the packet's start. Narrow it, or widen the grid.",
    );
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

/** The state is the wave function in momentum space, and for a spectrum its excited partner. */
function propagation(job: WavepacketJob, dt: number, backend: Backend): Propagation {
  const { model, options } = job;
  const { dipole = [] } = model;
  const grid = new Grid(options.grid);
  const solver = new SplitOperator(model, grid, dt, backend);
  const edges = new EdgeWatch(grid);
  const molecule = options.electrons && new Molecule(model, grid, solver.surfaces.energies[0], options.electrons);
  const absorber = new Absorber(layersIn(job), grid, solver.surfaces, sharesAbove(job, grid), model, dt);
  const own = compileObservables(job, grid);
  const [psi, phi] = [model.states, options.spectrum ? model.states : 0].map((length) =>
    Array.from({ length }, () => complexField(grid.size)),
  );
  const clock = new Float64Array(2);
  const [TIME, WORK] = [0, 1];
  const measure = (wavefunction: Wavefunction): Record<string, number[]> =>
    expectations(job, grid, solver, wavefunction, solver.surfacesAt(clock[TIME]), options["by-state"]);
  const fields = [...psi, ...phi].flatMap(({ re, im }) => [re, im]);
  // For a spectrum it is the excited packet that moves, and must be watched.
  const watched = options.spectrum ? phi : psi;
  const strength = new Float64Array([1]);
  return {
    state: [...fields, clock, strength, absorber.waves, ...Object.values(absorber.lost)],
    start() {
      const packet = molecule ? [molecule.packet(packetOf(job))] : initialPacket(grid, solver.surfaces, packetOf(job));
      const first = solver.toMomentum(packet);
      const second = options.spectrum ? excited(dipole, first) : [];
      for (const values of [clock, absorber.waves, ...Object.values(absorber.lost)]) values.fill(0);
      if (options.spectrum) strength[0] = Math.sqrt(total(second.map(squaredNorm))) || 1;
      const normalised = second
        .flatMap(({ re, im }) => [re, im])
        .map((values) => values.map((value) => value / strength[0]));
      for (const [k, values] of [...first.flatMap(({ re, im }) => [re, im]), ...normalised].entries())
        fields[k].set(values);
    },
    step(done, record) {
      clock[TIME] = done * dt;
      if (options.spectrum) solver.step(psi, clock[TIME], () => {});
      clock[WORK] += solver.step(watched, clock[TIME], (midway) => {
        absorber.absorb(midway);
        edges.look(record.edges, "position", midway, grid.size, clock[TIME]);
      });
      edges.look(record.edges, "momentum", watched, 1, clock[TIME]);
    },
    conclude: () => ({
      [APPROACHING]: [approachingShare(job, grid, solver, psi)],
      "step-check": [kineticEnergy(solver, watched), ...featureLengths(grid, solver.surfaces.energies, dt)],
      waves: absorber.waves,
      ...(options.spectrum && { "lower-energy": measure(psi).energy }),
    }),
    observe: () => ({
      observable: own(solver.toPosition(psi), psi),
      ...withAbsorbed(measure(watched), absorber),
      "field-work": [clock[WORK]],
      ...(options.spectrum && {
        "dipole-correlation": dipoleCorrelation(dipole, psi, phi).map((part) => part * strength[0]),
      }),
      ...(molecule && { "level-population": molecule.populations(solver.toPosition(psi)[0]) }),
    }),
  };
}

/** What short steps would conserve, at the output times before anything has been absorbed. */
function conservedEnergy({ energy, absorbed, "field-work": work }: Tally, states: number): Float64Array {
  const isWhole = (k: number): boolean => !absorbed || total(absorbed.subarray(k * states, (k + 1) * states)) < 1e-6;
  return energy.map((value, k) => value - (work?.[k] ?? 0)).filter((_, k) => isWhole(k));
}

function lossWarnings(job: WavepacketJob, { absorbed }: Tally): string[] {
  const lost = total(absorbed?.subarray(-job.model.states) ?? []);
  const partial = [
    "position",
    "momentum",
    "energy",
    "diabatic-coherence",
    ...(job.observables.size > 0 ? ["observable"] : []),
  ];
  if (!(lost > NOTICEABLE_LOSS && partial.some((name) => isWanted(job, name))) || job.options.spectrum) return [];
  return [
    `${brief(100 * lost, 2)}% of the packet has been absorbed. The populations, transmission and reflection count it, and the other results leave it out. List only the former in output.results, or widen the grid.`,
  ];
}

function problem(job: WavepacketJob): GridProblem {
  const { model, options } = job;
  checkGrid(job);
  const initial = packetOf(job);
  const time = timeGridOf(job.spec);
  const layers = layersIn(job);
  if (options.spectrum) checkSpectrum(job, options.spectrum, time);
  const operationsPerPoint = 4 * total(options.grid.flatMap(({ points }) => radices(points))) + 8 * model.states;
  return {
    runs: [time],
    operationsPerStep: pointCount(options.grid) * model.states * operationsPerPoint,
    timed: {
      ...timedResults(model, options["by-state"]),
      ...ownResult(job),
      ...(options.electrons && { "level-population": [countedAxis("level", levelCount(options.electrons))] }),
      "diabatic-coherence": coherenceAxes(model),
      ...(layers.length > 0 && { absorbed: [stateAxis(model)] }),
      ...(model.potential.isDriven && { "field-work": [] }),
      ...(options.spectrum && { "dipole-correlation": [PART_AXIS] }),
    },
    supplementary: ["diabatic-coherence", APPROACHING, "step-check"],
    final: {
      transmission: [stateAxis(model)],
      reflection: [stateAxis(model)],
      ...(startsMoving(job) && { [APPROACHING]: [] }),
    },
    kept: {
      edges: edgeRecordLength(options.grid),
      "step-check": 1 + options.grid.length,
      ...(layers.length > 0 && { waves: 3 * layers.length }),
      ...(options.spectrum && { "lower-energy": 1 }),
    },
    build(backend) {
      const only = propagation(job, time.step, backend);
      return () => only;
    },
    finish({ results }, [record]) {
      if (!record.energy.every(Number.isFinite)) {
        throw new CalculationError(
          "The wave function is not finite. The potential must be finite at every point of the grid, and the packet wider than the spacing.",
        );
      }
      const [kinetic, ...lengths] = record["step-check"];
      const [energy, { momentum }] = [conservedEnergy(record, model.states), record];
      const warnings = [
        ...startWarnings(job, initial),
        ...edgeWarnings(record.edges, options.grid, model),
        ...stepWarnings(packetEvidence(model, initial, { dt: time.step, energy, momentum, kinetic, lengths })),
        ...reflectionWarnings(layers, record.waves, options.grid, model),
        ...lossWarnings(job, record),
      ];
      if (!options.spectrum) return { results, warnings };
      const parts = record["dipole-correlation"];
      const correlation = Array.from(record.energy, (_, k) => new ComplexNumber(parts[2 * k], parts[2 * k + 1]));
      return withWarnings(
        spectrumOf(correlation, record.energy[0] - record["lower-energy"][0], options.spectrum, time),
        warnings,
      );
    },
  };
}

export const wavepacket = wholeGridMethod(
  {
    name: "wavepacket",
    summary: "Exact quantum dynamics in up to four dimensions, by the split-operator method",
    citation: "Strang splitting on a Fourier grid, as used for reference by Araujo, Lasser and Schmidt (2024)",
    options,
    takes: {
      exact: true,
      coordinates: { least: 1, most: 4 },
      derivatives: 0,
      complex: true,
      driven: true,
      degenerate: "follows",
    },
    results: {
      ...SPECTRAL_RESULTS,
      absorbed: answer("Absorbed population", {}, "linear"),
      "field-work": answer("Work done by the field", { energy: 1 }, "linear"),
    },
  },
  problem,
);
