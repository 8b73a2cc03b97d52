/** The stage and the runner of a solver whose unit is a whole density, which it advances step by step. */
import { addSample, type Estimate, estimate } from "../../estimators/moments.js";
import { emptyTally, type Tally, type TallyShape } from "../../estimators/tally.js";
import { CalculationError } from "../../job/errors.js";
import type { TimeGrid } from "../../job/schema.js";
import { concatenate } from "../../numerics/arrays.js";
import { checkOutputSize } from "../axes.js";
import type { Runner, Stage } from "../method.js";

export interface Evolution {
  start(unit: number): Float64Array;
  /** May change `state` in place. */
  step(state: Float64Array): Float64Array;
  /** One row of the table. */
  observe(state: Float64Array): readonly number[];
}

const shapeOf = (time: TimeGrid, width: number): TallyShape => ({
  table: { kind: "moments", columns: (time.intervals + 1) * width },
  broken: { kind: "max", columns: 1 },
});

export interface EvolutionStage extends Pick<Stage, "name" | "unitName" | "units" | "operationsPerStep"> {
  /** Of a row. */
  readonly width: number;
  readonly deterministic: boolean;
  /** Follows "The density is not finite." */
  readonly advice: string;
}

/** Yields the stage, and returns the cells of its table. */
export function* evolve(
  { width, deterministic, advice, ...stage }: EvolutionStage,
  time: TimeGrid,
): Generator<Stage, (output: number, column: number) => Estimate, Tally> {
  checkOutputSize(time, width);
  const stepsPerUnit = time.intervals * time.stepsPerInterval;
  const { table, broken } = yield { ...stage, blockSize: 1, stepsPerUnit, shape: shapeOf(time, width) };
  if (broken[0] > 0) throw new CalculationError(`The density is not finite. ${advice}`);
  return (output, column) => {
    const { mean, stderr } = estimate(table, output * width + column);
    return { mean, stderr: deterministic ? 0 : stderr };
  };
}

/** A saved state is the count of steps done, the table so far, and the solver's own state. */
export function evolutionRunner(evolution: Evolution, time: TimeGrid, { shape, stepsPerUnit }: Stage): Runner {
  const cells = shape.table.columns;
  return ({ first }, saved, shouldPause) => {
    const table = saved?.slice(1, 1 + cells) ?? new Float64Array(cells);
    let state: Float64Array = saved?.slice(1 + cells) ?? evolution.start(first);
    const observe = (output: number): boolean => {
      const row = evolution.observe(state);
      table.set(row, output * row.length);
      return row.every(Number.isFinite);
    };
    let isSound = saved !== undefined || observe(0);
    for (let done = (saved?.[0] ?? 0) + 1; isSound && done <= stepsPerUnit; done++) {
      state = evolution.step(state);
      if (done % time.stepsPerInterval === 0) isSound = observe(done / time.stepsPerInterval);
      if (isSound && done < stepsPerUnit && shouldPause()) {
        return { state: concatenate([[done], table, state]), progress: done / stepsPerUnit };
      }
    }
    const tally = emptyTally(shape);
    addSample(tally.table, table);
    tally.broken[0] = isSound ? 0 : 1;
    return { tally };
  };
}

/** Equal parts of an array, as views. */
export function columnsOf(data: Float64Array, count: number): Float64Array[] {
  const length = data.length / count;
  return Array.from({ length: count }, (_, k) => data.subarray(k * length, (k + 1) * length));
}
