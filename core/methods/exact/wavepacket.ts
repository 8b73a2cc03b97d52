/** Exact quantum dynamics on a grid: the reference for the trajectory methods in one and two dimensions. */
import type * as z from "zod";
import { type Axis, cellCount, exactResult } from "../../estimators/result.js";
import { packedLength, type TallyShape, unpackTally } from "../../estimators/tally.js";
import { brief, CalculationError, JobError, plural } from "../../job/errors.js";
import { flag, list, section } from "../../job/fields.js";
import { type TimeGrid, timeGridOf } from "../../job/schema.js";
import { type InitialConditions, initialConditions } from "../../models/initial.js";
import { concatenate, total } from "../../numerics/arrays.js";
import { radices } from "../../numerics/fft.js";
import { checkOutputSize, stateAxis, timeAxis } from "../axes.js";
import type { Job, Method, Plan, Runner } from "../method.js";
import { EdgeWatch, edgeRecordLength, edgeWarnings } from "./edges.js";
import { expectations, timedResults } from "./expectations.js";
import { Grid, gridAxisDeclaration, largestMomentum, pointCount } from "./grid.js";
import { initialPacket } from "./packet.js";
import { SplitOperator, type Wavefunction } from "./split-operator.js";

const MAX_BYTES = 4e9;
const FINAL_RESULTS = ["transmission", "reflection"];

const options = section("an option of wavepacket", {
  grid: list(gridAxisDeclaration).describe(
    '{ from, to, points } for each coordinate. It is periodic, so "to" is excluded',
  ),
  "by-state": flag().default(false).describe("Also report the mean position and momentum on each adiabatic state"),
});

type WavepacketJob = Job<z.output<typeof options>>;

function checkGrid({ model, options: { grid } }: WavepacketJob): void {
  const dimensions = model.coordinates.length;
  if (model.baths.length > 0 || dimensions < 1 || dimensions > 2) {
    const found = model.baths.length > 0 ? "a bath" : plural(dimensions, "coordinate");
    throw new JobError(
      ["method", "name"],
      `is wavepacket, whose grid holds one or two coordinates, and this model has ${found}. Use a trajectory method.`,
    );
  }
  if (grid.length !== dimensions) {
    throw new JobError(
      ["method", "grid"],
      `has ${plural(grid.length, "axis", "axes")} for ${plural(dimensions, "coordinate")}. Give one for each.`,
    );
  }
  const bytes = 8 * pointCount(grid) * (3 * model.states * model.states + 12 * model.states + 16);
  if (bytes > MAX_BYTES) {
    throw new JobError(
      ["method", "grid"],
      `needs ${brief(bytes / 1e9)} GB, and the limit is ${MAX_BYTES / 1e9} GB. Use fewer points.`,
    );
  }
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
  { model, options: { grid } }: WavepacketJob,
  { momentum, width = [] }: InitialConditions,
): string[] {
  return grid.flatMap((axis, k) => {
    const [needed, held] = [Math.abs(momentum[k]) + 2 / width[k], largestMomentum(axis)];
    const problem = `The initial packet has momenta up to ${brief(needed)} in ${model.coordinates[k].name}, and the grid aliases those above ${brief(held)}.`;
    return needed > held ? [`${problem} The results are not to be trusted. Give method.grid.${k} more points.`] : [];
  });
}

interface Layout {
  readonly time: TimeGrid;
  readonly timed: Record<string, Axis[]>;
  readonly shape: TallyShape;
}

function layoutOf({ spec, model, options }: WavepacketJob): Layout {
  const time = timeGridOf(spec);
  const timed = timedResults(model, options["by-state"]);
  checkOutputSize(time, total(Object.values(timed).map(cellCount)));
  const sizes = [
    ...Object.entries(timed).map(([name, axes]) => [name, cellCount(axes) * (time.intervals + 1)] as const),
    ...FINAL_RESULTS.map((name) => [name, model.states] as const),
    ["edges", edgeRecordLength(options.grid)] as const,
  ];
  return { time, timed, shape: Object.fromEntries(sizes.map(([name, columns]) => [name, { kind: "rows", columns }])) };
}

function* plan(job: WavepacketJob): Plan {
  const { model, options } = job;
  checkGrid(job);
  const initial = packetOf(job);
  const { time, timed, shape } = layoutOf(job);
  const operationsPerPoint = 8 * total(options.grid.flatMap(({ points }) => radices(points))) + 8 * model.states;
  const tally = yield {
    name: "grid",
    unitName: "grids",
    units: 1,
    blockSize: 1,
    stepsPerUnit: time.intervals * time.stepsPerInterval,
    operationsPerStep: pointCount(options.grid) * model.states * operationsPerPoint,
    shape,
  };
  if (!tally.energy.every(Number.isFinite)) {
    throw new CalculationError(
      "The wave function is not finite. The potential must be finite at every point of the grid, and the packet wider than the spacing.",
    );
  }
  const results = [
    ...Object.entries(timed).map(([name, axes]) => [name, exactResult([timeAxis(time), ...axes], tally[name])]),
    ...FINAL_RESULTS.map((name) => [name, exactResult([stateAxis(model)], tally[name])]),
  ];
  return {
    results: Object.fromEntries(results),
    warnings: [...startWarnings(job, initial), ...edgeWarnings(tally.edges, options.grid, model)],
  };
}

function prepare(job: WavepacketJob): Runner {
  const { time, timed, shape } = layoutOf(job);
  const grid = new Grid(job.options.grid);
  const solver = new SplitOperator(job.model, grid, time.step);
  const edges = new EdgeWatch(grid);
  const steps = time.intervals * time.stepsPerInterval;
  const tallyEnd = 1 + packedLength(shape, 1);

  /** The state is the count of steps done, the tally so far, and the wave function in momentum space. */
  const firstState = (): Float64Array => {
    const psi = solver.toMomentum(initialPacket(grid, solver.surfaces, packetOf(job)));
    return concatenate([new Float64Array(tallyEnd), ...psi.flatMap(({ re, im }) => [re, im])]);
  };

  return (_, saved, shouldPause) => {
    const state = saved?.slice() ?? firstState();
    const tally = unpackTally(shape, 1, state.subarray(1, tallyEnd));
    const part = (k: number): Float64Array => state.subarray(tallyEnd + k * grid.size, tallyEnd + (k + 1) * grid.size);
    const psi: Wavefunction = Array.from({ length: job.model.states }, (_, a) => ({
      re: part(2 * a),
      im: part(2 * a + 1),
    }));
    const observe = (output: number): void => {
      for (const [name, values] of Object.entries(expectations(grid, solver, psi, job.options["by-state"]))) {
        tally[name].set(values, name in timed ? output * values.length : 0);
      }
    };
    if (!saved) observe(0);
    for (;;) {
      const done = ++state[0];
      solver.step(psi, (midway) => edges.look(tally.edges, "position", midway, grid.size, done * time.step));
      edges.look(tally.edges, "momentum", psi, 1, done * time.step);
      if (done % time.stepsPerInterval === 0) observe(done / time.stepsPerInterval);
      if (done === steps) return { tally };
      if (shouldPause()) return { state, progress: done / steps };
    }
  };
}

export const wavepacket: Method<z.output<typeof options>> = {
  name: "wavepacket",
  summary: "Exact quantum dynamics in one or two dimensions, by the split-operator method",
  citation: "Strang splitting on a Fourier grid, as used for reference by Araujo, Lasser and Schmidt (2024)",
  samples: "nothing: the calculation is deterministic",
  options,
  plan,
  prepare,
};
