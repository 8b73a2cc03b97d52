/**
 * The exact mean of the Trotter estimator from one phase point: every path, times its chance. The tree is walked depth
 * first, a batch of paths at a time, so memory grows with its depth and not with its size.
 */

import { checkOutputSize } from "../../../dynamics/axes.js";
import { columnsOf } from "../../../dynamics/grids/evolution.js";
import { tabulate } from "../../../dynamics/grids/table.js";
import type { Plan, Runner } from "../../../dynamics/method.js";
import type { Observable } from "../../../dynamics/observables.js";
import { resumable, type Saveable } from "../../../dynamics/resumable.js";
import { CROSSINGS, crossingsResult } from "../../../dynamics/trajectories/crossings.js";
import { rowWidth } from "../../../dynamics/trajectories/record.js";
import { meanAbsWeight } from "../../../dynamics/trajectories/signed-weights.js";
import { hasFixedNuclei, operationsPerForce } from "../../../dynamics/trajectories/start.js";
import { CalculationError, JobError } from "../../../job/errors.js";
import { pick, scaled, transpose } from "../../../kernel/algebra.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import { leavesLike, mapLeaves } from "../../../kernel/tree.js";
import { Real, real, select } from "../../../kernel/values.js";
import { nucleiAt } from "../../../models/nuclear/system.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { checkTreeCost } from "../limits.js";
import { adiabaticStart, phaseSpaceStart } from "../start.js";
import { type TrotterJob, timeSlicesOf } from "./options.js";
import { couplesOf, OUTCOMES, pathObservables, Trotter, type TrotterPath, type TrotterView } from "./path.js";

const LARGEST_BATCH = 1024;

const observablesOf = (job: TrotterJob): Observable<TrotterView>[] => [...pathObservables(job), meanAbsWeight];

function startingPairs(job: TrotterJob): number[][] {
  const { state } = phaseSpaceStart(job);
  const states = [...Array(job.model.states).keys()];
  return "adiabatic" in state ? [[state.adiabatic, state.adiabatic]] : states.flatMap((a) => states.map((b) => [a, b]));
}

/** An index is in a given couple 2 times out of `states`, and then has two ways to go on. */
function branchCount(job: TrotterJob, transitions: number): number {
  const perIndex = 1 + 2 / job.model.states;
  const mostHops = Math.min(transitions, job.options["hop-cap"] ?? transitions);
  let count = 1;
  for (let hops = 1, ways = 1; hops <= mostHops && Number.isFinite(count); hops++) {
    ways *= ((perIndex * perIndex - 1) * (transitions - hops + 1)) / hops;
    count += ways;
  }
  return count * startingPairs(job).length;
}

export function* exhaustivePlan(job: TrotterJob): Plan {
  const path = ["method", "exhaustive"];
  if (!hasFixedNuclei(job.model, phaseSpaceStart(job))) {
    throw new JobError(
      path,
      "needs one fixed phase point. Remove initial.width, distribution or points, and write bath modes as coordinates.",
    );
  }
  const { time, stepsPerHalfSlice } = timeSlicesOf(job);
  const observables = observablesOf(job);
  const width = rowWidth(observables);
  checkOutputSize(time, width);
  const slices = time.intervals * time.stepsPerInterval;
  const branches = branchCount(job, slices * couplesOf(job).length);
  // With a cap on hops the tree is thin, and a branch runs by itself for much of the time.
  const halfSlices =
    job.options["hop-cap"] === undefined ? 2 : Math.max(2, (2 * slices) / (job.options["hop-cap"] + 1));
  const operationsPerStep = halfSlices * (stepsPerHalfSlice + 4) * operationsPerForce(job.model);
  const operations = branches * operationsPerStep;
  const remedy = "Use fewer slices or a hop-cap, or sample the paths.";
  checkTreeCost({ branches, operations, indivisibleOperations: operations }, path, remedy);
  const { table, crossings } = yield {
    name: "tree",
    unitName: "trees",
    units: 1,
    blockSize: 1,
    stepsPerUnit: Math.ceil(branches),
    operationsPerStep,
    shape: { table: { kind: "sum", columns: (time.intervals + 1) * width }, crossings: CROSSINGS },
  };
  if (!table.every(Number.isFinite)) {
    throw new CalculationError("A branch stopped being finite. Check the potential, or shorten time.step.");
  }
  const results = tabulate(observables, time, (output, column) => ({
    mean: table[output * width + column],
    stderr: 0,
  }));
  return { results: { ...results, ...crossingsResult(crossings, 1) }, warnings: [] };
}

