/**
 * The stage and the runner of a solver whose unit is a whole density, which it advances step by step. Unlike the runs of
 * whole-grid.ts, its units may be random samples, which are averaged, and its state may change in length.
 */

import { addSample, type Estimate, estimate } from "../../estimators/moments.js";
import { emptyTally, type Tally, type TallyShape } from "../../estimators/tally.js";
import { CalculationError } from "../../job/errors.js";
import type { TimeGrid } from "../../job/schema.js";
import { checkOutputSize } from "../axes.js";
import type { Runner, Stage } from "../method.js";
import { resumable } from "../resumable.js";

export interface Evolution {
  start(unit: number): Float64Array;
  /** May change `state` in place. */
  step(state: Float64Array): Float64Array;
  /** One row of the table. */
  observe(state: Float64Array): readonly number[];
  /** At the end, if the stage has `watched` numbers. */
  conclude?(state: Float64Array): ArrayLike<number>;
}

const shapeOf = (time: TimeGrid, width: number, watched: number): TallyShape => ({
  table: { kind: "moments", columns: (time.intervals + 1) * width },
  broken: { kind: "max", columns: 1 },
  ...(watched > 0 && { watched: { kind: "max", columns: watched, supplementary: true } }),
});

export interface EvolutionStage extends Pick<Stage, "name" | "unitName" | "units" | "operationsPerStep"> {
  /** Of a row. */
  readonly width: number;
  /** How many numbers `conclude` gives. */
  readonly watched?: number;
  readonly deterministic: boolean;
  /** Follows "The density is not finite." */
  readonly advice: string;
}

export interface Evolved {
  cell(output: number, column: number): Estimate;
  /** The largest of each over the units. They are NaN for saved work that lacks them. */
  readonly watched: readonly number[];
}

/** Yields the stage, and returns its table. */
export function* evolve(
  { width, watched = 0, deterministic, advice, ...stage }: EvolutionStage,
  time: TimeGrid,
): Generator<Stage, Evolved, Tally> {
  checkOutputSize(time, width);
  const stepsPerUnit = time.intervals * time.stepsPerInterval;
  const tally = yield { ...stage, blockSize: 1, stepsPerUnit, shape: shapeOf(time, width, watched) };
  if (tally.broken[0] > 0) throw new CalculationError(`The density is not finite. ${advice}`);
  return {
    cell(output, column) {
      const { mean, stderr } = estimate(tally.table, output * width + column);
      return { mean, stderr: deterministic ? 0 : stderr };
    },
    watched: [...(tally.watched ?? [])],
  };
}

export function evolutionRunner(evolution: Evolution, time: TimeGrid, { shape, stepsPerUnit }: Stage): Runner {
  return resumable(({ first }) => {
    const table = new Float64Array(shape.table.columns);
    let state: Float64Array;
    const restore = (saved: Float64Array): void => {
      state = saved.slice();
    };
    return {
      state: [table, { snapshot: () => state, restore }],
      advance(done) {
        state = done === 0 ? evolution.start(first) : evolution.step(state);
        const row = done % time.stepsPerInterval === 0 ? evolution.observe(state) : [];
        table.set(row, (done / time.stepsPerInterval) * row.length);
        const isSound = row.every(Number.isFinite);
        if (isSound && done < stepsPerUnit) return (done + 1) / (stepsPerUnit + 1);
        const tally = emptyTally(shape);
        addSample(tally.table, table);
        tally.broken[0] = isSound ? 0 : 1;
        tally.watched?.set(evolution.conclude?.(state) ?? []);
        return tally;
      },
    };
  });
}

/** Equal parts of an array, as views. */
export function columnsOf(data: Float64Array, count: number): Float64Array[] {
  const length = data.length / count;
  return Array.from({ length: count }, (_, k) => data.subarray(k * length, (k + 1) * length));
}
