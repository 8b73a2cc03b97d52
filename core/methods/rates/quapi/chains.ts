/**
 * The stage of Monte Carlo runs. Each chain has a unit for the reactant's partition function, and two for each time: the
 * normalisation and the mean sign. Units are numbered chain by chain, so more chains leave the earlier ones as they are.
 */

import type { Runner, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { stepOf } from "../../../dynamics/ranges.js";
import { addSample } from "../../../estimators/moments.js";
import { emptyTally } from "../../../estimators/tally.js";
import { CalculationError } from "../../../job/errors.js";
import type { Model } from "../../../models/model.js";
import { SIDES } from "../reference/barrier.js";
import { Influence } from "./influence.js";
import { type QuapiJob, timesOf } from "./options.js";
import { PathSum } from "./paths.js";
import { Propagators } from "./propagators.js";
import { Stream } from "./stream.js";

/** The columns of the tally, for the time with this number. */
export const PARTITION = 0;
export const normalisationAt = (time: number): number => 1 + 2 * time;
export const signAt = (time: number): number => 2 + 2 * time;

const STEPS_PER_CHECK = 10_000;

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
  const propagators = new Propagators(
    model,
    grid,
    typeof reactant === "number" ? reactant : SIDES.indexOf(reactant),
    eigenstates,
  );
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

/** A saved state is the steps done, their sum, the paths at the edge, the generator, and the path. */
export function chainsRunner(job: QuapiJob, model: Model, { name, shape }: Stage): Runner {
  const { sweeps, draws, slices, "burn-in": burnIn } = job.options;
  const { columns } = shape.mean;
  const ringAt = ringsOf(job, model);
  return ({ first: unit }, saved, shouldPause) => {
    const column = unit % columns;
    const paths = ringAt(Math.ceil(column / 2));
    const isSign = column !== PARTITION && column % 2 === 0;
    const steps = isSign ? burnIn + sweeps : draws;
    let [done, sum, atEdge] = saved ?? [0, 0, 0];
    const key = `${job.spec.seed}/${name}/${Math.floor(unit / columns)}/${column}`;
    const random = saved ? new Stream(Int32Array.from(saved.subarray(3, 7))) : Stream.keyed(key);
    const path = Int32Array.from(saved?.subarray(7) ?? { length: 2 * slices });
    if (!saved && isSign) paths.sample(random, path);
    while (done < steps) {
      for (const end = Math.min(steps, done + STEPS_PER_CHECK); done < end; done++) {
        if (isSign) {
          const sign = paths.sweep(random, path);
          if (done >= burnIn) sum += sign;
        } else {
          const weight = paths.sample(random, path);
          sum += column === PARTITION ? weight : Math.abs(weight);
          if (column <= normalisationAt(0) && paths.touchesEdge(path)) atEdge++;
        }
      }
      if (done < steps && shouldPause()) {
        return { state: Float64Array.of(done, sum, atEdge, ...random.state, ...path), progress: done / steps };
      }
    }
    const tally = emptyTally(shape);
    const values = new Float64Array(columns).fill(Number.NaN);
    values[column] = isSign ? sum / sweeps : (paths.draws.norm * sum) / draws;
    addSample(tally.mean, values);
    tally.edge[0] = atEdge / draws;
    return { tally };
  };
}
