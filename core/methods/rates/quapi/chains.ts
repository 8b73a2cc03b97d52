/**
 * The stage of Monte Carlo runs. Each chain has a unit for the reactant's partition function, and two for each time: the
 * normalisation and the mean sign. Units are numbered chain by chain, so more chains leave the earlier ones as they are.
 */

import type { Runner, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { stepOf } from "../../../dynamics/ranges.js";
import { resumable } from "../../../dynamics/resumable.js";
import { addSample } from "../../../estimators/moments.js";
import { emptyTally } from "../../../estimators/tally.js";
import { CalculationError } from "../../../job/errors.js";
import type { Model } from "../../../models/model.js";
import { reactantState } from "../reference/barrier.js";
import { Influence } from "./influence.js";
import { type QuapiJob, timesOf } from "./options.js";
import { PathSum } from "./paths.js";
import { Propagators } from "./propagators.js";
import { Stream } from "./stream.js";

/** The columns of the tally, for the time with this number. */
export const PARTITION = 0;
export const normalisationAt = (time: number): number => 1 + 2 * time;
export const signAt = (time: number): number => 2 + 2 * time;

const STEPS_PER_TURN = 10_000;

export function chainsStage(job: QuapiJob, input?: Float64Array): Stage {
  const { sweeps, draws, slices, "burn-in": burnIn } = job.options;
  const columns = normalisationAt(timesOf(job).length);
  return {
    name: "chains",
    unitName: "runs",
    units: job.spec.samples * columns,
    blockSize: 1,
    stepsPerUnit: Math.ceil((sweeps + burnIn + draws / 3) / 2),
    operationsPerStep: 60 * slices * (slices + 4),
    // The edge is watched in the two rings of imaginary time alone.
    shape: { mean: { kind: "moments", columns }, edge: { kind: "sum", columns: 1 } },
    input,
  };
}

/** Builds each ring when it is first needed: number 0 is that of the partition function, and then come the times. */
function ringsOf(job: QuapiJob, model: Model): (ring: number) => PathSum {
  const { positions: grid, slices, reactant, eigenstates } = job.options;
  const [beta, times, spacing] = [thermalBeta(job), timesOf(job), stepOf(grid)];
  const propagators = new Propagators(model, grid, reactantState(reactant), eigenstates);
  const influence = new Influence(model.baths, beta, slices);
  const known: PathSum[] = [];
  const build = (ring: number): PathSum => {
    const time = times[ring - 1] ?? 0;
    const links = ring === 0 ? propagators.reactantRing(beta, slices) : propagators.fluxRing(time, beta, slices);
    // The spread of a free particle's site between two fixed neighbours.
    const spread = Math.sqrt((time * time + (beta * beta) / 4) / (slices * beta * model.coordinates[0].mass));
    const reach = Math.max(1, Math.round((1.5 * spread) / spacing));
    const paths = new PathSum(links, influence.pairFactors(time, grid.points, spacing), grid.points, reach);
    if (paths.draws.norm > 0 && Number.isFinite(paths.draws.norm)) return paths;
    throw new CalculationError(
      "The paths have no finite weight: the states are not coupled, or lie hundreds of kT apart.",
    );
  };
  return (ring) => {
    known[ring] ??= build(ring);
    return known[ring];
  };
}

export function chainsRunner(job: QuapiJob, model: Model, { name, shape }: Stage): Runner {
  const { sweeps, draws, slices, "burn-in": burnIn } = job.options;
  const { columns } = shape.mean;
  const ringAt = ringsOf(job, model);
  return resumable(({ first: unit }) => {
    const column = unit % columns;
    const paths = ringAt(Math.ceil(column / 2));
    const isSign = column !== PARTITION && column % 2 === 0;
    const steps = isSign ? burnIn + sweeps : draws;
    const random = new Stream(`${job.spec.seed}/${name}/${Math.floor(unit / columns)}/${column}`);
    const [path, sums] = [new Int32Array(2 * slices), new Float64Array(2)];
    return {
      state: [sums, random.state, path],
      start() {
        if (isSign) paths.sample(random, path);
      },
      advance(turn) {
        const end = Math.min(steps, (turn + 1) * STEPS_PER_TURN);
        let [sum, atEdge] = sums;
        for (let step = turn * STEPS_PER_TURN; step < end; step++) {
          if (isSign) {
            const sign = paths.sweep(random, path);
            if (step >= burnIn) sum += sign;
          } else {
            const weight = paths.sample(random, path);
            sum += column === PARTITION ? weight : Math.abs(weight);
            if (column <= normalisationAt(0) && paths.touchesEdge(path)) atEdge++;
          }
        }
        sums.set([sum, atEdge]);
        if (end < steps) return end / steps;
        const tally = emptyTally(shape);
        const mean = isSign ? sum / sweeps : (paths.draws.norm * sum) / draws;
        addSample(tally.mean, new Float64Array(columns).fill(Number.NaN).with(column, mean));
        tally.edge[0] = atEdge / draws;
        return tally;
      },
    };
  });
}