/** Paths lie in columns: the chance of each, and then the numbers of its state. */
function compileMoves(
  job: TrotterJob,
): Record<"start" | "halfSlice" | "branch" | "measure", Pointwise> & { columns: number } {
  const start = adiabaticStart(job);
  const pairs = startingPairs(job).length;
  let template!: TrotterPath;
  let columns = 0;
  const flatten = (chance: Real, path: TrotterPath): Real[] => [
    chance,
    ...leavesLike(template, path).map((node) => new Real(node)),
  ];
  const begin = compilePointwise(2, (pair) => {
    const nuclei = nucleiAt(start.position.map(real), start.momentum.map(real));
    template = new Trotter(job, start).start(nuclei, pair, pairs);
    const values = flatten(real(1 / pairs), template);
    columns = values.length;
    return values;
  });
  const move = (
    extras: number,
    body: (trotter: Trotter, chance: Real, path: TrotterPath, extra: Real[]) => readonly Real[],
  ): Pointwise =>
    compilePointwise(columns + extras, ([chance, ...values]) =>
      body(
        new Trotter(job, start),
        chance,
        mapLeaves(template, (_, k) => values[k].node),
        values.slice(columns - 1),
      ),
    );
  return {
    columns,
    start: begin,
    halfSlice: move(0, (trotter, chance, path) => flatten(chance, trotter.halfSlice(path))),
    branch: move(3, (trotter, chance, path, [outcome, ...couple]) => {
      let share = real(0);
      const after = trotter.atMidpoint(path, (midpoint, surfaces) =>
        trotter.transition(midpoint, surfaces, couple, (chances) => {
          share = pick(chances, outcome);
          return outcome;
        }),
      );
      return flatten(select(after.weight.equals(0), 0, chance.mul(share)), after);
    }),
    measure: move(0, (trotter, chance, path) => {
      const view = trotter.inspect(path);
      const values = observablesOf(job).flatMap((observable) => observable.measure(view));
      return scaled([...values, path.trajectory.unresolved], chance);
    }),
  };
}

/** Paths that have made the same number of moves. The moves of a slice are its first half, each transition, and its second half. */
interface PathBatch {
  readonly moves: number;
  readonly paths: readonly Float64Array[];
}

export function exhaustiveRunner(job: TrotterJob): Runner {
  const { time } = timeSlicesOf(job);
  const couples = couplesOf(job);
  const { columns, start, halfSlice, branch, measure } = compileMoves(job);
  const width = rowWidth(observablesOf(job));
  const movesPerInterval = (couples.length + 2) * time.stepsPerInterval;

  function successors({ moves, paths }: PathBatch): Float64Array[] {
    const couple = couples[(moves % (couples.length + 2)) - 1];
    if (!couple) return halfSlice(paths);
    const outcomes = OUTCOMES.map((_, outcome) =>
      branch([...paths, ...[outcome, ...couple].map((value) => paths[0].map(() => value))]),
    );
    const all = paths.map((_, column) => concatenate(outcomes.map((outcome) => outcome[column])));
    return all.map((column) => column.filter((_, k) => all[0][k] !== 0));
  }

  return resumable(() => {
    const table = new Float64Array((time.intervals + 1) * width);
    const crossings = new Float64Array(1);
    const stack: PathBatch[] = [];
    const savedStack: Saveable = {
      snapshot: () => concatenate(stack.flatMap(({ moves, paths }) => [[moves, paths[0].length], ...paths])),
      restore(saved) {
        for (let at = 0; at < saved.length; at += 2 + columns * saved[at + 1]) {
          const paths = columnsOf(saved.slice(at + 2, at + 2 + columns * saved[at + 1]), columns);
          stack.push({ moves: saved[at], paths });
        }
      },
    };
    return {
      state: [table, crossings, savedStack],
      start: () => stack.push({ moves: 0, paths: start(transpose(startingPairs(job))) }),
      advance() {
        const batch = stack.pop() as PathBatch;
        const output = batch.moves / movesPerInterval;
        if (Number.isInteger(output)) {
          const sums = measure(batch.paths).map(total);
          for (let column = 0; column < width; column++) table[output * width + column] += sums[column];
          if (output === time.intervals) crossings[0] += sums[width];
        }
        const next = output < time.intervals ? successors(batch) : [];
        for (let first = 0; first < next[0]?.length; first += LARGEST_BATCH) {
          const paths = next.map((column) => column.slice(first, first + LARGEST_BATCH));
          stack.push({ moves: batch.moves + 1, paths });
        }
        if (stack.length === 0) return { table, crossings };
        const chanceLeft = total(stack.map(({ paths }) => total(paths[0])));
        return Math.min(1, Math.max(1e-9, 1 - chanceLeft)) || 0;
      },
    };
  });
}
