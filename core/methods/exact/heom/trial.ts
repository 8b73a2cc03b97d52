/** One run of one hierarchy: its size, its cost and its longest stable step. */

import type { Stage } from "../../../dynamics/method.js";
import { total } from "../../../numerics/arrays.js";
import type { Truncation } from "./hierarchy.js";
import { extentOf } from "./hierarchy.js";
import { type Expanded, expanded, type Problem } from "./problem.js";

export interface Trial {
  readonly depth: number;
  /** For each bath. */
  readonly terms: readonly number[];
  /** Between two outputs, unless more are needed to be stable. */
  readonly steps: number;
}

export interface Size {
  readonly matrices: number;
  readonly bytes: number;
  /** Between two outputs. */
  readonly steps: number;
  readonly operationsPerStep: number;
}

/** The Runge-Kutta method is stable up to 2.8. The rest is a margin for the estimate of the fastest rate. */
const STABLE = 2;

/** A depth that the job fixes holds for all terms alike. The fast terms get more counts as they get more numerous. */
export function truncationOf(problem: Problem, { depth, terms }: Trial, rate: "rate" | "speed" = "rate"): Truncation {
  const isPruned = problem.job.options.depth === undefined;
  const all = expanded(problem, terms).flatMap((bath) => bath.terms);
  return {
    terms: all.map((term) => ({ rate: term[rate], isFast: isPruned && term.isFast })),
    depth,
    fastDepth: 1 + Math.max(0, ...terms),
  };
}

/** Without the decay of the matrices. */
function fastestRate({ fastest, states }: Problem, baths: readonly Expanded[], depth: number): number {
  const onBusiestState = (of: (bath: Expanded) => number): number => {
    const on = (m: number): number[] => baths.filter(({ operator }) => operator[m].some(Boolean)).map(of);
    return Math.max(...Array.from({ length: states }, (_, m) => total(on(m))));
  };
  const coupling = onBusiestState(({ range, norm, terms }) => {
    const strengths = terms.map(({ up, down }) => Math.max(range * down.modulus(), 2 * norm * Math.abs(down.im)) * up);
    return range * total(strengths);
  });
  const dephasing = onBusiestState(({ range, expansion }) => range * range * Math.abs(expansion.terminator));
  return fastest + 2 * Math.sqrt(depth * coupling) + 2 * dephasing;
}

export function sizeOf(problem: Problem, trial: Trial): Size {
  const { depth, terms, steps } = trial;
  const { states, time, hamiltonian } = problem;
  const baths = expanded(problem, terms);
  const { matrices, links, decay } = extentOf(truncationOf(problem, trial, "speed"));
  const filled = (elements: readonly unknown[]): number => elements.filter(Boolean).length;
  const copies = baths.every(({ isDiagonal }) => isDiagonal) ? 4 : 5;
  // Links are not vectorised, and are counted at what they cost.
  const costs = baths.flatMap(({ operator, terms }) =>
    terms.map(({ mixing }) => 20 + 30 * states * filled(operator.flat()) + (mixing ? 12 * states * states : 0)),
  );
  const own = 4 * states * filled(hamiltonian.pattern) + 12 * states * states + 30;
  return {
    matrices,
    bytes: matrices * (8 * copies * states * states + 28) + 28 * total(links),
    steps: Math.max(steps, Math.ceil((time.every * (decay + fastestRate(problem, baths, depth))) / STABLE)),
    operationsPerStep: 4 * (matrices * own + total(links.map((count, k) => count * costs[k]))),
  };
}

/** A unit is one start, and its row holds the packed density matrix at each output. */
export function stageOf(problem: Problem, trial: Trial): Stage & Pick<Size, "bytes"> {
  const { states, time, starts } = problem;
  const { depth, terms } = trial;
  const { steps, operationsPerStep, bytes } = sizeOf(problem, trial);
  const count = new Set(terms).size > 1 ? `${total(terms)}-in-all` : (terms[0] ?? 0);
  return {
    name: `depth-${depth}-terms-${count}-steps-${steps * time.intervals}`,
    unitName: starts.length > 1 ? "hierarchies" : "hierarchy",
    units: starts.length,
    blockSize: 1,
    stepsPerUnit: steps * time.intervals,
    operationsPerStep,
    bytes,
    shape: { density: { kind: "rows", columns: (time.intervals + 1) * states * states } },
    input: Float64Array.of(depth, steps, ...terms),
  };
}

export function trialOf({ input }: Stage): Trial {
  const [depth, steps, ...terms] = input ?? [];
  return { depth, steps, terms };
}
