/** The estimator over every pair of one set of trajectories: a stage of trajectories, and then one of tiles of pairs. */

import { countedAxis } from "../../dynamics/axes.js";
import type { BundleView } from "../../dynamics/mapping/bundle.js";
import type { Plan, Runner, Stage } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { jackknife } from "../../estimators/jackknife.js";
import type { Outcome } from "../../estimators/result.js";
import { emptyTally, type Tally } from "../../estimators/tally.js";
import { CalculationError, JobError } from "../../job/errors.js";
import type { Backend } from "../../kernel/kernel.js";
import { reported } from "./distribution.js";
import { type BundleDynamics, bundleDynamics } from "./dynamics.js";
import { HERMAN_KLUK } from "./herman-kluk.js";
import { rowLength, TILE, tilePairer, writeRow } from "./pair-kernel.js";
import type { IvrJob, IvrProblem } from "./problem.js";

/** A tile's jackknife group is its number modulo this. */
const GROUPS = 64;
/** Every worker holds all the rows. */
const MOST_NUMBERS = 25_000_000;
/** A block is short enough never to need a pause, so its runner has no use for `resumable`. */
const OPERATIONS_PER_BLOCK = 2e8;

const triangle = (n: number): number => (n * (n + 1)) / 2;
const sumsLength = ({ momenta }: IvrProblem): number => 2 + momenta.values.length;

function pairStage(problem: IvrProblem, rows: Float64Array): Stage {
  const size = problem.gamma.length;
  const operationsPerStep = 300 + 12 * size * size * size + 8 * problem.momenta.values.length;
  const columns = sumsLength(problem);
  return {
    name: "pairs",
    unitName: "tiles of pairs",
    units: triangle(Math.ceil(rows.length / (TILE * rowLength(problem)))),
    blockSize: Math.ceil(OPERATIONS_PER_BLOCK / (TILE * TILE * operationsPerStep)),
    stepsPerUnit: TILE * TILE,
    operationsPerStep,
    // Each group has the pairs that touch it. A pair between two groups is in both, and once more in `twice`.
    shape: { touching: { kind: "sum", columns: GROUPS * columns }, twice: { kind: "sum", columns } },
    input: rows,
  };
}

function prepare(problem: IvrProblem, { input, shape }: Stage, backend: Backend): Runner {
  if (!input) throw new Error("The stage of pairs has no trajectories.");
  const pairTiles = tilePairer(problem, input, backend);
  return ({ first, count }) => {
    const tally = emptyTally(shape);
    for (let unit = first; unit < first + count; unit++) {
      const later = Math.floor((Math.sqrt(8 * unit + 1) - 1) / 2);
      const earlier = unit - triangle(later);
      const sums = pairTiles(later, earlier);
      const [one, other] = [later, earlier].map((tile) => (tile % GROUPS) * sums.length);
      for (let k = 0; k < sums.length; k++) {
        tally.touching[one + k] += sums[k];
        if (one === other) continue;
        tally.touching[other + k] += sums[k];
        tally.twice[k] += sums[k];
      }
    }
    return { tally };
  };
}

/** Leaving out a group of trajectories takes away every pair that touches it. */
function estimate(problem: IvrProblem, { touching, twice }: Tally): Outcome["results"] {
  const columns = sumsLength(problem);
  const groups = Array.from({ length: GROUPS }, (_, g) => touching.subarray(g * columns, (g + 1) * columns)).filter(
    ([count]) => count > 0,
  );
  if (groups.length === 0)
    throw new CalculationError("There is no result: all-pairs needs two trajectories that do not fail.");
  const entries = reported(problem).map(({ name, axes, of }) => {
    const fromSums = (sums: Float64Array): readonly number[] => {
      const [count, norm, ...distribution] = sums.map((value, k) => value - twice[k]);
      return of(
        distribution.map((value) => value / count),
        norm / count,
      );
    };
    return [name, { axes, ...jackknife(groups, fromSums) }];
  });
  return Object.fromEntries(entries);
}

export function allPairs(problem: IvrProblem, { spec: { samples } }: IvrJob): BundleDynamics {
  const width = rowLength(problem);
  if (samples * width > MOST_NUMBERS) {
    const fault = `is ${samples}, but all-pairs keeps ${width} numbers of each trajectory and has room for ${Math.floor(MOST_NUMBERS / width)}. Use fewer, or fewer points in method.momentum-distribution.`;
    throw new JobError(["samples"], fault);
  }
  const row: Observable<BundleView> = {
    name: "row",
    axes: [countedAxis("column", width - 1)],
    final: true,
    kept: true,
    measure: (seen) => writeRow(problem, seen),
  };
  function* plan(rows: Float64Array, { results, warnings }: Outcome): Plan {
    const tally = yield pairStage(problem, rows);
    return { results: { ...estimate(problem, tally), ...results }, warnings };
  }
  return {
    ...bundleDynamics(problem, HERMAN_KLUK, [row]),
    laterStages: { plan, prepare: (stage, backend) => prepare(problem, stage, backend) },
  };
}
