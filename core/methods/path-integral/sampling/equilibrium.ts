/** A stage of chains that measure equilibrium averages after every sweep. */

import { batchRunner, copyRow, numberLanes } from "../../../dynamics/batches.js";
import { mixing, movesField, signWarnings, spreadsField } from "../../../dynamics/chains/diagnostics.js";
import type { Job, Runner, Stage } from "../../../dynamics/method.js";
import { inTurn, once, stepsPerChunk } from "../../../dynamics/schedule.js";
import { cellCount, type Outcome } from "../../../estimators/result.js";
import { SignedSums, splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { CalculationError } from "../../../job/errors.js";
import { entry, forEach, onlyWhere } from "../../../kernel/control.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { LaneArray } from "../../../kernel/memory.js";
import { RandomStream, stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { real, select } from "../../../kernel/values.js";
import { type ChainOptions, checkRows } from "../problem.js";
import { PathChain } from "./chain.js";
import { Histogram } from "./density.js";
import { moveAxis, operationsPerSweep, type PathEnsemble, watchedBy } from "./ensemble.js";
import { type Estimator, estimatesOf, estimatorsOf } from "./estimators.js";

/** Chains in a block: enough to fill the vectors, and few enough that a few dozen chains use several cores. */
export const CHAINS_PER_BLOCK = 16;

export class Equilibrium {
  readonly stage: Stage;
  private readonly estimators: readonly Estimator[];
  private readonly histogram: Histogram | undefined;
  private readonly sums: SignedSums;

  constructor(
    private readonly job: Job<ChainOptions>,
    private readonly ensemble: PathEnsemble,
  ) {
    const { density, biased, sweeps } = job.options;
    this.estimators = estimatorsOf(ensemble);
    this.histogram = density && new Histogram(ensemble, density);
    this.sums = new SignedSums(
      [...this.estimators, ...(this.histogram?.quantities ?? [])],
      biased || !!ensemble.surface,
    );
    checkRows(job, this.sums.columns);
    this.stage = {
      name: "equilibrium",
      unitName: "chains",
      units: job.spec.samples,
      blockSize: CHAINS_PER_BLOCK,
      stepsPerUnit: ensemble.burnIn + sweeps,
      operationsPerStep: operationsPerSweep(ensemble),
      shape: {
        rows: { kind: "rows", columns: this.sums.columns },
        moves: movesField(moveAxis(ensemble)),
        spreads: spreadsField(watchedBy(ensemble).length),
      },
    };
  }

  outcome(tally: Tally): Outcome {
    if (!tally.rows.every(Number.isFinite)) {
      throw new CalculationError(
        "A chain found no path of finite weight. Give an initial.position at which the potential is defined, and check that it has a lower bound.",
      );
    }
    const rows = splitRows(tally.rows, this.sums.columns);
    const [results, moves] = [
      this.sums.results(rows),
      mixing(moveAxis(this.ensemble), watchedBy(this.ensemble), tally),
    ];
    return {
      results: { ...results, ...moves.results },
      warnings: [...signWarnings(results, rows.length), ...moves.warnings],
    };
  }

  /** For each chain, its sum of signs and then its signed sums of one quantity. */
  sumsOf(name: string, { rows }: Tally): Float64Array[] {
    return this.sums.only(name, splitRows(rows, this.sums.columns));
  }

  runner(backend: Backend): Runner {
    const { stage, sums, histogram, ensemble } = this;
    const { program, handles } = trace(() => this.declare());
    const { unit, totals, latest, counts, spreads } = handles;
    const kernel = new Kernel(program, backend, CHAINS_PER_BLOCK);
    const perChunk = stepsPerChunk(stage.operationsPerStep);
    return batchRunner(kernel, stage.shape, {
      scheduleOf({ first, count }, place) {
        const rowsIn = (tally: Tally): Float64Array[] =>
          splitRows(tally.rows, sums.columns).slice(place, place + count);
        const start = (): void => {
          numberLanes(kernel, unit, first);
          kernel.run("start", 0, count);
        };
        const sweep = (chunk: number, tally: Tally): void => {
          const [from, to] = [chunk * perChunk, Math.min((chunk + 1) * perChunk, stage.stepsPerUnit)];
          if (!histogram) kernel.run("sweep", to - from, count);
          // A lane cannot choose its own bin, so the beads are binned out here.
          for (let done = from, rows = rowsIn(tally); histogram && done < to; done++) {
            kernel.run("sweep", 1, count);
            if (done >= ensemble.burnIn) histogram.add(sums, rows, kernel, latest);
          }
        };
        const collect = (tally: Tally): void => {
          for (const [lane, row] of rowsIn(tally).entries()) {
            for (let k = 0; 2 * k < totals.length; k++) {
              sums.add(row, k, kernel.get(totals, 2 * k, lane), kernel.get(totals, 2 * k + 1, lane));
            }
            copyRow(kernel, counts, lane, tally.moves, place + lane);
            copyRow(kernel, spreads, lane, tally.spreads, place + lane);
          }
        };
        return inTurn(once(start), { chunks: Math.ceil(stage.stepsPerUnit / perChunk), run: sweep }, once(collect));
      },
    });
  }

  /** `totals` holds each sum with the sign and then without it. `latest` is what the histogram needs of the last sweep. */
  private declare(): Record<"unit" | "totals" | "latest" | "counts" | "spreads", LaneArray> {
    const { ensemble, estimators, histogram } = this;
    const random = new RandomStream(stageKey(this.job.spec.seed, this.stage.name));
    const chain = new PathChain(ensemble, random);
    const unit = new LaneArray(1);
    const totals = new LaneArray(2 * estimators.reduce((count, { axes }) => count + cellCount(axes), 1));
    const latest = new LaneArray(histogram?.readings ?? 0);
    const measure = (): void => {
      const sign = select(chain.isSound, chain.sign, Number.NaN);
      const seen = estimatesOf(ensemble, chain, (link, populations) =>
        histogram?.note(latest, chain, link, populations),
      );
      for (const [k, value] of [real(1), ...estimators.flatMap(({ of }) => of(seen))].entries()) {
        totals.setAll([totals.get(2 * k).add(value.mul(sign)), totals.get(2 * k + 1).add(value)], 2 * k);
      }
    };
    entry("start", () => {
      random.start(unit.get(0));
      chain.start();
      forEach(totals.length, (k) => totals.set(k, 0));
    });
    const sweep = (): void => {
      chain.sweep();
      onlyWhere(chain.isBurntIn, measure);
    };
    entry("sweep", (sweeps) => forEach(sweeps, sweep), { hot: true });
    return { unit, totals, latest, counts: chain.counts, spreads: chain.spreads };
  }
}
