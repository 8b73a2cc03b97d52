/** The work of the units: the instanton at each value of the solvent coordinate, and the survey that places those values. */

import { compileExpansion } from "../../../dynamics/expansions.js";
import type { Runner, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { resumable } from "../../../dynamics/resumable.js";
import { bisect, gaussLegendre, type QuadraturePoint } from "../../../numerics/quadrature.js";
import { modesOf } from "../../../numerics/stationary.js";
import { attempt } from "../reference/obstacles.js";
import { rowRunner, rowStage, rowTally } from "../reference/rates.js";
import { Landscape } from "./landscape.js";
import { limitInstanton, logGroundWeight } from "./limit.js";
import { type InstantonJob, systemOf } from "./options.js";
import { searchStep } from "./ring.js";

/** A row holds these, and then the named coordinates of each bead of half the ring. */
const FIELDS = [
  "failure",
  // Of the failure; or else, for the low-temperature limit, its error in ln k.
  "detail",
  "isFree",
  "logFlux",
  "logPartition",
  "logClassicalFlux",
  "logClassicalPartition",
  "action",
  "crossoverBeta",
  "highestFrequency",
  "alpha",
  "pinning",
] as const;

type Fields = Record<(typeof FIELDS)[number], number>;
export type SolventPoint = Fields & { readonly path: readonly number[] };

export function solventPointOf(row: readonly number[]): SolventPoint {
  return { ...(Object.fromEntries(FIELDS.map((name, k) => [name, row[k]])) as Fields), path: row.slice(FIELDS.length) };
}

/** Its row is the value of the solvent coordinate at which the wells are level, or NaN. */
export const SURVEY = rowStage({ name: "survey", unitName: "surveys", units: 1, columns: 1, operations: 2e7 });

/**
 * Where the wells are level, the rate in the cold has a singularity of 1 / sqrt(distance). On each side of that point the
 * rule is therefore Gauss-Legendre in the root of the distance.
 */
export function solventRule({ options: { solvent } }: InstantonJob, level: number): QuadraturePoint[] {
  if (!solvent) return [{ at: 0, weight: 1 }];
  const { from, to, points } = solvent;
  if (!(level > from && level < to)) {
    return gaussLegendre(points).map(({ at, weight }) => ({
      at: from + at * (to - from),
      weight: weight * (to - from),
    }));
  }
  const side = (span: number, count: number): QuadraturePoint[] =>
    gaussLegendre(count).map(({ at, weight }) => ({
      at: level + span * at * at,
      weight: 2 * at * weight * Math.abs(span),
    }));
  const [left, right] = [Math.sqrt(level - from), Math.sqrt(to - level)];
  const count = Math.min(points - 2, Math.max(2, Math.round((points * left) / (left + right))));
  return [...side(from - level, count).toReversed(), ...side(to - level, points - count)];
}

/** The input is the values of the solvent coordinate. */
export function instantonsStage(job: InstantonJob, rule: readonly QuadraturePoint[]): Stage {
  const { quantum, variables } = systemOf(job);
  const beads = job.options.solver === "beads" ? job.options.beads : 0;
  return rowStage({
    name: "instantons",
    unitName: "instantons",
    units: rule.length,
    columns: FIELDS.length + (quantum.length * beads) / 2,
    operations: 1e6 + 1e3 * beads * (20 + variables * variables * variables),
    input: Float64Array.from(rule, ({ at }) => at),
  });
}

function landscapesOf(job: InstantonJob): (solvent: number) => Landscape {
  const system = systemOf(job);
  const expand = compileExpansion(system.variables, system.energy, 1);
  return (solvent) => new Landscape(system, expand, solvent, job.options.reactant, thermalBeta(job));
}

/** Whether the reactant is free, so that the rate is a velocity. Undefined where there is no landscape. */
export function isReactantFree(job: InstantonJob): boolean | undefined {
  const { from = 0, to = 0 } = job.options.solvent ?? {};
  return attempt(() => landscapesOf(job)((from + to) / 2).reactant.kind === "free").value;
}

export function surveyRunner(job: InstantonJob): Runner {
  const landscapeAt = landscapesOf(job);
  const { from = 0, to = 0 } = job.options.solvent ?? {};
  const isUphill = (solvent: number): boolean => {
    const { reactant, product } = landscapeAt(solvent);
    return reactant.value < product.value;
  };
  const findLevel = (): number[] => {
    const first = isUphill(from);
    return first === isUphill(to) ? [] : [bisect(from, to, (solvent) => isUphill(solvent) === first)];
  };
  // Where there is no landscape, the next stage says why.
  return rowRunner(SURVEY, () => attempt(findLevel).value ?? []);
}

function rowOf(landscape: Landscape, solved: Partial<SolventPoint>): number[] {
  const { reactant, saddle, crossoverBeta } = landscape;
  const squares = [reactant, saddle].flatMap((point) => [...modesOf(point).values.map(Math.abs)]);
  const point: Partial<SolventPoint> = {
    failure: 0,
    isFree: Number(reactant.kind === "free"),
    logClassicalFlux: landscape.logClassicalFlux(),
    logClassicalPartition: landscape.logPartition(1),
    crossoverBeta,
    highestFrequency: Math.sqrt(Math.max(...squares)),
    ...solved,
  };
  return [...FIELDS.map((name) => point[name] ?? Number.NaN), ...(point.path ?? [])];
}

export function instantonsRunner(job: InstantonJob, stage: Stage): Runner {
  const { solver, beads } = job.options;
  const { quantum, variables } = systemOf(job);
  const landscapeAt = landscapesOf(job);
  const fineRule = gaussLegendre(8, 128);
  const pathOf = (half: Float64Array): number[] =>
    Array.from({ length: beads / 2 }, (_, bead) =>
      quantum.map(({ mass }, k) => half[bead * variables + k] / Math.sqrt(mass)),
    ).flat();

  /** Undefined while the search goes on. */
  function solve(landscape: Landscape, half: Float64Array, steps: number): Partial<SolventPoint> | undefined {
    if (solver !== "beads") {
      return {
        ...limitInstanton(landscape, fineRule),
        logPartition: logGroundWeight(landscape.reactant, landscape.beta),
      };
    }
    const instanton = searchStep(landscape, beads, half, steps);
    return instanton && { ...instanton, logPartition: landscape.logPartition(beads), path: pathOf(half) };
  }

  return resumable(({ first }) => {
    const half = new Float64Array(solver === "beads" ? (variables * beads) / 2 : 0);
    let landscape: Landscape | undefined;
    return {
      state: [half],
      advance(steps) {
        const { value, code, detail } = attempt(() => {
          landscape ??= landscapeAt(stage.input?.[first] ?? 0);
          const solved = solve(landscape, half, steps);
          return solved && rowOf(landscape, solved);
        });
        const row = code > 0 ? [code, detail] : value;
        return row ? rowTally(stage, row) : (steps + 1) / (steps + 5);
      },
    };
  });
}
